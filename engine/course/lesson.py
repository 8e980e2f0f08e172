"""A lesson, as data. It holds questions and goals, never answers."""

from typing import NamedTuple

from dctaxi.engine.model.session import Session

PANELS = ("tree", "mountain", "requests", "score", "cost", "potential", "dual", "proof", "rates", "optimum")
FLEETS = ("double_coverage", "nearest")


class Question(NamedTuple):
    kind: str
    """A key of `tasks.TASKS`."""
    goal: str = ""
    """A condition on the figures."""
    figure: str = ""
    par: int = 0
    """The most requests that may be added; for an adversary, its rounds."""
    ahead: bool = False
    """Whether it is about the event that comes next."""
    rides: bool = False
    leaves: bool = False
    adversary: bool = False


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


class Lesson(NamedTuple):
    name: str
    title: str
    pages: tuple[Page, ...]

    @property
    def questions(self) -> set[int]:
        """The indexes of the pages that ask something."""
        return {index for index, page in enumerate(self.pages) if page.question}
