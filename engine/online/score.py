"""DoubleCoverage against the optimum, over whole requests only: so far, and on the last lap."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.model.laps import LONGEST_LAP, lap_lengths
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import event_of

MOST_ROUNDS = 4


class Lap(NamedTuple):
    length: int
    cost: int
    added: int | None
    """What it adds to OPT; None until that is solved."""
    settled: bool
    """Whether DoubleCoverage's taxis end it where they began it, and OPT grew as much in the lap before."""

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
        return [self.served - laps * self.lap.length for laps in range(3)] if self.lap else [self.served]


def score(tape: Tape, served: int, optimum_of: Callable[[int], int | None]) -> Score:
    """`optimum_of` gives OPT for so many requests, or None if it is not known.

    Where the taxis come back only after several rounds of the pattern, those rounds are the lap.
    """
    cost, best, laps = tape.totals_after(served).cost, optimum_of(served), list[Lap]()
    for length in lap_lengths(tape.session.requests, served)[:MOST_ROUNDS]:
        back = _placement(tape, served) == _placement(tape, served - length)
        if laps and not back:
            continue
        earlier, earliest = optimum_of(served - length), optimum_of(served - 2 * length)
        lap = Lap(length, cost - tape.totals_after(served - length).cost, None, False)
        if best is None or earlier is None or earliest is None:
            return Score(served, cost, best, lap)
        laps.append(lap._replace(added=best - earlier, settled=back and best - earlier == earlier - earliest))
        if laps[-1].settled:
            return Score(served, cost, best, laps[-1])
    return Score(served, cost, best, next(iter(laps), None))


def likely_lap(tape: Tape) -> int:
    """The pattern that the session ends in; or else the last requests that cost something and bring the
    taxis back; or else as many as a lap may have."""
    count = tape.served
    if lengths := lap_lengths(tape.session.requests, count):
        return lengths.start
    here = _placement(tape, count)
    for length in range(1, min(count, 24) + 1):
        if tape.totals_after(count - length).cost < tape.cost and _placement(tape, count - length) == here:
            return length
    return min(count, LONGEST_LAP)


def _placement(tape: Tape, served: int) -> list[int]:
    return sorted(event_of(tape.at(tape.totals_after(served).position)).after)
