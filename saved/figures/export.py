"""Writing a session's steps, in the format that the file's ending names."""

import os
from pathlib import Path
from pkgutil import resolve_name

from dctaxi.engine.model.session import Session
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import user_path
from dctaxi.saved.figures.excerpt import Excerpt, positions_of, proved
from dctaxi.saved.figures.export_formats import FORMATS, Format, format_of


def export(
    session: Session,
    path: str | os.PathLike[str],
    step: int | None = None,
    last: int | None = None,
    *,
    analysis: str | None = None,
    grain: str | None = None,
    mountain: bool = False,
    progress: Progress = silent,
) -> None:
    """Write a small step, or those from `step` to `last`, as .svg, .tex, .tikz or .csv. Step 0 is the start.

    Without `step`, a figure shows the end and a table every step. Raises DctaxiError, naming the cause.
    """
    chosen = format_of(target := user_path(path), FORMATS)
    ledger = proved(session, choice := Choice(analysis, grain), progress)
    positions = positions_of(ledger.tape, step, last, chosen.every_step)
    write_excerpt(target, chosen, Excerpt(ledger, choice, positions, mountain, progress))


def write_excerpt(path: Path, chosen: Format, excerpt: Excerpt) -> None:
    lines = resolve_name(chosen.writer)(excerpt)
    write_atomic(path, (f"{line}\n" for line in lines))
