"""Testing a potential against the three conditions of Observation 10, on every reachable configuration."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, product
from math import comb

from dctaxi.engine.both_fleets.fleet_potentials import takes_both_fleets
from dctaxi.engine.errors import DctaxiError, TooLarge, described, require, suggestion, whole
from dctaxi.engine.limits import MAX_TAXIS, check_count
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Tree, decode, preorder
from dctaxi.engine.numbers import Exact, exact, short
from dctaxi.engine.online.algorithms.registry import BUILT_IN, AlgorithmLike, as_algorithm
from dctaxi.engine.online.phases import Fleet, advance
from dctaxi.engine.potential_checks.findings import PotentialCheck
from dctaxi.engine.potential_checks.two_fleets import BUILT_IN_POTENTIALS, TwoFleets
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import CLAIMED_C, Choice, checked_c, choose_analysis
from dctaxi.engine.proof.potentials import PotentialFunction

POTENTIALS = ("server", "hst", *BUILT_IN_POTENTIALS)
MAX_CONFIGURATIONS = 200_000
Points = tuple[int, ...]


class _Refuted(Exception):
    pass


def check_potential(
    potential: Callable[..., Exact] | str,
    tree: Tree,
    k: int,
    *,
    c: Exact | None = None,
    leaves: bool = False,
    rides: bool = True,
    algorithm: AlgorithmLike = "double_coverage",
    progress: Progress = silent,
) -> PotentialCheck:
    """Check a potential from every start. With `c`, one that needs more fails too.

    A function of (tree, taxis), or the paper's "server" or "hst", is held to Observation 10, on up to
    200,000 configurations. A function of (tree, online, offline), "matching" or "debt" is held to the
    classical conditions for any memoryless `algorithm`, on up to 1,000,000 pairs of fleets. Raises TooLarge
    past that.

    >>> from dctaxi.engine import shape
    >>> check_potential("hst", shape("hst:3,2,2"), 3, leaves=True).c
    6
    >>> check_potential("matching", shape("hst:2,2,2"), 2, leaves=True, algorithm="flow").c
    Fraction(8, 3)
    """
    if not callable(potential) and not (isinstance(potential, str) and potential in (*POTENTIALS, "tree")):
        is_text = isinstance(potential, str)
        cure = suggestion(str(potential), POTENTIALS) if is_text else "; it comes before the tree"
        raise DctaxiError(
            f"a potential is a function, server, hst, matching or debt, not {described(potential)}{cure}"
        )
    require(tree, Tree, "tree")
    k, c, chosen = whole(k, "the number of taxis", 1), checked_c(c), as_algorithm(algorithm)
    check_count(k, MAX_TAXIS, "taxis")
    places = tree.leaves if leaves else tree.vertices
    if potential in BUILT_IN_POTENTIALS if isinstance(potential, str) else takes_both_fleets(potential):
        return TwoFleets(potential, chosen, tree, k, places, rides).run(c, progress)
    if chosen is not BUILT_IN["double_coverage"]:
        raise DctaxiError(
            f"Observation 10 is about DoubleCoverage; for {chosen.name}, give matching or a potential "
            "of (tree, online, offline)"
        )
    symmetric = isinstance(potential, str) or getattr(potential, "symmetric", False) is True
    try:
        return _Explorer(potential, tree, k, c, places, rides, merged=False).run(progress)
    except TooLarge as error:
        if not symmetric:
            raise TooLarge(f"{error}, or set psi.symmetric = True if no taxi's number matters") from None
    found = _Explorer(potential, tree, k, c, places, rides, merged=True).run(progress)
    return replace(found, assumes_symmetry=callable(potential))


def _too_large(count: str) -> TooLarge:
    return TooLarge(
        f"{count} configurations or more are over the limit of {MAX_CONFIGURATIONS:,}; "
        "use a smaller tree, shorter edges or fewer taxis"
    )


class _Explorer:
    def __init__(
        self,
        potential: PotentialFunction | str,
        tree: Tree,
        k: int,
        c: Exact | None,
        places: tuple[str, ...],
        rides: bool,
        merged: bool,
    ) -> None:
        if (starts := comb(len(places) + k - 1, k) if merged else len(places) ** k) > MAX_CONFIGURATIONS:
            raise _too_large(short(starts))
        self.merged, self.analysis = merged, potential if isinstance(potential, str) else None
        # Unless a ride can change a taxi's height, every fleet moves down as much as up, but for a constant.
        self.upward_only = rides and len({tree.weighted_depth(place) for place in places}) > 1
        choice = Choice(analysis=potential) if isinstance(potential, str) else Choice(potential=potential)
        self.psi = choose_analysis(Session(tree, [tree.root] * k), choice).potential
        self.tree, self.order, self.k, self.c, self.rides = tree, preorder(tree), k, c, rides
        self.places = [self.order.number[name] for name in places]
        self.needed: Exact = 0
        self.values: dict[Points, Exact] = {}
        self.relocated: set[tuple[Points, int]] = set()
        spots = [self.order.point[vertex] for vertex in self.places]
        self.queue = list(combinations_with_replacement(spots, k) if merged else product(spots, repeat=k))
        self.came_by: dict[Points, tuple[Points, Request] | None] = dict.fromkeys(self.queue)

    def run(self, progress: Progress) -> PotentialCheck:
        """Breadth first, so the first failure has the fewest requests."""
        names = self.order.names
        for done, points in enumerate(self.queue):
            progress("checking configurations", done, len(self.queue))
            for pickup in self.places:
                request = Request(names[pickup])
                try:
                    self._reach(served := self._serve(points, pickup), points, request)
                    for goal, after in self._relocations(served, pickup):
                        request = Request(names[pickup], names[goal])
                        if change := self._value(after) - self._value(served):
                            raise _Refuted(f"a relocation changes Ψ by {exact(change)}")
                        self._reach(after, points, request)
                except _Refuted as failure:
                    return self._refutation(points, request, str(failure))
        return PotentialCheck(len(self.values), self.needed, upward_only=self.upward_only, merged=self.merged)

    def _reach(self, points: Points, before: Points, request: Request) -> None:
        if points not in self.came_by:
            self.came_by[points] = (before, request)
            self.queue.append(points)

    def _form(self, points: Sequence[int]) -> Points:
        return tuple(sorted(points) if self.merged else points)

    def _value(self, points: Points) -> Exact:
        if points not in self.values:
            if len(self.values) >= MAX_CONFIGURATIONS:
                raise _too_large(short(len(self.values) + 1))
            self.values[points] = self.psi.value(points)
        return self.values[points]

    def _serve(self, start: Points, pickup: int) -> Points:
        points, value = list(start), self._value(start)
        for phase in Fleet(self.order, start).serve(0, pickup, pickup):
            _, steps, ups, down = phase
            for done in range(1, steps + 1):
                advance(self.order, points, phase, done)
                before, value = value, self._value(self._form(points))
                total = len(ups) + value - before
                if down and total > 0:
                    raise _Refuted(f"with a taxi driving out, |U| + ΔΨ = {exact(total)}, which is over 0")
                if self.c is not None and total > self.c:
                    raise _Refuted(f"with no taxi driving out, |U| + ΔΨ = {exact(total)}, which is over c")
                self.needed = max(self.needed, total)
        return self._form(points)

    def _relocations(self, points: Points, pickup: int) -> Iterator[tuple[int, Points]]:
        if not self.rides or (points, pickup) in self.relocated:
            return
        self.relocated.add((points, pickup))
        taxi = points.index(self.order.point[pickup])
        for goal in self.places:
            yield goal, self._form((*points[:taxi], self.order.point[goal], *points[taxi + 1 :]))

    def _refutation(self, points: Points, last: Request, failure: str) -> PotentialCheck:
        requests = [last._replace(note=f"Here {failure}.")]
        while step := self.came_by[points]:
            points, request = step
            requests.append(request)
        taxis = [decode(self.order, point).vertex for point in points]
        session = Session(
            self.tree,
            taxis,
            requests[::-1],
            title="Counterexample to Observation 10",
            analysis=self.analysis,
            extra={} if self.c is None else {CLAIMED_C: exact(self.c)},
        )
        return PotentialCheck(len(self.values), None, failure, session, self.upward_only, merged=self.merged)
