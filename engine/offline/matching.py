"""The least-cost matching between two fleets on a tree."""

from collections.abc import Sequence
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.tree import Point, Tree, encode, preorder


class Matching(NamedTuple):
    pairs: tuple[tuple[int, int], ...]
    """(index in the first fleet, index in the second), from 0 and in the order of the first."""
    cost: int


def least_matching(tree: Tree, first: Sequence[Point | str], second: Sequence[Point | str]) -> Matching:
    """Taxis pair off as low in the tree as they can, so no edge is crossed both ways. O(k log k + k log n).

    >>> from dctaxi.engine import shape
    >>> least_matching(shape("hst:2,2,2"), ["a1", "a2", "b1"], ["b2", "a1", "a2"])
    Matching(pairs=((0, 1), (1, 2), (2, 0)), cost=2)
    """
    if len(first) != len(second):
        raise DctaxiError(f"a matching needs fleets of one size, not {len(first)} and {len(second)} taxis")
    order, pairs = preorder(tree), []
    taxis = sorted(
        (encode(tree, point), side, taxi)
        for side, fleet in enumerate((first, second))
        for taxi, point in enumerate(fleet)
    )
    # Each entry is a subtree's unmatched taxis, all of one fleet, and the depth at which it meets the next.
    stack: list[tuple[int, list[tuple[int, int]]]] = []
    for place, (point, side, taxi) in enumerate(taxis, 1):
        depth = order.meeting_depth(point, taxis[place][0]) if place < len(taxis) else -1
        waiting = [(side, taxi)]
        while stack and stack[-1][0] >= depth:
            _, others = stack.pop()
            while waiting and others and waiting[-1][0] != others[-1][0]:
                (_, one), (_, other) = sorted((waiting.pop(), others.pop()))
                pairs.append((one, other))
            waiting, fewer = sorted((waiting, others), key=len, reverse=True)
            waiting += fewer
        stack.append((depth, waiting))
    return Matching(tuple(sorted(pairs)), sum(tree.distance(first[i], second[j]) for i, j in pairs))
