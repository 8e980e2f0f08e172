"""export."""

import re
from pathlib import Path
from typing import Annotated

from typer import Option

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import (
    check_output,
    command,
    tell,
    working,
)


@command
def export(
    session: options.SessionName,
    output: Annotated[
        Path, Option("-o", "--output", metavar="FILE", help="Ends in .svg, .tex, .tikz, .csv or .cast.")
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
    from dctaxi.saved.figures.export import check_ending, positions_of
    from dctaxi.tui.export.endings import ENDINGS, export_to

    check_ending(output, ENDINGS)
    check_output(output, session)
    found = re.fullmatch(r"([0-9]{1,30})(?:(?:-|\.\.|:)([0-9]{1,30}))?", (steps or "0").strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise DctaxiError(f"--steps {brief(steps)}: write a step such as 4, or a range such as 3-7")
    first, last = int(found[1]), int(found[2] or found[1])

    def work(progress: Progress) -> None:
        tape, positions = Tape(load(session)), None
        if steps is not None:
            positions = positions_of(tape.record(progress), first, last)
        export_to(output, tape, options.choice(analysis, grain), positions, progress, mountain)

    working(work)
    tell(f"Wrote {output}.")
