"""§4.2: the potential for k servers on a tree (Theorem 5). Ψ is the sum of its terms' values."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from dctaxi.engine.model.tree import Point, Tree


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
