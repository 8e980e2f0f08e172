"""Each taxi waits until its twin in DoubleCoverage serves a pickup."""

from dctaxi.engine.model.tree import Tree
from dctaxi.engine.online.algorithms.double_coverage import DoubleCoverage
from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Outcome, Taxis, Trial, sent
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent


def lazy_double_coverage(tape: Tape, progress: Progress = silent) -> list[int]:
    return [taxi + 1 for taxi, _ in tape.outcomes(progress)]


class LazyDoubleCoverage(LazyAlgorithm):
    name, label = "lazy_double_coverage", "lazy DoubleCoverage"
    gist = "puts off drives until they serve"

    def servers(self, trial: Trial) -> list[int]:
        return lazy_double_coverage(trial.tape, trial.progress)

    def outcomes(
        self, tree: Tree, taxis: Taxis, pickup: str, memory: tuple[Taxis, int] | None = None
    ) -> list[Outcome]:
        """It remembers the twins, and which of them served and so has been dropped with its taxi."""
        twins, last = memory or (taxis, 0)
        (moved,) = DoubleCoverage().outcomes(tree, sent(twins, last, taxis[last].vertex), pickup)
        server = moved.server(pickup)
        remembered = sent(moved.taxis, server, tree.root), server  # Where it served no longer matters.
        return [Outcome(1, sent(taxis, server, pickup), remembered, server)]
