"""What every online algorithm offers. Taxis count from 0 here."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Point, Tree
from dctaxi.engine.numbers import Exact
from dctaxi.engine.offline.optimum import Distance, leg_costs
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent

Taxis = tuple[Point, ...]
Kind = Literal["exact", "expected", "sampled"]


@dataclass
class Trial:
    """A session for algorithms to run on."""

    session: Session
    distance: Distance
    """What a lazy taxi pays between two vertices: their distance on the tree, or in the real metric."""
    seed: int = 0
    progress: Progress = silent
    among: int = 1
    """How many trials share the time that a randomised algorithm may take."""

    @cached_property
    def tape(self) -> Tape:
        return Tape(self.session).record(self.progress)


class Service(NamedTuple):
    """How one request was served."""

    taxi: int
    cost: Exact
    moved: Mapping[int, Point]
    """Where each taxi that moved is left, after the relocation."""


class Costs(NamedTuple):
    totals: Sequence[Exact]
    """The cost once 0, 1, 2, ... requests are served."""
    kind: Kind = "exact"
    spread: tuple[Exact, Exact] | None = None
    """Of a sample: the cheapest and the dearest run."""
    why_sampled: str = ""


class Outcome(NamedTuple):
    probability: Exact
    taxis: Taxis


class Algorithm(ABC):
    name: str
    label: str
    gist: str = "your own rule"
    """What it does, in a few words for a menu."""
    remark: str = ""
    """What somebody who watches its taxis should be told."""
    deterministic: bool = True
    memoryless: bool = False
    """Whether its answer depends on the taxis' points and the pickup alone. Then it has `outcomes`."""
    whole_points: bool = True
    symmetric: bool = False
    """Whether it is known to favour no taxi's number and no vertex's name."""
    lazy: bool = False
    """Whether it pays only for the taxi that serves, and so has a cost in a real metric."""
    needs_tree: bool = True

    @abstractmethod
    def services(self, trial: Trial) -> Iterator[Service]:
        """One run, request by request."""

    def costs(self, trial: Trial) -> Costs:
        return Costs([0, *accumulate(service.cost for service in self.services(trial))])

    def why_not(self, session: Session) -> str | None:
        """Why it cannot run on this session, if it cannot."""
        return None

    @property
    def why_no_game(self) -> str | None:
        """Why it has no finite game against the adversary, as a whole clause; None if it has one."""
        faults = (
            (self.deterministic, "it is randomised"),
            (self.whole_points, "its taxis stop at ever finer fractions of an edge"),
            (self.memoryless, "it remembers more than where its taxis stand"),
        )
        cause = next((cause for is_fine, cause in faults if not is_fine), None)
        return cause and f"{self.name} has no finite game: {cause}"

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str) -> Sequence[Outcome]:
        """Where a memoryless algorithm may leave its taxis, on whole points and before any relocation."""
        raise DctaxiError(self.why_no_game)

    def answer(self, tree: Tree, taxis: Taxis, pickup: str) -> Taxis:
        """The one outcome of an algorithm that has a finite game. It costs `moving_cost`."""
        if not self.deterministic:
            raise DctaxiError(self.why_no_game)
        (only,) = self.outcomes(tree, taxis, pickup)
        return only.taxis

    def __repr__(self) -> str:
        return f"<Algorithm {self.name}>"


class LazyAlgorithm(Algorithm):
    """It sends one taxi a request, straight to the pickup."""

    lazy = True

    @abstractmethod
    def servers(self, trial: Trial) -> Sequence[int]:
        """The taxi for each request, counted from 1 as in a Schedule."""

    def services(self, trial: Trial) -> Iterator[Service]:
        session, servers = trial.session, self.servers(trial)
        costs = leg_costs(trial.distance, session.taxis, session.requests, servers)
        for request, server, cost in zip(session.requests, servers, costs, strict=True):
            yield Service(server - 1, cost, {server - 1: Point(request.end)})

    def costs(self, trial: Trial) -> Costs:
        session = trial.session
        costs = leg_costs(trial.distance, session.taxis, session.requests, self.servers(trial))
        return Costs([0, *accumulate(costs)])


def moving_cost(tree: Tree, before: Sequence[Point], after: Sequence[Point]) -> int:
    return sum(tree.distance(old, new) for old, new in zip(before, after, strict=True) if old != new)


def sent(taxis: Taxis, taxi: int, vertex: str) -> Taxis:
    """The taxis, with one of them put at a vertex."""
    return (*taxis[:taxi], Point(vertex), *taxis[taxi + 1 :])
