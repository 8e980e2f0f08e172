"""The adversary's game on one tree.

A state is DoubleCoverage's points and the adversary's vertices, each a sorted tuple. A relocation is split
into lifting a matched pair and dropping it, so that many states share the choice of where to drop. The
state in between has k − 1 taxis a side.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.online.double_coverage import Fleet


class State(NamedTuple):
    online: tuple[int, ...]
    offline: tuple[int, ...]


class Play(NamedTuple):
    kind: str
    """One of request, move, lift and drop."""
    start: int
    goal: int
    online_cost: int
    offline_cost: int
    state: State


def _without(items: tuple[int, ...], item: int) -> tuple[int, ...]:
    place = items.index(item)
    return items[:place] + items[place + 1 :]


def _with(items: tuple[int, ...], item: int) -> tuple[int, ...]:
    return tuple(sorted((*items, item)))


class Game:
    def __init__(self, tree: Tree, k: int, leaves: bool, rides: bool, merge: bool = True) -> None:
        self.tree, self.k, self.leaves, self.rides, self._merge = tree, k, leaves, rides, merge
        self.order = order = preorder(tree)
        self.places = [vertex for vertex in range(len(order)) if not leaves or not order.children[vertex]]
        self._serve = lru_cache(maxsize=1 << 18)(self._double_coverage)
        self._codes: dict[tuple[int, ...], int] = {}
        self._shape = [0] * len(order)
        """Equal for subtrees that look alike, the edge above included."""
        for vertex in reversed(range(len(order))):
            form = (
                -order.length[vertex] - 1,
                *sorted(self._shape[child] for child in order.children[vertex]),
            )
            self._shape[vertex] = self._codes.setdefault(form, len(self._codes))

    def state(self, online: Sequence[int], offline: Sequence[int]) -> State:
        return State(tuple(sorted(online)), tuple(sorted(offline)))

    def matched(self, taxis: Sequence[str]) -> State:
        vertices = [self.order.number[name] for name in taxis]
        return self.state([self.order.point[vertex] for vertex in vertices], vertices)

    def is_lifted(self, state: State) -> bool:
        return len(state.online) < self.k

    def plays(self, state: State) -> Iterator[Play]:
        if self.is_lifted(state):
            yield from (self.drop(state, vertex) for vertex in self.places)
            return
        for vertex in dict.fromkeys(state.offline):
            if self.order.point[vertex] not in state.online:
                yield self.request(state, vertex)
            elif self.rides:
                yield self.lift(state, vertex)
            yield from (self.move(state, vertex, goal) for goal in self.next_to(vertex))

    def next_to(self, vertex: int) -> list[int]:
        if self.leaves:
            return [leaf for leaf in self.places if leaf != vertex]
        return [self.order.parent[vertex]] * (vertex > 0) + self.order.children[vertex]

    def request(self, state: State, vertex: int) -> Play:
        online, cost = self._serve(state.online, vertex)
        return Play("request", vertex, vertex, cost, 0, State(online, state.offline))

    def move(self, state: State, start: int, goal: int) -> Play:
        offline = _with(_without(state.offline, start), goal)
        return Play("move", start, goal, 0, self.order.distance(start, goal), State(state.online, offline))

    def lift(self, state: State, vertex: int) -> Play:
        rest = State(_without(state.online, self.order.point[vertex]), _without(state.offline, vertex))
        return Play("lift", vertex, vertex, 0, 0, rest)

    def drop(self, state: State, vertex: int) -> Play:
        whole = State(_with(state.online, self.order.point[vertex]), _with(state.offline, vertex))
        return Play("drop", vertex, vertex, 0, 0, whole)

    def _double_coverage(self, points: tuple[int, ...], vertex: int) -> tuple[tuple[int, ...], int]:
        fleet = Fleet(self.order, points)
        cost = sum(steps * (len(ups) + bool(down)) for _, steps, ups, down in fleet.serve(0, vertex, vertex))
        return tuple(sorted(fleet.points)), cost

    @property
    def subtree_codes(self) -> int:
        """What the keys hold in memory. It grows with the states times the depth."""
        return len(self._codes)

    def key(self, state: State) -> object:
        """Equal for states that a symmetry of the rooted tree maps to each other."""
        if not self._merge:
            return state
        order, codes, parent = self.order, self._codes, self.order.parent
        # Taxis are negative marks on a vertex; the codes of its occupied children are added on the way up.
        marks: dict[int, list[int]] = {0: []}
        for point in state.online:
            edge = order.edge_of(point)
            marks.setdefault(edge, []).append(point - order.point[edge] - 2)
        for vertex in state.offline:
            marks.setdefault(vertex, []).append(-1)
        for vertex in list(marks):
            while vertex and parent[vertex] not in marks:
                vertex = parent[vertex]
                marks[vertex] = []
        for vertex in sorted(marks, reverse=True)[:-1]:
            form = (self._shape[vertex], *sorted(marks[vertex]))
            marks[parent[vertex]].append(codes.setdefault(form, len(codes)))
        return tuple(sorted(marks[0]))
