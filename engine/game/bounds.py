"""The known bounds that apply to one tree. DoubleCoverage ignores the root, so any root may serve."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from dctaxi.engine.debt.prices import debt_ratio
from dctaxi.engine.errors import TooLarge
from dctaxi.engine.model.shapes import level_lengths
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.paper.s4_hsts import hst_ratio
from dctaxi.engine.paper.s5_trees import tree_ratio
from dctaxi.engine.paper.s6_lower_bounds import hst_height, hst_round_cost, tree_lower_bound
from dctaxi.engine.solvers.symmetry import Array


class Bound(NamedTuple):
    value: Exact
    source: str


def upper_bound(tree: Tree, k: int, leaves: bool, rides: bool) -> Bound:
    if k == 1 or len(tree) == 1:
        return Bound(1, "one taxi has no choice" if k == 1 else "nothing moves on one vertex")
    depth, rooted = _least_depth(tree)
    bounds = [Bound(tree_ratio(k, depth), "Theorem 12" + rooted)]
    if leaves and tree.level_lengths:
        bounds.append(Bound(hst_ratio(k, tree.depth), "Theorem 1(a)"))
    if not rides:
        bounds.append(Bound(k, "Theorem 5"))
    return min(bounds)


def debt_bound(tree: Tree, k: int) -> Bound | None:
    """This project's own upper bound, unless its prices are too many to list."""
    depth, rooted = _least_depth(tree)
    try:
        return Bound(debt_ratio(k, depth), "this project's own theorem" + rooted)
    except TooLarge:
        return None


def lower_bound(tree: Tree, k: int, leaves: bool, rides: bool) -> Bound | None:
    """A bound applies if the tree holds the one that its sequence is played on."""
    bounds = [bound] if (bound := server_bound(tree, k, leaves)) else []
    if rides and not leaves and (d := EvenSubtree(tree, k).depth):
        bounds.append(Bound(tree_lower_bound(k, d), f"Theorem 14 with d={d}"))
    if rides and (alpha := lemma_17_alpha(tree, k)):
        ratio = simplest(Fraction(hst_round_cost(k, tree.depth, alpha), hst_height(tree.depth, alpha)))
        bounds.append(Bound(ratio, f"Lemma 17's sequence with α={alpha}, by our count"))
    return max(bounds, default=None)


def server_bound(tree: Tree, k: int, leaves: bool) -> Bound | None:
    """The one bound that holds for every deterministic algorithm."""
    return Bound(k, "the k-server bound, §1.1") if len(tree.leaves if leaves else tree.vertices) > k else None


def lemma_17_alpha(tree: Tree, k: int) -> int | None:
    """α, if this is an HST on which Lemma 17's sequence can be played."""
    lengths, children = tree.level_lengths or (), preorder(tree).children
    if len(lengths) < 2 or any(0 < len(below) <= k for below in children):
        return None
    d, alpha = len(lengths), lengths[-2]
    fits = alpha >= 2 and d <= 41 and alpha ** (d - 1) == lengths[0]
    return alpha if fits and list(lengths) == level_lengths(d, alpha) else None


def _least_depth(tree: Tree) -> tuple[int, str]:
    """Under any root, and words for that root if it is another. It lies halfway along a longest path."""
    order = preorder(tree)
    level = order.level
    end = level.index(max(level))
    hops = [0] * len(order)
    for vertex in range(len(order)):
        on_the_way = order.holds(vertex, end)
        hops[vertex] = level[end] - level[vertex] if on_the_way else hops[order.parent[vertex]] + 1
    depth, centre = (max(hops) + 1) // 2, end
    for _ in range(depth):
        centre = order.parent[centre]
    return depth, f", rooted at {order.names[centre]}" if depth < tree.depth else ""


class EvenSubtree:
    """A deepest complete k-ary subtree whose edges have one length, under any root. Depth 0 if k = 1.

    A way is an edge in one direction: 2v is down to vertex v, and 2v + 1 is up from it.
    """

    def __init__(self, tree: Tree, k: int) -> None:
        self._order = order = preorder(tree)
        start = np.column_stack([order.parent, np.arange(len(order))]).ravel()
        ways, length = np.arange(len(start)), np.repeat(order.length, 2)
        _, fork = np.unique(length * len(order) + start, return_inverse=True)  # One start and one length.
        back, is_open = ways ^ 1, (ways >= 2) & (k > 1)
        self._open: list[Array] = []
        """For each h, the ways with such a subtree of depth h beyond them."""
        self.root, self._length = tree.root, 0
        while (onward := np.bincount(fork[is_open], minlength=len(ways))[fork]).max() >= k:
            way = int((onward >= k).argmax())
            self.root, self._length = order.names[start[way]], int(length[way])
            self._open.append(is_open)
            is_open = is_open & (onward[back] - is_open[back] >= k)
        self.depth = len(self._open)

    def children(self, vertex: str, parent: str | None, level: int) -> list[str]:
        """At least k, for a vertex that many edges from the subtree's root."""
        order, here, is_open = self._order, self._order.number[vertex], self._open[-1 - level]
        ways = {child: 2 * child for child in order.children[here]} | {order.parent[here]: 2 * here + 1}
        ends = [end for end, way in ways.items() if is_open[way] and order.length[way // 2] == self._length]
        return [order.names[end] for end in ends if order.names[end] != parent]
