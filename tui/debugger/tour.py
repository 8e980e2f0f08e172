"""The guided tour: lessons in which the user presses the keys."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.shapes import shape
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.status import Status
from dctaxi.tui.debugger.view import View


class Lesson(NamedTuple):
    text: str
    learnt: Callable[[Debugger], bool]
    begin: Callable[[Debugger], None] | None = None


def _at_rest(debugger: Debugger) -> bool:
    return debugger.moment.position == debugger.known.tape.end > 0


def _two_taxis(debugger: Debugger) -> None:
    debugger.load(Session(shape("hst:2,2,2"), ["a1", "b1"], title="tour"), None, "start the tour")
    debugger.view = View()


def _after_one_request(debugger: Debugger, analysis: str | None = None) -> None:
    """Whatever the user tried on the way, the lesson starts from the state that it describes."""
    session = Session(shape("hst:2,2,2"), ["a1", "b1"], ["a2"], title="tour", analysis=analysis)
    debugger.edit(session, "set up the lesson", (1, None))
    debugger.point_at("a2")


def _has_broken_ride(debugger: Debugger) -> bool:
    return _at_rest(debugger) and (frame := debugger.snapshot().frame) is not None and not frame.check.holds


def _analysis(debugger: Debugger) -> str:
    return debugger.known.analysis.name if debugger.known.analysis else ""


LESSONS = (
    Lesson(
        "[1] and [2] are taxis; ‹r› is your cursor. Move it to a2: press ↓ ↓ →.",
        lambda d: d.cursor == "a2",
        _two_taxis,
    ),
    Lesson(
        "Press s to request a taxi here. Every taxi with a clear way sets off, not just the nearest.",
        _at_rest,
    ),
    Lesson(
        "Taxi 2 moved for nothing: that is DoubleCoverage hedging. "
        "Time is yours: press , until you are at the start.",
        lambda d: d.moment.position == 0,
        _after_one_request,
    ),
    Lesson(
        "Now press . to the end, and watch the Proof panel. "
        "Each climb is paid for by the dual D or by a fall in Ψ.",
        _at_rest,
    ),
    Lesson(
        "This Ψ falls when taxis are together. Now a ride: press r, move to b2 with → →, and press r again.",
        _has_broken_ride,
        partial(_after_one_request, analysis="server"),
    ),
    Lesson(
        "✗ The ride was free, yet it moved Ψ, and nothing pays for that. "
        "Press A, then h, for a Ψ that sees only heights.",
        lambda d: _analysis(d) == "hst",
    ),
    Lesson(
        "✓ Rides go from leaf to leaf, so heights stay. On to the dual. Request a1: press ← ← ← and s.",
        lambda d: _at_rest(d) and len(d.session.requests) >= 3,
    ),
    Lesson(
        "The dual gives every vertex an altitude. Press m to see them: at the end, all are 0.",
        lambda d: d.view.mountain,
    ),
    Lesson(
        "Press , to the start. Going backwards, steps lower the ▼ part around the request. "
        "Only hindsight knows which.",
        lambda d: d.moment.position == 0,
    ),
    Lesson(
        "That mountain proves OPT ≥ D. The tour is over: press m for the plain tree, "
        "then try o for lessons or ? for keys.",
        lambda d: not d.view.mountain,
    ),
)


def begin(debugger: Debugger, number: int = 0) -> None:
    if number < len(LESSONS) and (set_up := LESSONS[number].begin):
        set_up(debugger)
    debugger.view = debugger.view._replace(tour=number if number < len(LESSONS) else None)
    debugger.status = Status(busy=debugger.status.busy)
    debugger.editor.mark_saved(debugger.editor.home.document)


def follow(debugger: Debugger) -> None:
    """Go on if the user has done what the lesson asks. The tour's own session is nothing to save."""
    if debugger.view.tour is not None:
        debugger.editor.mark_saved(debugger.editor.home.document)
        if LESSONS[debugger.view.tour].learnt(debugger):
            skip(debugger)


def skip(debugger: Debugger) -> None:
    if debugger.view.tour is not None:
        begin(debugger, debugger.view.tour + 1)
