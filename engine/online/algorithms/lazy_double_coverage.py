"""Each taxi waits until its twin in DoubleCoverage serves a pickup."""

from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Trial
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent


def lazy_double_coverage(tape: Tape, progress: Progress = silent) -> list[int]:
    return [taxi + 1 for taxi, _ in tape.outcomes(progress)]


class LazyDoubleCoverage(LazyAlgorithm):
    name, label = "lazy_double_coverage", "lazy DoubleCoverage"
    gist = "puts off drives until they serve"

    def servers(self, trial: Trial) -> list[int]:
        return lazy_double_coverage(trial.tape, trial.progress)
