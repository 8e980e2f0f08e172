"""Theorem 4's game: one taxi and two leaves. The learner keeps one leaf low, and then the taxi is called."""

from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt

LEVEL = 3
"""The pick that keeps both leaves low."""


class Round(NamedTuple):
    high: str | None
    """The leaf that stands 1 above the rest."""
    left_at: str
    called_to: str
    distance: int

    @property
    def descent(self) -> int:
        return (self.left_at == self.high) - (self.called_to == self.high)


def count(now: Attempt) -> int:
    """Without an adversary, the session's requests are the calls."""
    return now.question.par if now.question.adversary else len(now.session.requests)


def rounds(now: Attempt) -> list[Round]:
    tree, played = now.session.tree, []
    for index, pick in enumerate(now.picks if now.question.kind == "shape" else ()):
        first, second = tree.leaves
        high = {1: second, 2: first}.get(pick)
        # The adversary leaves the taxi on a leaf that is no higher, and calls it to the other.
        called = (high or second) if now.question.adversary else now.session.requests[index].at
        played.append(
            Round(high, first if called == second else second, called, tree.distance(first, second))
        )
    return played


def in_words(played: Round, adversary: bool) -> str:
    way = {1: "downhill by 1", 0: "on the level", -1: "uphill"}[played.descent]
    who = "The adversary sees that, leaves the taxi" if adversary else "A ride leaves the taxi"
    ground = f"{played.high} now stands higher." if played.high else "The leaves are level."
    return f"{ground} {who} at {played.left_at}, then {played.called_to} calls: a drive {way}."
