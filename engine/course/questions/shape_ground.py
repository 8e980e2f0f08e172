"""Theorem 4's game: one taxi and two leaves. The learner keeps one leaf low, and then the taxi is called."""

from dataclasses import dataclass, replace
from itertools import product

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt, Round
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.course.stage import Grounds, Stage, scene_of
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.progress import Progress


@dataclass(frozen=True)
class Shape(Question):
    adversary: bool = False
    """Without one, the session's requests are the calls."""

    prompt = "Kept low"
    offer = (Control.PICK, "choose")

    @property
    def needs(self) -> tuple[str, ...]:
        return ("par",) if self.adversary else ()

    def validate(self, start: Attempt) -> None:
        session = start.session
        calls = self.adversary or (session.requests and session.only_leaves)
        if (session.tree.level_lengths, len(session.tree), session.k) != ((1,), 3, 1) or not calls:
            raise DctaxiError(
                "it needs the tree star:2, one taxi, and an adversary or requests at the leaves"
            )

    def _count(self, now: Attempt) -> int:
        return self.par if self.adversary else len(now.session.requests)

    def choices(self, now: Attempt) -> int:
        """Either leaf, or both."""
        return 3

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        if (pick := self.picked(now, character)) and not self.is_complete(now):
            return self._with_picks(now, (*now.picks, pick))
        return now

    def erased(self, now: Attempt) -> Attempt:
        return self._with_picks(now, now.picks[:-1])

    def _with_picks(self, now: Attempt, picks: tuple[int, ...]) -> Attempt:
        (first, second), rounds = now.session.tree.leaves, []
        for index, pick in enumerate(picks):
            high = {1: second, 2: first}.get(pick)
            # The adversary leaves the taxi on a leaf that is no higher, and calls it to the other.
            called = (high or second) if self.adversary else now.session.requests[index].at
            rounds.append(Round(high, first if called == second else second, called))
        return replace(now, picks=picks, rounds=tuple(rounds))

    def answer(self, now: Attempt) -> str:
        return some(((*now.session.tree.leaves, "both")[pick - 1] for pick in now.picks), 20)

    def is_complete(self, now: Attempt) -> bool:
        return len(now.picks) >= self._count(now)

    def judge(self, now: Attempt) -> Verdict:
        if not self.is_complete(now):
            return Verdict(False, "There are more rounds.", Control.PICK)
        if self.meets_goal(now):
            return Verdict(True)
        missed = [
            f"In round {number} the call came from {played.called_to}, which was not the low leaf."
            for number, played in enumerate(now.rounds, 1)
            if played.descent < 1
        ]
        return Verdict(False, " ".join([reasons.for_goal(self.goal, now), *missed[:1]]), Control.RESET)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        plans = product((1, 2, 3), repeat=self._count(start))
        return self.first_passing((self._with_picks(start, picks) for picks in plans), progress)

    def stage(self, now: Attempt, on_ground: bool) -> Stage:
        order, count, done = preorder(now.session.tree), self._count(now), len(now.rounds)
        last = now.rounds[-1] if done else None
        peak = order.point[order.number[last.high]] if last and last.high else None
        floor = max(done, 1) - count - 1

        def ground(point: int) -> int:
            return floor + 1 if point == peak else floor

        grounds = Grounds(ground, ground, (lambda _: -count, lambda _: 0))
        if last is None:
            return Stage(
                scene_of(now, now.session.taxis), "The ground is level. Round 1 is next.", grounds, 0
            )
        told = f"Round {done} of {count}. {self._in_words(last)}"
        return Stage(scene_of(now, [last.left_at], last.called_to), told, grounds, done)

    def _in_words(self, played: Round) -> str:
        way = {1: "downhill by 1", 0: "on the level", -1: "uphill"}[played.descent]
        who = "The adversary sees that, leaves the taxi" if self.adversary else "A ride leaves the taxi"
        ground = f"{played.high} now stands higher." if played.high else "The leaves are level."
        return f"{ground} {who} at {played.left_at}, then {played.called_to} calls: a drive {way}."
