"""Testing a potential Ψ(online, offline) in the classical way (§1.2), on every reachable pair of fleets.

A multiple s·Ψ proves the ratio c if
  1. a request at an offline taxi has (expected) cost + s·ΔΨ ≤ 0,
  2. an offline move raises s·Ψ by at most c times its length, and
  3. a relocation does not raise Ψ.
The least s comes from 1, and then the least c from 2. For the matching, c = s.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, product
from math import comb
from typing import Any, NamedTuple

from dctaxi.engine.both_fleets.fleet_potentials import FleetPotential
from dctaxi.engine.debt.debts import debt_potential
from dctaxi.engine.errors import DctaxiError, TooLarge, some
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Point, Tree, encode
from dctaxi.engine.numbers import Exact, exact, short, simplest
from dctaxi.engine.offline.matching import least_matching
from dctaxi.engine.online.algorithms.interface import Algorithm, Outcome, Taxis, moving_cost, sent
from dctaxi.engine.potential_checks.findings import PotentialCheck
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import CLAIMED_C
from dctaxi.engine.proof.potentials import users_value

MAX_PAIRS = 1_000_000
UNMERGED_PAIRS = 50_000
"""Up to so many, a `symmetric = True` of the user's is not needed, and so not trusted."""


def matching(tree: Tree, online: Taxis, offline: Taxis) -> int:
    return least_matching(tree, online, offline).cost


BUILT_IN_POTENTIALS: dict[str, FleetPotential] = {"matching": matching, "debt": debt_potential}
_SUBJECTS = {"matching": "the matching", "debt": "the debt"}


class _Case(NamedTuple):
    """A request, the fleets that it finds, and its expected cost and ΔΨ."""

    start: Taxis
    """The online fleet before the request. For a relocation, `online` is that fleet once it has served."""
    online: Taxis
    offline: Taxis
    request: Request
    cost: Exact
    change: Exact


