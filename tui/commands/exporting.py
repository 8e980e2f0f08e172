"""export."""

import re
from pathlib import Path
from typing import Annotated

from typer import Option

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.progress import Progress
from dctaxi.saved.figures.export_formats import format_of
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import (
    check_output,
    command,
    tell,
    working,
)
from dctaxi.tui.export.endings import ALL_FORMATS


@command
def export(
    session: options.SessionName,
    output: Annotated[
        Path, Option("-o", "--output", metavar="FILE", help=f"Ends in one of {', '.join(ALL_FORMATS)}.")
    ],
    steps: Annotated[
        str | None,
        Option(
            "--steps",
            "--step",
            metavar="N|A-B",
            help=(
                "A step or a range; 0 is the start. By default a figure shows the end, "
                "and the rest every step."
            ),
        ),
    ] = None,
    analysis: options.Analysis = None,
    grain: options.Grain = None,
    mountain: Annotated[bool, Option("--mountain", help="Draw the dual's ground beside the tree.")] = False,
) -> None:
    """Write steps as SVG or TikZ, the step table as CSV, or the replay as an asciinema cast.

    Example: dctaxi export two-districts --steps 3-5 -o slides.svg
    """
    from dctaxi.saved.figures.excerpt import Excerpt, positions_of, proved
    from dctaxi.saved.figures.export import write_excerpt

    chosen, choice = format_of(output, ALL_FORMATS), options.choice(analysis, grain)
    check_output(output, session)
    first, last = (None, None) if steps is None else _first_and_last(steps)

    def work(progress: Progress) -> None:
        ledger = proved(load(session), choice, progress)
        positions = positions_of(ledger.tape, first, last, chosen.every_step)
        write_excerpt(output, chosen, Excerpt(ledger, choice, positions, mountain, progress))

    working(work)
    tell(f"Wrote {output}.")


def _first_and_last(steps: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,30})(?:(?:-|\.\.|:)([0-9]{1,30}))?", steps.strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise DctaxiError(f"--steps {brief(steps)}: write a step such as 4, or a range such as 3-7")
    return int(found[1]), int(found[2] or found[1])
