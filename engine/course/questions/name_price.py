"""The learner prices the debts at a position. The session's later requests collect them, and are hidden."""

from dataclasses import dataclass, replace

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.progress import Progress


def _collected(now: Attempt) -> int:
    return now.after(now.given).moment.cost - now.origin.moment.cost


@dataclass(frozen=True)
class Price(Question):
    low: bool = False
    """Whether to ask for a price that is too low, and not for the least that is safe."""

    prompt = "Your price"
    controls = frozenset({Control.STEP})

    def validate(self, start: Attempt) -> None:
        """The debts' price is safe by their theorem, so a sequence that collects it shows it the least."""
        start, session = start.origin, start.given
        is_free = not any(request.adversary for request in session.requests[start.served :])
        if not (session.has_adversary and is_free) or Itinerary.of_adversary(session).void_at:
            raise DctaxiError("the adversary's taxis must move before this position, and then play for free")
        if start.served != start.moment.request or not start.debt():
            raise DctaxiError("it needs a position between two requests, with something owed")
        if _collected(start) != start.debt():
            raise DctaxiError(
                f"the debts are worth {start.debt()}, but the later requests collect {_collected(start)}"
            )

    def begun(self, start: Attempt) -> Attempt:
        origin = start.origin
        return replace(origin, session=origin.given.splice(origin.served, len(origin.given.requests)))

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        if character not in "0123456789" or len(now.typed) >= 6:
            return now
        return replace(self.begun(now), typed=now.typed + character, stake=None)

    def _bankrupted(self, now: Attempt) -> Attempt:
        """At the step that the price cannot pay for, with the requests up to there."""
        whole = replace(now.origin, stake=int(now.typed))
        end = whole.ledger.tape.end
        broke = next(step for step in map(whole.at, range(whole.position, end + 1)) if (step.purse or 0) < 0)
        return replace(broke, session=now.given.splice(broke.moment.request, len(now.given.requests)))

    def _is_too_low(self, now: Attempt) -> bool:
        return bool(now.typed) and int(now.typed) < _collected(now)

    def judge(self, now: Attempt) -> Verdict:
        if not now.typed:
            return Verdict(False, "Type a whole number first.")
        if self._is_too_low(now):
            played = some(self._bankrupted(now).session.requests[now.origin.served :], 12)
            return Verdict(
                self.low, f"{now.typed} goes bankrupt, by the free requests {played}.", Control.STEP
            )
        if int(now.typed) == _collected(now) and not self.low:
            return Verdict(True)
        cure = "Go lower." if self.low else "But a lower price is safe too."
        return Verdict(False, f"{now.typed} is safe: no sequence collects more. {cure}")

    def retried(self, now: Attempt) -> Attempt:
        return replace(self._bankrupted(now) if self._is_too_low(now) else now, typed="")

    def revealed(self, now: Attempt) -> Attempt:
        return self._bankrupted(now) if self.low else replace(now.origin, stake=int(now.typed))

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return replace(start, typed=str(_collected(start) - 1 if self.low else _collected(start)))
