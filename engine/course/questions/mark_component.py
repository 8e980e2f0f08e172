"""The learner marks the component of the step that led here."""

from dataclasses import replace

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.errors import some
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.progress import Progress


class Dig(Question):
    prompt = "Marked"
    controls = frozenset({Control.MARK})
    hides_the_answer = True

    def hides_the_rise(self, answered: bool) -> bool:
        """A lesson may go on to ask for δ."""
        return True

    def validate(self, start: Attempt) -> None:
        self.require_a_step(start)

    def _component(self, now: Attempt) -> set[str]:
        names = preorder(now.session.tree).names
        return {name for vertex, name in enumerate(names) if now.inspection.in_component(vertex)}

    def marked(self, now: Attempt, vertex: str) -> Attempt:
        return replace(now, marks=now.marks ^ {vertex})

    def answer(self, now: Attempt) -> str:
        return some((name for name in now.session.tree.vertices if name in now.marks), 12)

    def judge(self, now: Attempt) -> Verdict:
        component, order, pickup = self._component(now), preorder(now.session.tree), now.pickup
        if not now.marks:
            return Verdict(False, advice=Control.MARK)
        for name in sorted(now.marks - component):
            cut = next(c for c in now.inspection.crossings if order.holds(c.edge, order.number[name]) == c.up)
            return Verdict(
                False, f"{name} is cut off from {pickup}: taxi {cut.taxi} just crossed the edge between them."
            )
        for name in sorted(component - now.marks):
            why = (
                "it is the pickup itself"
                if name == pickup
                else f"no edge between it and {pickup} was just crossed"
            )
            return Verdict(False, f"{name} belongs too: {why}.")
        return Verdict(True)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return replace(start, marks=frozenset(self._component(start)))
