"""What the charts hold for a proof over both fleets. The offline driving takes the dual's place."""

from collections.abc import Iterator
from typing import NamedTuple

from dctaxi.engine.both_fleets.fleet_ledger import Balance, FleetLedger, Violation
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.pictures.history import SAMPLES, History, Reading, spread
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.ledger import Ledger

QUICK_READINGS = 8


class Span(NamedTuple):
    fleets: FleetLedger
    requests: range
    violation: Violation | None


class FleetHistory(History):
    """A step is read after the rides and the offline moves that follow it."""

    def __init__(self, ledger: Ledger, span: Span, progress: Progress) -> None:
        self._fleets, self._violation = span.fleets, span.violation
        super().__init__(ledger, span.requests, progress)

    @property
    def legend(self) -> tuple[str, str]:
        return "cost", "budget c·drive − ΔΦ"

    @property
    def failure(self) -> int | None:
        if self._violation and self._violation.position in self._positions[1:]:
            return self._fleets.tape.at(self._violation.position).step
        return None

    def reading(self, moment: Moment, total: Balance) -> Reading:
        return self._since_origin(self._reading(moment, total))

    def _reading(self, moment: Moment, total: Balance) -> Reading:
        potential, budget = self._fleets.start + total.change, total.cost + total.slack
        return Reading(moment.position, moment.step, total.cost, potential, total.drive, total.cost, budget)

    def _at(self, position: int, after_move: bool = False) -> Reading:
        moment = self._fleets.tape.at(position)
        return self._reading(
            moment, self._fleets.total_at(moment, after_move and self._fleets.moves_next(moment))
        )

    def _read(self, progress: Progress) -> Iterator[Reading]:
        self._origin, span = self._at(self._positions[0]), self.last_step - self.first_step
        steps = sorted({self.first_step + spread(n, SAMPLES, span) for n in range(SAMPLES + 1)})
        for done, step in enumerate(steps[:-1], 1):
            if done % QUICK_READINGS == 0 or span > QUICK_READINGS**2:  # Few are read while a key waits.
                progress("reading the history", done, len(steps))
            yield self._at(self._fleets.tape.position_of_step(step + 1) - 1, after_move=True)
        yield self._at(self._positions[-1])
