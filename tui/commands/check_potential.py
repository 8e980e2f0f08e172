"""check-potential."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from dctaxi.engine.errors import DctaxiError, brief, suggestion
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.potential_checks.findings import PotentialCheck
from dctaxi.engine.words.judgement import Judgement
from dctaxi.saved.sessions.session_files import save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import CHECK_FAILED, check_output, print_json, print_table, tell, working

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm


def check_potential(
    tree: options.TreeName,
    k: options.Taxis,
    name: Annotated[
        str | None, Argument(metavar="POTENTIAL", help="FILE.py:NAME, or server, hst, matching or debt.")
    ] = None,
    potential: Annotated[
        str | None, Option(metavar="FILE.py:NAME", help="The same, as `run` takes it.")
    ] = None,
    c: options.Ratio = None,
    leaves: options.Leaves = False,
    no_rides: options.NoRides = False,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write a shortest counterexample.")
    ] = None,
    algorithm: options.Algorithm = None,
    json: options.Json = False,
) -> None:
    """Test a potential, of one fleet or both, on every reachable configuration. Exits 1 if it fails.

    Example: dctaxi check-potential hst --tree hst:3,2,2 -k 3 --leaves
    """
    from dctaxi.engine.potential_checks.observation_10 import check_potential as check
    from dctaxi.engine.words.game_words import root_is_no_leaf
    from dctaxi.saved.readers.importer import Importer
    from dctaxi.saved.user_code import load_algorithm

    if (name is None) == (potential is None):
        raise DctaxiError("name one potential: FILE.py:NAME, server, hst, matching or debt")
    source, algorithm = name or potential or "", algorithm or "double_coverage"
    check_output(output, tree, source.rpartition(":")[0], algorithm.rpartition(":")[0])
    function, rule = _potential(source), load_algorithm(algorithm)
    limit, opened = None if c is None else options.number(c, "-c"), Importer(k=k).tree_session(tree).tree
    if leaves and (warning := root_is_no_leaf(opened)):
        tell(f"dctaxi: {warning}")
    result = working(
        lambda report: check(
            function, opened, k, c=limit, leaves=leaves, rides=not no_rides, algorithm=rule, progress=report
        )
    )
    example = result.counterexample
    if example and output:
        save(example, output)
    if json:
        print_json(_report(result))
    else:
        print_table(f"The potential {source} on {tree}, k={k}", _rows(result, rule, leaves, not no_rides))
        if example:
            tell(_next_step(output, algorithm, source if callable(function) else None, result.both_fleets))
    if example:
        raise typer.Exit(CHECK_FAILED)


def _potential(source: str) -> Callable[..., Exact] | str:
    from dctaxi.engine.potential_checks.observation_10 import POTENTIALS
    from dctaxi.saved.user_code import load_potential

    if source in POTENTIALS:
        return source
    if ":" not in source:
        cure = suggestion(source, POTENTIALS) or "; write FILE.py:NAME, server, hst, matching or debt"
        raise DctaxiError(f"no potential {brief(source)}{cure}")
    return load_potential(source)


def _next_step(output: Path | None, algorithm: str, own_potential: str | None, both_fleets: bool) -> str:
    if output is None:
        return "Add -o FILE to write this as a session."
    words = ["dctaxi replay", str(output)]
    if own_potential:
        words.append(f"--potential {own_potential}")
    if algorithm != "double_coverage":
        words.append(f"--algorithm {algorithm}")
    told = f"Wrote {output}; `{' '.join(words)}` shows it."
    if own_potential and both_fleets:
        told += " It takes your potential unscaled, with c = k unless -c says otherwise."
    return told


def _report(result: PotentialCheck) -> dict[str, object]:
    example = result.counterexample
    told = example and {
        "taxis": example.taxis,
        "requests": [
            {"at": r.at, "to": r.to} | ({"adversary": r.adversary} if r.adversary else {})
            for r in example.requests
        ],
    }
    return {
        "holds": result.holds,
        "c": result.c,
        "configurations": result.configurations,
        "failure": result.failure,
        "counterexample": told,
        "upward_only": result.upward_only,
        "ratio_at_most": result.ratio_at_most,
        "scale": result.scale,
        "merged": result.merged,
        "assumes_symmetry": result.assumes_symmetry,
        "algorithm": result.algorithm,
    }


def _rows(
    result: PotentialCheck, algorithm: "Algorithm", leaves: bool, rides: bool
) -> Iterator[tuple[str, str | Judgement]]:
    test, example = "check on both fleets" if result.both_fleets else "Observation 10", result.counterexample
    yield "algorithm", algorithm.label + (", in expectation" if result.in_expectation else "")
    if example:
        yield test, Judgement(False, result.failure or "")
        yield "taxis", ", ".join(example.taxis)
        yield "requests", ", ".join(map(str, example.requests))
        return
    c, numbering = short(result.c or 0), ", up to the taxis' numbers" if result.merged else ""
    yield test, Judgement(True, f"holds on all {result.configurations:,} configurations{numbering}")
    yield "least c", c + ("" if result.scale is None else f", with the potential times {short(result.scale)}")
    if result.assumes_symmetry:
        yield "assumes", "your `symmetric = True`, which is not checked at this size"
    if result.upward_only:
        yield "proves", f"{algorithm.label}'s inward cost ≤ {c}·OPT + a constant, on this tree"
        why = "a ride here can carry a taxi inward, and its drive out is not counted"
        yield "not proved", f"a competitive ratio: {why}"
    else:
        requests = ("rides" if rides else "simple requests") + (" at leaves" if leaves else "")
        yield "proves", f"{algorithm.label}'s competitive ratio is at most {c}, on this tree, for {requests}"
