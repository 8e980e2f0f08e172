"""A potential over both fleets, read at any position of a run and checked along all of it.

Each request has three parts: the offline fleet brings a taxi to the pickup, DoubleCoverage drives there, and
both take the ride. Each part must keep cost + ΔΦ ≤ c·(offline drive). A single small step need not, if the
rest of its drive makes up for it.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, groupby
from typing import NamedTuple

from dctaxi.engine.both_fleets.fleet_potentials import fleet_potential
from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.numbers import Exact
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.online.algorithms.interface import Taxis
from dctaxi.engine.online.phases import advance
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import FleetChoice


class Balance(NamedTuple):
    """One instance of cost + ΔΦ ≤ c·drive."""

    cost: int
    change: Exact
    drive: int
    c: Exact

    @property
    def slack(self) -> Exact:
        return self.c * self.drive - self.cost - self.change

    @property
    def holds(self) -> bool:
        return self.slack >= 0


class Violation(NamedTuple):
    request: int
    part: str
    """"move", "drive" or "ride"."""
    position: int


class FleetFrame(NamedTuple):
    ledger: "FleetLedger"
    moment: Moment
    request: int
    """The one that the offline fleet last moved for. Between two requests it is ahead of `moment`."""
    offline: tuple[int, ...]
    potential: Exact
    move: Balance
    """The offline fleet's, for that request."""
    event: Balance | None
    """DoubleCoverage's step or ride that led here; None at the start and just after an offline move."""
    drive: Balance
    """All of that request's steps together."""
    total: Balance

    @property
    def is_between(self) -> bool:
        return self.request > self.moment.request

    @property
    def last(self) -> Balance:
        return self.event or self.move

    @property
    def fleets(self) -> tuple[Taxis, Taxis]:
        return self.moment.taxis, self.ledger.on_vertices(self.offline)


class FleetLedger:
    def __init__(self, tape: Tape, choice: FleetChoice, offline: Itinerary, whose: str) -> None:
        self.tape, self.choice, self.offline, self.whose = tape, choice, offline, whose
        self._order = preorder(tape.session.tree)
        self.c, self._function = fleet_potential(tape.session, choice)
        self._value = lru_cache(maxsize=256)(self._evaluate)
        self._parts_of = lru_cache(maxsize=16)(self._parts)
        self.moves = offline.moves()
        lengths = (
            sum(self._order.distance(*move) for move in self.moves.get(request, ()))
            for request in range(len(tape.session.requests) + 1)
        )
        self.driven = list(accumulate(lengths))
        """By the offline fleet, through each request."""
        self.start = self._value(self._points_at(0), offline.vertices(0, True))

    def on_vertices(self, vertices: Sequence[int]) -> Taxis:
        return tuple(decode(self._order, self._order.point[vertex]) for vertex in sorted(vertices))

    def _evaluate(self, points: tuple[int, ...], offline: tuple[int, ...]) -> Exact:
        online = tuple(decode(self._order, point) for point in points)
        return self._function(self.tape.session.tree, online, self.on_vertices(offline))

    def _points_at(self, position: int) -> tuple[int, ...]:
        return event_of(self.tape.at(position)).after

    def total_at(self, moment: Moment, between: bool = False) -> Balance:
        """With `between`, the offline fleet has already moved for the next request."""
        request = moment.request + 1 if between else moment.request
        change = self._value(event_of(moment).after, self._offline_at(moment, between)) - self.start
        return Balance(moment.cost, change, self.driven[request], self.c)

    def _offline_at(self, moment: Moment, between: bool) -> tuple[int, ...]:
        if between:
            return self.offline.vertices(moment.request + 1, False)
        return self.offline.vertices(moment.request, moment.kind == "relocation")

    def moves_next(self, moment: Moment) -> bool:
        """Whether the next thing to happen is a move of the offline fleet."""
        return moment.request + 1 in self.moves and self.tape.served_at(moment) == moment.request

    def frame(self, moment: Moment, between: bool = False) -> FleetFrame:
        request, total = moment.request + 1 if between else moment.request, self.total_at(moment, between)
        potential, event = self.start + total.change, None
        if moment.position and not between:
            before = self._value(event_of(moment).before, self.offline.vertices(request, False))
            event = Balance(len(moment.up) + len(moment.down), potential - before, 0, self.c)
        move, drive = self._parts_of(request)
        offline = self._offline_at(moment, between)
        return FleetFrame(self, moment, request, offline, potential, move, event, drive, total)

    def _parts(self, request: int) -> tuple[Balance, Balance]:
        if not request:
            return Balance(0, 0, 0, self.c), Balance(0, 0, 0, self.c)
        first, last = self.tape.totals_after(request - 1), self.tape.totals_after(request)
        arrival = last.position - 1 if self.tape.session.requests[request - 1].is_ride else last.position
        points = (self._points_at(first.position), self._points_at(arrival))
        return self._move_and_drive(request, *points, last.cost - first.cost)

    def _move_and_drive(
        self, request: int, start: tuple[int, ...], arrived: tuple[int, ...], cost: int
    ) -> tuple[Balance, Balance]:
        earlier, at_pickup = self.offline.vertices(request - 1, True), self.offline.vertices(request, False)
        before, moved = self._value(start, earlier), self._value(start, at_pickup)
        move = Balance(0, moved - before, self.driven[request] - self.driven[request - 1], self.c)
        return move, Balance(cost, self._value(arrived, at_pickup) - moved, 0, self.c)

    def first_violation(self, progress: Progress = silent) -> Violation | None:
        points, position, requests = list(self._points_at(0)), 0, self.tape.session.requests
        for index, phases in groupby(self.tape.phases(), key=lambda phase: phase[0]):
            progress("checking Φ", index, len(requests))
            request, start, began, cost = index + 1, tuple(points), position, 0
            arrived, arrival = start, position
            for phase in phases:
                _, steps, ups, down = phase
                advance(self._order, points, phase, steps)
                position += steps or 1
                if steps:
                    cost += steps * (len(ups) + 1 if down else len(ups))
                    arrived, arrival = tuple(points), position
            move, drive = self._move_and_drive(request, start, arrived, cost)
            if not move.holds:
                return Violation(request, "move", began + 1)
            if not drive.holds:
                return Violation(request, "drive", arrival)
            before = self._value(arrived, self.offline.vertices(request, False))
            if self._value(tuple(points), self.offline.vertices(request, True)) > before:
                return Violation(request, "ride", position)
        return None
