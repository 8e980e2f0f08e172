"""What every online algorithm offers. Taxis count from 0 here."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, Literal, NamedTuple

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
    chances: tuple[Exact, ...] | None = None
    """Each taxi's probability of serving, where a user's rule left it to chance."""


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
    memory: Any = None
    """Hashable. The next call gets it, and sees the drop-off from the taxis."""
    carrier: int | None = None
    """The taxi that a ride relocates, if not the first at the pickup."""

    def server(self, pickup: str) -> int:
        return self.taxis.index(Point(pickup)) if self.carrier is None else self.carrier


class Algorithm(ABC):
    name: str
    label: str
    gist: str = "your own rule"
    """What it does, in a few words for a menu."""
    why_no_game: str = "it does not say where a request may leave its taxis"
    """For one without `outcomes`."""
    remark: str = ""
    """What somebody who watches its taxis should be told."""
    deterministic: bool = True
    """Whether it is, as far as is known before it runs."""
    memoryless: bool = False
    """Whether its answer depends on the taxis' points and the pickup alone."""
    symmetric: bool = False
    """Whether it is said to favour no taxi's number and no vertex's name."""
    lazy: bool = False
    """Whether it pays only for the taxi that serves, and so has a cost in a real metric."""
    needs_tree: bool = True
    is_built_in: bool = True
    """If not, neither its symmetry nor an end to its memory is taken on trust."""
    when_asked: bool = False
    """Whether a comparison runs it only when it is named."""

    @abstractmethod
    def services(self, trial: Trial) -> Iterator[Service]:
        """One run, request by request."""

    def costs(self, trial: Trial, seen: Sequence[Service] | None = None) -> Costs:
        """`seen` is what `services` gave, if the caller has it."""
        return Costs([0, *accumulate(service.cost for service in seen or self.services(trial))])

    @property
    def can_be_searched(self) -> bool:
        """Whether a search for a bad cycle may stand in for a game that is too large."""
        return self.deterministic and not self.when_asked

    def why_not(self, session: Session) -> str | None:
        """Why it cannot run on this session, if it cannot."""
        return None

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str, memory: Any = None) -> Sequence[Outcome]:
        """Where it may leave its taxis, on whole points and before any relocation, at their `moving_cost`.

        Games and potentials need it. `memory` is None at first, and then that of the last outcome.
        """
        raise DctaxiError(f"{self.name} has no finite game: {self.why_no_game}")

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

    def costs(self, trial: Trial, seen: Sequence[Service] | None = None) -> Costs:
        if seen:
            return super().costs(trial, seen)
        session = trial.session
        costs = leg_costs(trial.distance, session.taxis, session.requests, self.servers(trial))
        return Costs([0, *accumulate(costs)])


def moving_cost(tree: Tree, before: Sequence[Point], after: Sequence[Point]) -> int:
    return sum(tree.distance(old, new) for old, new in zip(before, after, strict=True) if old != new)


def chances_of(outcomes: Sequence[Outcome], pickup: str) -> tuple[Exact, ...]:
    """Each taxi's probability of serving."""
    chances = list[Exact]([0] * len(outcomes[0].taxis))
    for outcome in outcomes:
        chances[outcome.server(pickup)] += outcome.probability
    return tuple(chances)


def sent(taxis: Taxis, taxi: int, vertex: str) -> Taxis:
    """The taxis, with one of them put at a vertex."""
    return (*taxis[:taxi], Point(vertex), *taxis[taxi + 1 :])
