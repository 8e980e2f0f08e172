"""The adversary's game on one tree, one play at a time.

A taxi's place is a spot: vertex + n·above, on a tree of n vertices. A state is the algorithm's spots and the
adversary's vertices. A ride is split into lifting a matched pair and dropping it, so that many states share
the choice of where to drop. In between, the pair's spot is `aloft`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dctaxi.engine.errors import AlgorithmError, some
from dctaxi.engine.game.symmetry import Array, Symmetry
from dctaxi.engine.model.tree import Point, Tree, preorder
from dctaxi.engine.online.algorithms.double_coverage import DoubleCoverage
from dctaxi.engine.online.algorithms.interface import Algorithm, moving_cost
from dctaxi.engine.online.phases import Fleet

Spots = tuple[int, ...]


class State(NamedTuple):
    online: Spots
    """Sorted, unless the algorithm may tell its taxis apart."""
    offline: Spots

    @property
    def uncovered(self) -> list[int]:
        """The offline taxis' vertices that hold no online taxi."""
        online = set(self.online)
        return [vertex for vertex in self.offline if vertex not in online]


class Play(NamedTuple):
    kind: str
    """One of request, move, lift and drop."""
    start: int
    goal: int
    cost: int
    """What the algorithm pays or, if negative, what the adversary pays."""
    state: State


def _replaced(spots: Spots, old: int, new: int) -> Spots:
    place = spots.index(old)
    return (*spots[:place], new, *spots[place + 1 :])


