"""The learner types a figure's value."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.quantities import FIGURES
from dctaxi.engine.course.questions.question import Question, Verdict
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.numbers import exact
from dctaxi.engine.progress import Progress


@dataclass(frozen=True)
class Number(Question):
    figure: str = ""
    ahead: bool = False
    blind: bool = False
    """Whether ΔD is to be found without seeing the rise."""

    prompt = "Your number"
    needs = ("figure",)
    hides_the_answer = True

    @property
    def figures(self) -> list[str]:
        return [self.figure]

    @property
    def looks_ahead(self) -> bool:
        return self.ahead

    def hides_the_rise(self, answered: bool) -> bool:
        return not answered and (self.blind or self.figure != "ddual")

    def validate(self, start: Attempt) -> None:
        super().validate(start)
        if self.figure == "delta":
            self.require_a_step(start)
        if FIGURES[self.figure].value(self.asked(start)) is None:
            raise DctaxiError(f"figure: {self.figure} has no value at this position")

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        typed = now.typed + character
        return replace(now, typed=typed) if re.fullmatch(r"-?([0-9]{1,9}(/[0-9]{0,9})?)?", typed) else now

    def retried(self, now: Attempt) -> Attempt:
        return replace(now, typed="")

    def judge(self, now: Attempt) -> Verdict:
        if not re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?", now.typed):
            return Verdict(False, "Type a number first, with - if it is negative.")
        if Fraction(now.typed) == FIGURES[self.figure].value(self.asked(now)):
            return Verdict(True)
        return Verdict(False, f"Not {now.typed}. {reasons.for_figure(self.figure, self.asked(now))}")

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return replace(start, typed=exact(FIGURES[self.figure].value(self.asked(start)) or 0))

    def revealed(self, now: Attempt) -> Attempt:
        return now.at(now.position - 1) if self.figure == "delta" else super().revealed(now)