class TwoFleets:
    """The offline taxis can go anywhere at any time, so each online fleet meets every offline one."""

    def __init__(
        self,
        potential: FleetPotential | str,
        algorithm: Algorithm,
        tree: Tree,
        k: int,
        places: Sequence[str],
        rides: bool,
    ) -> None:
        if not algorithm.memoryless:
            raise DctaxiError(
                f"{algorithm.name} remembers more than where its taxis stand, which a potential cannot see; "
                "choose double_coverage, nearest_taxi, flow, harmonic or a rule without memory"
            )
        self.built_in = potential if isinstance(potential, str) else None
        self.psi = BUILT_IN_POTENTIALS[potential] if isinstance(potential, str) else potential
        self.algorithm, self.tree, self.places, self.rides = algorithm, tree, places, rides
        unordered, points = comb(len(places) + k - 1, k), list(map(Point, places))
        self.is_all_built_in, self.met_chance = algorithm.is_built_in and self.built_in is not None, False
        self.merged = (
            algorithm.symmetric
            and (self.built_in is not None or getattr(potential, "symmetric", False) is True)
            and (self.is_all_built_in or unordered * len(places) ** k > UNMERGED_PAIRS)
        )
        self._check_size(unordered * (unordered if self.merged else len(places) ** k))
        self.offline = list(combinations_with_replacement(points, k))
        self.queue = list(self.offline if self.merged else product(points, repeat=k))
        self.came_by: dict[Taxis, tuple[Taxis, Request] | None] = dict.fromkeys(self.queue)
        self.relocated: set[tuple[Taxis, str]] = set()
        self.rows: dict[Taxis, list[Exact]] = {}
        number = {fleet: index for index, fleet in enumerate(self.offline)}
        # For each place, the offline fleets that hold it, in the order of their other k − 1 taxis.
        rests = list(combinations_with_replacement(points, k - 1))
        self.holding = {p.vertex: [number[self._sorted((*rest, p))] for rest in rests] for p in points}
        self.lengths = [(u, v, tree.distance(u, v)) for i, u in enumerate(places) for v in places[:i]]

    def _check_size(self, pairs: int) -> None:
        if pairs > MAX_PAIRS:
            cure = "use a smaller tree, shorter edges or fewer taxis"
            if not self.merged:
                cure += "; or set symmetric = True on your functions, if no taxi's number matters"
            raise TooLarge(
                f"{short(pairs)} pairs of fleets or more are over the limit of {MAX_PAIRS:,}; {cure}"
            )

    def _sorted(self, taxis: Taxis) -> Taxis:
        return tuple(sorted(taxis, key=lambda point: encode(self.tree, point)))

    def _row(self, online: Taxis) -> list[Exact]:
        """Ψ against each offline fleet."""
        online = self._sorted(online) if self.merged else online
        if online not in self.rows:
            self._check_size((len(self.rows) + 1) * len(self.offline))
            self.rows[online] = [users_value(self.psi, self.tree, online, fleet) for fleet in self.offline]
        return self.rows[online]

    def run(self, c: Exact | None, progress: Progress) -> PotentialCheck:
        """Breadth first over the online fleets, so the first failure has the fewest requests."""
        scale, steepest, tightest = Fraction(0), Fraction(0), None
        for done, online in enumerate(self.queue):
            progress("checking pairs of fleets", done, len(self.queue))
            steepest = max(steepest, self._steepest(self._row(online)))
            for case in self._cases(online):
                if case.change > 0 or (case.cost and not case.change):
                    return self._refutation(case, "so no c works", c)
                if case.cost and case.cost > scale * -case.change:
                    scale, tightest = Fraction(case.cost) / -case.change, case
        least = simplest(scale * steepest)
        if tightest and c is not None and least > c:
            return self._refutation(tightest, f"so c must be at least {short(least)}, not {short(c)}", c)
        return self._found(c=least, scale=simplest(scale))

    def _found(self, **findings: Any) -> PotentialCheck:
        return PotentialCheck(
            len(self.rows) * len(self.offline),
            both_fleets=True,
            merged=self.merged,
            algorithm=self.algorithm.name,
            in_expectation=self.met_chance or not self.algorithm.deterministic,
            assumes_symmetry=self.merged and not self.is_all_built_in,
            **findings,
        )

    def _steepest(self, row: list[Exact]) -> Fraction:
        """The most that Ψ rises for each unit of an offline move."""
        values = {place: [row[fleet] for fleet in fleets] for place, fleets in self.holding.items()}
        slopes = (
            Fraction(max(max(a - b, b - a) for a, b in zip(values[u], values[v], strict=True)), length)
            for u, v, length in self.lengths
        )
        return max(slopes, default=Fraction(0))

    def _cases(self, online: Taxis) -> Iterator[_Case]:
        """For each request and relocation, the offline fleet that is worst for it."""
        for pickup in self.places:
            outcomes = self.algorithm.outcomes(self.tree, online, pickup)
            self.met_chance |= len(outcomes) > 1
            cost = sum(one.probability * moving_cost(self.tree, online, one.taxis) for one in outcomes)
            yield _Case(online, online, *self._worst(online, outcomes, Request(pickup), cost))
            for served in (outcome.taxis for outcome in outcomes):
                self._reach(served, online, Request(pickup))
                # A fleet that then stays put gets its own turn, so that no counterexample needs luck.
                if self.rides and (len(outcomes) == 1 or not self._idles(served, pickup)):
                    yield from self._relocations(online, served, pickup)

    def _idles(self, taxis: Taxis, pickup: str) -> bool:
        if self.algorithm.is_built_in:
            return True
        return [outcome.taxis for outcome in self.algorithm.outcomes(self.tree, taxis, pickup)] == [taxis]

    def _relocations(self, start: Taxis, served: Taxis, pickup: str) -> Iterator[_Case]:
        if (served, pickup) in self.relocated:
            return
        self.relocated.add((served, pickup))
        for goal in self.places:
            after, ride = sent(served, served.index(Point(pickup)), goal), Request(pickup, goal)
            yield _Case(start, served, *self._worst(served, [Outcome(1, after)], ride, 0))
            self._reach(after, start, ride)

    def _worst(
        self, online: Taxis, outcomes: Sequence[Outcome], request: Request, cost: Exact
    ) -> tuple[Taxis, Request, Exact, Exact]:
        before, row = self.holding[request.at], self._row(online)
        changes = [-row[fleet] for fleet in before]
        for chance, taxis, _, _ in outcomes:
            row = self._row(taxis)
            changes = [x + chance * row[y] for x, y in zip(changes, self.holding[request.end], strict=True)]
        change = max(changes)
        return self.offline[before[changes.index(change)]], request, simplest(cost), simplest(change)

    def _reach(self, taxis: Taxis, before: Taxis, request: Request) -> None:
        taxis = self._sorted(taxis) if self.merged else taxis
        if taxis not in self.came_by:
            self.came_by[taxis] = (before, request)
            self.queue.append(taxis)

    def _refutation(self, case: _Case, so: str, c: Exact | None) -> PotentialCheck:
        start, online, offline, last, cost, change = case
        mean = " in expectation" if self.met_chance or not self.algorithm.deterministic else ""
        name = _SUBJECTS.get(self.built_in or "", "Ψ")
        verb = "raises" if change > 0 else "lowers"
        effect = f"{verb} {name} by {short(max(change, -change))}" if change else f"leaves {name} as it was"
        event = f"the relocation {last}" if last.is_ride else f"the request {last} costs {short(cost)} and"
        failure = (
            f"with online taxis at {some(online, 8)} and offline ones at {some(offline, 8)}, "
            f"{event} {effect}{mean}, {so}"
        )
        trips = [last._replace(note=f"With {self.algorithm.label}, {event} {effect}{mean}, {so}.")]
        while step := self.came_by[start]:
            start, trip = step
            trips.append(trip)
        taxis = [point.vertex for point in start]
        extra = {"show": self.built_in} if self.built_in else {}
        if c is not None:
            extra[CLAIMED_C] = exact(c)
        requests = _with_offline_moves(self.tree, taxis, trips[::-1], [point.vertex for point in offline])
        refuted = f"the {self.built_in} potential" if self.built_in else "a potential"
        session = Session(self.tree, taxis, requests, title=f"Counterexample to {refuted}", extra=extra)
        return self._found(failure=failure, counterexample=session)


def _with_offline_moves(
    tree: Tree, start: Sequence[str], trips: Sequence[Request], goal: Sequence[str]
) -> Iterator[Request]:
    """The offline taxis start matched, serve each request, and stand at `goal` for the last."""
    fleet = list(start)
    for trip in trips[:-1]:
        taxi = min(range(len(fleet)), key=lambda taxi: tree.distance(fleet[taxi], trip.at))
        yield trip._replace(adversary=() if fleet[taxi] == trip.at else ((fleet[taxi], trip.at),))
        fleet[taxi] = trip.end
    moves = [(fleet[i], goal[j]) for i, j in least_matching(tree, fleet, goal).pairs]
    yield trips[-1]._replace(adversary=tuple((here, there) for here, there in moves if here != there))
