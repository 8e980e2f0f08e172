"""worst."""

import os
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import dctaxi.engine as engine
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_STATES, TooManyStates
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import counted, exact, short
from dctaxi.engine.progress import Progress
from dctaxi.saved.sessions.session_files import save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import check_output, command, print_json, print_table, working
from dctaxi.tui.commands.run import ratio_with_decimal
from dctaxi.tui.commands.sequences import measured_costs

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm


@command
def worst(
    *,
    tree: Annotated[str | None, Option("--tree", metavar="TREE", help=options.TREE_HELP)] = None,
    depth: Annotated[
        int | None,
        Option(metavar="D", min=1, help="Instead: all trees of unit edges and at most this depth."),
    ] = None,
    k: options.Taxis,
    algorithm: Annotated[
        str | None,
        Option("--algorithm", metavar="ALGORITHM", help="Your own rule as FILE.py:NAME, or nearest_taxi."),
    ] = None,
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
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Find the exact competitive ratio on one tree, or over all trees of a depth.

    Example: dctaxi worst --depth 2 -k 3 -o witness.json --certificate proof.json
    """
    from dctaxi.engine.game.worst_case import DOUBLE_COVERAGE, worst_case_of_depth
    from dctaxi.engine.online.algorithms.registry import BUILT_IN
    from dctaxi.saved.user_code import load_algorithm

    if (tree is None) == (depth is None):
        raise DctaxiError("give either --tree TREE, for one tree, or --depth D, for all trees of that depth")
    is_rival, rides = algorithm not in (None, DOUBLE_COVERAGE), not no_rides
    if depth and (
        flag := "--leaves" * leaves or "--algorithm" * is_rival or "--search" * (search is not None)
    ):
        raise DctaxiError(f"{flag} is for one tree; in place of --depth, give --tree kary:{2 * k},{depth}")
    inputs = (tree, (algorithm or "").rpartition(":")[0])
    check_output(output, *inputs)
    if certificate:
        _check_certificate(certificate, output, inputs, is_rival, search is not None)
    chosen = BUILT_IN[DOUBLE_COVERAGE] if algorithm is None else load_algorithm(algorithm)

    def solve(report: Progress) -> engine.WorstCase:
        if tree is None:
            return worst_case_of_depth(k, depth or 0, rides=rides, max_states=max_states, progress=report)
        from dctaxi.saved.readers.importer import Importer

        began = monotonic()
        opened = Importer(k=k).tree_session(tree).tree
        rules: dict[str, Any] = {"algorithm": chosen, "leaves": leaves, "rides": rides, "progress": report}
        if search is not None:
            left = search and max(search - (monotonic() - began), 0)
            return engine.search_worst_case(opened, k, left, seed=seed, **rules)
        return engine.worst_case(opened, k, max_states=max_states, **rules)

    try:
        case = working(solve)
    except TooManyStates as error:
        cure = (
            "add --search 30 for a lower bound from a 30-second search" if tree else "choose smaller numbers"
        )
        raise DctaxiError(f"{error}; {cure}, or raise --max-states") from None
    report, rows = _findings(case, chosen, is_rival, leaves, rides)
    if output:
        witness = working(lambda progress: case.witness(progress=progress))
        save(witness, output)
        report["witness"] = figures = working(
            lambda progress: _of_witness(witness, chosen, is_rival, progress)
        )
        size = (
            counted(len(witness.requests), "request")
            + " on "
            + counted(len(witness.tree), "vertex", "vertices")
        )
        rows.append(("witness", f"{output}: {size}, cost {figures['cost']:,}, OPT {figures['opt']:,}"))
    if certificate:
        from dctaxi.saved.proofs.ratio_certificates import certify_ratio

        working(lambda progress: certify_ratio(case, certificate, progress=progress))
        report["certificate"] = str(certificate)
        rows.append(("certificate", f"{certificate}; `dctaxi verify` checks it"))
    if json:
        return print_json(report)
    title = f"{chosen.label} on " * is_rival + (tree or f"All trees of unit edges and depth at most {depth}")
    return print_table(f"{title}, k={k}" + ", leaves only" * leaves + ", no rides" * no_rides, rows)


def _check_certificate(
    path: Path, witness: Path | None, inputs: Iterable[object], is_rival: bool, is_search: bool
) -> None:
    from dctaxi.saved.proofs.compression import check_ending
    from dctaxi.saved.proofs.ratio_certificates import ONLY_DOUBLE_COVERAGE

    if is_rival or is_search:
        cause = ONLY_DOUBLE_COVERAGE if is_rival else "a search proves no exact ratio"
        raise DctaxiError(f"--certificate: {cause}; -o writes a witness")
    if witness and os.path.realpath(witness) == os.path.realpath(path):
        raise DctaxiError(f"-o and --certificate both name {path}; give each a file of its own")
    check_output(path, *inputs)
    check_ending(path)


def _findings(
    case: "engine.WorstCase", algorithm: "Algorithm", is_rival: bool, leaves: bool, rides: bool
) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """For JSON, and as the rows of a table."""
    from dctaxi.engine.game.bounds import lower_bound, server_bound, upper_bound

    game, ratio = (case.tree, case.k, leaves, rides), case.ratio
    low = server_bound(case.tree, case.k, leaves) if is_rival else lower_bound(*game)
    high = None if is_rival else upper_bound(*game)
    report = {
        "ratio": exact(ratio) if isinstance(ratio, Fraction) else "inf",
        "exact": case.exact,
        "states": case.states,
        "lower_bound": low and low.value,
        "upper_bound": high and high.value,
        "algorithm": algorithm.name,
        "depth": case.depth,
    }
    rows = [
        ("the paper, at least", f"{short(low.value)} ({low.source})" if low else "no bound applies"),
        (
            "exact ratio" if case.exact else "lower bound, by search",
            ratio_with_decimal(ratio) if isinstance(ratio, Fraction) else "inf",
        ),
    ]
    if not isinstance(ratio, Fraction):
        rows.append(("why", "it is not competitive: it pays for a lap that is free for the adversary"))
    elif not ratio:
        settled = "the taxis can stand at every place at once, so the cost stops growing"
        rows.append(("why", settled if case.exact else "the search met no cycle with a cost"))
    if high:
        rows.append(("the paper, at most", f"{short(high.value)} ({high.source})"))
    if case.exact and algorithm.symmetric:
        rows.append(("merged states", f"{case.states:,}"))
    elif case.exact:
        rows.append(("states", f"{case.states:,}, none merged: the rule is not marked symmetric"))
    return report, rows


def _of_witness(
    session: Session, algorithm: "Algorithm", is_rival: bool, progress: Progress
) -> dict[str, Any]:
    from dctaxi.engine.online.algorithm_run import run_algorithm

    figures: dict[str, Any] = measured_costs(session, False, progress)
    if is_rival:
        figures["cost"] = run_algorithm(session, algorithm, progress=progress).cost
        del figures["cost_up"]
    return figures
