"""Who moves in a small step, in which layer, and what the HST's Ψ makes of it."""

from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.paper.s4_hsts import hst_ratio


class Mover(NamedTuple):
    taxi: int
    inward: bool
    layer: int
    rank: int

    @property
    def way(self) -> str:
        return "in" if self.inward else "out"

    @property
    def saves(self) -> int:
        rate = hst_ratio(self.rank, self.layer)
        return rate if self.inward else -rate


def movers(now: Attempt) -> list[Mover]:
    """Of the step that led here. Ranks are taken halfway through it, which fits both its ends."""
    tree, found = now.session.tree, now.inspection
    places = zip(now.earlier.moment.taxis, now.moment.taxis, strict=True)
    depths = {taxi: sum(map(tree.weighted_depth, ends)) for taxi, ends in enumerate(places, 1)}
    ranking = sorted(depths, key=lambda taxi: -depths[taxi])
    return [
        Mover(one.taxi, one.up, tree.depth - found.tree.level[one.edge], ranking.index(one.taxi))
        for one in sorted(found.crossings)
    ]