class Game:
    def __init__(
        self, tree: Tree, k: int, algorithm: Algorithm, leaves: bool, rides: bool, merge: bool = True
    ) -> None:
        self.tree, self.k, self.algorithm, self.leaves, self.rides = tree, k, algorithm, leaves, rides
        self.is_double_coverage = isinstance(algorithm, DoubleCoverage)
        self.carries_freely = self.is_double_coverage and rides
        """Whether all states where the fleets agree lead to each other at no cost."""
        self.symmetry = Symmetry(preorder(tree), merge and algorithm.symmetric)
        self.order = order = self.symmetry.order
        self.places = [vertex for vertex, below in enumerate(order.children) if not (leaves and below)]
        self.aloft = -len(order)
        self.spot_type = np.min_scalar_type(-len(order) * (tree.longest_edge + 1))

    def spot(self, point: Point) -> int:
        return self.order.number[point.vertex] + len(self.order) * point.above

    def point(self, spot: int) -> Point:
        above, vertex = divmod(spot, len(self.order))
        return Point(self.order.names[vertex], above)

    def state(self, online: Iterable[int], offline: Iterable[int]) -> State:
        return State(tuple(sorted(online) if self.algorithm.symmetric else online), tuple(sorted(offline)))

    def matched(self, taxis: Sequence[str]) -> State:
        vertices = [self.order.number[name] for name in taxis]
        return self.state(vertices, vertices)

    def is_lifted(self, state: State) -> bool:
        return state.offline[0] == self.aloft

    def rows(self, states: Iterable[State]) -> Array:
        return np.array([online + offline for online, offline in states], self.spot_type)

    def states(self, rows: Array) -> list[State]:
        return [State(tuple(row[: self.k]), tuple(row[self.k :])) for row in rows.tolist()]

    def forms(self, rows: Array) -> Array:
        """Rows that are equal just when the states are alike."""
        forms = self.symmetry.canonical(rows)
        halves = forms.reshape(len(forms), 2, self.k)
        (halves if self.algorithm.symmetric else halves[:, 1]).sort()
        return forms

    def next_to(self, vertex: int) -> list[int]:
        """Where one move may lead. With `leaves` that is any leaf, the vertex itself included."""
        if self.leaves:
            return self.places
        return [self.order.parent[vertex]] * (vertex > 0) + self.order.children[vertex]

    def request(self, state: State, vertex: int) -> Play:
        online, cost = self.answer(state.online, vertex)
        return Play("request", vertex, vertex, cost, self.state(online, state.offline))

    def move(self, state: State, start: int, goal: int) -> Play:
        after = self.state(state.online, _replaced(state.offline, start, goal))
        return Play("move", start, goal, -self.order.distance(start, goal), after)

    def lift(self, state: State, vertex: int) -> Play:
        """A ride's pickup. A rule may move its taxis even if one is waiting there."""
        online, cost = self.answer(state.online, vertex)
        after = (_replaced(spots, vertex, self.aloft) for spots in (online, state.offline))
        return Play("lift", vertex, vertex, cost, self.state(*after))

    def drop(self, state: State, vertex: int) -> Play:
        after = self.state(*(_replaced(spots, self.aloft, vertex) for spots in state))
        return Play("drop", vertex, vertex, 0, after)

    def way_home(self, state: State, home: State) -> Iterator[Play]:
        """To a state where the fleets agree. Stops short if the taxis do not settle soon."""
        wanted = Counter(home.offline)
        for _ in range(40 * self.k):
            if uncovered := state.uncovered:
                play = self.request(state, uncovered[0])
            elif (found := Counter(state.offline)) == wanted:
                return
            elif self.rides:
                yield (lift := self.lift(state, min(found - wanted)))
                play = self.drop(lift.state, min(wanted - found))
            else:
                play = self.move(state, min(found - wanted), min(wanted - found))
            yield play
            state = play.state

    def play_like(self, state: State, cost: int, target: State) -> Play:
        """A play at that cost to a state like the target. Of twins that would do, it takes the first."""
        plays = [play for play in self._plays_towards(state, cost, target) if play.cost == cost]
        if len(plays) == 1 and self.is_double_coverage:
            return plays[0]
        wanted, *forms = self.forms(self.rows([target, *(play.state for play in plays)])).tolist()
        if wanted not in forms:
            raise self._not_symmetric("it answers differently in two states that look alike")
        place: int = forms.index(wanted)
        return plays[place]

    def _plays_towards(self, state: State, cost: int, target: State) -> Iterator[Play]:
        starts = dict.fromkeys(state.offline)
        if self.is_lifted(state):
            yield from (self.drop(state, goal) for goal in self._goals(state, target))
        elif cost < 0:
            goals = self._goals(state, target)
            yield from (self.move(state, start, goal) for goal in goals for start in starts)
        else:
            play = self.lift if self.is_lifted(target) else self.request
            yield from (play(state, vertex) for vertex in starts)

    def _goals(self, state: State, target: State) -> list[int]:
        """The vertices where an offline taxi could arrive to make the state like the target."""
        orbit, parent, occupied = self.symmetry.orbit, self.order.parent, {0}
        for spot in (*state.online, *state.offline):
            vertex = spot % len(self.order)
            while vertex not in occupied:
                occupied.add(vertex)
                vertex = parent[vertex]
        before, after = (Counter(orbit[v] for v in side.offline if v >= 0) for side in (state, target))
        return [goal for new in after - before or after for goal in self.symmetry.fresh_copies(new, occupied)]

    def answer(self, online: Spots, pickup: int) -> tuple[Spots, int]:
        """Where the algorithm leaves its taxis, and at what cost."""
        if self.is_double_coverage:
            return (online, 0) if pickup in online else self._double_coverage(online, pickup)
        if (online, pickup) not in self._answers:
            self._answers[online, pickup] = self._ask(online, pickup)
            if self.algorithm.symmetric:
                self._check_symmetry(online, pickup)
        return self._answers[online, pickup]

    @cached_property
    def _answers(self) -> dict[tuple[Spots, int], tuple[Spots, int]]:
        return {}

    def _double_coverage(self, online: Spots, pickup: int) -> tuple[Spots, int]:
        """The same as `_ask`, without the cost of names and distances."""
        order, size = self.order, len(self.order)
        fleet = Fleet(order, [order.point[spot % size] - spot // size for spot in online])
        cost = sum(steps * (len(ups) + bool(down)) for _, steps, ups, down in fleet.serve(0, pickup, pickup))
        edges = ((order.edge_of(point), point) for point in fleet.points)
        return tuple([edge + size * (order.point[edge] - point) for edge, point in edges]), cost

    def _ask(self, online: Spots, pickup: int) -> tuple[Spots, int]:
        before = tuple(map(self.point, online))
        after = self.algorithm.answer(self.tree, before, self.order.names[pickup])
        return tuple(map(self.spot, after)), int(moving_cost(self.tree, before, after))

    def _check_symmetry(self, online: Spots, pickup: int) -> None:
        """Ask again with the taxis and all twins in reverse order. That catches the usual tie-breaks."""
        after, cost = self._answers[online, pickup]
        mirrored, mirrored_cost = self._ask(tuple(map(self._mirror, online[::-1])), self._mirror(pickup))
        if (sorted(map(self._mirror, mirrored)), mirrored_cost) != (sorted(after), cost):
            raise self._not_symmetric(
                f"on the request {self.point(pickup)}, with the taxis at {some(map(self.point, online), 8)}, "
                "it favours a taxi's number or a vertex's name"
            )

    def _mirror(self, spot: int) -> int:
        symmetry, vertex = self.symmetry, spot % len(self.order)
        while vertex:
            first = symmetry.first[vertex]
            spot += (symmetry.twins[first] - 1) * symmetry.size[first] - 2 * (vertex - first)
            vertex = self.order.parent[vertex]
        return spot

    def _not_symmetric(self, evidence: str) -> AlgorithmError:
        name = self.algorithm.name
        return AlgorithmError(f"your rule {name} is not symmetric: {evidence}; remove `symmetric = True`")
