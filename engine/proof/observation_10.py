"""Testing a potential against the three conditions of Observation 10, on every reachable configuration."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from dctaxi.engine.errors import DctaxiError, TooLarge
from dctaxi.engine.limits import MAX_TAXIS, check_count
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Tree, decode, preorder
from dctaxi.engine.numbers import Exact, exact, short
from dctaxi.engine.online.double_coverage import Fleet, advance
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.potentials import PotentialFunction

MAX_CONFIGURATIONS = 200_000
Points = tuple[int, ...]


@dataclass(frozen=True)
class PotentialCheck:
    """Either the least `c` that works, or the `failure` and a shortest `counterexample`."""

    configurations: int
    c: Exact | None = None
    failure: str | None = None
    counterexample: Session | None = None


class _Refuted(Exception):
    pass


def check_potential(
    potential: PotentialFunction | str,
    tree: Tree,
    k: int,
    *,
    c: Exact | None = None,
    leaves: bool = False,
    rides: bool = True,
    progress: Progress = silent,
) -> PotentialCheck:
    """Check a function of (tree, points), or the paper's "server" or "hst", from every start.

    With `c`, a step that needs more is a failure too. Raises TooLarge past 200,000 configurations.

    >>> from dctaxi.engine import shape
    >>> check_potential("hst", shape("hst:3,2,2"), 3, leaves=True).c
    6
    """
    if k < 1:
        raise DctaxiError("a potential needs at least one taxi")
    check_count(k, MAX_TAXIS, "taxis")
    places = tree.leaves if leaves else tree.vertices
    if (starts := len(places) ** k) > MAX_CONFIGURATIONS:
        raise _too_large(short(starts))
    return _Explorer(potential, tree, k, c, places, rides).run(progress)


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
    ) -> None:
        choice = Choice(analysis=potential) if isinstance(potential, str) else Choice(potential=potential)
        self.psi = choose_analysis(Session(tree, [tree.root] * k), choice).potential
        self.tree, self.order, self.k, self.c, self.rides = tree, preorder(tree), k, c, rides
        self.places = [self.order.number[name] for name in places]
        self.needed: Exact = 0
        self.values: dict[Points, Exact] = {}
        self.relocated: set[tuple[Points, int]] = set()

    def run(self, progress: Progress) -> PotentialCheck:
        """Breadth first, so the first failure has the fewest requests."""
        names = self.order.names
        queue = list(product([self.order.point[vertex] for vertex in self.places], repeat=self.k))
        came_by: dict[Points, tuple[Points, Request] | None] = dict.fromkeys(queue)
        for done, points in enumerate(queue):
            progress("checking configurations", done, len(queue))
            for pickup in self.places:
                request = Request(names[pickup])
                try:
                    served = self._serve(points, pickup)
                    if served not in came_by:
                        came_by[served] = (points, request)
                        queue.append(served)
                    for goal, after in self._relocations(served, pickup):
                        request = Request(names[pickup], names[goal])
                        self._check_relocation(served, after)
                        if after not in came_by:
                            came_by[after] = (points, request)
                            queue.append(after)
                except _Refuted as failure:
                    return self._refutation(came_by, points, request, str(failure))
        return PotentialCheck(len(self.values), c=self.needed)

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
                before, value = value, self._value(tuple(points))
                total = len(ups) + value - before
                if down and total > 0:
                    raise _Refuted(f"with a taxi moving down, |U| + ΔΨ = {exact(total)}, which is over 0")
                if self.c is not None and total > self.c:
                    raise _Refuted(f"with no taxi moving down, |U| + ΔΨ = {exact(total)}, which is over c")
                self.needed = max(self.needed, total)
        return tuple(points)

    def _relocations(self, points: Points, pickup: int) -> Iterator[tuple[int, Points]]:
        if not self.rides or (points, pickup) in self.relocated:
            return
        self.relocated.add((points, pickup))
        taxi = points.index(self.order.point[pickup])
        for goal in self.places:
            yield goal, (*points[:taxi], self.order.point[goal], *points[taxi + 1 :])

    def _check_relocation(self, before: Points, after: Points) -> None:
        if change := self._value(after) - self._value(before):
            raise _Refuted(f"a relocation changes Ψ by {exact(change)}")

    def _refutation(
        self,
        came_by: dict[Points, tuple[Points, Request] | None],
        points: Points,
        last: Request,
        failure: str,
    ) -> PotentialCheck:
        requests = [last._replace(note=f"Here {failure}.")]
        while step := came_by[points]:
            points, request = step
            requests.append(request)
        taxis = [decode(self.order, point).vertex for point in points]
        session = Session(self.tree, taxis, requests[::-1], title="Counterexample to Observation 10")
        return PotentialCheck(len(self.values), failure=failure, counterexample=session)
