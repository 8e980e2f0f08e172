"""The learner adds requests until the goal holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice, product

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.quantities import named_in
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.session import Request
from dctaxi.engine.progress import Progress


@dataclass(frozen=True)
class Build(Question):
    rides: bool = False
    leaves: bool = False
    """Whether only leaves may be named."""

    prompt = "Your requests"
    offer = (Control.UNDO, "undo")
    needs = ("goal", "par")

    @property
    def controls(self) -> set[Control]:
        usual = {Control.CALL, Control.REPEAT, Control.UNDO}
        return usual | {Control.RIDE} if self.rides else usual

    def validate(self, start: Attempt) -> None:
        if start.position != start.ledger.tape.end:
            raise DctaxiError('requests are added at the end; give the page "at": "end"')

    def answer(self, now: Attempt) -> str:
        return some(now.added, 6)

    def is_complete(self, now: Attempt) -> bool:
        return len(now.added) >= self.par or self.judge(now).passed

    def judge(self, now: Attempt) -> Verdict:
        count = len(now.added)
        if not count:
            return Verdict(False, advice=Control.RIDE if self.rides else Control.CALL)
        inner = {end for request in now.added for end in request.trip} - set(now.session.tree.leaves)
        if self.leaves and inner:
            return Verdict(False, f"{min(inner)} is no leaf, and here only leaves count.", Control.UNDO)
        if count > self.par:
            return Verdict(False, f"That is {count} requests, over the par of {self.par}.", Control.UNDO)
        if self.meets_goal(now):
            return Verdict(True)
        if reasons.lacks_a_lap(self.goal, now):
            return Verdict(False, "Not yet. No lap has settled yet.", Control.REPEAT)
        told = f"Not yet. {reasons.for_goal(self.goal, now)}"
        if "dpsi" in named_in(self.goal):
            told += f" {reasons.for_figure('dpsi', now)}"
        return Verdict(False, told, Control.UNDO if count == self.par else None)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return self.first_passing(self._candidates(start), progress)

    def _candidates(self, start: Attempt) -> Iterator[Attempt]:
        """Short patterns first, each as it is and then repeated."""
        tree, count = start.session.tree, len(start.session.requests)
        places = tree.leaves if self.leaves else tree.vertices
        options = [Request(at) for at in places]
        options += [Request(at, to) for at in places for to in places if to != at and self.rides]
        for length in range(1, self.par + 1):
            for pattern in product(options, repeat=length):
                for size in sorted({length, min(self.par, 6 * length)}):
                    yield start.after(start.session.splice(count, count, islice(cycle(pattern), size)))
