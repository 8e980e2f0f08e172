"""The learner adds requests until the goal holds."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice, product

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.quantities import named_in
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.session import Request
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.progress import Progress


@dataclass(frozen=True)
class Build(Question):
    rides: bool = False
    leaves: bool = False
    """Whether only leaves may be named."""

    prompt = "Your requests"
    offer = (Control.CALL, "call")
    needs = ("goal", "par")

    @property
    def controls(self) -> frozenset[Control]:
        usual = frozenset({Control.CALL, Control.REPEAT, Control.UNDO})
        return usual | {Control.RIDE} if self.rides else usual

    def validate(self, start: Attempt) -> None:
        if start.position != start.ledger.tape.end:
            raise DctaxiError('requests are added at the end; give the page "at": "end"')

    def answer(self, now: Attempt) -> str:
        return some(now.added, 6)

    def _unserved(self, now: Attempt) -> Request | None:
        """Where the page has the adversary's taxis, every request must be free for them."""
        number = Itinerary.of_adversary(now.session).void_at if now.given.has_adversary else None
        return now.session.requests[number - 1] if number and number > len(now.given.requests) else None

    def is_complete(self, now: Attempt) -> bool:
        return len(now.added) >= self.par or self._unserved(now) is not None or self.judge(now).passed

    def judge(self, now: Attempt) -> Verdict:
        count = len(now.added)
        if not count:
            return Verdict(False, advice=Control.RIDE if self.rides else Control.CALL)
        inner = {end for request in now.added for end in request.trip} - set(now.session.tree.leaves)
        if self.leaves and inner:
            return Verdict(False, f"{min(inner)} is no leaf, and here only leaves count.", Control.UNDO)
        if count > self.par:
            return Verdict(False, f"That is {count} requests, over the par of {self.par}.", Control.UNDO)
        if unserved := self._unserved(now):
            told = f"No ◇ stands at {unserved.at}, so the adversary would have to pay."
            return Verdict(False, told, Control.UNDO)
        if self.meets_goal(now):
            return Verdict(True)
        if reasons.lacks_a_lap(self.goal, now):
            return Verdict(False, "Not yet. No lap has settled yet.", Control.REPEAT)
        told = f"Not yet. {reasons.for_goal(self.goal, now)}"
        if "dpsi" in named_in(self.goal):
            told += f" {reasons.for_figure('dpsi', now)}"
        return Verdict(False, told, Control.UNDO if count == self.par else None)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        search = self._free_plays if start.given.has_adversary else self._patterns
        return self.first_passing(search(start), progress)

    def _options(self, start: Attempt) -> list[Request]:
        places = start.session.tree.leaves if self.leaves else start.session.tree.vertices
        rides = [Request(at, to) for at in places for to in places if to != at] if self.rides else []
        return [*map(Request, places), *rides]

    def _free_plays(self, start: Attempt) -> Iterator[Attempt]:
        """Breadth first, and from each standing of the two fleets and the cost only once."""
        waiting, seen = deque([start]), set()
        while waiting and len((now := waiting.popleft()).added) < self.par:
            for request in self._options(start):
                if request.at in now.offline:
                    yield (then := now.after(now.session.request(request.at, request.to)))
                    moment = then.moment
                    if (state := (*sorted(moment.taxis), *sorted(then.offline), moment.cost)) not in seen:
                        seen.add(state)
                        waiting.append(then)

    def _patterns(self, start: Attempt) -> Iterator[Attempt]:
        """Short patterns first, each as it is and then repeated."""
        count, options = len(start.session.requests), self._options(start)
        for length in range(1, self.par + 1):
            for pattern in product(options, repeat=length):
                for size in sorted({length, min(self.par, 6 * length)}):
                    yield start.after(start.session.splice(count, count, islice(cycle(pattern), size)))
