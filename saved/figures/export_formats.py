"""The formats that steps are exported in, by the file's ending, and the options that each takes."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.metrics.comparison import Comparison

CHARTS = ("proof", "comparison")
NUMBER = "{n}"
"""In a file's name: one file a step."""


class Format(NamedTuple):
    """Writers are named, so that they load only when they are used."""

    writer: str
    """A function from an `Excerpt`, or for a `picture` from its figures, to the file's lines."""
    picture: bool = False
    overlay_writer: str = ""


_HERE = "dctaxi.saved.figures."
FORMATS = {
    ".html": Format(_HERE + "web_page:page_lines"),
    ".svg": Format(_HERE + "svg:svg_lines", picture=True),
    ".tex": Format(_HERE + "tikz:document_lines", True, _HERE + "tikz:beamer_lines"),
    ".tikz": Format(_HERE + "tikz:tikz_lines", True, _HERE + "tikz:overlay_lines"),
    ".csv": Format(_HERE + "step_rows:csv_lines"),
}


class Options(NamedTuple):
    steps: tuple[int, int] | None = None
    """The first and the last."""
    mountain: bool = False
    captions: bool = True
    overlays: bool = False
    chart: str | Comparison | None = None


def first_and_last(steps: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,30})(?:(?:-|\.\.|:)([0-9]{1,30}))?", steps.strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise DctaxiError(f"--steps {brief(steps)}: write a step such as 4, or a range such as 3-7")
    return int(found[1]), int(found[2] or found[1])


def format_of(path: Path, options: Options, formats: Mapping[str, Format] = FORMATS) -> Format:
    """Refuses, before any work is done, what the format cannot do."""
    chosen, chart, numbered = formats.get(path.suffix.lower()), options.chart, NUMBER in path.name
    if chosen is None:
        raise DctaxiError(f"{path}: the file must end in one of {', '.join(formats)}")
    if not (chart is None or isinstance(chart, Comparison) or chart in CHARTS):
        raise DctaxiError(f"no chart {brief(chart)}; choose {' or '.join(CHARTS)}")
    if not chosen.picture and (chart or numbered or not options.captions):
        wish = "--chart" if chart else NUMBER if numbered else "--no-captions"
        endings = ", ".join(ending for ending, other in formats.items() if other.picture)
        raise DctaxiError(f"{path}: {wish} is for pictures, which end in {endings}")
    if options.overlays and (numbered or not chosen.overlay_writer):
        raise DctaxiError(f"{path}: --overlays is for one .tikz or .tex file")
    if chart and (numbered or options.overlays or options.mountain):
        raise DctaxiError(f"a chart is one picture, so it takes no {NUMBER}, --overlays or --mountain")
    if chart and chart != "proof" and options.steps:
        raise DctaxiError("the comparison is of the whole session, so it takes no --steps")
    return chosen
