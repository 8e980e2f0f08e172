"""Writing a session's steps, in the format that the file's ending names."""

import os
from collections.abc import Iterator
from pathlib import Path

from dctaxi.engine.errors import DctaxiError, require, whole
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import user_path
from dctaxi.saved.figures.geometry import Figure
from dctaxi.saved.figures.step_rows import csv_lines, step_rows
from dctaxi.saved.figures.svg import svg_lines
from dctaxi.saved.figures.tikz import tikz_lines
from dctaxi.saved.figures.tree_figure import figure

ENDINGS = (".svg", ".tex", ".tikz", ".csv")
MAX_FIGURES = 300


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
    check_ending(target := user_path(path), ENDINGS)
    write_steps(target, *proved_steps(session, step, last, analysis, grain, progress), mountain, progress)


def proved_steps(
    session: Session,
    step: int | None,
    last: int | None,
    analysis: str | None,
    grain: str | None,
    progress: Progress,
) -> tuple[Ledger, range | None]:
    require(session, Session, "session")
    tape, positions = Tape(session).record(progress), None
    if step is not None:
        positions = positions_of(tape, whole(step, "step"), whole(step if last is None else last, "last"))
    return Ledger(tape, choose_analysis(session, Choice(analysis, grain)), progress), positions


def check_ending(path: Path, endings: tuple[str, ...]) -> str:
    if path.suffix.lower() not in endings:
        raise DctaxiError(f"{path}: the file must end in one of {', '.join(endings)}")
    return path.suffix.lower()


def positions_of(tape: Tape, first: int, last: int) -> range:
    """Those small steps, and the relocations between them."""
    if first > last:
        raise DctaxiError(f"the first step, {first}, is after the last, {last}")
    return range(tape.position_of_step(first), tape.position_of_step(last) + 1)


def write_steps(
    path: Path, ledger: Ledger, positions: range | None, mountain: bool, progress: Progress
) -> None:
    ending, end = check_ending(path, ENDINGS), ledger.tape.end
    if ending == ".csv":
        lines = csv_lines(ledger, step_rows(ledger, positions, progress))
    else:
        drawn = list(figures(ledger, positions or range(end, end + 1), mountain, progress))
        lines = svg_lines(drawn) if ending == ".svg" else tikz_lines(drawn, document=ending == ".tex")
    write_atomic(path, (f"{line}\n" for line in lines))


def figures(ledger: Ledger, positions: range, mountain: bool, progress: Progress) -> Iterator[Figure]:
    check_count(positions.stop - positions.start, MAX_FIGURES, "figures", "choose a shorter range")
    tape = ledger.tape
    own = Itinerary.of_adversary(tape.session, progress) if tape.session.has_adversary else None
    for done, position in enumerate(positions):
        progress("drawing", done, len(positions))
        request = tape.at(position).request
        finished = position == tape.position_after(request)
        yield figure(
            ledger, position, own.vertices(request, finished) if own and own.void_at is None else (), mountain
        )
