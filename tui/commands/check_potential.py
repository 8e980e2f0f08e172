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
from dctaxi.tui.commands.console import (
    CHECK_FAILED,
    check_output,
    command,
    print_json,
    print_table,
    tell,
    working,
)

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm


@command
def check_potential(
    tree: options.TreeName,
    k: options.Taxis,
    name: Annotated[
        str | None, Argument(metavar="POTENTIAL", help="FILE.py:NAME, or server, hst or matching.")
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
    from dctaxi.saved.readers.importer import Importer
    from dctaxi.saved.user_code import load_algorithm

    if (name is None) == (potential is None):
        raise DctaxiError("name one potential: FILE.py:NAME, server, hst or matching")
    source, algorithm = name or potential or "", algorithm or "double_coverage"
    check_output(output, tree, source.rpartition(":")[0], algorithm.rpartition(":")[0])
    function, rule = _potential(source), load_algorithm(algorithm)
    limit, opened = None if c is None else options.number(c, "-c"), Importer(k=k).tree_session(tree).tree
    result = working(
        lambda report: check(
            function, opened, k, c=limit, leaves=leaves, rides=not no_rides, algorithm=rule, progress=report
        )
    )
    example = result.counterexample
    if example and output:
        save(example, output)
    if json:
        print_json(_report(result) | {"algorithm": rule.name})
    else:
        print_table(source, _rows(result, rule, leaves, not no_rides))
        if example:
            tell(_next_step(output, algorithm))
    if example:
        raise typer.Exit(CHECK_FAILED)


def _potential(source: str) -> Callable[..., Exact] | str:
    from dctaxi.engine.potential_checks.observation_10 import POTENTIALS
    from dctaxi.saved.user_code import load_potential

    if source in POTENTIALS:
        return source
    if ":" not in source:
        cure = suggestion(source, POTENTIALS) or "; write FILE.py:NAME, server, hst or matching"
        raise DctaxiError(f"no potential {brief(source)}{cure}")
    return load_potential(source)


def _next_step(output: Path | None, algorithm: str) -> str:
    if output is None:
        return "Add -o FILE to write this as a session."
    if algorithm == "double_coverage":
        return f"Wrote {output}."
    return f"Wrote {output}. Replay it with --algorithm {algorithm}."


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
        "holds": not example,
        "c": result.c,
        "configurations": result.configurations,
        "failure": result.failure,
        "counterexample": told,
        "upward_only": result.upward_only,
        "ratio_at_most": None if result.upward_only else result.c,
        "scale": result.scale,
        "merged": result.merged,
    }


def _rows(
    result: PotentialCheck, algorithm: "Algorithm", leaves: bool, rides: bool
) -> Iterator[tuple[str, str | Judgement]]:
    test, example = "both fleets" if result.both_fleets else "Observation 10", result.counterexample
    yield "algorithm", algorithm.label + ("" if algorithm.deterministic else ", in expectation")
    if example:
        yield test, Judgement(False, result.failure or "")
        yield "taxis", ", ".join(example.taxis)
        yield "requests", ", ".join(map(str, example.requests))
        return
    c, numbering = short(result.c or 0), ", up to the taxis' numbers" if result.merged else ""
    yield test, Judgement(True, f"holds on all {result.configurations:,} configurations{numbering}")
    yield "least c", c + ("" if result.scale is None else f", with the potential times {short(result.scale)}")
    if result.upward_only:
        yield "proves", f"upward cost ≤ {c}·OPT + a constant, on this tree"
        yield (
            "not proved",
            "a competitive ratio: a ride here can lift a taxi, and its way down is not counted",
        )
    else:
        requests = ("rides" if rides else "simple requests") + (" at leaves" if leaves else "")
        yield "proves", f"a competitive ratio of at most {c}, on this tree, for {requests}"
