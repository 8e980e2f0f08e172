"""The learner sends a taxi to each request."""

from dataclasses import dataclass, replace

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.course.stage import Stage, driving
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.offline.small_optimum import best_plan
from dctaxi.engine.progress import Progress


@dataclass(frozen=True)
class Dispatch(Question):
    adversary: bool = False
    """Whether the calls are chosen against the learner, `par` of them."""

    prompt = "Taxis sent"
    offer = (Control.PICK, "send")

    @property
    def needs(self) -> tuple[str, ...]:
        return ("par",) if self.adversary else ()

    def validate(self, start: Attempt) -> None:
        count = len(start.session.requests)
        if not count or (self.adversary and count > 1):
            raise DctaxiError("the session needs requests to dispatch; with an adversary, only the first")

    def stage(self, now: Attempt, on_ground: bool) -> Stage:
        return driving(now, now.drives, on_ground)

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        if (taxi := self.picked(now, character)) and not self.is_complete(now):
            return self._with_picks(now, (*now.picks, taxi))
        return now

    def erased(self, now: Attempt) -> Attempt:
        return self._with_picks(now, now.picks[:-1])

    def _with_picks(self, now: Attempt, picks: tuple[int, ...]) -> Attempt:
        """An adversary then calls at the leaf that is furthest from any taxi."""
        now, tree = replace(now, picks=picks), now.session.tree
        if not self.adversary:
            return now
        session = now.session.splice(max(len(picks), 1), len(now.session.requests))
        if picks and not self.is_complete(now):
            places = now.drives[-1].places
            session = session.request(
                max(tree.leaves, key=lambda leaf: min(tree.distance(leaf, at) for at in places))
            )
        return replace(now, session=session)

    def answer(self, now: Attempt) -> str:
        return some(now.picks, 20)

    def is_complete(self, now: Attempt) -> bool:
        return len(now.picks) >= (self.par if self.adversary else len(now.session.requests))

    def judge(self, now: Attempt) -> Verdict:
        if not self.is_complete(now):
            return Verdict(False, "A request is waiting. Pick the taxi to send.", Control.PICK)
        if self.meets_goal(now):
            return Verdict(True)
        best, figures = best_plan(now.session).costs[-1], reasons.for_goal(self.goal, now)
        for number in range(1, len(now.picks) + 1):
            done = now.drives[:number]
            rest = replace(now.session.splice(0, number), taxis=done[-1].places)
            if sum(drive.distance for drive in done) + best_plan(rest).costs[-1] > best:
                told = (
                    f"Sending taxi {done[-1].taxi} to request {number} lost "
                    "the best plan: see what is asked for later."
                )
                return Verdict(False, f"{figures} {told}", Control.RESET)
        return Verdict(False, figures)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        while self.adversary and not self.is_complete(start):
            start = self._with_picks(start, (*start.picks, start.nearest_drives[-1].taxi))
        best = replace(start, picks=start.picks or best_plan(start.session).servers)
        return self.first_passing([best], progress)
