"""DoubleCoverage's run over a session, with random access.

A *position* counts the events so far. An event is a small step, a relocation, or a request that finds a
taxi waiting. The run is kept in packed blocks of a few hundred moves, so any position is one block away.
"""

from __future__ import annotations

import marshal
import zlib
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError, whole
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Point, Tree, decode, preorder
from dctaxi.engine.online.phases import Phase, advance, descending


def pack(rows: list[Any]) -> bytes:
    """Millions of small tuples, kept in memory at a fraction of their size. Never used on a user's file."""
    return zlib.compress(marshal.dumps(rows, 2), 1)


def unpack(packed: bytes) -> list[Any]:
    rows: list[Any] = marshal.loads(zlib.decompress(packed))
    return rows


class Mark(NamedTuple):
    """The state between two phases. `request` is the index of the request that goes on from here."""

    position: int
    request: int
    step: int
    cost_up: int
    cost_down: int
    points: tuple[int, ...]


class Block(NamedTuple):
    start: Mark
    end: Mark
    packed: bytes

    def phases(self) -> list[Phase]:
        return unpack(self.packed)


class Event(NamedTuple):
    phase: Phase
    offset: int
    """How many events of the phase are done, this one included."""
    before: tuple[int, ...]
    after: tuple[int, ...]

    @property
    def steps_left(self) -> int:
        """In its phase."""
        _, steps, _, _ = self.phase
        return max(steps - self.offset, 0)

    @property
    def stopped_taxi(self) -> int | None:
        """At a stop, the taxi that serves, counted from 1."""
        _, steps, _, down = self.phase
        if steps or not down:
            return None
        _, taxi, _ = down
        return taxi + 1


@dataclass(frozen=True)
class Moment:
    """The taxis and the cost at a position, and the event that led there. Everything counts from 1."""

    position: int
    kind: str
    """One of start, step, relocation, and free for a request that finds a taxi waiting."""
    request: int
    step: int
    cost_up: int
    cost_down: int
    up: tuple[int, ...]
    down: tuple[int, ...]
    _tree: Tree = field(repr=False)
    _event: Event = field(repr=False)

    @property
    def cost(self) -> int:
        return self.cost_up + self.cost_down

    @cached_property
    def taxis(self) -> tuple[Point, ...]:
        return tuple(decode(preorder(self._tree), point) for point in self._event.after)


def event_of(moment: Moment) -> Event:
    """The moment in the numbers of `Preorder`, for dctaxi's own code."""
    return moment._event


class Trace:
    """DoubleCoverage's run over a session; `simulate` makes one."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._order = order = preorder(session.tree)
        self._start = Mark(0, 0, 0, 0, 0, tuple(order.point[order.number[v]] for v in session.taxis))
        self._blocks: list[Block] = []

    @property
    def _end(self) -> Mark:
        return self._blocks[-1].end if self._blocks else self._start

    @property
    def end(self) -> int:
        """The last position."""
        return self._end.position

    @property
    def small_steps(self) -> int:
        return self._end.step

    @property
    def cost_up(self) -> int:
        return self._end.cost_up

    @property
    def cost_down(self) -> int:
        return self._end.cost_down

    @property
    def cost(self) -> int:
        return self.cost_up + self.cost_down

    @property
    def taxis(self) -> tuple[Point, ...]:
        """Where the taxis end."""
        return tuple(decode(self._order, point) for point in self._end.points)

    def at(self, position: int) -> Moment:
        """The moment at a position from 0 to `end`, in time that does not grow with the session."""
        position = whole(position, "a position")
        if not 0 <= position <= self.end:
            raise DctaxiError(f"no position {position}; the positions are 0 to {self.end}")
        tree = self.session.tree
        if position == 0:
            start = self._start.points
            return Moment(0, "start", 0, 0, 0, 0, (), (), tree, Event((-1, 0, (), None), 0, start, start))
        block = self._blocks[bisect_left(self._blocks, position, key=lambda block: block.end.position)]
        here, _, step, cost_up, cost_down, start = block.start
        points = list(start)
        for phase in block.phases():
            request, steps, ups, down = phase
            done = min(steps, position - here)
            step, cost_up = step + done, cost_up + done * len(ups)
            cost_down += done if down else 0
            if position <= here + (steps or 1):
                break
            advance(self._order, points, phase, steps)
            here += steps or 1
        if done > 1:
            advance(self._order, points, phase, done - 1)
        before = tuple(points)
        advance(self._order, points, phase, done)
        kind = "step" if steps else "relocation" if self.session.requests[request].is_ride else "free"
        up = tuple(sorted(taxi + 1 for _, taxi, _ in ups))
        b = descending(steps, down)
        totals = (position, kind, request + 1, step, cost_up, cost_down)
        return Moment(*totals, up, b, tree, Event(phase, position - here, before, tuple(points)))

    def position_of_step(self, step: int) -> int:
        """The position just after that small step."""
        step = whole(step, "a step")
        if not 0 <= step <= self.small_steps:
            raise DctaxiError(f"no step {step}; the steps are 1 to {self.small_steps}")
        if step == 0:
            return 0
        block = self._blocks[bisect_left(self._blocks, step, key=lambda block: block.end.step)]
        position, left = block.start.position, step - block.start.step
        for _, steps, _, _ in block.phases():
            if left <= steps:
                break
            position, left = position + (steps or 1), left - steps
        return position + left

    def position_after(self, request: int) -> int:
        """The position at which that many requests are served."""
        request = whole(request, "a request's number")
        if not 0 <= request <= len(self.session.requests):
            raise DctaxiError(f"no request {request}; the requests are 1 to {len(self.session.requests)}")
        place = bisect_left(self._blocks, request, key=lambda block: block.end.request)
        if place == len(self._blocks):
            return self.end
        block = self._blocks[place]
        return block.start.position + sum(steps or 1 for at, steps, _, _ in block.phases() if at < request)

    def __repr__(self) -> str:
        return f"<Trace of {self.small_steps} small steps, cost {self.cost} ({self.cost_up} up)>"
