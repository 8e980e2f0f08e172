"""Where a learner stands on a page, and all that follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from dctaxi.engine.debt.debts import Debt, debts
from dctaxi.engine.debt.prices import Prices
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Point, preorder
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.matching import Matching, least_matching
from dctaxi.engine.offline.optimum import tree_distance
from dctaxi.engine.offline.small_optimum import best_plan
from dctaxi.engine.online.algorithms.nearest_taxi import nearest_taxi
from dctaxi.engine.online.score import Score, score
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.progress import silent
from dctaxi.engine.proof.descent import Descent, descent
from dctaxi.engine.proof.frames import Frame, frame_at
from dctaxi.engine.proof.inspection import Ground, Inspection, grounds_around, inspect
from dctaxi.engine.proof.ledger import Ledger, ledger_of


class Drive(NamedTuple):
    """One taxi, sent straight to one request."""

    taxi: int
    origin: str
    distance: int
    places: tuple[str, ...]
    """Of the whole fleet, afterwards."""


class Round(NamedTuple):
    """Of Theorem 4's game."""

    high: str | None
    """The leaf that stands 1 above the rest."""
    left_at: str
    called_to: str

    @property
    def descent(self) -> int:
        return (self.left_at == self.high) - (self.called_to == self.high)


_ledger = lru_cache(maxsize=16)(ledger_of)


@dataclass(frozen=True)
class Attempt:
    given: Session
    """The page's own session."""
    session: Session
    """The same, with the learner's changes."""
    position: int
    par: int = 0
    picks: tuple[int, ...] = ()
    """The taxis sent, or the leaves kept low, counted from 1."""
    typed: str = ""
    marks: frozenset[str] = frozenset()
    rounds: tuple[Round, ...] = ()
    tried: frozenset[tuple[str, ...]] = frozenset()
    stake: int | None = None
    """The coins put by at the page's own position."""
    first_position: int = 0

    @property
    def origin(self) -> "Attempt":
        """At the page's own position, in its own session."""
        return replace(self, session=self.given, position=self.first_position)

    @property
    def purse(self) -> int | None:
        paid = max(self.moment.cost - self.origin.moment.cost, 0)
        return None if self.stake is None else self.stake - paid

    def at(self, position: int) -> "Attempt":
        return replace(self, position=position)

    def after(self, session: Session) -> "Attempt":
        """At the end of another session."""
        return replace(self, session=session, position=_ledger(session).tape.end)

    @property
    def added(self) -> tuple[Request, ...]:
        return self.session.requests[len(self.given.requests) :]

    @property
    def pickup(self) -> str:
        return self.session.requests[self.moment.request - 1].at

    @property
    def ledger(self) -> Ledger:
        return _ledger(self.session)

    @cached_property
    def moment(self) -> Moment:
        return self.ledger.tape.at(self.position)

    @cached_property
    def frame(self) -> Frame:
        return frame_at(self.ledger, self.moment)

    @cached_property
    def descent(self) -> Descent:
        return descent(self.ledger, None)

    @property
    def served(self) -> int:
        return self.ledger.tape.served_at(self.moment)

    @cached_property
    def score(self) -> Score:
        return score(self.ledger.tape, self.served, self.optimum_of)

    def optimum_of(self, requests: int) -> int:
        return best_plan(self.session).costs[requests]

    @cached_property
    def inspection(self) -> Inspection:
        return inspect(self.ledger, self.moment)

    @cached_property
    def drives(self) -> list[Drive]:
        """Of the taxis that the learner has sent."""
        return self._drives(self.picks)

    @cached_property
    def nearest_drives(self) -> list[Drive]:
        return self._drives(
            nearest_taxi(tree_distance(self.session), self.session.taxis, self.session.requests)
        )

    def _drives(self, servers: Sequence[int]) -> list[Drive]:
        distance, places, found = tree_distance(self.session), list(self.session.taxis), []
        for request, taxi in zip(self.session.requests, servers, strict=False):
            origin, places[taxi - 1] = places[taxi - 1], request.end
            found.append(Drive(taxi, origin, distance(origin, request.at), tuple(places)))
        return found

    @cached_property
    def offline(self) -> list[str]:
        """The adversary's own taxis if the session has their moves, and otherwise the optimum's."""
        session, request = self.session, self.moment.request
        fleet = Itinerary.of_adversary(session)
        if fleet.void_at or not session.has_adversary:
            fleet = Itinerary.of_schedule(session, best_plan(session).servers)
        return [session.tree.vertices[vertex] for vertex in fleet.vertices(request, self.served == request)]

    def debts(self, prices: Prices | None = None) -> list[Debt]:
        return list(debts(self.session.tree, self.moment.taxis, list(map(Point, self.offline)), prices))

    def debt(self, prices: Prices | None = None) -> int:
        return sum(debt.value for debt in self.debts(prices))

    @property
    def earlier(self) -> "Attempt":
        """Before the event that led here."""
        return self.at(max(self.position - 1, 0))

    @property
    def matching(self) -> Matching:
        return least_matching(self.session.tree, self.moment.taxis, self.offline)

    def grounds(self, requests: range) -> tuple[Ground, Ground]:
        return grounds_around(self.ledger, requests, silent)

    def altitude(self, vertex: str, served: int) -> int:
        ground, _ = self.grounds(range(served, served))
        order = preorder(self.session.tree)
        return ground(order.point[order.number[vertex]])

    def walked_down(self, drives: list[Drive]) -> list[int]:
        """The altitude that each drive loses."""
        return [
            self.altitude(drive.origin, served) - self.altitude(self.session.requests[served].at, served)
            for served, drive in enumerate(drives)
        ]
