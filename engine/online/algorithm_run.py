"""Any algorithm's run over a session on its tree, with random access by the requests served."""

from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, require, whole
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Point
from dctaxi.engine.numbers import Exact, short, simplest
from dctaxi.engine.offline.optimum import tree_distance
from dctaxi.engine.online.algorithms.interface import Algorithm, Service, Taxis, Trial, chances_of
from dctaxi.engine.online.algorithms.registry import AlgorithmLike, as_algorithm
from dctaxi.engine.progress import Progress, silent


class Standing(NamedTuple):
    """An algorithm once some requests are served."""

    taxis: Taxis
    cost: Exact
    """So far. The run's `kind` says whether it is exact, expected or sampled."""
    paid: Exact
    """So far along this very run. It differs from `cost` only for a randomised algorithm."""
    server: int | None
    """The taxi, counted from 1, that served the last of these requests."""
    chances: tuple[Exact, ...] | None
    """For a randomised algorithm, the probability that each taxi had of serving that request."""


class Run:
    """An algorithm's run over a session; `run_algorithm` makes one."""

    def __init__(self, algorithm: Algorithm, trial: Trial) -> None:
        self.algorithm, self.session = algorithm, trial.session
        self._stride = max(64, self.session.k)
        self._services: list[Service] = []
        self._paid: list[Exact] = [0]
        taxis = dict(enumerate(map(Point, self.session.taxis)))
        self._marks = [tuple(taxis.values())]
        for service in algorithm.services(trial):
            self._services.append(service)
            self._paid.append(simplest(self._paid[-1] + service.cost))
            taxis.update(service.moved)
            if len(self._services) % self._stride == 0:
                self._marks.append(tuple(taxis.values()))
        costs = algorithm.costs(trial, self._services)
        self._totals, self.kind, self.spread, self.why_sampled = costs
        self.cost = self._totals[-1]

    def at(self, served: int) -> Standing:
        """Once that many requests are served, in time that does not grow with the session."""
        served = whole(served, "the number of requests served", 0, len(self._services))
        server = self._services[served - 1].taxi + 1 if served else None
        chances = self._chances(served - 1) if served else None
        return Standing(self._taxis(served), self._totals[served], self._paid[served], server, chances)

    def _taxis(self, served: int) -> Taxis:
        mark = served // self._stride
        taxis = dict(enumerate(self._marks[mark]))
        for service in self._services[mark * self._stride : served]:
            taxis.update(service.moved)
        return tuple(taxis.values())

    def _chances(self, request: int) -> tuple[Exact, ...] | None:
        if self.algorithm.deterministic:
            return self._services[request].chances
        pickup = self.session.requests[request].at
        return chances_of(self.algorithm.outcomes(self.session.tree, self._taxis(request), pickup), pickup)

    def __repr__(self) -> str:
        return f"<Run of {self.algorithm.name}: {self.kind} cost {short(self.cost)}>"


def run_algorithm(
    session: Session, algorithm: AlgorithmLike, seed: int = 0, *, progress: Progress = silent
) -> Run:
    """Run a built-in algorithm, by name, or a rule of your own, on the session's tree.

    Raises AlgorithmError for a fault in the rule, and DctaxiError if the algorithm does not apply.

    >>> from dctaxi.engine import Session, shape
    >>> run = run_algorithm(Session(shape("hst:2,2,2"), ["a1", "b1"], [("a2", "b2"), "a1", "b1"]), "flow")
    >>> run, run.at(1).chances
    (<Run of flow: expected cost 83/9>, (Fraction(5, 6), Fraction(1, 6)))
    """
    require(session, Session, "session")
    chosen = as_algorithm(algorithm)
    if why := chosen.why_not(session):
        raise DctaxiError(f"{chosen.label} cannot run here: {why}")
    return Run(chosen, Trial(session, tree_distance(session), whole(seed, "seed"), progress))
