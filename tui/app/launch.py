"""Starting the app in a terminal, and ending it however it ends."""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.saved.sessions.autosave import first_start
from dctaxi.saved.sessions.document import Document
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.optimum_process import Solver
from dctaxi.tui.drawing.glyphs import is_ascii, use_ascii

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm
    from dctaxi.tui.debugger.course import Course

CRASHED = 70
WELCOME = "New here? Press ! for the course."


def launch(
    session: Session,
    document: Document | None,
    choice: Choice,
    *,
    at_end: bool = False,
    ascii_only: bool = False,
    light: bool = False,
    message: str = "",
    rival: Algorithm | None = None,
    course: Callable[[], Course] | None = None,
) -> None:
    choose_analysis(session, choice)
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise DctaxiError("the app needs a terminal; `dctaxi run SESSION` gives the figures without one")
    for name in ("COLUMNS", "LINES"):  # Textual would trust them over the terminal, even after a resize.
        os.environ.pop(name, None)
    gc.disable()  # Start-up makes only objects that last.
    from dctaxi.tui.app.app import DcTaxi

    use_ascii(ascii_only or is_ascii())
    solvers = Solver(), Solver()
    debugger = Debugger(session, document, choice, solvers[0])
    debugger.own_rule, debugger.view = rival, debugger.view._replace(rival=rival)
    debugger.playback.seek(len(session.requests) if at_end else 0)
    if not debugger.playback.position:
        debugger.point_at(debugger.cursor)
    debugger.say(f"{message} {WELCOME}".strip() if first_start() and not course else message)
    app = DcTaxi(debugger, solvers[1], light, course and course())
    # Collections would otherwise walk every request of a large session between two keys.
    gc.freeze()
    gc.set_threshold(20_000, 20, 100)
    gc.enable()
    sys.setswitchinterval(0.001)
    if sys.platform != "win32":
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # A solver that dies must not take the app with it.
    try:
        app.run()
    finally:
        app.keep_work()
        for solver in solvers:
            solver.close()
    with suppress(OSError):
        if app.return_code == 1:
            kept = " The next start offers your unsaved work back." if debugger.editor.unsaved else ""
            print(
                f"dctaxi: the app stopped on a fault of its own, shown above.{kept}",
                file=sys.stderr,
                flush=True,
            )
        sys.stdout.flush()
    # Threads and a large session are not worth waiting for.
    os._exit(CRASHED if app.return_code == 1 else app.return_code or 0)
