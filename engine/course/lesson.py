"""A lesson, as data. It holds questions and goals, never answers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Question
from dctaxi.engine.course.stage import Stage, driving
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.progress import Progress

PANELS = {
    "tree": "The root is at the top. [1] is taxi 1, and an arrow says that it has just moved. ► ◄ marks the "
    "pickup, and ‹ › the cursor. Thick edges are used in this step. A number beside an edge is its length.",
    "mountain": "Each point's altitude, on one walk round the tree, so a vertex may be seen more than "
    "once. Read altitudes off the scale at the left. Ground marked ▒ has just risen, and ░ was just dug.",
    "requests": "The calls in order, with ► at the current one. a → b is a ride from a to b.",
    "score": "",
    "board": "",
    "movers": "Who moves in this step, and who is blocked. The edges at the leaves are layer 0.",
    "savings": "What each mover adds to Ψ: its rate if it drives in, and minus its rate if it drives out.",
    "debts": "The drives that would bring our taxis to the ◇, edge by edge. The deepest edges are level 0.",
    "cost": "What DoubleCoverage has driven, beside the least that any fleet could have.",
    "potential": "The savings Ψ, and how the last event changed them.",
    "dual": "The floor D so far, and the last step's share of it.",
    "proof": "The inequality for the last event, then for all events so far, and then D against OPT.",
    "rates": "What a taxi saves for each unit that it drives in, by its rank and the edge's layer.",
    "optimum": "◇ are the taxis of the fleet that drives least.",
}
"""What a page may show, and how to read it."""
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
    board: tuple[str, ...] = ()
    """Lines to keep in view."""
    fingerprint: str = ""
    """Of what is asked, and not of its wording."""

    @property
    def start(self) -> Attempt:
        start = Attempt(self.session, self.session, self.position, first_position=self.position)
        return self.question.begun(replace(start, par=self.question.par)) if self.question else start

    def stage(self, now: Attempt) -> Stage | None:
        on_ground = "mountain" in self.show
        if self.question and (own := self.question.stage(now, on_ground)):
            return own
        if self.fleet == "nearest":
            return driving(now, now.nearest_drives, on_ground)._replace(served=None)
        return None


class Part(NamedTuple):
    """Lessons for one sitting."""

    title: str
    minutes: int


class Lesson(NamedTuple):
    name: str
    title: str
    pages: tuple[Page, ...]
    words: tuple[str, ...] = ()
    """Entries of the glossary."""
    begins: Part | None = None

    @property
    def questions(self) -> dict[int, str]:
        """The fingerprint of each page that asks something. With none, the last page is to be read."""
        asking = {index: page.fingerprint for index, page in enumerate(self.pages) if page.question}
        return asking or {len(self.pages) - 1: self.pages[-1].fingerprint}


def part_numbers(lessons: Sequence[Lesson]) -> list[int]:
    """For each lesson; 0 before any part has begun."""
    return list(accumulate(1 if lesson.begins else 0 for lesson in lessons))


class Worked(NamedTuple):
    lesson: str
    page: int
    """Counted from 1, as on the screen."""
    solved: bool
    answer: str
    """Or why there is none."""


def worked_questions(lesson: Lesson, progress: Progress) -> Iterator[Worked]:
    for number, page in enumerate(lesson.pages, 1):
        if page.question:
            try:
                answer = page.question.answer(page.question.solution(page.start, progress))
            except DctaxiError as error:
                yield Worked(lesson.title, number, False, str(error))
            else:
                yield Worked(lesson.title, number, True, answer)
