"""Moving through time. `way` is 1 for forwards and −1 for backwards."""

import re

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.online.trace import event_of
from dctaxi.tui.debugger.debugger import SPEEDS, Debugger

MOST_TICKS_A_SECOND = 32
TICKS_A_PHASE = 12


def step(debugger: Debugger, way: int) -> None:
    debugger.go(debugger.position + way)


def phase(debugger: Debugger, way: int) -> None:
    if way < 0:
        debugger.go(debugger.position - event_of(debugger.moment).offset)
    elif debugger.position < debugger.tape.end:
        event = event_of(debugger.moment_at(debugger.position + 1))
        debugger.go(debugger.position + 1 + max(event.phase[1] - event.offset, 0))


def _request_ahead(debugger: Debugger, way: int) -> int:
    """The request that moving this way runs through."""
    return debugger.moment.request + (way > 0 and debugger.request_done)


def request(debugger: Debugger, way: int) -> None:
    debugger.seek(_request_ahead(debugger, way) - (way < 0))


def over(debugger: Debugger, way: int) -> None:
    """Past the whole sub-sequence that starts here, or else past one request."""
    ahead, outline = _request_ahead(debugger, way), debugger.session.outline
    for section in outline.around(ahead) if debugger.request_done else ():
        edge = section.first if way > 0 else section.last
        # A section that holds everything is entered: stepping over it would only be `G`.
        if edge == ahead and (section.first, section.last) != (1, len(debugger.session.requests)):
            return debugger.seek(section.last if way > 0 else section.first - 1)
    return request(debugger, way)


def out(debugger: Debugger, way: int) -> None:
    """To the end, or back to the start, of the innermost sub-sequence."""
    sections = debugger.session.outline.around(_request_ahead(debugger, way))
    if not debugger.session.outline:
        raise DctaxiError("this session has no sub-sequences; an adversary's has (press n)")
    if sections:
        debugger.seek(sections[-1].last if way > 0 else sections[-1].first - 1)


def go_to(debugger: Debugger, text: str) -> None:
    found = re.fullmatch(r"(r|request|s|step)?\s*([0-9][0-9,]{0,40})", text.strip().lower())
    if not found:
        raise DctaxiError(f"{brief(text)} is no step or request; write 12 for a step, or r3 for a request")
    number, count = int(found[2].replace(",", "")), len(debugger.session.requests)
    if not (found[1] or "").startswith("r"):
        debugger.go(debugger.tape.position_of_step(number))
    elif 1 <= number <= count:
        debugger.seek(number, 1)
    else:
        raise DctaxiError(f"no request {number}; there are {count:,}")


def toggle_play(debugger: Debugger) -> None:
    if not debugger.session.requests:
        raise DctaxiError("nothing to play yet; press s to request a taxi at the cursor")
    playing = not debugger.playing
    debugger.go(0 if playing and debugger.position == debugger.tape.end else debugger.position)
    debugger.playing, debugger.stop_after = playing, None


def change_speed(debugger: Debugger, way: int) -> None:
    debugger.speed = SPEEDS[min(max(SPEEDS.index(debugger.speed) + way, 0), len(SPEEDS) - 1)]
    debugger.say(f"Speed: {debugger.speed} a second.")


def tick_seconds(debugger: Debugger) -> float:
    return 1 / min(debugger.speed, MOST_TICKS_A_SECOND)


def tick(debugger: Debugger) -> None:
    """One frame of playing. A long phase is crossed in a dozen frames, however many steps it has."""
    last = debugger.stop_after or len(debugger.session.requests)
    goal = debugger.position_after(last)
    if debugger.position < goal:
        (_, steps, _, _), offset, _, _ = event_of(debugger.moment_at(debugger.position + 1))
        stride = min(steps // TICKS_A_PHASE, steps - offset + 1)
        debugger.position = min(
            debugger.position + max(stride, debugger.speed // MOST_TICKS_A_SECOND, 1), goal
        )
    debugger.playing = debugger.position < goal or debugger.tape.served < last
