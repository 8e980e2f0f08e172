"""The inequality that each small step must keep, as a line of an account."""

from typing import NamedTuple

from dctaxi.engine.numbers import Exact


class Account(NamedTuple):
    income: Exact
    spent: int
    saved: Exact

    @property
    def left_over(self) -> Exact:
        """The inequality says that this is at least 0."""
        return self.income - self.spent - self.saved


def upward_inequality(climbed: int, potential_change: Exact, c: Exact, dual_change: int) -> Account:
    """§4: |U| + ΔΨ ≤ c·ΔD."""
    return Account(income=c * dual_change, spent=climbed, saved=potential_change)


def tree_inequality(driven: int, dual_change: int) -> Account:
    """§5.1: |U| + |B| ≤ ΔD."""
    return Account(income=dual_change, spent=driven, saved=0)
