"""Finite metrics with exact integer distances."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import asin, ceil, cos, isqrt, radians, sin, sqrt
from typing import TYPE_CHECKING, Any

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, described, listed, require
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.length_names import ANY_LENGTH, length_attribute
from dctaxi.engine.numbers import Exact, common_unit, decimal

if TYPE_CHECKING:
    import networkx as nx

MAX_POINTS = 10_000
MAX_MATRIX_POINTS = 2_000
"""A session holds a matrix whole, and checking one takes cubic time."""
MAX_COORDINATE = 10**18
EARTH_RADIUS_METRES = 6_371_000
MICRODEGREES = 10**6
Row = tuple[int, ...]


def _euclidean(first: Row, second: Row) -> int:
    square = sum((a - b) ** 2 for a, b in zip(first, second, strict=True))
    return isqrt(square - 1) + 1 if square else 0


def _manhattan(first: Row, second: Row) -> int:
    return sum(abs(a - b) for a, b in zip(first, second, strict=True))


def _great_circle(first: Row, second: Row) -> int:
    lat1, lon1, lat2, lon2 = (radians(angle / MICRODEGREES) for angle in (*first, *second))
    half_chord = sin((lat2 - lat1) / 2) ** 2 + cos(lat1) * cos(lat2) * sin((lon2 - lon1) / 2) ** 2
    return ceil(2 * EARTH_RADIUS_METRES * asin(min(1, sqrt(half_chord))))


def _on_the_globe(latitude: int, longitude: int) -> bool:
    return abs(latitude) <= 90 * MICRODEGREES and abs(longitude) <= 360 * MICRODEGREES


def _exactly(number: object, place: str) -> Fraction:
    """A float counts as the decimal that it prints as."""
    try:
        return Fraction(str(number))
    except ValueError:
        raise DctaxiError(f"{place}: {brief(number)} is not a finite number") from None


# Irrational distances are rounded up, because rounding up keeps the triangle inequality.
GEOMETRIES: dict[str, Callable[[Row, Row], int]] = {
    "euclidean": _euclidean,
    "manhattan": _manhattan,
    "geographic": _great_circle,
}


@dataclass(frozen=True, repr=False)
class Metric:
    """Named points whose distances are whole multiples of `unit`. Make one with a `from_` method."""

    kind: str
    """A geometry, whose rows are coordinates, or "matrix", whose rows are distances."""
    names: tuple[str, ...]
    rows: tuple[Row, ...]
    unit: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        check_count(len(self.names), MAX_MATRIX_POINTS if self.kind == "matrix" else MAX_POINTS, "points")
        if self.kind != "matrix" and self.kind not in GEOMETRIES:
            raise DctaxiError(f"no metric {brief(self.kind)}; choose from {', '.join(GEOMETRIES)}")
        if not self.names or len(self.names) != len(self.rows) or len(self._number) != len(self.names):
            raise DctaxiError("a metric needs at least one point, and one row for each distinct name")
        width = {"matrix": len(self.names), "geographic": 2}.get(self.kind, len(self.rows[0]))
        for name, row in zip(self.names, self.rows, strict=True):
            if len(row) != width or not row:
                raise DctaxiError(f"point {brief(name)} has {len(row)} numbers, not {max(width, 1)}")
            if max(map(abs, row)) > MAX_COORDINATE:
                raise TooLarge(
                    f"point {brief(name)} needs over 18 digits; round the numbers, as --round 9 does"
                )
            if self.kind == "matrix" and min(row) < 0:
                raise DctaxiError(f"a distance from {brief(name)} is negative")
            if self.kind == "geographic" and not _on_the_globe(*row):
                raise DctaxiError(f"point {brief(name)} is not on the globe; is latitude first, in degrees?")

    @classmethod
    def from_points(cls, points: Mapping[str, Sequence[Exact]], kind: str = "euclidean") -> Metric:
        """Manhattan distances are exact. Euclidean ones are rounded up to a thousandth of the
        coordinates' last place, and geographic ones (latitude, longitude) up to the metre.

        >>> Metric.from_points({"a": (0, 0), "b": (3, 4)}, "manhattan").distance("a", "b")
        7
        """
        if not hasattr(points, "items"):
            raise DctaxiError(f"points must be a dict such as {{'a': (0, 0)}}, not {described(points)}")
        require(kind, str, "kind")
        exact = {}
        for name, point in points.items():
            place = f"point {brief(name)}"
            exact[name] = [_exactly(x, place) for x in listed(point, place, "(0, 0)")]
        unit = common_unit(x for point in exact.values() for x in point)
        if kind == "euclidean":
            unit = max(unit, Fraction(1, 10**9)) / 1000
        step = Fraction(1, MICRODEGREES) if kind == "geographic" else unit
        rows = tuple(tuple(round(x / step) for x in point) for point in exact.values())
        return cls(kind, tuple(map(str, exact)), rows, Fraction(1) if kind == "geographic" else unit)

    @classmethod
    def from_matrix(cls, names: Sequence[str], matrix: Sequence[Sequence[Exact]]) -> Metric:
        """Raises DctaxiError, naming the points, unless the matrix is a metric."""
        names = tuple(map(str, listed(names, "names", "['a', 'b']")))
        matrix = [listed(row, "a row of the matrix", "[0, 1]") for row in listed(matrix, "matrix", "[[0]]")]
        try:
            exact = {x: _exactly(x, "the matrix") for x in {x for row in matrix for x in row}}
        except TypeError:
            raise DctaxiError("the matrix must hold numbers, in rows such as [[0, 1], [1, 0]]") from None
        unit = common_unit(exact.values())
        scaled = {x: int(value / unit) for x, value in exact.items()}
        rows = tuple(tuple(scaled[x] for x in row) for row in matrix)
        metric = cls("matrix", names, rows, unit)
        metric._check_axioms()
        return metric

    @classmethod
    def from_networkx(cls, graph: nx.Graph[Any], weight: str | None = ANY_LENGTH) -> Metric:
        """Shortest paths in a connected graph, with lengths found as `Tree.from_networkx` finds them."""
        import networkx as nx

        from dctaxi.engine.model.rooting import require_connected

        require(graph, nx.Graph, "graph")
        check_count(len(graph), MAX_MATRIX_POINTS, "points")
        name = length_attribute([data for _, _, data in graph.edges(data=True)], weight)
        edges = [
            (u, v, _exactly(data.get(name, 1), f"the edge from {brief(u)}"))
            for u, v, data in graph.edges(data=True)
        ]
        unit = common_unit(length for _, _, length in edges)
        scaled: nx.Graph[Any] = nx.Graph()
        scaled.add_nodes_from(graph)
        for u, v, length in edges:
            if length < 0:
                raise DctaxiError(f"the edge from {brief(u)} to {brief(v)} has a negative length")
            if not scaled.has_edge(u, v) or length < scaled[u][v]["weight"] * unit:
                scaled.add_edge(u, v, weight=int(length / unit))  # The shortest parallel edge wins.
        require_connected(scaled)
        reach = (nx.single_source_dijkstra_path_length(scaled, u) for u in scaled)
        rows = tuple(tuple(int(lengths[v]) for v in scaled) for lengths in reach)
        return cls("matrix", tuple(map(str, scaled)), rows, unit)

    def _check_axioms(self) -> None:
        import numpy as np

        def told(i: int, j: int) -> str:
            length = decimal(self.rows[i][j] * self.unit)
            return f"from {brief(self.names[i])} to {brief(self.names[j])} is {length}"

        matrix = np.array(self.rows, dtype=np.int64)
        for i in np.flatnonzero(matrix.diagonal())[:1].tolist():
            raise DctaxiError(f"the distance {told(i, i)}; it must be 0")
        for i, j in np.argwhere(matrix != matrix.T)[:1].tolist():
            raise DctaxiError(f"the distance {told(i, j)}, but {told(j, i)}; they must be equal")
        for via in range(len(matrix)):
            shortcut = matrix > matrix[:, via, None] + matrix[via]
            if shortcut.any():
                i, j = np.argwhere(shortcut)[0].tolist()
                raise DctaxiError(
                    f"the triangle inequality fails: the distance {told(i, j)}, but {told(i, via)} and "
                    f"{told(via, j)}; give the distances as an edge list to use shortest paths"
                )

    @cached_property
    def _number(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    def distance(self, first: str, second: str) -> int:
        """The distance, in units."""
        try:
            i, j = self._number[first], self._number[second]
        except KeyError as error:
            raise DctaxiError(f"{brief(error.args[0])} is not a point of the real metric") from None
        return self.rows[i][j] if self.kind == "matrix" else GEOMETRIES[self.kind](self.rows[i], self.rows[j])

    def __contains__(self, name: object) -> bool:
        return name in self._number

    def __repr__(self) -> str:
        return f"<Metric {self.kind} of {len(self.names)} points, unit {decimal(self.unit)}>"


def measure_name(metric: Metric | None) -> str:
    """What to write after a real distance."""
    return " m" if metric and metric.kind == "geographic" else ""
