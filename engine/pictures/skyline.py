"""The mountain: one walk round the tree, laid out in columns, with the ground's altitude in each.

Neighbours on the walk are neighbours in the tree, so the skyline is the true ground. A tree too large for
the width is walked only to the places that matter, with the way between them drawn shorter.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise
from math import ceil, floor
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.pictures.scene import MOST_WANTED, is_long_path

Altitude = Callable[[int], int]
"""Of a point."""
SHORT_SESSION = 24
"""Up to so many requests, one scale serves them all."""


class Stop(NamedTuple):
    vertex: int
    column: int


class Sample(NamedTuple):
    """A place on the unit edge between two points."""

    upper: int
    lower: int
    share: Exact
    """From 0 at the upper point to 1 at the lower."""


class Walk:
    def __init__(self, tree: Tree, wanted: Sequence[int], columns: int) -> None:
        self.order = order = preorder(tree)
        chosen = _chosen(order, wanted, columns, 1 if is_long_path(tree) else 2)
        self.whole = len(chosen) == len(order)
        visits = chosen if is_long_path(tree) else list(_round_trip(order, chosen))
        self.stops = list(
            map(Stop, visits, _columns([order.distance(*leg) for leg in pairwise(visits)], columns))
        )
        start = order.point[visits[0]]
        self.samples = [Sample(start, start, 0)] * (columns if len(visits) == 1 else 1)
        for origin, goal in pairwise(self.stops):
            self.samples += _samples(order, origin, goal)

    def heights(self, altitude: Altitude) -> list[Exact]:
        return [
            _between(altitude(upper), altitude(lower), share) if share else altitude(upper)
            for upper, lower, share in self.samples
        ]

    def column_of(self, point: int, near: int = 0) -> int | None:
        """Of the times that the walk passes a point, the one nearest a column. None if it never does."""
        order, depth, edge = self.order, self.order.depth_of(point), self.order.edge_of(point)
        passes = [column for vertex, column in self.stops if order.point[vertex] == point]
        for origin, goal in pairwise(self.stops) if not passes else ():
            first, last = order.weighted_depth[origin.vertex], order.weighted_depth[goal.vertex]
            if order.holds(edge, max(origin.vertex, goal.vertex)) and depth > min(first, last):
                passes.append(
                    origin.column + round((goal.column - origin.column) * (depth - first) / (last - first))
                )
        return min(passes, key=lambda column: abs(column - near), default=None)


walk = lru_cache(maxsize=8)(Walk)


def _between(first: Exact, last: Exact, share: Exact) -> Exact:
    """In integers until the end: arithmetic on fractions would take much of a frame."""
    part, whole = share.numerator, share.denominator
    return first if first == last else Fraction(first * whole + part * (last - first), whole)


def places_of_request(session: Session, first: Moment) -> tuple[int, ...]:
    """Given a request's first event: the vertices that its taxis drive between, most important first."""
    order, event = preorder(session.tree), event_of(first)
    _, _, ups, down = event.phase
    movers = [event.before[taxi] for _, taxi, _ in [*([down] if down else []), *ups][:MOST_WANTED]]
    trip = [order.number[name] for name in session.requests[first.request - 1].trip] if first.request else []
    places = [*trip[:1], *map(order.edge_of, movers), *trip, *map(order.edge_of, event.before[:MOST_WANTED])]
    return tuple(dict.fromkeys(places))


def stretch_of(session: Session, request: int) -> range:
    """The indexes of the requests over which the scale stays still."""
    count = len(session.requests)
    return range(count) if count <= SHORT_SESSION else range(max(request, 1) - 1, max(request, 1))


def _chosen(order: Preorder, wanted: Sequence[int], columns: int, passes: int) -> list[int]:
    """The wanted vertices and their forks while each leg gets 2 columns; then others, while it gets 4."""
    most = (columns - 1) // (2 * passes) + 1
    if len(order) <= most:
        return list(range(len(order)))
    chosen: list[int] = []

    def take(vertex: int, limit: int) -> None:
        nonlocal chosen
        more = sorted({*chosen, vertex})
        if len(closed := {*more, *map(order.lca, more, more[1:])}) <= limit:
            chosen = sorted(closed)

    for vertex in wanted or [0]:
        take(vertex, most)
    for vertex in [max(order.parent[chosen[0]], 0), *(max(order.parent[v], 0) for v in chosen)]:
        take(vertex, most // 2 + 1)
    for vertex in [child for parent in chosen for child in order.children[parent][:2]]:
        take(vertex, most // 2 + 1)
    return chosen


def _round_trip(order: Preorder, chosen: list[int]) -> Iterator[int]:
    above: list[int] = []
    for vertex in chosen:
        while above and not order.holds(above[-1], vertex):
            above.pop()
            yield above[-1]
        above.append(vertex)
        yield vertex
    yield from reversed(above[:-1])


def _columns(lengths: list[int], columns: int) -> list[int]:
    """Each leg gets room for a name first, and then a share of the rest by its length."""
    if not lengths:
        return [columns // 2]
    least = min((columns - 1) // len(lengths), 3)
    spare, whole, done, found = columns - 1 - least * len(lengths), sum(lengths), 0, [0]
    for legs, length in enumerate(lengths, 1):
        done += length
        found.append(least * legs + (2 * spare * done + whole) // (2 * whole))
    return found


def _samples(order: Preorder, origin: Stop, goal: Stop) -> Iterator[Sample]:
    top, edges = min(origin.vertex, goal.vertex), [max(origin.vertex, goal.vertex)]
    while edges[-1] != top:
        edges.append(order.parent[edges[-1]])
    edges.reverse()

    def point_at(depth: int) -> int:
        edge = edges[bisect_left(edges, depth, key=order.weighted_depth.__getitem__)]
        return order.point[edge] - (order.weighted_depth[edge] - depth)

    first, last, width = (
        order.weighted_depth[origin.vertex],
        order.weighted_depth[goal.vertex],
        goal.column - origin.column,
    )
    for column in range(1, width + 1):
        depth, part = divmod(first * width + (last - first) * column, width)
        yield Sample(point_at(depth), point_at(depth + 1 if part else depth), Fraction(part, width))


class Scale(NamedTuple):
    """Altitudes `low`, low + step, … up to `high` are marked, `rows` apart."""

    low: int
    high: int
    step: int
    rows: int

    @property
    def marks(self) -> range:
        return range(self.low, self.high + 1, self.step)

    def rows_up(self, altitude: Exact) -> float:
        top, bottom = altitude.numerator, altitude.denominator
        return (top - self.low * bottom) * self.rows / (self.step * bottom)


@lru_cache(maxsize=8)
def scale(route: Walk, first: Altitude, last: Altitude, rows: int, most_rows: int) -> Scale:
    """The finest round scale that holds both grounds in so many rows."""
    low, high = floor(min(route.heights(first))), ceil(max(route.heights(last)))
    low, rows = min(low, high - 1), max(rows, 2)
    power = max((((high - low) // rows).bit_length() - 1) * 3 // 10, 0)
    steps = (digit * 10**exponent for exponent in count(power) for digit in (1, 2, 5))
    options: list[Scale] = []
    while len(options) < 3:
        step = next(steps)
        bottom, top = low // step * step, -(-high // step) * step
        if apart := min(rows // ((top - bottom) // step), most_rows):
            options.append(Scale(bottom, top, step, apart))
    finest = min(Fraction(option.step, option.rows) for option in options)
    return next(option for option in options if Fraction(option.step, option.rows) <= finest * Fraction(4, 3))
