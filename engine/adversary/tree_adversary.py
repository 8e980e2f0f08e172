"""The lower bound on unweighted trees: Lemmas 15 and 16 and Theorem 14 (§6.1)."""

from collections.abc import Iterator
from typing import Any

from dctaxi.engine.adversary.script import SMALLER, GrowingTree, Script, check_parameters
from dctaxi.engine.limits import MAX_REQUESTS, MAX_VERTICES, check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import counted
from dctaxi.engine.paper.s6_lower_bounds import tree_lower_bound
from dctaxi.engine.progress import Progress, silent

Calls = Iterator[Any]
"""A generator that yields its recursive calls, so that deep trees need no deep stack."""


def tree_adversary(k: int, d: int, rounds: int = 1, *, progress: Progress = silent) -> Session:
    """Theorem 14's sequence on as much of the k-ary tree of depth d as it needs. A round costs OPT 1.

    Raises TooLarge, before building anything, if it would pass the limits.

    >>> from dctaxi.engine import simulate
    >>> simulate(tree_adversary(3, 2)).cost
    15
    """
    k, d, rounds = check_parameters(k, 2, d, rounds)
    # Half of the formula counts the simple requests; each adds one vertex and about two relocations.
    simple = tree_lower_bound(k, d) // 2
    check_count(simple + 2, MAX_VERTICES, "vertices", SMALLER)
    check_count(rounds * (3 * simple + 2 - (2 * d - 1) * (k - 1)), MAX_REQUESTS, "requests", SMALLER)
    return _Adversary(k, d, Script(progress)).theorem_14(rounds)


class _Adversary:
    def __init__(self, k: int, d: int, script: Script) -> None:
        self.k, self.d, self.script, self.tree = k, d, script, GrowingTree([1] * d)

    def theorem_14(self, rounds: int) -> Session:
        script, tree = self.script, self.tree
        leaf = tree.first_leaf("r")
        starts = [leaf, *self._places_for_climb(tree.parent[leaf])]
        x, *pairs = starts
        formula = f"Theorem 14's formula gives a cost of {tree_lower_bound(self.k, self.d)} against 1."
        for round_ in range(1, rounds + 1):
            with script.section(f"round {round_}", formula):
                script.relocate([x], [leaf], "Both sides agree again. Carry a pair to the first leaf.")
                x, y = leaf, tree.parent[leaf]
                script.move(x, y)
                for h in range(self.d):
                    x, y, pairs = self.lemma_16_up(h, y, pairs)
                for h in range(self.d, 1, -1):
                    x, y, pairs = self.lemma_16_down(h, y, pairs)
                with script.section("(1,↓) → matched"):
                    script.request(y, note="The lone taxi drives out to its ◇. Both sides now agree.")
                x = y
        note = (
            "[1]◇ is a matched pair. The adversary pays 1 to break one pair, "
            "then leads the lone taxi about for free."
        )
        return script.session(tree.grown(), starts, f"Theorem 14, k={self.k}, d={self.d}", note)

    def _places_for_climb(self, y: str) -> list[str]:
        """z, which is y's parent or at the root its last child, and k − 2 siblings of x."""
        z = self.tree.parent.get(y) or self.tree.child(y, self.k)
        return [z, *(self.tree.child(y, number) for number in range(2, self.k))]

    def lemma_16_up(self, h: int, y: str, pairs: list[str]) -> tuple[str, str, list[str]]:
        """Cases (a) and (b). Returns the unmatched online taxi, the unmatched offline one, and the pairs."""
        z, *siblings = self._places_for_climb(y)
        with self.script.section(f"({h},↑) → ({h + 1},{'↓' if y == 'r' else '↑'})"):
            pairs = self._gather(y, pairs, z, siblings, "The lone taxi is one edge further out than its ◇.")
        return y, z, pairs

    def lemma_16_down(self, h: int, y: str, pairs: list[str]) -> tuple[str, str, list[str]]:
        """Case (c)."""
        *children, z = (self.tree.child(y, number) for number in range(1, self.k))
        with self.script.section(f"({h},↓) → ({h - 1},↓)"):
            pairs = self._gather(y, pairs, z, children, "The lone taxi is one edge further in than its ◇.")
        return y, z, pairs

    def _gather(self, y: str, pairs: list[str], z: str, children: list[str], situation: str) -> list[str]:
        self.script.relocate(pairs, [z, *children], f"{situation} Put the pairs around {y}, for free.")
        self.script.request(y, note=f"Calling {y} is free for ◇, but all {self.k} online taxis rush in.")
        stack = [self._refill(y, children)]
        while stack:
            call = next(stack[-1], None)
            if call is None:
                stack.pop()
            else:
                stack.append(call)
        return [y, *children]

    def _refill(self, y: str, children: list[str]) -> Calls:
        """The online taxis crowd y. Pull them down to the offline ones, one child at a time."""
        for place, child in enumerate(children):
            yield self.lemma_15([y, *children[:place]], y, child)

    def lemma_15(self, pairs: list[str], x: str, y: str) -> Calls:
        """A j-match around (x, y): move one online taxi from x to y, and leave all else as it was."""
        script = self.script
        with script.section(f"{len(pairs)}-match around ({x}, {y})"):
            if self.tree.height[y] == 0:
                script.request(
                    y, note=f"{y} is a leaf: one online taxi drives out and is matched with its ◇."
                )
                return
            children = [self.tree.child(y, number + 1) for number in range(len(pairs))]
            bait = f"To pull a taxi out to {y}, put {counted(len(pairs), 'pair')} beyond it as bait."
            script.relocate(pairs, children, f"{bait} Moving pairs is free.")
            script.request(
                y, note=f"One taxi comes out to {y}, but the bait drives in too and loses its match."
            )
            yield self._refill(y, children)
            script.relocate(children, pairs, "Free for both: put the pairs back where they were.")
