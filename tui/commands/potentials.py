"""check-potential."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.numbers import short
from dctaxi.saved.sessions.files import save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.running import (
    CHECK_FAILED,
    check_output,
    command,
    print_json,
    print_table,
    tell,
    working,
)


@command
def check_potential(
    tree: options.TreeName,
    k: options.Taxis,
    name: Annotated[
        str | None, Argument(metavar="POTENTIAL", help="FILE.py:NAME, or the paper's server or hst.")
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
    json: options.Json = False,
) -> None:
    """Test a potential against Observation 10 on every reachable configuration. Exits 1 if it fails.

    Example: dctaxi check-potential hst --tree hst:3,2,2 -k 3 --leaves
    """
    from dctaxi.engine import check_potential as check
    from dctaxi.saved.proofs.potential_file import load_potential
    from dctaxi.saved.readers.importing import Importer

    if (name is None) == (potential is None):
        raise DctaxiError("name one potential: FILE.py:NAME, server or hst")
    source = name or potential or ""
    check_output(output, tree, source.rpartition(":")[0])
    function = source if source in ("server", "hst") else load_potential(source)
    limit, opened = None if c is None else options.number(c, "-c"), Importer(k=k).tree_session(tree).tree
    result = working(
        lambda report: check(function, opened, k, c=limit, leaves=leaves, rides=not no_rides, progress=report)
    )
    example = result.counterexample
    if example and output:
        save(replace(example, analysis=source) if isinstance(function, str) else example, output)
    if json:
        told = example and {
            "taxis": example.taxis,
            "requests": [{"at": r.at, "to": r.to} for r in example.requests],
        }
        print_json(
            {
                "holds": not example,
                "c": result.c,
                "configurations": result.configurations,
                "failure": result.failure,
                "counterexample": told,
            }
        )
    elif example is None:
        rows = [
            ("Observation 10", f"✓ holds on all {result.configurations:,} configurations"),
            ("least c", short(result.c or 0)),
        ]
        print_table(source, rows)
    else:
        rows = [
            ("Observation 10", f"✗ {result.failure}"),
            ("taxis", ", ".join(example.taxis)),
            ("requests", ", ".join(map(str, example.requests))),
        ]
        print_table(source, rows)
        tell(f"Wrote {output}." if output else "Add -o FILE to write this as a session.")
    if example:
        raise typer.Exit(CHECK_FAILED)
