"""Where the offline taxis, the optimum's or the adversary's own, stand at any time."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Self

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.progress import Progress, silent


class Itinerary:
    """Time 2r is the pickup of request r, and 2r + 1 its drop-off."""

    def __init__(self, session: Session) -> None:
        self._number = preorder(session.tree).number
        self._times = [[0] for _ in session.taxis]
        self._places = [[self._number[vertex]] for vertex in session.taxis]
        self.void_at: int | None = None
        """The first request that the adversary's own taxis do not serve, if any."""

    @classmethod
    def of_schedule(cls, session: Session, servers: Sequence[int], progress: Progress = silent) -> Self:
        itinerary = cls(session)
        for count, (request, server) in enumerate(zip(session.requests, servers, strict=True), 1):
            if count % 256 == 0:
                progress("following the optimum", count, len(servers))
            itinerary._place(server - 1, 2 * count, request.at)
            itinerary._place(server - 1, 2 * count + 1, request.end)
        return itinerary

    @classmethod
    def of_adversary(cls, session: Session, progress: Progress = silent) -> Self:
        itinerary = cls(session)
        now = list(session.taxis)
        for count, request in enumerate(session.requests, 1):
            if count % 256 == 0:
                progress("following the adversary", count, len(session.requests))
            for place, (start, goal) in enumerate([*request.adversary, (request.at, request.end)]):
                if start not in now:
                    itinerary.void_at = count
                    return itinerary
                taxi = now.index(start)
                now[taxi] = goal
                is_dropoff = place == len(request.adversary)
                itinerary._place(taxi, 2 * count + is_dropoff, goal)
        return itinerary

    def moves(self) -> dict[int, list[tuple[int, int]]]:
        """By request, the moves that are paid for: all but those to a drop-off."""
        found: dict[int, list[tuple[int, int]]] = {}
        for times, places in zip(self._times, self._places, strict=True):
            for time, move in zip(times[1:], pairwise(places), strict=True):
                if time % 2 == 0:
                    found.setdefault(time // 2, []).append(move)
        return found

    def _place(self, taxi: int, time: int, name: str) -> None:
        if (vertex := self._number[name]) != self._places[taxi][-1]:
            self._times[taxi].append(time)
            self._places[taxi].append(vertex)

    def vertices(self, request: int, dropped_off: bool) -> tuple[int, ...]:
        time = 2 * request + dropped_off
        return tuple(
            places[bisect_right(times, time) - 1]
            for times, places in zip(self._times, self._places, strict=True)
        )

    def origin(self, request: int, pickup: int) -> int:
        """Where the taxi comes from that drives to this request's pickup; the pickup itself if none does."""
        before, then = self.vertices(request - 1, True), self.vertices(request, False)
        return next((start for start, goal in zip(before, then, strict=True) if start != goal), pickup)
