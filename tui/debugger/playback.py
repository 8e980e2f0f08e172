"""The position in time, and every way to move it. `way` is 1 for forwards and −1 for backwards."""

import re
from collections.abc import Callable
from functools import lru_cache

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment, event_of

SPEEDS = (1, 2, 4, 8, 16, 32, 128, 1024)
"""Events a second."""
MOST_TICKS_A_SECOND = 32
TICKS_A_PHASE = 12

Anchor = tuple[int, int | None]
"""A place in time that survives edits: (request, events done in it), with None for all of them."""


class Playback:
    def __init__(self, tape: Tape, on_move: Callable[[], None]) -> None:
        self._on_move = on_move
        self._position, self._playing, self._backwards = 0, False, False
        self._stop_after: int | None = None
        self._heading_for: Anchor | None = None
        self.speed = 4
        self.between = False
        """Whether the offline fleet has already moved for the next request. Any move in time ends that."""
        self.follow(tape)

    def follow(self, tape: Tape) -> None:
        """Change to another run. The caller then seeks a place in it."""
        self._tape = tape
        self.moment_at: Callable[[int], Moment] = lru_cache(maxsize=64)(tape.at)

    @property
    def position(self) -> int:
        return self._position

    @property
    def playing(self) -> bool:
        return self._playing

    @property
    def backwards(self) -> bool:
        """Whether the last move was one event back."""
        return self._backwards

    @property
    def served(self) -> int:
        """How many requests are finished here."""
        return self._tape.served_at(self.moment)

    @property
    def moment(self) -> Moment:
        return self.moment_at(self._position)

    @property
    def request_done(self) -> bool:
        return self.served == self.moment.request

    @property
    def anchor(self) -> Anchor:
        request = self.moment.request
        events = None if self.request_done else self._position - self._after(request - 1)
        return self._heading_for or (request, events)

    @property
    def _requests(self) -> int:
        return len(self._tape.session.requests)

    def _after(self, request: int) -> int:
        return self._tape.totals_after(request).position

    def go(self, position: int) -> None:
        self._position = min(max(position, 0), self._tape.end)
        self._playing, self._heading_for, self._backwards = False, None, False
        self.between = False
        self._on_move()

    def seek(self, request: int, events: int | None = None) -> None:
        """Go to a request. If the simulation has not got that far, `catch_up` goes there when it has."""
        request = min(max(request, 0), self._requests)
        end = self._after(request)
        self.go(end if events is None or not request else min(self._after(request - 1) + events, end))
        self._heading_for = (request, events) if request > self._tape.served else None

    def catch_up(self) -> None:
        if self._heading_for:
            playing = self._playing
            self.seek(*self._heading_for)
            self._playing = playing

    def to_end(self) -> None:
        self.seek(self._requests)

    def step(self, way: int) -> None:
        self.go(self._position + way)
        self._backwards = way < 0 and self._position < self._tape.end

    def phase(self, way: int) -> None:
        if way < 0:
            self.go(self._position - event_of(self.moment).offset)
        elif self._position < self._tape.end:
            self.go(self._position + 1 + event_of(self.moment_at(self._position + 1)).steps_left)

    def request_ahead(self, way: int) -> int:
        """The request that moving this way runs through."""
        return self.moment.request + (way > 0 and self.request_done)

    def request(self, way: int) -> None:
        self.seek(self.request_ahead(way) - (way < 0))

    def over(self, way: int) -> None:
        """Past the whole sub-sequence that starts here, or else past one request."""
        ahead = self.request_ahead(way)
        for section in self._tape.session.outline.around(ahead) if self.request_done else ():
            edge = section.first if way > 0 else section.last
            # A section that holds everything is entered: stepping over it would only be `G`.
            if edge == ahead and (section.first, section.last) != (1, self._requests):
                return self.seek(section.last if way > 0 else section.first - 1)
        return self.request(way)

    def out(self, way: int) -> None:
        """To the end, or back to the start, of the innermost sub-sequence."""
        if not (outline := self._tape.session.outline):
            raise DctaxiError("this session has no sub-sequences; an adversary's has (press n)")
        for section in outline.around(self.request_ahead(way))[-1:]:
            self.seek(section.last if way > 0 else section.first - 1)

    def go_to(self, text: str) -> None:
        found = re.fullmatch(r"(r|request|s|step)?\s*([0-9][0-9,]{0,40})", text.strip().lower())
        if not found:
            raise DctaxiError(
                f"{brief(text)} is no step or request; write 12 for a step, or r3 for a request"
            )
        unit, digits = found.groups("step")
        number = int(digits.replace(",", ""))
        if not unit.startswith("r"):
            self.go(self._tape.position_of_step(number))
        elif 1 <= number <= self._requests:
            self.seek(number, 1)
        else:
            raise DctaxiError(f"no request {number}; there are {self._requests:,}")

    def play(self, through: int | None = None) -> None:
        """Play to the end of that request, or of the session."""
        self._playing, self._stop_after, self._backwards = True, through, False
        self.between = False
        self._on_move()

    def pause(self) -> None:
        self._playing = False

    def toggle_play(self) -> None:
        if not self._requests:
            raise DctaxiError("nothing to play yet; press s to request a taxi at the cursor")
        starting = not self._playing
        self.go(0 if starting and self._position == self._tape.end else self._position)
        if starting:
            self.play()

    def change_speed(self, way: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + way, 0), len(SPEEDS) - 1)]

    @property
    def tick_seconds(self) -> float:
        return 1 / min(self.speed, MOST_TICKS_A_SECOND)

    def tick(self) -> None:
        """One frame of playing. A long phase is crossed in a dozen frames, however many steps it has."""
        last = self._stop_after or self._requests
        goal = self._after(last)
        if self._position < goal:
            (_, steps, _, _), offset, _, _ = event_of(self.moment_at(self._position + 1))
            stride = min(steps // TICKS_A_PHASE, steps - offset + 1)
            self._position = min(self._position + max(stride, self.speed // MOST_TICKS_A_SECOND, 1), goal)
        self._playing = self._position < goal or self._tape.served < last
