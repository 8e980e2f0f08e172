"""What is said of a game's rules and of its ratio, in the commands and in the app alike."""

from math import inf

from dctaxi.engine.game.worst_case import WorstCase
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.numbers import counted, short

ADAPTIVE_ADVERSARY = (
    "adaptive online: it sees every draw so far, and serves each request before the next draw. "
    "The costs are expected ones. A fixed sequence forces no more."
)
BOTH_DIRECTIONS = (
    "a potential keeps this ratio, and the adversary can force it on any deterministic algorithm"
)


def root_is_no_leaf(tree: Tree) -> str:
    """A warning for requests at leaves, where the root looks like one. Otherwise empty."""
    if len(tree.children(tree.root)) != 1:
        return ""
    leaves = counted(len(tree.leaves), "leaf", "leaves")
    return f"the root {tree.root} is an end of the tree but no leaf, so requests come at only {leaves}"


def ratio_sentence(case: WorstCase) -> str:
    whose = case.algorithm.label
    if case.ratio == inf:
        return f"On this tree, {whose} is not competitive."
    against = ", in expectation against an adaptive online adversary" if case.randomised else ""
    if case.assumes_symmetry:
        against += ", if it is as symmetric as it is marked"
    bound = "exactly" if case.exact else "at least"
    return f"On this tree, {whose}'s ratio is {bound} {short(case.ratio)}{against}."
