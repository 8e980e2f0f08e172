"""Setting breakpoints and running to them."""

from collections.abc import Callable

from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Breakpoint, relabelled
from dctaxi.engine.offline.prefixes import PrefixOptima
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.ledger import ledger_of
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.scheduler import Solve

Arrival = Callable[[], None]


def replace_breakpoint(debugger: Debugger, old: Breakpoint | None, new: Breakpoint | None) -> None:
    session = debugger.session
    points = [new if point == old else point for point in session.breakpoints]
    if old is None:
        points.append(new)
    verb = "removed" if new is None else "set" if new.enabled else "switched off"
    debugger.edit(relabelled(session, breakpoints=tuple(filter(None, points))), f"breakpoint {new or old}")
    debugger.say(f"Breakpoint {verb}: {new or old}. Press c or C to run to one, B to list them.")


def _existing(debugger: Debugger, kind: str, value: int | str) -> Breakpoint | None:
    return next(
        (point for point in debugger.session.breakpoints if (point.kind, point.value) == (kind, value)), None
    )


def toggle(debugger: Debugger, kind: str, value: int | str) -> None:
    old = _existing(debugger, kind, value)
    replace_breakpoint(debugger, old, None if old else Breakpoint(kind, value))


def add_condition(debugger: Debugger, text: str) -> None:
    parse_condition(text)
    replace_breakpoint(
        debugger, _existing(debugger, "condition", text.strip()), Breakpoint("condition", text.strip())
    )


def run_to_breakpoint(debugger: Debugger, forwards: bool, solve: Solve) -> Callable[[Progress], Arrival]:
    """The search, which may be long, and which gives what to do once it is over."""
    from dctaxi.engine.debug.breakpoints import next_hit

    known, session, position = debugger.known, debugger.session, debugger.playback.position
    if known.failure:
        raise DctaxiError(known.failure)
    if not known.tape.complete:
        raise DctaxiError("the session is still being simulated; try again in a moment")

    def search(progress: Progress) -> Arrival:
        ledger = known.proved.ledger if known.proved else ledger_of(known.tape, debugger.choice, progress)
        optima = PrefixOptima(session, lambda part: solve(part, False, progress).cost)
        hit = next_hit(ledger, session.breakpoints, optima, position, forwards, progress)

        last = known.tape.end if forwards else 0

        def arrive() -> None:
            debugger.playback.go(hit.position if hit else last)
            end = "end" if forwards else "start"
            debugger.say(
                f"Stopped: {_reason(hit.breakpoint)}." if hit else f"No breakpoint fired; at the {end}."
            )

        return arrive

    return search


def _reason(point: Breakpoint) -> str:
    reasons = {
        "request": "request {} begins",
        "vertex": "a taxi arrives at {}",
        "condition": "{} became true",
    }
    return reasons[point.kind].format(point.value)
