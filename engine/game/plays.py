"""The adversary's game on one tree, one play at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from dctaxi.engine.errors import AlgorithmError, some
from dctaxi.engine.game.states import Layout, Spots, State
from dctaxi.engine.game.symmetry import Symmetry
from dctaxi.engine.model.tree import Point, Tree, preorder
from dctaxi.engine.online.algorithms.double_coverage import DoubleCoverage
from dctaxi.engine.online.algorithms.interface import Algorithm, moving_cost
from dctaxi.engine.online.phases import Fleet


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
        self.layout = Layout(self.symmetry, k, algorithm.symmetric)

    def spot(self, point: Point) -> int:
        return self.order.number[point.vertex] + len(self.order) * point.above

    def point(self, spot: int) -> Point:
        above, vertex = divmod(spot, len(self.order))
        return Point(self.order.names[vertex], above)

    def matched(self, taxis: Sequence[str]) -> State:
        vertices = [self.order.number[name] for name in taxis]
        return self.layout.state(vertices, vertices)

    def next_to(self, vertex: int) -> list[int]:
        """Where one move may lead. With `leaves` that is any leaf, the vertex itself included."""
        if self.leaves:
            return self.places
        children = self.order.children[vertex]
        return [self.order.parent[vertex], *children] if vertex else children

    def request(self, state: State, vertex: int) -> Play:
        online, cost = self.answer(state.online, vertex)
        return Play("request", vertex, vertex, cost, self.layout.state(online, state.offline))

    def move(self, state: State, start: int, goal: int) -> Play:
        after = self.layout.state(state.online, _replaced(state.offline, start, goal))
        return Play("move", start, goal, -self.order.distance(start, goal), after)

    def lift(self, state: State, vertex: int) -> Play:
        """A ride's pickup. A rule may move its taxis even if one is waiting there."""
        online, cost = self.answer(state.online, vertex)
        after = (_replaced(spots, vertex, self.layout.aloft) for spots in (online, state.offline))
        return Play("lift", vertex, vertex, cost, self.layout.state(*after))

    def drop(self, state: State, vertex: int) -> Play:
        after = self.layout.state(*(_replaced(spots, self.layout.aloft, vertex) for spots in state))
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
        wanted, *forms = self.layout.forms(
            self.layout.rows([target, *(play.state for play in plays)])
        ).tolist()
        if wanted not in forms:
            raise self._not_symmetric("it answers differently in two states that look alike")
        place: int = forms.index(wanted)
        return plays[place]

    def _plays_towards(self, state: State, cost: int, target: State) -> Iterator[Play]:
        starts = dict.fromkeys(state.offline)
        if state.is_lifted:
            yield from (self.drop(state, goal) for goal in self._goals(state, target))
        elif cost < 0:
            goals = self._goals(state, target)
            yield from (self.move(state, start, goal) for goal in goals for start in starts)
        else:
            play = self.lift if target.is_lifted else self.request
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
        cost = sum(
            steps * (len(ups) + (1 if down else 0)) for _, steps, ups, down in fleet.serve(0, pickup, pickup)
        )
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
