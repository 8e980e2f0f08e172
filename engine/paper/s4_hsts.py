"""§4.3: the ratio and the potential for k taxis on an HST (Theorem 1(a)). Taxis count from 1."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from math import comb
from typing import NamedTuple

from dctaxi.engine.errors import whole
from dctaxi.engine.limits import check_digits
from dctaxi.engine.model.tree import Point, Tree


def hst_ratio(k: int, d: int) -> int:
    """c(k,d) of Theorem 1(a): the number of non-empty sets of at most d taxis.

    >>> hst_ratio(3, 2)
    6
    """
    k, d = whole(k, "k", 0), whole(d, "d", 0)
    check_digits(min(k, d * k.bit_length()), k, d)
    return small_subsets(k, d)


@lru_cache(maxsize=1 << 16)
def small_subsets(k: int, d: int) -> int:
    """`hst_ratio` for inner loops. It checks nothing, so give it only true ints."""
    return 2**k - 1 if d >= k else sum(comb(k, h) for h in range(1, d + 1))


def lemma_11(k: int, d: int) -> list[int]:
    """The terms of c(k,d) = k + Σ_{i<k} c(i,d−1)."""
    return [k, *(hst_ratio(i, d - 1) for i in range(k))]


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
