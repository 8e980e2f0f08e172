"""One step back in time, by one rule on slopes. It covers Lemma 9 and both cases of §5.1."""

from collections.abc import Sequence
from typing import NamedTuple


class Crossing(NamedTuple):
    """The unit edge that a mover crosses, just after the step. Under the phase grain, sums over a phase."""

    taxi: int
    up: bool
    edge: int
    slope: int
    """The altitude of its lower end less that of its upper end."""
    bottom: int
    top: int
    """The slope's band is [bottom, top]: [0, 1] in §4, and [m_i, M_i] in §5.1."""

    @property
    def slack(self) -> int:
        """How far the pickup's side can sink before the slope leaves its band."""
        return self.top - self.slope if self.up else self.slope - self.bottom


class ReverseStep(NamedTuple):
    delta: int
    """δ: the pickup's component is this much lower before the step than after it."""
    earlier_slopes: list[int]
    taxi_rises: list[int]
    """For each mover, its altitude after the step less its altitude before."""

    @property
    def dual_change(self) -> int:
        """ΔD = the pickup's rise − Σ the taxis' rises."""
        return self.delta - sum(self.taxi_rises)


def reverse_step(crossings: Sequence[Crossing]) -> ReverseStep:
    """Cut the crossed edges, and lower the part that holds the pickup as far as every band allows."""
    delta = min((crossing.slack for crossing in crossings), default=0)
    earlier_slopes = [c.slope + delta if c.up else c.slope - delta for c in crossings]
    # A mover starts outside that part, where nothing changes, and ends one slope away.
    taxi_rises = [-c.slope if c.up else c.slope for c in crossings]
    return ReverseStep(delta, earlier_slopes, taxi_rises)
