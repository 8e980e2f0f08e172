"""A session's real points on a flat sheet, each with its top cluster in the HST."""

from functools import lru_cache
from math import cos, radians
from typing import NamedTuple

from dctaxi.engine.model.metric import MICRODEGREES, Metric
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree, preorder

METRES_A_DEGREE = 111_195
Spot = tuple[float, float]
"""East and north, in real measure."""


class City(NamedTuple):
    spots: dict[int, Spot]
    """By vertex."""
    clusters: dict[int, list[int]]
    """The vertices of each top cluster, the largest cluster first."""
    low: Spot
    high: Spot
    """The corners of the part worth showing: stray points far away lie outside."""


def has_map(session: Session) -> bool:
    metric = session.metric
    return (
        metric is not None and metric.kind != "matrix" and any(name in session.tree for name in metric.names)
    )


@lru_cache(maxsize=2)
def city(metric: Metric, tree: Tree) -> City:
    order, spots = preorder(tree), {}
    latitudes = sorted(latitude for latitude, *_ in metric.rows)
    narrowing = cos(radians(latitudes[len(latitudes) // 2] / MICRODEGREES))
    for name, row in zip(metric.names, metric.rows, strict=True):
        first, second, *_ = (*row, 0)
        if name in tree and metric.kind == "geographic":
            metres = METRES_A_DEGREE / MICRODEGREES
            spots[order.number[name]] = (second * metres * narrowing, first * metres)
        elif name in tree:
            spots[order.number[name]] = (float(first * metric.unit), float(second * metric.unit))
    fork = 0
    while len(order.children[fork]) == 1:
        fork += 1
    clusters: dict[int, list[int]] = {}
    for vertex in spots:
        clusters.setdefault(order.child_towards(fork, vertex) if vertex > fork else fork, []).append(vertex)
    (west, east), (south, north) = (_extent(sorted(axis)) for axis in zip(*spots.values(), strict=True))
    largest_first = sorted(clusters, key=lambda top: -len(clusters[top]))
    return City(spots, {top: clusters[top] for top in largest_first}, (west, south), (east, north))


def _extent(values: list[float]) -> tuple[float, float]:
    few = len(values) // 12
    low, high = values[few], values[-1 - few]
    near = [value for value in values if low - (high - low) / 2 <= value <= high + (high - low) / 2]
    return near[0], near[-1]
