"""The learner steps to a position that meets the goal."""

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.progress import Progress


class Find(Question):
    prompt = "Your choice"
    controls = frozenset({Control.STEP})
    needs = ("goal",)

    def answer(self, now: Attempt) -> str:
        moment = now.moment
        if moment.kind == "step":
            return f"step {moment.step}"
        return f"request {moment.request}" if moment.request else ""

    def judge(self, now: Attempt) -> Verdict:
        if self.meets_goal(now):
            return Verdict(True)
        return Verdict(False, f"Not this one. {reasons.for_goal(self.goal, now)}")

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return self.first_passing(map(start.at, range(start.ledger.tape.end + 1)), progress)
