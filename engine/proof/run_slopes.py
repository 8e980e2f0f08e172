"""The fast form of `slope_rule.reverse_step` on long edges, whose slopes are kept as runs of equal values."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.online.phases import Phase
from dctaxi.engine.proof.analysis import Bands
from dctaxi.engine.proof.slopes import Gains, Slopes

MAX_RUNS = 2_000
Runs = list[tuple[int, int]]
"""(unit edges, slope)."""
Value = TypeVar("Value")


def overlay(lists: Sequence[Sequence[tuple[int, Value]]]) -> Iterator[tuple[int, list[Value]]]:
    """Several run lists of one total length, cut so that all are constant on each piece."""
    if all(len(runs) == 1 for runs in lists):
        ((count, _),) = lists[-1]
        yield count, [value for ((_, value),) in lists]
        return
    rests = list(map(iter, lists))
    firsts = list(map(next, rests))
    ends, values = [count for count, _ in firsts], [value for _, value in firsts]
    done = 0
    while True:
        end = min(ends)
        yield end - done, values.copy()
        done = end
        for which, rest in enumerate(rests):
            if ends[which] == end:
                if (run := next(rest, None)) is None:
                    return
                count, values[which] = run
                ends[which] += count


class Stretch(NamedTuple):
    """What one mover crosses in a phase, seen as a climb: for B, slopes and band are negated."""

    edge: int
    sign: int
    bottom: int
    top: int
    higher: Runs
    crossed: Runs
    """In the order in which reverse time meets them."""
    lower: Runs


class RunSlopes(Slopes):
    """The step grain: the paper's rule, applied to many equal small steps at once."""

    def __init__(self, tree: Preorder, bands: Bands) -> None:
        super().__init__(tree, bands)
        self._slopes: dict[int, Runs] = {}
        """Top down. A list is replaced, never changed, so copies can share it."""

    def rewind(self, phase: Phase) -> Gains:
        _, steps, ups, down = phase
        stretches = [self._stretch(edge, unit - steps + 1, unit, 1) for unit, _, edge in ups]
        if down:
            unit, _, edge = down
            stretches.append(self._stretch(edge, unit, unit + steps - 1, -1))
        gains, lowered, results = self._lower(stretches, steps)
        for stretch, result in zip(stretches, results, strict=True):
            self._store(stretch, result)
        if not down:
            self.root -= lowered
        return gains

    def _lower(self, stretches: list[Stretch], steps: int) -> tuple[Gains, int, list[Runs]]:
        """The gains, the sum of δ, and each stretch's new slopes."""
        gains, lowered = [], 0
        results: list[Runs] = [[] for _ in stretches]
        for count, slopes in overlay([stretch.crossed for stretch in stretches]):
            delta = min([stretch.top - slope for stretch, slope in zip(stretches, slopes, strict=True)])
            self.feasible &= delta >= 0
            gains.append((count, delta + sum(slopes)))
            lowered += count * delta
            for result, slope in zip(results, slopes, strict=True):
                result.append((count, slope + delta))
        return gains, lowered, results

    def _cut(self, edge: int, first: int, last: int) -> tuple[Runs, Runs, Runs]:
        higher, inside, lower = [], [], []
        start = self.tree.top[edge] + 1
        for count, slope in self._slopes.get(edge) or [(self.tree.length[edge], 0)]:
            stop = start + count
            if start < first:
                higher.append((count if stop <= first else first - start, slope))
            if start <= last and stop > first:
                inside.append((min(stop, last + 1) - max(start, first), slope))
            if stop > last + 1:
                lower.append((count if start > last else stop - last - 1, slope))
            start = stop
        return higher, inside, lower

    def _stretch(self, edge: int, first: int, last: int, sign: int) -> Stretch:
        higher, crossed, lower = self._cut(edge, first, last)
        bottom, top = self.bands[edge]
        if sign < 0:
            bottom, top, crossed = -top, -bottom, _mirrored(crossed)
        return Stretch(edge, sign, bottom, top, higher, crossed, lower)

    def _store(self, stretch: Stretch, result: Runs) -> None:
        edge, sign, bottom, top, higher, crossed, lower = stretch
        for _, slope in crossed + result:
            if not bottom <= slope <= top:
                self.feasible = False
        merged: Runs = []
        for count, slope in higher + (result if sign > 0 else _mirrored(result)) + lower:
            if merged and merged[-1][1] == slope:
                merged[-1] = (merged[-1][0] + count, slope)
            elif count:
                merged.append((count, slope))
        self._slopes[edge] = merged
        self._check_size(merged)

    def _check_size(self, runs: Runs) -> None:
        if len(runs) > MAX_RUNS:
            raise TooLarge(
                f"the step grain cuts one edge's slopes into over {MAX_RUNS:,} pieces; use the phase grain"
            )

    def total(self, edge: int, first: int, last: int) -> int:
        _, inside, _ = self._cut(edge, first, last)
        return sum(count * slope for count, slope in inside)


class PhaseSlopes(RunSlopes):
    """The phase grain: the same rule on sums, with δ poured into each stretch. It gives one gain a phase."""

    def _lower(self, stretches: list[Stretch], steps: int) -> tuple[Gains, int, list[Runs]]:
        sums = [sum([count * slope for count, slope in stretch.crossed]) for stretch in stretches]
        delta = min([steps * stretch.top - total for stretch, total in zip(stretches, sums, strict=True)])
        self.feasible &= delta >= 0
        return [(1, delta + sum(sums))], delta, [_poured(s.crossed, s.top, delta) for s in stretches]

    def _check_size(self, runs: Runs) -> None:
        """Pouring adds at most three runs a phase and wipes out others, so there is no limit."""


def _mirrored(runs: Runs) -> Runs:
    return [(count, -slope) for count, slope in reversed(runs)]


def _poured(runs: Runs, top: int, amount: int) -> Runs:
    """Fill unit edges to the top of the band, in order, until the amount is used up."""
    result = []
    for count, slope in runs:
        room = top - slope
        if amount <= 0:
            result.append((count, slope))
        elif count * room <= amount:
            result.append((count, top))
            amount -= count * room
        else:
            full, rest = divmod(amount, room)
            result += [(full, top), (1, slope + rest), (count - full - 1, slope)]
            amount = 0
    return result
