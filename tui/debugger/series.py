"""Cost, Ψ and D over a run of requests, for the charts."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Mark
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.run_slopes import overlay
from dctaxi.tui.drawing.charts import shares

DETAILED_BLOCKS = 6
SHORT_RUN, WINDOW, STRIDE = 160, 8, 4
"""A session of more events than SHORT_RUN is seen through a window of requests, which moves in strides."""


class Reading(NamedTuple):
    position: int
    step: int
    cost: int
    charged: int
    """The part of the cost that the proof pays for."""
    potential: Exact
    dual: int


def window(tape: Tape, request: int) -> range:
    """The indexes of the requests around this one."""
    count = len(tape.session.requests)
    if tape.end <= SHORT_RUN:
        return range(count)
    first = max(min((request - 3) // STRIDE * STRIDE, count - WINDOW), 0)
    return range(first, min(first + WINDOW, count))


class Series:
    """Every change of course over a few blocks; over many, the totals between them."""

    def __init__(self, ledger: Ledger, requests: range, progress: Progress) -> None:
        tape, self._ledger, self.requests = ledger.tape, ledger, requests
        first, last = (tape.totals_after(served).position for served in (requests.start, requests.stop))
        places = range(tape.block_of(first + 1), min(tape.block_of(last) + 1, len(tape.blocks)))
        if len(places) > DETAILED_BLOCKS:
            self.readings = [self._at_start_of(place) for place in range(places.start, places.stop + 1)]
        else:
            found = (reading for place in places for reading in self._within(place, last, progress))
            self.readings = [reading for reading in found if reading.position >= first] or [
                self._at_start_of(0)
            ]
        self._positions = [reading.position for reading in self.readings]
        self._values: dict[str, list[Exact]] = {}
        self._columns: dict[tuple[str, int, Exact, Exact], list[float]] = {}

    def _at_start_of(self, place: int) -> Reading:
        ledger, blocks = self._ledger, self._ledger.tape.blocks
        mark = blocks[place - 1].end if place else Mark(0, 0, 0, 0, 0, ())
        cost = mark.cost_up + mark.cost_down
        charged = mark.cost_up if ledger.analysis.upward else cost
        return Reading(mark.position, mark.step, cost, charged, ledger.potentials[place], ledger.duals[place])

    def _within(self, place: int, last: int, progress: Progress) -> Iterator[Reading]:
        ledger, block = self._ledger, self._ledger.tape.blocks[place]
        analysis, phases = ledger.analysis, block.phases()
        yield (start := self._at_start_of(place))
        position, step, cost, charged, potential, dual = start
        all_changes = analysis.potential.changes(block.start.points, phases)
        for (_, steps, ups, down), changes, gains in zip(
            phases, all_changes, ledger.gains(place, progress), strict=True
        ):
            if position >= last:
                return
            driving = len(ups) + 1 if steps and down else len(ups)
            runs: list[tuple[int, Exact, Exact]]
            if analysis.grain == "phase" or analysis.name == "tree":  # Only whole phases, which is quicker.
                runs = [(steps or 1, sum(n * x for n, x in changes), sum(n * x for n, x in gains))]
            else:
                runs = [(n, n * change, n * gain) for n, (change, gain) in overlay([changes, gains[::-1]])]
            for events, changed, gained in runs:
                position, step = position + events, step + events if steps else step
                cost, charged = (
                    cost + events * driving,
                    charged + events * (len(ups) if analysis.upward else driving),
                )
                potential, dual = potential + changed, dual + int(gained)
                yield Reading(position, step, cost, charged, potential, dual)

    def values(self, figure: str) -> list[Exact]:
        """A field of Reading; or, counted from the first reading, "spent" or the "budget" for it."""
        if figure in ("spent", "budget") and figure not in self._values:
            pairs = [self.since_start(reading.charged, self._budget(reading)) for reading in self.readings]
            self._values["spent"], self._values["budget"] = map(list, zip(*pairs, strict=True))
        elif figure not in self._values:
            self._values[figure] = [getattr(reading, figure) for reading in self.readings]
        return self._values[figure]

    def _budget(self, reading: Reading) -> Exact:
        """What the proof has earned and not saved."""
        return self._ledger.analysis.factor * reading.dual - (reading.potential - self._ledger.potentials[0])

    def since_start(self, spent: int, budget: Exact) -> tuple[Exact, Exact]:
        return spent - self.readings[0].charged, budget - self._budget(self.readings[0])

    def column_of(self, position: int, width: int) -> int:
        first, last = self._positions[0], self._positions[-1]
        return min(max((position - first) * (width - 1) // max(last - first, 1), 0), width - 1)

    def heights(self, figure: str, width: int, low: Exact, high: Exact) -> list[float]:
        """From 0 at `low` to 1 at `high`, for evenly spaced times."""
        if (key := (figure, width, low, high)) not in self._columns:
            positions, values, gaps, found = self._positions, self.values(figure), max(width - 1, 1), []
            for column in range(width):
                time = positions[0] * gaps + column * (positions[-1] - positions[0])
                later = bisect_left(positions, -(-time // gaps))
                earlier = max(later - 1, 0)
                start, stop = shares([values[earlier], values[later]], low, high)
                gap = max(positions[later] - positions[earlier], 1) * gaps
                found.append(start + (stop - start) * (time - positions[earlier] * gaps) / gap)
            self._columns[key] = found
        return self._columns[key]

    def limits(self, figure: str) -> tuple[Exact, Exact]:
        if (key := f"limits of {figure}") not in self._values:
            self._values[key] = [min(self.values(figure)), max(self.values(figure))]
        low, high = self._values[key]
        return low, high
