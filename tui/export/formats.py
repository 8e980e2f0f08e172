"""Exporting, by the file's ending."""

from collections.abc import Iterator
from pathlib import Path

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import check_count
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.saved.atomic import write_atomic
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.export.cast import cast_lines
from dctaxi.tui.export.figure import Figure, figure
from dctaxi.tui.export.steps import csv_lines, step_rows
from dctaxi.tui.export.svg import svg_lines
from dctaxi.tui.export.tikz import tikz_lines

ENDINGS = (".svg", ".tex", ".tikz", ".csv", ".cast")
MAX_FIGURES, MAX_FRAMES = 300, 5_000


def check_ending(path: Path) -> str:
    if path.suffix.lower() not in ENDINGS:
        raise DctaxiError(f"{path}: the file must end in one of {', '.join(ENDINGS)}")
    return path.suffix.lower()


def export_to(
    path: Path,
    tape: Tape,
    choice: Choice,
    positions: range | None,
    progress: Progress,
    mountain: bool = False,
) -> None:
    """Without positions: the last one for a figure, and all of them for a table or a recording."""
    ending, session = check_ending(path), tape.session
    tape.record(progress)
    ledger = Ledger(tape, choose_analysis(session, choice), progress)
    if ending == ".csv":
        lines = csv_lines(ledger, step_rows(ledger, positions, progress))
    elif ending == ".cast":
        positions = positions or range(tape.end + 1)
        check_count(positions.stop - positions.start, MAX_FRAMES, "frames", "choose a range with --steps")
        debugger = Debugger(session, choice=choice).settle()
        debugger.view.mountain = mountain
        lines = cast_lines(debugger, positions, progress)
    else:
        figures = list(_figures(ledger, positions or range(tape.end, tape.end + 1), mountain, progress))
        lines = svg_lines(figures) if ending == ".svg" else tikz_lines(figures, document=ending == ".tex")
    write_atomic(path, (f"{line}\n" for line in lines))


def _figures(ledger: Ledger, positions: range, mountain: bool, progress: Progress) -> Iterator[Figure]:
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
