"""Exporting, by the file's ending. Only a recording needs the screen; `saved.figures` writes the rest."""

from pathlib import Path

from dctaxi.engine.limits import check_count
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.figures import export
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.export.cast import cast_lines

ENDINGS = (*export.ENDINGS, ".cast")
MAX_FRAMES = 5_000


def export_to(
    path: Path,
    tape: Tape,
    choice: Choice,
    positions: range | None,
    progress: Progress,
    mountain: bool = False,
) -> None:
    """Without positions: the last one for a figure, and all of them for a table or a recording."""
    ending, session = export.check_ending(path, ENDINGS), tape.session
    ledger = Ledger(tape.record(progress), choose_analysis(session, choice), progress)
    if ending != ".cast":
        return export.write_steps(path, ledger, positions, mountain, progress)
    positions = positions or range(tape.end + 1)
    check_count(positions.stop - positions.start, MAX_FRAMES, "frames", "choose a range with --steps")
    debugger = Debugger(session, choice=choice).settle()
    debugger.view = View(mountain=mountain)
    return write_atomic(path, (f"{line}\n" for line in cast_lines(debugger, positions, progress)))
