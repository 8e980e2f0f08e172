"""What every kind of question offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import islice
from typing import ClassVar, NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.quantities import meets, named_in
from dctaxi.engine.course.stage import Stage
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.progress import Progress

MOST_TRIES = 20_000


class Control(Enum):
    """What a learner can do on a page. The screen chooses the keys."""

    CHECK = auto()
    PICK = auto()
    MARK = auto()
    PLACE = auto()
    STEP = auto()
    CALL = auto()
    RIDE = auto()
    REPEAT = auto()
    UNDO = auto()
    RESET = auto()


class Verdict(NamedTuple):
    passed: bool
    reason: str = ""
    advice: Control | None = None
    """What to try next."""
    expected: bool = False
    """Whether the attempt was meant to fail, and so is no mistake."""


@dataclass(frozen=True)
class Question(ABC):
    """Its fields are the keys of a page's `ask`."""

    goal: str = ""
    """A condition on the figures."""
    par: int = 0
    """How many requests or rounds the learner has."""

    prompt: ClassVar[str]
    """Beside what has been entered."""
    offer: ClassVar[tuple[Control, str]] = (Control.CHECK, "check")
    """The control that the footer names, and what it does here."""
    hides_the_answer: ClassVar[bool] = False
    """Whether, while it is open, the screen must hide what comes next and what the last step dug."""

    @property
    def needs(self) -> tuple[str, ...]:
        """The fields that a lesson must give."""
        return ()

    @property
    def controls(self) -> frozenset[Control]:
        control, _ = self.offer
        return frozenset({control})

    @property
    def figures(self) -> list[str]:
        """Those that it is about."""
        return named_in(self.goal) if self.goal else []

    @property
    def looks_ahead(self) -> bool:
        """Whether it is about the event that comes next."""
        return False

    def hides_the_rise(self, answered: bool) -> bool:
        """Whether the mountain shows the ground alone, without what the last step did to it."""
        return self.hides_the_answer and not answered

    @abstractmethod
    def judge(self, now: Attempt) -> Verdict: ...

    @abstractmethod
    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        """Raises DctaxiError if it finds none."""

    def validate(self, start: Attempt) -> None:
        """Raises DctaxiError if it cannot be asked of this session, at this position."""
        if self.looks_ahead and start.position == start.ledger.tape.end:
            raise DctaxiError("it is about the next event, but the page is at the end of its session")

    def begun(self, start: Attempt) -> Attempt:
        """The page as the learner first sees it."""
        return start

    def stage(self, now: Attempt, on_ground: bool) -> Stage | None:
        """Its own picture, in place of DoubleCoverage's."""
        return None

    def choices(self, now: Attempt) -> int:
        """The highest number that can be picked."""
        return now.session.k

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        """After one more character of the answer."""
        return now

    def marked(self, now: Attempt, vertex: str) -> Attempt:
        return now

    def erased(self, now: Attempt) -> Attempt:
        return replace(now, typed=now.typed[:-1], picks=now.picks[:-1])

    def retried(self, now: Attempt) -> Attempt:
        """What is kept of a wrong answer."""
        return now

    def answer(self, now: Attempt) -> str:
        return now.typed

    def is_complete(self, now: Attempt) -> bool:
        """Whether to judge it without being asked."""
        return False

    def asked(self, now: Attempt) -> Attempt:
        """The position that it is about."""
        return now.at(now.position + 1) if self.looks_ahead else now

    def revealed(self, now: Attempt) -> Attempt:
        """What to show once it is answered."""
        return self.asked(now)

    def meets_goal(self, now: Attempt) -> bool:
        return not self.goal or meets(self.goal, now)

    def picked(self, now: Attempt, character: str) -> int | None:
        return next((pick for pick in range(1, self.choices(now) + 1) if str(pick) == character), None)

    def require_a_step(self, start: Attempt) -> None:
        if self.asked(start).moment.kind != "step":
            where = "after" if self.looks_ahead else "at"
            raise DctaxiError(f"it is about a small step, and there is none {where} this position")

    def first_passing(self, candidates: Iterable[Attempt], progress: Progress) -> Attempt:
        tries = -1
        for tries, candidate in enumerate(islice(candidates, MOST_TRIES)):
            progress("looking for a solution", tries, 0)
            if self.judge(candidate).passed:
                return candidate
        raise DctaxiError(f"none of {tries + 1:,} tries solves it; the goal may be out of reach")
