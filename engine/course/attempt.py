"""Where a learner stands on a page, and all that follows from it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from dctaxi.engine.course.lesson import Page, Question
from dctaxi.engine.course.planner import best_schedules
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.matching import Matching, least_matching
from dctaxi.engine.offline.optimum import tree_distance
from dctaxi.engine.online.score import Score, score
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import silent
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.descent import descent
from dctaxi.engine.proof.frames import Frame, frame_at
from dctaxi.engine.proof.inspection import Ground, grounds_around, inspect
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.words.facts import Facts


class Drive(NamedTuple):
    """One taxi, sent straight to one request."""

    taxi: int
    origin: str
    distance: int
    places: tuple[str, ...]
    """Of the whole fleet, afterwards."""


@lru_cache(maxsize=16)
def _ledger(session: Session) -> Ledger:
    return Ledger(Tape(session).record(), choose_analysis(session, Choice()))


@dataclass(frozen=True)
class Attempt:
    page: Page
    session: Session
    """The page's, with the requests that have been added."""
    position: int
    picks: tuple[int, ...] = ()
    """The taxis sent, or the leaves kept low, counted from 1."""
    typed: str = ""
    marks: frozenset[str] = frozenset()

    @property
    def question(self) -> Question:
        return self.page.question or Question("")

    @property
    def added(self) -> int:
        return len(self.session.requests) - len(self.page.session.requests)

    @property
    def ledger(self) -> Ledger:
        return _ledger(self.session)

    @cached_property
    def frame(self) -> Frame:
        return frame_at(self.ledger, self.ledger.tape.at(self.position))

    @cached_property
    def score(self) -> Score:
        tape, request = self.ledger.tape, self.frame.moment.request
        served = request - (self.position < tape.position_after(request))
        return score(tape, served, lambda requests: best_schedules(self.session)[requests].cost)

    @cached_property
    def facts(self) -> Facts:
        ledger, frame = self.ledger, self.frame
        found, whole = inspect(ledger, frame.moment), descent(ledger, None)
        return Facts(self.session, ledger.analysis, frame, self.score, found, whole)

    @cached_property
    def drives(self) -> list[Drive]:
        """Of the taxis that the learner has sent."""
        return self._drives(self.picks)

    @cached_property
    def nearest_drives(self) -> list[Drive]:
        return self._drives(None)

    def _drives(self, servers: tuple[int, ...] | None) -> list[Drive]:
        distance, places, found = tree_distance(self.session), list(self.session.taxis), []
        for index, request in enumerate(self.session.requests[: None if servers is None else len(servers)]):
            lengths = [distance(place, request.at) for place in places]
            taxi = lengths.index(min(lengths)) if servers is None else servers[index] - 1
            origin, places[taxi] = places[taxi], request.end
            found.append(Drive(taxi + 1, origin, lengths[taxi], tuple(places)))
        return found

    @cached_property
    def offline(self) -> list[str]:
        """The adversary's own taxis if the session has their moves, and otherwise the optimum's."""
        session, request = self.session, self.frame.moment.request
        fleet = Itinerary.of_adversary(session)
        if fleet.void_at or not session.has_adversary:
            fleet = Itinerary.of_schedule(session, best_schedules(session)[-1].servers)
        return [
            session.tree.vertices[vertex] for vertex in fleet.vertices(request, self.score.served == request)
        ]

    @property
    def matching(self) -> Matching:
        return least_matching(self.session.tree, self.frame.moment.taxis, self.offline)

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
