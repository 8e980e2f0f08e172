"""The fast form of `paper.s2_double_coverage.small_step`: DoubleCoverage, a whole phase at a time.

Everything here is plain tuples of the numbers of `Preorder`, because a long session has millions of them.
"""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence

from dctaxi.engine.model.preorder import Preorder

Move = tuple[int, int, int]
"""(unit, taxi, edge): the first unit edge that a taxi crosses in a phase, and the edge that holds it.

A taxi that stands still is written the same way, with its point for the unit. Taxis count from 0.
"""

Phase = tuple[int, int, Sequence[Move], Move | None]
"""(request, steps, U, B). With 0 steps it is a stop: B's taxi serves and is left at B's point.

A ride ends in a stop, its relocation. So does a request that finds a taxi waiting.
"""


class Fleet:
    """DoubleCoverage's taxis."""

    def __init__(self, tree: Preorder, points: Sequence[int]) -> None:
        self._tree = tree
        self._taxis: list[Move] = [(point, taxi, tree.edge_of(point)) for taxi, point in enumerate(points)]
        self._sorted = sorted(self._taxis)

    @property
    def points(self) -> tuple[int, ...]:
        return tuple([point for point, _, _ in self._taxis])

    def serve(self, request: int, pickup: int, dropoff: int) -> Iterator[Phase]:
        """Serve a request. Each phase is yielded before the taxis make its moves."""
        tree, taxis = self._tree, self._taxis
        point, top, parent = tree.point, tree.top, tree.parent
        starts = movers = self._nearest(pickup)
        while True:
            ups, down, server = unobstructed(tree, movers, pickup)
            if server is not None:
                break
            steps = point[-1]
            if down:
                unit, _, edge = down
                steps = point[edge] - unit + 1
            for unit, _, edge in ups:
                if unit - top[edge] < steps:
                    steps = unit - top[edge]
            yield request, steps, ups, down
            # An obstructed taxi stays so until the request is served: only the movers matter from here.
            movers = []
            for unit, taxi, edge in ups:
                unit -= steps
                if unit == top[edge]:
                    edge = parent[edge]
                    unit = point[edge]
                taxis[taxi] = mover = (unit, taxi, edge)
                movers.append(mover)
            if down:
                unit, taxi, edge = down
                taxis[taxi] = mover = (unit + steps - 1, taxi, edge)
                movers.append(mover)
            movers.sort()
        self._resort(starts)
        if dropoff != pickup or movers is starts:
            yield request, 0, (), (point[dropoff], server, dropoff)
            waiting, taxis[server] = taxis[server], (point[dropoff], server, dropoff)
            self._resort([waiting])

    def _resort(self, old_places: Sequence[Move]) -> None:
        for old in old_places:
            _, taxi, _ = old
            del self._sorted[bisect_left(self._sorted, old)]
            insort(self._sorted, self._taxis[taxi])

    def _nearest(self, pickup: int) -> list[Move]:
        """The unobstructed taxis, in preorder, found without looking at the others."""
        tree, taxis = self._tree, self._sorted
        found, start, stop = [], 0, tree.point[-1]
        if above := self._lowest_on_root_path(pickup):
            point, _, edge = above
            if point == tree.point[pickup]:
                return [above]
            if point == tree.point[edge]:
                edge = tree.child_towards(edge, pickup)
            found, start, stop = [above], tree.point[edge], tree.last[edge]
        place = bisect_left(taxis, (start,))
        while place < len(taxis):
            point, _, edge = taxis[place]
            if point > stop:
                break
            found.append(taxis[place])
            place = bisect_left(taxis, (tree.last[edge] + 1,), place)
        return found

    def _lowest_on_root_path(self, vertex: int) -> Move | None:
        tree, taxis = self._tree, self._sorted
        while place := bisect_left(taxis, (tree.point[vertex] + 1,)):
            point, _, edge = taxis[place - 1]
            if edge <= vertex < tree.end[edge]:
                return taxis[bisect_left(taxis, (point,))]
            vertex = tree.lca(edge, vertex)
        return None


def unobstructed(
    tree: Preorder, taxis: Sequence[Move], pickup: int
) -> tuple[list[Move], Move | None, int | None]:
    """(U, B, None) among taxis sorted in preorder, or the third is the taxi that stands at the pickup."""
    ups: list[Move] = []
    down = None
    hidden, stop = -1, tree.point[-1]
    for mover in taxis:
        point, taxi, edge = mover
        if point <= hidden or point > stop:
            continue
        if not edge <= pickup < tree.end[edge]:
            ups.append(mover)
            hidden = tree.last[edge]
            continue
        if point == tree.point[edge]:
            if edge == pickup:
                return [], None, taxi
            edge = tree.child_towards(edge, pickup)
            point = tree.top[edge]
        # A taxi above the pickup obstructs every taxi that is not below the edge it takes.
        ups, down, hidden, stop = [], (point + 1, taxi, edge), point, tree.last[edge]
    return ups, down, None


def advance(tree: Preorder, points: list[int], phase: Phase, steps: int) -> None:
    """Move the points through the first `steps` small steps of a phase, or through a stop."""
    _, length, ups, down = phase
    for unit, taxi, edge in ups:
        points[taxi] = unit - steps if unit - steps > tree.top[edge] else tree.point[tree.parent[edge]]
    if down:
        unit, taxi, _ = down
        points[taxi] = unit + steps - 1 if length else unit


def remainder(phase: Phase, done: int) -> Phase:
    """What is left of a phase after `done` of its small steps."""
    request, steps, ups, down = phase
    later = [(unit - done, taxi, edge) for unit, taxi, edge in ups]
    if down:
        unit, taxi, edge = down
        down = (unit + done, taxi, edge)
    return request, steps - done, later, down


def descending(steps: int, down: Move | None) -> tuple[int, ...]:
    """B of a phase, with taxis counted from 1."""
    if not (steps and down):
        return ()
    _, taxi, _ = down
    return (taxi + 1,)
