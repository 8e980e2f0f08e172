"""The paper's bounds that apply to one tree."""

from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.model.shapes import level_lengths
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.paper.formulas import hst_height, hst_ratio, hst_round_cost, tree_lower_bound, tree_ratio


class Bound(NamedTuple):
    value: Exact
    source: str


def upper_bound(tree: Tree, k: int, leaves: bool, rides: bool) -> Bound:
    bounds = [Bound(tree_ratio(k, tree.depth), "Theorem 12")]
    if leaves and tree.level_lengths:
        bounds.append(Bound(hst_ratio(k, tree.depth), "Theorem 1(a)"))
    if not rides:
        bounds.append(Bound(k, "Theorem 5"))
    return min(bounds)


def lower_bound(tree: Tree, k: int, leaves: bool, rides: bool) -> Bound | None:
    """A bound applies if the tree holds the one that its sequence is played on."""
    bounds = []
    if len(tree.leaves if leaves else tree.vertices) > k:
        bounds.append(Bound(k, "the k-server bound, §1.1"))
    if rides and not leaves and k >= 2 and (d := _even_depth(tree, k)):
        bounds.append(Bound(tree_lower_bound(k, d), f"Theorem 14 with d={d}"))
    lengths, children = tree.level_lengths or (), preorder(tree).children
    if rides and len(lengths) >= 2 and all(len(below) > k for below in children if below):
        d, alpha = len(lengths), lengths[-2]
        if alpha >= 2 and alpha ** (d - 1) == lengths[0] and list(lengths) == level_lengths(d, alpha):
            ratio = simplest(Fraction(hst_round_cost(k, d, alpha), hst_height(d, alpha)))
            bounds.append(Bound(ratio, f"Lemma 17 with α={alpha}"))
    return max(bounds, default=None)


def _even_depth(tree: Tree, k: int) -> int:
    """The greatest depth of a complete k-ary subtree whose edges have one length."""
    order = preorder(tree)
    depths: list[dict[int, int]] = [{} for _ in order.names]
    for vertex in reversed(range(len(order))):
        by_length: dict[int, list[int]] = {}
        for child in order.children[vertex]:
            by_length.setdefault(order.length[child], []).append(depths[child].get(order.length[child], 0))
        depths[vertex] = {w: sorted(found)[-k] + 1 for w, found in by_length.items() if len(found) >= k}
    return max((depth for found in depths for depth in found.values()), default=0)
