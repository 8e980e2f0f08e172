"""The formats that steps are exported in, by the file's ending."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError


class Format(NamedTuple):
    writer: str
    """A function from an `Excerpt` to the file's lines. By name, so that it loads only when used."""
    about: str
    stem: str = "step-{step}"
    """The name that the app proposes."""
    every_step: bool = False
    """Whether it holds all steps unless some are chosen, and not just one."""


FORMATS = {
    ".svg": Format("dctaxi.saved.figures.svg:svg_lines", "this step, for slides"),
    ".tex": Format("dctaxi.saved.figures.tikz:document_lines", "this step, as TikZ"),
    ".tikz": Format("dctaxi.saved.figures.tikz:tikz_lines", r"the same, for \input"),
    ".csv": Format("dctaxi.saved.figures.step_rows:csv_lines", "every step", "steps", every_step=True),
}


def format_of(path: Path, formats: Mapping[str, Format]) -> Format:
    if path.suffix.lower() not in formats:
        raise DctaxiError(f"{path}: the file must end in one of {', '.join(formats)}")
    return formats[path.suffix.lower()]
