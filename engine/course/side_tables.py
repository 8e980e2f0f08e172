"""The tables that a page may show beside its picture."""

from collections.abc import Callable
from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.lesson import Page
from dctaxi.engine.course.quantities import FIGURES, filled, shown
from dctaxi.engine.course.step_account import movers
from dctaxi.engine.numbers import counted, signed
from dctaxi.engine.paper.s4_hsts import hst_ratio
from dctaxi.engine.proof.inspection import blockers

Rows = list[tuple[str, str]]
"""Words at the left, and a value at the right."""


class Table(NamedTuple):
    title: str
    rows: Callable[[Page, Attempt], Rows]


def _with_those_waiting(moving: dict[int, tuple[str, str]], now: Attempt) -> Rows:
    waiting = blockers(now.inspection.tree, now.moment)
    rows = moving | {taxi: (f"[{taxi}] waits behind [{blocker}]", "") for taxi, blocker in waiting}
    return [rows[taxi] for taxi in sorted(rows)] or [("Nobody moves.", "")]


def _movers(page: Page, now: Attempt) -> Rows:
    layered = now.ledger.analysis.name == "hst"
    rows = {
        one.taxi: (f"[{one.taxi}] drives {one.way}", f"layer {one.layer}" if layered else "")
        for one in movers(now)
    }
    return _with_those_waiting(rows, now)


def _savings(page: Page, now: Attempt) -> Rows:
    rows = {
        one.taxi: (f"[{one.taxi}] {one.way}: rank {one.rank}, layer {one.layer}", signed(one.saves))
        for one in movers(now)
    }
    return _with_those_waiting(rows, now)


def _debts(page: Page, now: Attempt) -> Rows:
    rows = []
    for debt in now.debts():
        way = f"in from {debt.edge}" if debt.inward else f"out to {debt.edge}"
        rows.append((f"{counted(debt.units, 'unit')} {way}", f"level {debt.level}"))
    return sorted(rows) or [("Nothing is owed.", "")]


def _rates(page: Page, now: Attempt) -> Rows:
    ranks = range(now.session.k)
    rows = [("rank", "".join(f"{rank:>4}" for rank in ranks))]
    for layer in reversed(range(now.session.tree.depth)):
        rows.append((f"layer {layer}", "".join(f"{hst_ratio(rank, layer):>4}" for rank in ranks)))
    return rows


TABLES = {
    "score": Table(
        "Score", lambda page, now: [(FIGURES[name].label, shown(name, now)) for name in page.score]
    ),
    "board": Table("Keep in mind", lambda page, now: [(filled(row, now), "") for row in page.board]),
    "movers": Table("This step", _movers),
    "savings": Table("Savings in this step", _savings),
    "debts": Table("Debts", _debts),
    "rates": Table("Savings rates", _rates),
}
