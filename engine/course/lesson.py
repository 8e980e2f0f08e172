"""A lesson, as data. It holds questions and goals, never answers."""

from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Question
from dctaxi.engine.course.stage import Stage, driving
from dctaxi.engine.model.session import Session

PANELS = ("tree", "mountain", "requests", "score", "cost", "potential", "dual", "proof", "rates", "optimum")
FLEETS = ("double_coverage", "nearest")


class Page(NamedTuple):
    text: str
    session: Session
    position: int = 0
    show: tuple[str, ...] = ("tree",)
    score: tuple[str, ...] = ()
    """The figures of the score panel."""
    light: tuple[str, ...] = ()
    """Panels and vertices."""
    fleet: str = "double_coverage"
    question: Question | None = None
    hints: tuple[str, ...] = ()
    after: str = ""
    """What is said once the question is answered."""

    @property
    def start(self) -> Attempt:
        return Attempt(self.session, self.session, self.position, self.question.par if self.question else 0)

    def stage(self, now: Attempt) -> Stage | None:
        on_ground = "mountain" in self.show
        if self.question and (own := self.question.stage(now, on_ground)):
            return own
        if self.fleet == "nearest":
            return driving(now, now.nearest_drives, on_ground)._replace(served=None)
        return None


class Lesson(NamedTuple):
    name: str
    title: str
    pages: tuple[Page, ...]

    @property
    def questions(self) -> set[int]:
        """The indexes of the pages that ask something."""
        return {index for index, page in enumerate(self.pages) if page.question}
