"""What the charts hold: the cost, Ψ, D and the proof's two sides, at evenly spaced small steps."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.phases import Phase
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.ledger import Ledger

SAMPLES = 240
"""A history of more steps than this is read at so many of them."""
QUICK_BLOCKS = 6
SHORT_RUN, WINDOW, STRIDE = 160, 8, 4
"""A session of more events than SHORT_RUN is seen through a window of requests, which moves in strides."""
Runs = Sequence[tuple[int, Exact]]


class Reading(NamedTuple):
    """The exact figures at one position. Under the phase grain, the last two take the phase whole."""

    position: int
    step: int
    cost: int
    potential: Exact
    dual: Exact
    spent: int
    """The part of the cost that the proof pays for, since the history began."""
    budget: Exact
    """What the proof has earned and not saved since then."""


def window(tape: Tape, request: int) -> range:
    """The indexes of the requests around this one."""
    count = len(tape.session.requests)
    if tape.end <= SHORT_RUN:
        return range(count)
    first = max(min((request - 3) // STRIDE * STRIDE, count - WINDOW), 0)
    return range(first, min(first + WINDOW, count))


def spread(place: int, places: int, onto: int) -> int:
    """The nearest of 0, …, `onto` to where a place of 0, …, `places` falls."""
    return (2 * place * onto + places) // (2 * places) if places else 0


class History:
    """A ride takes no step, so a step is read after the rides that follow it."""

    def __init__(self, ledger: Ledger, requests: range, progress: Progress) -> None:
        self._ledger, self._analysis, self.requests = ledger, ledger.analysis, requests
        tape = ledger.tape
        first, last = (
            tape.at(tape.totals_after(served).position) for served in (requests.start, requests.stop)
        )
        self.first_step, self.last_step = first.step, last.step
        self._positions = range(first.position, last.position + 1)
        self._origin = self._at_start_of(0)
        self.readings = [self._since_origin(reading) for reading in self._read(progress)]
        self._columns: dict[int, list[Reading]] = {}

    @property
    def legend(self) -> tuple[str, str]:
        """What `spent` and `budget` are called."""
        return ("inward cost", "budget c·D − ΔΨ") if self._analysis.upward else ("cost", "budget D")

    @property
    def failure(self) -> int | None:
        """The step at or after which a check first fails, if that is within this history."""
        position = self._ledger.violation
        within = position is not None and position in self._positions[1:]
        return self._ledger.tape.at(position).step if position and within else None

    def values(self, figure: str) -> list[Exact]:
        return [getattr(reading, figure) for reading in self.readings]

    def present(self, frame: Frame) -> Reading:
        moment, total = frame.moment, frame.total
        figures = (moment.cost, frame.potential, frame.dual, total.charged, total.charged + total.slack)
        return self._since_origin(Reading(moment.position, moment.step, *figures))

    def column_of(self, step: int, width: int) -> int:
        return spread(step - self.first_step, self.last_step - self.first_step, width - 1)

    def columns(self, width: int, present: Reading) -> list[Reading]:
        """For each column, the reading nearest to its step. The present one stands for its own step."""
        if width not in self._columns:
            span = self.last_step - self.first_step
            steps = (self.first_step + spread(x, width - 1, span) for x in range(width))
            self._columns[width] = list(map(self._nearest, steps))
        here = self.column_of(present.step, width)
        return [
            present if x == here or not _on_its_side(reading.step - present.step, x - here) else reading
            for x, reading in enumerate(self._columns[width])
        ]

    def _nearest(self, step: int) -> Reading:
        later = bisect_left(self.readings, step, key=lambda reading: reading.step)
        return min(self.readings[max(later - 1, 0) : later + 1], key=lambda near: abs(near.step - step))

    def _since_origin(self, reading: Reading) -> Reading:
        return Reading(*reading[:5], reading.spent - self._origin.spent, reading.budget - self._origin.budget)

    def _read(self, progress: Progress) -> Iterator[Reading]:
        """A block shorter than the gap between two samples is not opened: its start stands for it."""
        tape, span = self._ledger.tape, self.last_step - self.first_step
        wanted = sorted({self.first_step + spread(n, SAMPLES, span) for n in range(SAMPLES + 1)})
        if not tape.blocks:
            yield self._origin
            return
        first, last = tape.block_of(self._positions[0]), tape.block_of(self._positions[-1])
        holding = (
            bisect_left(tape.blocks, step + 1, key=lambda block: block.end.step) for step in wanted[:-1]
        )
        places = sorted({first, *holding, last})
        for done, place in enumerate(places, 1):
            if done % QUICK_BLOCKS == 0:
                progress("reading the history", done, len(places))
            block = tape.blocks[place]
            if first < place < last and (block.end.step - block.start.step) * SAMPLES < span:
                yield self._at_start_of(place)
            else:
                yield from self._within(place, wanted, progress)

    def _at_start_of(self, place: int) -> Reading:
        ledger, analysis = self._ledger, self._analysis
        potential, dual = ledger.potentials[place], ledger.duals[place]
        if not place:
            return Reading(0, 0, 0, potential, 0, 0, 0)
        mark = ledger.tape.blocks[place].start
        cost, budget = (
            mark.cost_up + mark.cost_down,
            analysis.factor * dual - potential + ledger.potentials[0],
        )
        return Reading(
            mark.position, mark.step, cost, potential, dual, mark.cost_up if analysis.upward else cost, budget
        )

    def _within(self, place: int, wanted: list[int], progress: Progress) -> Iterator[Reading]:
        block, here = self._ledger.tape.blocks[place], self._at_start_of(place)
        phases = block.phases()
        all_changes = self._analysis.potential.changes(block.start.points, phases)
        for phase, changes, gains in zip(
            phases, all_changes, self._ledger.gains(place, progress), strict=True
        ):
            if here.position == self._positions[-1]:
                break
            _, steps, _, _ = phase
            for step in wanted[bisect_left(wanted, here.step) : bisect_left(wanted, here.step + steps)]:
                yield self._after(here, step - here.step, phase, changes, gains) if step > here.step else here
            here = self._after(here, steps or 1, phase, changes, gains)
            if here.position == self._positions[0]:
                self._origin = here
        if here.position == self._positions[-1]:
            yield here

    def _after(self, start: Reading, events: int, phase: Phase, changes: Runs, gains: Runs) -> Reading:
        """So many events into a phase. Its gains come last first."""
        analysis, (_, steps, ups, down) = self._analysis, phase
        driving = len(ups) + 1 if steps and down else len(ups)
        checked = steps if analysis.grain == "phase" and steps else events
        gained = _sum_of_first(gains[::-1], checked)
        return Reading(
            start.position + events,
            start.step + min(events, steps),
            start.cost + events * driving,
            start.potential + _sum_of_first(changes, events),
            start.dual + gained if checked == events else start.dual,
            start.spent + checked * (len(ups) if analysis.upward else driving),
            start.budget + analysis.factor * gained - _sum_of_first(changes, checked),
        )


def _on_its_side(steps_later: int, columns_later: int) -> bool:
    return steps_later > 0 if columns_later > 0 else steps_later < 0


def _sum_of_first(runs: Runs, events: int) -> Exact:
    total: Exact = 0
    for count, each in runs:
        total += min(count, events) * each
        if (events := events - count) <= 0:
            break
    return total
