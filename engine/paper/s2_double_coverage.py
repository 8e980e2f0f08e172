"""One small step of DoubleCoverage (§2)."""

from collections.abc import Sequence
from typing import NamedTuple

from dctaxi.engine.model.tree import Point, Tree


class Turn(NamedTuple):
    """What one taxi does in a small step. Taxis count from 1."""

    taxi: int
    start: Point
    end: Point
    up: bool
    """Whether it is in U. A taxi that moves and is not in U is in B."""
    blocker: int | None
    """The taxi that obstructs it. Without one it moves."""


def small_step(tree: Tree, taxis: Sequence[Point], pickup: str) -> list[Turn]:
    """Every unobstructed taxi moves one unit towards the pickup. None may stand there yet."""
    turns = []
    for taxi, start in enumerate(taxis, 1):
        blocker = obstruction(tree, taxis, taxi, pickup)
        end = start if blocker else unit_towards(tree, start, pickup)
        turns.append(Turn(taxi, start, end, tree.weighted_depth(end) < tree.weighted_depth(start), blocker))
    return turns


def obstruction(tree: Tree, taxis: Sequence[Point], taxi: int, pickup: str) -> int | None:
    """The taxi nearest the pickup on this taxi's path. Of several at one point, the lowest number leads."""
    here = taxis[taxi - 1]
    _, leader = min(
        (tree.distance(there, pickup), other)
        for other, there in enumerate(taxis, 1)
        if tree.distance(here, there) + tree.distance(there, pickup) == tree.distance(here, pickup)
    )
    return None if leader == taxi else leader


def unit_towards(tree: Tree, start: Point, goal: str) -> Point:
    vertex, above = start
    if tree.lca(start, goal) != start:  # The goal is not below, so the way leads up.
        at_the_top = above + 1 == tree.length(vertex)
        return Point(tree.parent(vertex) or vertex) if at_the_top else Point(vertex, above + 1)
    if above:
        return Point(vertex, above - 1)
    child = next(child for child in tree.children(vertex) if tree.lca(child, goal) == Point(child))
    return Point(child, tree.length(child) - 1)
