"""worst."""

import os
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Option

import dctaxi.engine as engine
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_STATES, TooManyStates
from dctaxi.engine.numbers import counted, exact, short
from dctaxi.engine.progress import Progress
from dctaxi.saved.sessions.session_files import save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import check_output, print_json, print_table, tell, working
from dctaxi.tui.commands.run import ratio_with_decimal
from dctaxi.tui.commands.sequences import measured_costs

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm

ALGORITHM_HELP = "Your own rule as FILE.py:NAME, a built-in name such as flow, or best for the least ratio."


class _Question(NamedTuple):
    tree: str | None
    depth: int | None
    k: int
    algorithm: "Algorithm"
    leaves: bool
    rides: bool
    seconds: float | None
    """Of a search, in place of the exact game."""
    scale: int | None

    @property
    def is_rival(self) -> bool:
        return not (self.algorithm.is_built_in and self.algorithm.name == "double_coverage")


def worst(
    *,
    tree: Annotated[str | None, Option("--tree", metavar="TREE", help=options.TREE_HELP)] = None,
    depth: Annotated[
        int | None,
        Option(metavar="D", min=1, help="Instead: all trees of unit edges and at most this depth."),
    ] = None,
    k: options.Taxis,
    algorithm: Annotated[str | None, Option("--algorithm", metavar="ALGORITHM", help=ALGORITHM_HELP)] = None,
    leaves: options.Leaves = False,
    no_rides: options.NoRides = False,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write a witness session.")
    ] = None,
    certificate: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write the proof, for `verify`. End the name in .gz to compress it."),
    ] = None,
    max_states: Annotated[int, Option(metavar="N", min=1, help="The cap on merged states.")] = MAX_STATES,
    search: Annotated[
        float | None,
        Option(metavar="SECONDS", min=0, max=86400, help="Search this long for a lower bound instead."),
    ] = None,
    scale: Annotated[
        int | None, Option(metavar="N", min=2, help="Also solve with every edge N times as long.")
    ] = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Find the exact competitive ratio on one tree, or over all trees of a depth.

    Example: dctaxi worst --depth 2 -k 3 -o witness.json --certificate proof.json
    """
    from dctaxi.engine.words.game_words import root_is_no_leaf
    from dctaxi.saved.proofs.ratio_certificates import certify_ratio
    from dctaxi.saved.user_code import load_algorithm

    algorithm = "double_coverage" if algorithm is None else algorithm
    inputs = (tree, algorithm.rpartition(":")[0])
    asked = _Question(tree, depth, k, load_algorithm(algorithm), leaves, not no_rides, search, scale)
    _check_question(asked)
    check_output(output, *inputs)
    if certificate:
        _check_certificate(asked, certificate, output, inputs)
    case = working(partial(_solve, asked, max_states, seed, 1))
    if leaves and (warning := root_is_no_leaf(case.tree)):
        tell(f"dctaxi: {warning}")
    report, rows = _findings(asked, case)
    if scale:
        scaled = working(partial(_solve, asked, max_states, seed, scale))
        report["scaled_ratio"] = _for_json(scaled.ratio)
        effect = "the same" if scaled.ratio == case.ratio else "so the ratio depends on the tree's scale"
        rows.append((f"with edges × {scale:,}", f"{_told(scaled.ratio)}, {effect}"))
    if output:
        report["witness"], told = working(partial(_write_witness, asked, case, output))
        rows.append(("witness", told))
    if certificate:
        working(lambda progress: certify_ratio(case, certificate, progress=progress))
        report["certificate"] = str(certificate)
        rows.append(("certificate", f"{certificate}; `dctaxi verify` checks it"))
    if json:
        print_json(report)
    else:
        print_table(_title(asked), rows)
        if output and asked.is_rival:
            tell(f"To watch {case.algorithm.label} on it: dctaxi replay {output} --algorithm {algorithm}")


def _check_question(asked: _Question) -> None:
    if (asked.tree is None) == (asked.depth is None):
        raise DctaxiError("give either --tree TREE, for one tree, or --depth D, for all trees of that depth")
    given = {"--leaves": asked.leaves, "--algorithm": asked.is_rival, "--search": asked.seconds is not None}
    given["--scale"] = asked.scale is not None
    if asked.scale and asked.seconds is not None:
        raise DctaxiError("--scale compares two exact ratios, and a search gives none")
    for flag, is_given in given.items():
        if asked.depth and is_given:
            cure = f"in place of --depth, give --tree kary:{2 * asked.k},{asked.depth}"
            raise DctaxiError(f"{flag} is for one tree; {cure}")


def _check_certificate(asked: _Question, path: Path, witness: Path | None, inputs: Iterable[object]) -> None:
    from dctaxi.saved.proofs.compression import check_ending
    from dctaxi.saved.proofs.ratio_certificates import ONLY_DOUBLE_COVERAGE

    if asked.is_rival or asked.seconds is not None:
        cause = ONLY_DOUBLE_COVERAGE if asked.is_rival else "a search proves no exact ratio"
        raise DctaxiError(f"--certificate: {cause}; -o writes a witness")
    if witness and os.path.realpath(witness) == os.path.realpath(path):
        raise DctaxiError(f"-o and --certificate both name {path}; give each a file of its own")
    check_output(path, *inputs)
    check_ending(path)


def _solve(
    asked: _Question, max_states: int, seed: int, scale: int, progress: Progress
) -> "engine.WorstCase":
    began, k = monotonic(), asked.k
    rules: dict[str, Any] = {"rides": asked.rides, "progress": progress}
    try:
        if asked.tree is None:
            return engine.worst_case_of_depth(k, asked.depth or 0, max_states=max_states, **rules)
        from dctaxi.saved.readers.importer import Importer

        tree = Importer(k=k).tree_session(asked.tree).tree
        if scale > 1:
            tree = engine.Tree(tree.root, [(u, v, length * scale) for u, v, length in tree.edges])
        rules |= {"algorithm": asked.algorithm, "leaves": asked.leaves}
        if asked.seconds is None:
            return engine.worst_case(tree, k, max_states=max_states, **rules)
        left = max(asked.seconds - (monotonic() - began), 0)
        return engine.search_worst_case(tree, k, left, seed=seed, **rules)
    except TooManyStates as error:
        search = "add --search 30 for a lower bound from a 30-second search"
        can_search = asked.tree and scale == 1 and asked.algorithm.can_be_searched
        cure = search if can_search else "choose a smaller game"
        raise DctaxiError(f"{error}; {cure}, or raise --max-states") from None


def _title(asked: _Question) -> str:
    where = asked.tree or f"all trees of unit edges and depth at most {asked.depth}"
    parts = [f"{asked.algorithm.label} on {where}", f"k={asked.k}"]
    if asked.leaves:
        parts.append("leaves only")
    if not asked.rides:
        parts.append("no rides")
    return ", ".join(parts)


def _findings(asked: _Question, case: "engine.WorstCase") -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """For JSON, and as the rows of a table."""
    from dctaxi.engine.game.bounds import debt_bound, lower_bound, server_bound, upper_bound

    game = (case.tree, case.k, asked.leaves, asked.rides)
    low = debts = high = None
    if not asked.is_rival:
        low, debts, high = lower_bound(*game), debt_bound(case.tree, case.k), upper_bound(*game)
    elif not case.randomised:
        low = server_bound(case.tree, case.k, asked.leaves)
    report = {
        "ratio": _for_json(case.ratio),
        "exact": case.exact,
        "states": case.states,
        "lower_bound": low and low.value,
        "debt_bound": debts and debts.value,
        "upper_bound": high and high.value,
        "algorithm": asked.algorithm.name,
        "depth": case.depth,
        "adversary": "adaptive online" if case.randomised else None,
        "assumes_symmetry": case.assumes_symmetry,
    }
    rows = [("the paper, at least", f"{short(low.value)} ({low.source})" if low else "no bound applies")]
    rows += _ratio_rows(case)
    for label, bound in (("by debts, at most", debts), ("the paper, at most", high)):
        if bound:
            rows.append((label, f"{short(bound.value)} ({bound.source})"))
    return report, [*rows, *_game_rows(case)]


def _for_json(ratio: Fraction | float) -> str:
    return exact(ratio) if isinstance(ratio, Fraction) else "inf"


def _told(ratio: Fraction | float) -> str:
    return ratio_with_decimal(ratio) if isinstance(ratio, Fraction) else "inf"


def _ratio_rows(case: "engine.WorstCase") -> Iterator[tuple[str, str]]:
    from dctaxi.engine.online.algorithms.best import Best
    from dctaxi.engine.words.game_words import ADAPTIVE_ADVERSARY, BOTH_DIRECTIONS

    yield "exact ratio" if case.exact else "lower bound, by search", _told(case.ratio)
    if not isinstance(case.ratio, Fraction):
        yield "why", "it is not competitive: it pays for a lap that is free for the adversary"
    elif not case.ratio:
        settled = "the taxis can stand at every place at once, so the cost stops growing"
        yield "why", settled if case.exact else "the search met no cycle with a cost"
    if case.randomised:
        yield "adversary", ADAPTIVE_ADVERSARY
    if case.assumes_symmetry:
        yield "assumes", "that `symmetric = True` is true, which was only spot-checked at this size"
    if isinstance(case.algorithm, Best):
        yield "checked", BOTH_DIRECTIONS


def _game_rows(case: "engine.WorstCase") -> Iterator[tuple[str, str]]:
    algorithm = case.algorithm
    if not case.exact:
        return
    if algorithm.symmetric or algorithm.when_asked:
        yield "merged states", f"{case.states:,}"
    else:
        cause = "is not marked symmetric" if algorithm.memoryless else "has a memory"
        yield "states", f"{case.states:,}, none merged: it {cause}"


def _write_witness(
    asked: _Question, case: "engine.WorstCase", path: Path, progress: Progress
) -> tuple[dict[str, Any], str]:
    """Its figures for JSON, and in words."""
    witness = case.witness(progress=progress)
    save(witness, path)
    figures: dict[str, Any] = measured_costs(witness, False, progress)
    if asked.is_rival:
        figures["cost"] = engine.run_algorithm(witness, case.algorithm, progress=progress).cost
        del figures["cost_up"]
    vertices = counted(len(witness.tree), "vertex", "vertices")
    size = f"{counted(len(witness.requests), 'request')} on {vertices}"
    return figures, f"{path}: {size}; {case.algorithm.label} pays {figures['cost']:,}, OPT {figures['opt']:,}"
