"""export."""

from pathlib import Path
from typing import Annotated

from typer import Option

from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved.figures.export_formats import CHARTS, Options, first_and_last, format_of
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import check_output, tell, working
from dctaxi.tui.export.endings import ALL_FORMATS

ABOUT_OUTPUT = f"Ends in {', '.join(ALL_FORMATS)}. A name such as step-{{n}}.svg gives one file a step."


def export(
    session: options.SessionName,
    output: Annotated[Path, Option("-o", "--output", metavar="FILE", help=ABOUT_OUTPUT)],
    steps: Annotated[
        str | None,
        Option(
            "--steps",
            "--step",
            metavar="N|A-B",
            help="A step or a range; 0 is the start. By default all, or for a single figure the end.",
        ),
    ] = None,
    analysis: options.Analysis = None,
    grain: options.Grain = None,
    mountain: Annotated[bool, Option("--mountain", help="Draw the dual's ground beside the tree.")] = False,
    no_captions: Annotated[bool, Option("--no-captions", help="Draw the pictures alone.")] = False,
    overlays: Annotated[bool, Option("--overlays", help="In TikZ, make each step a Beamer overlay.")] = False,
    chart: Annotated[str | None, Option(metavar="|".join(CHARTS), help="Draw that chart instead.")] = None,
) -> None:
    """Write a web page, figures or a chart for slides, the step table, or an asciinema cast.

    Example: dctaxi export two-districts -o replay.html
    """
    from dctaxi.saved.figures.export import write_export

    span = None if steps is None else first_and_last(steps)
    wishes = Options(span, mountain, not no_captions, overlays, chart)
    chosen, choice = format_of(output, wishes, ALL_FORMATS), Choice(analysis, grain)
    check_output(output, session)
    files = working(lambda progress: write_export(output, chosen, load(session), choice, wishes, progress))
    tell(f"Wrote {files[0]}." if len(files) == 1 else f"Wrote {len(files)} files, {files[0]} to {files[-1]}.")
