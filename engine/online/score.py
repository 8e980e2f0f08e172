"""DoubleCoverage against the optimum, over whole requests only: so far, and on the last lap."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.model.laps import LONGEST_LAP, lap_length
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import event_of


class Lap(NamedTuple):
    length: int
    cost: int
    added: int | None
    """What it adds to OPT; None until that is solved."""
    settled: bool
    """Whether DoubleCoverage's taxis end it where they began it, so that every later lap costs the same."""

    @property
    def ratio(self) -> Fraction | None:
        return Fraction(self.cost, self.added) if self.added else None


class Score(NamedTuple):
    served: int
    cost: int
    optimum: int | None
    lap: Lap | None

    @property
    def ratio(self) -> Fraction | None:
        return Fraction(self.cost, self.optimum) if self.optimum else None

    @property
    def prefixes(self) -> list[int]:
        """The numbers of requests whose OPT it needs."""
        return [self.served, *([self.served - self.lap.length] if self.lap else [])]


def score(tape: Tape, served: int, optimum_of: Callable[[int], int | None]) -> Score:
    """`optimum_of` gives OPT for so many requests, or None if it is not known."""
    cost, best, lap = tape.totals_after(served).cost, optimum_of(served), None
    if length := lap_length(tape.session.requests, served):
        earlier = optimum_of(served - length)
        added = None if best is None or earlier is None else best - earlier
        settled = _placement(tape, served) == _placement(tape, served - length)
        lap = Lap(length, cost - tape.totals_after(served - length).cost, added, settled)
    return Score(served, cost, best, lap)


def likely_lap(tape: Tape) -> int:
    """The pattern that the session ends in; or else the last requests that cost something and bring the
    taxis back; or else as many as a lap may have."""
    count = tape.served
    if length := lap_length(tape.session.requests, count):
        return length
    here = _placement(tape, count)
    for length in range(1, min(count, 24) + 1):
        if tape.totals_after(count - length).cost < tape.cost and _placement(tape, count - length) == here:
            return length
    return min(count, LONGEST_LAP)


def _placement(tape: Tape, served: int) -> list[int]:
    return sorted(event_of(tape.at(tape.totals_after(served).position)).after)
