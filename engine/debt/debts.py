"""Where two fleets differ, DoubleCoverage owes drives. Φ is what those debts are worth."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from dctaxi.engine.debt.prices import Prices, debt_prices
from dctaxi.engine.model.tree import Point, Tree, preorder


class Stretch(NamedTuple):
    """Consecutive units of one edge, with no taxi between them."""

    start: int
    """Its lower end, in units above the edge's lower vertex."""
    length: int
    f: int
    """Online taxis below it, less offline ones: f drives in are owed, or −f drives out."""


class Debt(NamedTuple):
    """One term of Φ."""

    edge: str
    """The vertex below the edge."""
    level: int
    rank: int | None
    """Of a strand owed outward, among its level's: the longest has 1. None if the debt is owed inward."""
    units: int
    price: int

    @property
    def inward(self) -> bool:
        return self.rank is None

    @property
    def value(self) -> int:
        return self.units * self.price


def stretches(tree: Tree, online: Sequence[Point], offline: Sequence[Point]) -> dict[str, list[Stretch]]:
    """Each edge's stretches with f ≠ 0. Only edges with a taxi or a debt on them are visited."""
    order = preorder(tree)
    arrivals: dict[int, list[tuple[int, int]]] = defaultdict(list)
    """For each edge, (units above its lower vertex, change of f there)."""
    for fleet, sign in ((online, 1), (offline, -1)):
        for vertex, above in fleet:
            arrivals[order.number[vertex]].append((above, sign))
    waiting = [-edge for edge in arrivals]  # Children have higher numbers, so they come first.
    heapify(waiting)
    found: dict[str, list[Stretch]] = defaultdict(list)
    while waiting and (edge := -heappop(waiting)):
        start = f = 0
        for above, change in [*sorted(arrivals[edge]), (order.length[edge], 0)]:
            if f and above > start:
                found[order.names[edge]].append(Stretch(start, above - start, f))
            start, f = above, f + change
        if f:
            if order.parent[edge] not in arrivals:
                heappush(waiting, -order.parent[edge])
            arrivals[order.parent[edge]].append((0, f))
    return dict(found)


def debts(
    tree: Tree, online: Sequence[Point], offline: Sequence[Point], prices: Prices | None = None
) -> Iterator[Debt]:
    """Φ = Σ f·in(level) over the units with f > 0, + Σ_h Σ_i out(i, h)·(the i-th longest strand of level h).

    Strand m of an edge is its units with f ≤ −m.
    """
    order, prices = preorder(tree), prices or debt_prices(len(online) or 1, tree.depth)
    strands: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for edge, parts in stretches(tree, online, offline).items():
        level = tree.depth - order.level[order.number[edge]]
        if units := sum(part.f * part.length for part in parts if part.f > 0):
            yield Debt(edge, level, None, units, prices.inward[level])
        for m in range(1, 1 - min(part.f for part in parts)):
            strands[level].append((sum(part.length for part in parts if part.f <= -m), edge))
    for level, of_level in strands.items():
        for rank, (units, edge) in enumerate(sorted(of_level, key=lambda strand: -strand[0]), 1):
            yield Debt(edge, level, rank, units, prices.outward[level][rank - 1])


def debt_potential(
    tree: Tree, online: Sequence[Point], offline: Sequence[Point], prices: Prices | None = None
) -> int:
    """Φ. It does not depend on the taxis' numbers."""
    return sum(debt.value for debt in debts(tree, online, offline, prices))
