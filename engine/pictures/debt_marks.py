"""Debts on a picture of the tree: each edge's owed stretches, and their prices."""

from collections.abc import Iterable

from dctaxi.engine.debt.debts import Debt, debts, stretches
from dctaxi.engine.debt.prices import Prices
from dctaxi.engine.numbers import short
from dctaxi.engine.online.algorithms.interface import Taxis
from dctaxi.engine.pictures.scene import MOST_WANTED, Note, Scene, Stretch

INWARD, OUTWARD = "potential", "dual"


def with_debts(scene: Scene, online: Taxis, offline: Taxis, prices: Prices | None = None) -> Scene:
    tree, number = scene.tree, scene.order.number
    by_edge: dict[int, list[Debt]] = {}
    for debt in debts(tree, online, offline, prices):
        by_edge.setdefault(number[debt.edge], []).append(debt)
    lit = []
    for edge, parts in stretches(tree, online, offline).items():
        for start, length, f in parts:
            stop = tree.length(edge) - start
            lit.append(Stretch(number[edge], stop - length, stop, INWARD if f > 0 else OUTWARD))
    return scene._replace(
        edge_notes={edge: _note(owed) for edge, owed in by_edge.items()},
        stretches=lit,
        wanted=tuple(dict.fromkeys([*scene.wanted, *list(by_edge)[:MOST_WANTED]])),
    )


def _note(owed: list[Debt]) -> Note:
    """Such as "in 15", or "out 2×5+3" for a strand of two units at 5 and one of one unit at 3."""
    inward, outward = [debt for debt in owed if debt.inward], [debt for debt in owed if not debt.inward]
    texts = [f"{way} {_priced(terms)}" for way, terms in (("in", inward), ("out", outward)) if terms]
    return Note(" ".join(texts), INWARD if inward else OUTWARD)


def _priced(terms: Iterable[Debt]) -> str:
    return "+".join(
        short(debt.price, 7) if debt.units == 1 else f"{short(debt.units, 7)}×{short(debt.price, 7)}"
        for debt in terms
    )
