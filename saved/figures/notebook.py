"""A session's steps for a notebook: a figure that shows itself, and rows for a data frame."""

from dataclasses import dataclass, field
from typing import Any

from dctaxi.engine.model.session import Session
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved.figures.excerpt import chosen_steps, excerpt_of
from dctaxi.saved.figures.export_formats import Options
from dctaxi.saved.figures.step_figures import step_figures
from dctaxi.saved.figures.step_rows import step_rows
from dctaxi.saved.figures.svg import svg_lines


@dataclass(frozen=True)
class Picture:
    """Jupyter shows it as it is; `svg` is its text."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def step_figure(
    session: Session,
    step: int | None = None,
    *,
    analysis: str | None = None,
    grain: str | None = None,
    mountain: bool = False,
    captions: bool = True,
    progress: Progress = silent,
) -> Picture:
    """The figure of a small step, or of the end. Step 0 is the start. Raises DctaxiError if there is none."""
    options = Options(chosen_steps(step, None), mountain, captions)
    excerpt = excerpt_of(session, Choice(analysis, grain), options, progress)
    figures = step_figures(excerpt._replace(positions=excerpt.positions[-1:]))
    return Picture("\n".join(svg_lines(list(figures.values()))))


def step_table(
    session: Session, *, analysis: str | None = None, grain: str | None = None, progress: Progress = silent
) -> list[dict[str, Any]]:
    """A dict for each small step, or each phase under the phase grain, as `pandas.DataFrame` takes them.

    >>> from dctaxi.saved import load
    >>> [row["dual_change"] for row in step_table(load("two-districts"))]
    [1, 0, 1, 1, 0, 0, 0, 1, 0]
    """
    ledger = excerpt_of(session, Choice(analysis, grain), Options(), progress).ledger
    trips = [{"at": request.at, "to": request.to} for request in session.requests]
    return [row._asdict() | trips[row.request - 1] for row in step_rows(ledger, None, progress)]
