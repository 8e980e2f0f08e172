"""What testing a potential finds."""

from dataclasses import dataclass

from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact


@dataclass(frozen=True)
class PotentialCheck:
    """Either the least `c` that works, or the `failure` and a shortest `counterexample`."""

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
