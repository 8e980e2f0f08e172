"""Cost, Ψ and D over the whole session, for the charts."""

from bisect import bisect_left

from dctaxi.engine.numbers import Exact
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.tui.drawing.charts import shares

DETAILED_BLOCKS = 24
COST, POTENTIAL, DUAL = range(3)


class Series:
    """Every change of course in a short session; in a long one, the totals between blocks."""

    def __init__(self, ledger: Ledger, progress: Progress) -> None:
        blocks = ledger.tape.blocks
        self._positions = [0]
        self._values: list[tuple[Exact, Exact, Exact]] = [(0, ledger.potentials[0], 0)]
        self._columns: dict[tuple[int, int], list[float]] = {}
        for place, block in enumerate(blocks):
            if len(blocks) > DETAILED_BLOCKS:
                cost = block.end.cost_up + block.end.cost_down
                self._positions.append(block.end.position)
                self._values.append((cost, ledger.potentials[place + 1], ledger.duals[place + 1]))
                continue
            for first, events, (_, steps, ups, down), change, gain, _ in ledger.pieces(place, progress):
                paid, potential, dual = self._values[-1]
                paid += events * (len(ups) + bool(steps and down))
                self._positions.append(first + events - 1)
                self._values.append((paid, potential + events * change, dual + events * gain))
        self.ranges = [(min(values), max(values)) for values in zip(*self._values, strict=True)]

    def column_of(self, position: int, width: int) -> int:
        return min(position * (width - 1) // max(self._positions[-1], 1), width - 1)

    def columns(self, which: int, width: int) -> list[float]:
        """Heights from 0 to 1. A column shows the first position that is not left of it."""
        if (which, width) not in self._columns:
            end, (low, high), heights = self._positions[-1], self.ranges[which], []
            for column in range(width):
                position = -(-column * end // max(width - 1, 1))
                later = bisect_left(self._positions, position)
                earlier = max(later - 1, 0)
                start, stop = shares([self._values[earlier][which], self._values[later][which]], low, high)
                gap = self._positions[later] - self._positions[earlier]
                heights.append(start + (stop - start) * (position - self._positions[earlier]) / max(gap, 1))
            self._columns[which, width] = heights
        return self._columns[which, width]
