"""§4 and §4.1: inequality (15), and the dual built backwards in time (Lemma 9)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dctaxi.engine.model.tree import Point, Tree
from dctaxi.engine.numbers import Exact
from dctaxi.engine.paper.s2_double_coverage import Turn

Altitudes = Mapping[Point, int]
"""A_u for every point u of the tree, those inside long edges too."""


class Sides(NamedTuple):
    """Of an inequality left ≤ right."""

    left: Exact
    right: Exact

    @property
    def slack(self) -> Exact:
        return self.right - self.left


def inequality_15(size_of_u: int, potential_change: Exact, c: Exact, dual_change: int) -> Sides:
    """|U| + ΔΨ ≤ c·ΔD."""
    return Sides(size_of_u + potential_change, c * dual_change)


def dual_change(turns: Sequence[Turn], pickup: str, before: Altitudes, after: Altitudes) -> int:
    """ΔD = ΔA_s − Σ_i ΔA_i."""
    s = Point(pickup)
    return after[s] - before[s] - sum(after[turn.end] - before[turn.start] for turn in turns)


def lemma_9(tree: Tree, turns: Sequence[Turn], after: Altitudes) -> Altitudes:
    """The altitudes before a small step, from those after it. ΔD ≥ 1 if B = ∅, and ΔD ≥ 0 otherwise."""
    u = [turn for turn in turns if turn.up]
    b = [turn for turn in turns if not (turn.up or turn.blocker)]
    some_of_u_on_a_slope = any(after[i.start] - after[i.end] == 1 for i in u)

    if not b:  # Case 1.
        if some_of_u_on_a_slope:
            return after
        return _lowered(tree, after, Point(tree.root), u)

    (j,) = b  # Case 2.
    if some_of_u_on_a_slope or after[j.start] == after[j.end]:
        return after
    return _lowered(tree, after, j.end, u)


def _lowered(tree: Tree, altitudes: Altitudes, top: Point, u: Sequence[Turn]) -> Altitudes:
    """Lower V′ by 1: the subtree of `top`, less the subtrees that the taxis of U have just left."""

    def is_below(point: Point, ancestor: Point) -> bool:
        return tree.lca(point, ancestor) == ancestor

    component = [p for p in altitudes if is_below(p, top) and not any(is_below(p, i.start) for i in u)]
    return {**altitudes, **{point: altitudes[point] - 1 for point in component}}
