"""The learner picks the taxis that move in the next small step."""

from dataclasses import replace

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.errors import some
from dctaxi.engine.paper.s2_double_coverage import Turn, small_step
from dctaxi.engine.progress import Progress


class Movers(Question):
    prompt = "The taxis that move"
    hides_the_answer = looks_ahead = True

    def validate(self, start: Attempt) -> None:
        super().validate(start)
        self.require_a_step(start)

    def _turns(self, now: Attempt) -> list[Turn]:
        return small_step(now.session.tree, now.moment.taxis, self.asked(now).pickup)

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        taxi = self.picked(now, character)
        return replace(now, picks=tuple(sorted({taxi} ^ set(now.picks)))) if taxi else now

    def retried(self, now: Attempt) -> Attempt:
        return replace(now, picks=())

    def answer(self, now: Attempt) -> str:
        return some(now.picks)

    def judge(self, now: Attempt) -> Verdict:
        if not now.picks:
            return Verdict(False, "Pick each taxi that moves; again takes it back.", Control.PICK)
        for taxi, start, _, _, blocker in self._turns(now):
            if blocker and taxi in now.picks:
                beside = now.moment.taxis[blocker - 1] == start
                why = (
                    "stands at the same place and has the lower number"
                    if beside
                    else "stands between it and the pickup"
                )
                return Verdict(False, f"Taxi {taxi} waits: taxi {blocker} {why}.")
            if not blocker and taxi not in now.picks:
                return Verdict(
                    False, f"Follow taxi {taxi} from {start} to the pickup: no taxi is in its way."
                )
        return Verdict(True)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return replace(start, picks=tuple(turn.taxi for turn in self._turns(start) if not turn.blocker))
