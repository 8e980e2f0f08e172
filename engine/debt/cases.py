"""The three cases in which a small step keeps cost + ΔΦ ≤ 0."""

from collections.abc import Sequence
from enum import IntEnum

from dctaxi.engine.debt.debts import stretches
from dctaxi.engine.model.tree import Point, Tree


class Case(IntEnum):
    ALL_IN = 1
    """No taxi drives out. One repays a drive in, which covers all k moves and the others' new debts."""
    OUT_UNOWED = 2
    """A taxi drives out where that is not owed. One below it repays a dearer drive in."""
    OUT_OWED = 3
    """A taxi drives out where that is owed. Its strand's price covers the few that it can drag along."""


def case_of(tree: Tree, online: Sequence[Point], offline: Sequence[Point], descent: Point | None) -> Case:
    """The fleets are those before the step, and `descent` is where the taxi of B ends it, if there is one."""
    if descent is None:
        return Case.ALL_IN
    parts = stretches(tree, online, offline).get(descent.vertex, [])
    is_owed = any(part.f < 0 and part.start <= descent.above < part.start + part.length for part in parts)
    return Case.OUT_OWED if is_owed else Case.OUT_UNOWED
