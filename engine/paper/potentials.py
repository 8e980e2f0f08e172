"""The two potentials, term by term. Ψ is the sum of the terms' values. Taxis count from 1."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations
from typing import NamedTuple

from dctaxi.engine.model.tree import Point, Tree
from dctaxi.engine.paper.formulas import hst_ratio


class PairTerm(NamedTuple):
    first: int
    second: int
    meeting: Point
    """Their lowest common ancestor."""
    value: int


def server_potential(tree: Tree, taxis: Sequence[Point]) -> Iterator[PairTerm]:
    """§4.2: Ψ = −Σ_{i<j} d(lca(i, j), root)."""
    for (i, here), (j, there) in combinations(enumerate(taxis, 1), 2):
        meeting = tree.lca(here, there)
        yield PairTerm(i, j, meeting, -tree.weighted_depth(meeting))


class LayerTerm(NamedTuple):
    taxi: int
    rank: int
    """i: how many taxis come before it, from the lowest up."""
    layer: int
    """ℓ: 0 for the edges above the leaves."""
    rate: int
    """c(i,ℓ)."""
    floor: int
    """α_ℓ. It does not depend on the taxis, so Σ rate·floor is a constant."""
    climbed: int
    """How much of this layer lies below the taxi."""

    @property
    def value(self) -> int:
        return self.rate * (self.floor + self.climbed)


def hst_potential(tree: Tree, taxis: Sequence[Point], from_the_top: bool = False) -> Iterator[LayerTerm]:
    """Equation (16): Ψ = Σ_i Σ_ℓ c(i,ℓ) · max(α_ℓ, min(h_i, α_ℓ+1)), with h_0 ≤ … ≤ h_k−1."""
    alpha = [0, *accumulate(reversed(tree.level_lengths or ()))]
    heights = sorted((alpha[-1] - tree.weighted_depth(point), taxi) for taxi, point in enumerate(taxis, 1))
    for i, (h, taxi) in sorted(enumerate(heights), reverse=from_the_top):
        for layer in range(tree.depth):
            clamped = max(alpha[layer], min(h, alpha[layer + 1]))
            yield LayerTerm(taxi, i, layer, hst_ratio(i, layer), alpha[layer], clamped - alpha[layer])


def lemma_11(k: int, d: int) -> list[int]:
    """c(k,d) = k + Σ_{i<k} c(i,d−1): the k taxis that climb, and then what each saves in the layer below."""
    return [k, *(hst_ratio(i, d - 1) for i in range(k))]
