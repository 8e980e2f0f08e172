"""What testing a potential finds."""

from dataclasses import dataclass

from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact


@dataclass(frozen=True)
class PotentialCheck:
    """Either the least `c` that works, or the `failure` and a shortest `counterexample`. True if it holds."""

    configurations: int
    c: Exact | None = None
    failure: str | None = None
    counterexample: Session | None = None
    upward_only: bool = False
    """Whether `c` bounds only the upward cost here, and so is no competitive ratio."""
    scale: Exact | None = None
    """For a potential over both fleets, the multiple of it that proves `c`."""
    both_fleets: bool = False
    """Whether the test was the classical one, and not Observation 10."""
    merged: bool = False
    """Whether configurations that differ only in the taxis' numbers were counted as one."""
    algorithm: str = "double_coverage"
    """Whose costs were checked."""
    in_expectation: bool = False
    assumes_symmetry: bool = False
    """Whether the merging rests on a `symmetric = True` of yours, which was not checked."""

    @property
    def holds(self) -> bool:
        return self.counterexample is None

    @property
    def ratio_at_most(self) -> Exact | None:
        """The competitive ratio that is proved, if one is."""
        return None if self.upward_only else self.c

    def __bool__(self) -> bool:
        return self.holds
