"""Any metric on a random HST of a chosen depth (Theorem 6 and Corollary 3)."""

import random
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, count
from math import ceil

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.metric import Metric
from dctaxi.engine.model.session import RequestLike, Session, as_request
from dctaxi.engine.model.shapes import level_lengths
from dctaxi.engine.model.tree import Edge, Tree, preorder
from dctaxi.engine.progress import Progress, silent

MAX_DEPTH = 40


@dataclass(frozen=True)
class Embedding:
    metric: Metric
    tree: Tree
    alpha: int
    aspect_ratio: Fraction
    unit: Fraction
    """The real length of one unit of the tree."""
    leaf: dict[str, str] = field(repr=False)
    """Each point's leaf. It has the point's name, unless the point is at distance 0 from an earlier one."""

    def stretch(self, *, progress: Progress = silent) -> tuple[Fraction, float, Fraction]:
        """The least, mean and greatest tree distance / real distance, over all pairs of leaves."""
        order, leaves = preorder(self.tree), self.tree.leaves
        extremes: dict[int, tuple[int, int]] = {}
        total, pairs = 0.0, len(leaves) * (len(leaves) - 1) // 2
        for done, (first, second) in enumerate(combinations(leaves, 2)):
            if done % 4096 == 0:
                progress("measuring the stretch", done, pairs)
            real, on_tree = (
                self.metric.distance(first, second),
                order.distance(order.number[first], order.number[second]),
            )
            nearest, farthest = extremes.get(on_tree, (real, real))
            extremes[on_tree] = (min(nearest, real), max(farthest, real))
            total += on_tree / real
        scale = self.unit / self.metric.unit
        ends = [scale * on_tree / real for on_tree, reals in extremes.items() for real in reals] or [
            Fraction(1)
        ]
        return min(ends), float(scale) * total / pairs if pairs else 1.0, max(ends)

    def session(self, taxis: Iterable[str], requests: Iterable[RequestLike] = (), title: str = "") -> Session:
        """A session on the HST that keeps the real metric."""

        def leaf(point: str) -> str:
            return self.leaf.get(point, point)

        trips = [r._replace(at=leaf(r.at), to=r.to and leaf(r.to)) for r in map(as_request, requests)]
        return Session(self.tree, map(leaf, taxis), trips, title=title, unit=self.unit, metric=self.metric)


def corollary_3_depth(aspect_ratio: Fraction, k: int) -> int:
    """⌈√(log Δ / log k)⌉, in integers. One taxi may have any depth, and gets that of two."""
    return next(d for d in count(1) if max(k, 2) ** (d * d) >= aspect_ratio)


def embed(
    metric: Metric, k: int, depth: int | None = None, seed: int = 0, *, progress: Progress = silent
) -> Embedding:
    """A seeded random HST on which no distance shrinks. Takes O(n²·d) time.

    >>> metric = Metric.from_points({"a": (0, 0), "b": (1, 0), "c": (9, 7)}, "manhattan")
    >>> embedding = embed(metric, k=2)
    >>> embedding.alpha, embedding.tree.depth, embedding.stretch()[0] >= 1
    (4, 2, True)
    """
    if depth is not None and not 1 <= depth <= MAX_DEPTH:
        raise DctaxiError(f"the depth must be from 1 to {MAX_DEPTH}, not {depth}")
    names = metric.names
    lower: list[list[int]] = []
    for place, name in enumerate(names):
        progress("measuring distances", place, len(names))
        lower.append([metric.distance(name, other) for other in names[:place]] + [0])
    leaf = {name: names[row.index(0)] for name, row in zip(names, lower, strict=True)}
    least = min((length for row in lower for length in row if length), default=1)
    aspect_ratio = Fraction(max(least, *map(max, lower)), least)
    d = depth or corollary_3_depth(aspect_ratio, k)
    candidates = range(2, ceil(aspect_ratio) + 2)
    alpha = candidates[bisect_left(candidates, aspect_ratio, key=lambda base: base**d)]
    rng = random.Random(seed)
    points = [place for place, name in enumerate(names) if leaf[name] == name]
    centres = rng.sample(points, len(points))
    # β < α must hold exactly, or two points could share a leaf.
    beta = min(Fraction(alpha ** rng.random()), alpha - Fraction(1, 10**6))
    root, edges = _clusters(names, lower, centres, level_lengths(d, alpha), beta * least / (2 * alpha))
    return Embedding(metric, Tree(root, edges), alpha, aspect_ratio, alpha * least * metric.unit / 2, leaf)


def _clusters(
    names: Sequence[str], lower: list[list[int]], centres: list[int], lengths: list[int], scale: Fraction
) -> tuple[str, list[Edge]]:
    """Split each cluster by the first centre within β·α^(h−1)·m/2, which is `scale` times the edge length."""
    taken = set(names)
    fresh = (name for number in count() if (name := f"c{number}") not in taken)
    root = next(fresh)
    edges: list[Edge] = []
    layer = [(root, sorted(centres))]
    for length in lengths:
        radius, below = int(scale * length), []
        for parent, members in layer:
            parts: dict[int, list[int]] = {}
            for p in members:
                centre = next(c for c in centres if (lower[p][c] if c < p else lower[c][p]) <= radius)
                parts.setdefault(centre, []).append(p)
            for part in parts.values():
                name = names[part[0]] if length == 1 else next(fresh)
                edges.append((parent, name, length))
                below.append((name, part))
        check_count(len(edges) + 1, MAX_VERTICES, "vertices")
        layer = below
    return root, edges
