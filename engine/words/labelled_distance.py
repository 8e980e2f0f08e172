"""A distance that says whose it is and in which metric, so that no view can leave that out."""

from typing import NamedTuple

from dctaxi.engine.model.metric import measure_name
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, equals, measured, short

DOUBLE_COVERAGE = "DoubleCoverage"


class Distance(NamedTuple):
    whose: str
    value: Exact
    metric: str
    """Empty where the session has only the tree's own units."""
    unit: str = ""

    @property
    def label(self) -> str:
        return f"{self.whose} {self.metric}".strip()

    def amount(self, width: int = 60) -> str:
        in_full = measured(self.value)
        return (in_full if len(in_full) <= width else short(self.value, width)) + self.unit

    def __str__(self) -> str:
        return f"{self.amount(9)} {self.metric}".strip()


def has_two_scales(session: Session) -> bool:
    return session.metric is not None or session.unit != 1


def on_the_tree(session: Session, whose: str, units: Exact) -> Distance:
    """In the tree's units, as the proof counts."""
    return Distance(whose, units, "in tree units" if has_two_scales(session) else "")


def scaled_to_real(session: Session, whose: str, units: Exact) -> Distance:
    """Still along the tree, in the user's own measure."""
    return Distance(whose, units * session.unit, "along the tree", measure_name(session.metric))


def really_driven(session: Session, whose: str, metric_units: int) -> Distance:
    assert session.metric is not None
    value = metric_units * session.metric.unit
    return Distance(whose, value, "in the real metric", measure_name(session.metric))


def unit_note(session: Session) -> str:
    """What one of the tree's units is worth, or nothing if it is just 1."""
    if not has_two_scales(session):
        return ""
    in_full = measured(session.unit)
    worth = f"= {in_full}" if len(in_full) <= 12 else equals(session.unit, 9)
    return f"1 tree unit {worth}{measure_name(session.metric)}"
