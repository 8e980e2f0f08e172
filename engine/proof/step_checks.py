"""Checking the inequality over a phase, in runs of equal steps."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.phases import Phase
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.potentials import Changes
from dctaxi.engine.proof.run_slopes import overlay
from dctaxi.engine.proof.slopes import Gains


class Check(NamedTuple):
    """One instance of the inequality `charged + potential_change ≤ factor · dual_change`."""

    charged: int
    potential_change: Exact
    dual_change: int
    slack: Exact
    holds: bool
    """Also false for a relocation that changes Ψ, and for a slope outside its band."""


class Piece(NamedTuple):
    """Consecutive events of one phase that are all alike."""

    first: int
    """The position after the first of them."""
    events: int
    phase: Phase
    potential_change: Exact
    dual_change: int
    """Under the phase grain, a phase's whole gain comes with its last step."""
    check: Check


class Checker:
    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._out_of_band: set[int] = set()
        self.violation: int | None = None
        """The first position at which a check fails, if any."""

    def check(self, charged: int, change: Exact, gain: int, sound: bool = True) -> Check:
        """The fast form of the paper's inequalities (15) and (22)."""
        slack = self._analysis.factor * gain - charged - change
        return Check(charged, change, gain, slack, sound and slack >= 0)

    def pieces(self, start: int, phase: Phase, changes: Changes, gains: Gains) -> Iterator[Piece]:
        """The phase that begins at a position, checked."""
        _, steps, ups, down = phase
        charged = len(ups) + bool(steps and down and not self._analysis.upward)
        sound = start not in self._out_of_band and (steps > 0 or not total(changes))
        whole = None
        if self._analysis.grain == "phase" and steps > 1:
            whole = self.check(charged * steps, total(changes), int(total(gains)), sound)
            gains = [*gains, (steps - 1, 0)]
        both: Sequence[Changes] = [changes, gains[::-1]]
        for count, (change, gain) in overlay(both):
            check = whole or self.check(charged, change, int(gain), sound)
            yield Piece(start + 1, count, phase, change, int(gain), check)
            start += count

    def review(
        self, start: int, phases: list[Phase], changes: list[Changes], gains: list[Gains]
    ) -> tuple[Exact, int]:
        """Check consecutive phases, and give their ΔΨ and ΔD. A hot loop; `pieces` is the plain one."""
        analysis = self._analysis
        factor, upward, by_step = analysis.factor, analysis.upward, analysis.grain == "step"
        changed: Exact = 0
        gained = 0
        for phase, its_changes, its_gains in zip(phases, changes, gains, strict=True):
            _, steps, ups, down = phase
            (_, most), (_, least) = its_changes[-1], its_gains[-1]
            for count, change in its_changes:
                changed += count * change
                most = change if change > most else most
            for count, gain in its_gains:
                gained += gain if count == 1 else count * gain  # Even times 1, a huge number is copied.
                least = gain if gain < least else least
            charged = len(ups) + (not upward and down is not None)
            # The worst ΔΨ against the worst ΔD settles nearly every phase without a look at its steps.
            paid = factor * least if upward else least
            if not ((charged + most) * (1 if by_step else steps) <= paid if steps else most == 0):
                for piece in self.pieces(start, phase, its_changes, its_gains):
                    if not piece.check.holds:
                        self.fail(piece.first)
            start += steps or 1
        return changed, gained

    def out_of_band(self, start: int) -> None:
        """A slope left its band in the phase that begins at this position."""
        self._out_of_band.add(start)
        self.fail(start + 1)

    def fail(self, position: int) -> None:
        self.violation = min(position, self.violation or position)


def total(runs: Changes) -> Exact:
    return sum(count * each for count, each in runs)
