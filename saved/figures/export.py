"""Writing a session's steps, in the format that the file's ending names."""

import os
from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name

from dctaxi.engine.metrics.comparison import Comparison, compare
from dctaxi.engine.model.session import Session
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import user_path
from dctaxi.saved.figures.chart_figures import comparison_figure, proof_figure
from dctaxi.saved.figures.excerpt import chosen_steps, excerpt_of
from dctaxi.saved.figures.export_formats import NUMBER, Format, Options, format_of
from dctaxi.saved.figures.step_figures import step_figures


def export(
    session: Session,
    path: str | os.PathLike[str],
    step: int | None = None,
    last: int | None = None,
    *,
    analysis: str | None = None,
    grain: str | None = None,
    mountain: bool = False,
    captions: bool = True,
    overlays: bool = False,
    chart: str | Comparison | None = None,
    progress: Progress = silent,
) -> None:
    """Write a small step, or those from `step` to `last`, as .html, .svg, .tex, .tikz or .csv.

    Step 0 is the start. Without `step`, a single figure shows the end, and the rest every step. `{n}` in the
    name writes one file a step, and `overlays` one Beamer picture. `chart` is "proof", "comparison" or what
    `compare` returned. Raises DctaxiError, naming the cause.
    """
    target, options = user_path(path), Options(chosen_steps(step, last), mountain, captions, overlays, chart)
    write_export(target, format_of(target, options), session, Choice(analysis, grain), options, progress)


def write_export(
    path: Path,
    chosen: Format,
    session: Session,
    choice: Choice,
    options: Options,
    progress: Progress,
    position: int | None = None,
) -> list[Path]:
    """Returns the files written. With no steps chosen, a single figure shows `position`, or else the end."""
    writer = resolve_name(chosen.overlay_writer if options.overlays else chosen.writer)
    chart = compare(session, progress=progress) if options.chart == "comparison" else options.chart
    if isinstance(chart, Comparison):
        return [_write(path, writer([comparison_figure(chart, options.captions)]))]
    excerpt = excerpt_of(session, choice, options, progress)
    if not chosen.picture:
        return [_write(path, writer(excerpt))]
    if chart:
        return [_write(path, writer([proof_figure(excerpt)]))]
    if NUMBER in path.name:
        figures = step_figures(excerpt).items()
        return [_write(path.with_name(path.name.replace(NUMBER, n)), writer([one])) for n, one in figures]
    if not (options.steps or options.overlays):
        shown = excerpt.positions[-1] if position is None else position
        excerpt = excerpt._replace(positions=range(shown, shown + 1))
    return [_write(path, writer(list(step_figures(excerpt).values())))]


def _write(path: Path, lines: Iterable[str]) -> Path:
    write_atomic(path, (f"{line}\n" for line in lines))
    return path
