"""Flow, of Coester and Koutsoupias: randomised and memoryless.

The tree is a network of resistors, with resistance = length. Ground each vertex that holds a taxi and send a
unit current in at the pickup. A taxi serves with a probability equal to its current, and no other moves.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd
from random import Random

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import simplest
from dctaxi.engine.online.algorithms.chance import RandomTaxi
from dctaxi.engine.online.algorithms.interface import Outcome, Taxis, Trial, sent


class Flow(RandomTaxi):
    name, label = "flow", "Flow"
    gist = "picks a taxi at random, favouring near ones"
    max_size = 10_000_000

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str, memory: None = None) -> list[Outcome]:
        shares = _shares(preorder(tree), [taxi.vertex for taxi in taxis], pickup)
        whole = sum(shares.values())
        return [
            Outcome(simplest(Fraction(share, whole)), sent(taxis, taxi, pickup))
            for taxi, share in shares.items()
        ]

    def weights(self, trial: Trial, places: Sequence[str], pickup: str) -> dict[int, int]:
        return _shares(preorder(trial.session.tree), places, pickup)

    def drawn(self, trial: Trial, places: Sequence[str], pickup: str, rng: Random) -> int:
        order = preorder(trial.session.tree)
        grounded = {order.number[place] for place in places}
        return places.index(order.names[_drawn(order, grounded, order.number[pickup], rng)])


def _shares(order: Preorder, places: Sequence[str], pickup: str) -> dict[int, int]:
    """By taxi. Of several on one vertex, the first."""
    vertices = [order.number[place] for place in places]
    found = currents(order, set(vertices), order.number[pickup])
    return {vertices.index(vertex): share for vertex, share in found.items()}


def _wires(order: Preorder, grounded: Collection[int], pickup: int) -> list[tuple[int, int, int]]:
    """(far end, near end, length) of each stretch between taxis, forks and the pickup, outermost first."""
    marked = sorted([*grounded, pickup])
    marked = sorted({*marked, *(order.lca(first, second) for first, second in pairwise(marked))})
    depth, end = order.weighted_depth, order.end
    rising, falling, path = [], [], marked[:1]
    for vertex in marked[1:]:
        while end[path[-1]] <= vertex:
            path.pop()
        above = path[-1]
        if vertex <= pickup < end[vertex]:
            falling.append((above, vertex, depth[vertex] - depth[above]))
        else:
            rising.append((vertex, above, depth[vertex] - depth[above]))
        path.append(vertex)
    return rising[::-1] + falling


def currents(order: Preorder, grounded: Collection[int], pickup: int) -> dict[int, int]:
    """Whole numbers in the proportion of the currents that reach the grounded vertices."""
    if pickup in grounded:
        return {pickup: 1}
    # What lies beyond a vertex conducts sum(shares) / divisor.
    beyond: dict[int, tuple[dict[int, int], int]] = {}
    for far, near, length in _wires(order, grounded, pickup):
        shares, divisor = ({far: 1}, 0) if far in grounded else beyond[far]
        divisor += length * sum(shares.values())  # In series, resistances add.
        if near in beyond:  # In parallel, conductances do.
            others, theirs = beyond[near]
            shares = {place: share * theirs for place, share in shares.items()}
            shares.update((place, share * divisor) for place, share in others.items())
            divisor *= theirs
        common = gcd(divisor, *shares.values())
        beyond[near] = {place: share // common for place, share in shares.items()}, divisor // common
    shares, _ = beyond[pickup]
    return shares


def _drawn(order: Preorder, grounded: Collection[int], pickup: int, rng: Random) -> int:
    """A vertex drawn by `currents`, in floats: where two wires meet, one's candidate drops out."""
    if pickup in grounded:
        return pickup
    beyond: dict[int, tuple[int, float]] = {}
    for far, near, length in _wires(order, grounded, pickup):
        candidate, resistance = (far, 0.0) if far in grounded else beyond[far]
        resistance += length
        if near in beyond:
            other, theirs = beyond[near]
            if rng.random() * (resistance + theirs) < resistance:
                candidate = other
            resistance = resistance * theirs / (resistance + theirs)
        beyond[near] = candidate, resistance
    candidate, _ = beyond[pickup]
    return candidate
