"""Any metric on a random HST of a chosen depth (Theorem 6 and Corollary 3)."""

import random
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, pairwise
from math import ceil

from dctaxi.engine.errors import listed, require, whole
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.metric import Metric
from dctaxi.engine.model.session import RequestLike, Session, as_request
from dctaxi.engine.model.shapes import level_lengths
from dctaxi.engine.model.tree import Edge, Tree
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
        import numpy as np

        from dctaxi.engine.metrics.distances import Distances

        tree, leaves = self.tree, self.tree.leaves
        if len(leaves) == 1:
            return Fraction(1), 1.0, Fraction(1)
        distances, size = Distances(self.metric, leaves), len(leaves)
        depths = np.array([tree.weighted_depth(leaf) for leaf in leaves])
        # In preorder, two leaves meet at the highest of the forks between neighbours from one to the other.
        forks = np.array([tree.weighted_depth(tree.lca(*pair)) for pair in pairwise(leaves)])
        extremes: dict[int, tuple[int, int]] = {}
        total, pairs = 0.0, size * (size - 1) // 2
        for leaf in range(size - 1):
            progress("measuring the stretch", leaf, size)
            reals = distances.estimates(leaf, leaf + 1, size)
            on_trees = depths[leaf] + depths[leaf + 1 :] - 2 * np.minimum.accumulate(forks[leaf:])
            total += float((on_trees / np.ceil(reals)).sum())
            changes = (np.flatnonzero(np.diff(on_trees)) + 1).tolist()
            for start, stop in pairwise([0, *changes, len(reals)]):
                on_tree = int(on_trees[start])
                found = distances.extremes(leaf, leaf + 1 + start, reals[start:stop])
                found_so_far = (*found, *extremes.get(on_tree, ()))
                extremes[on_tree] = (min(found_so_far), max(found_so_far))
        scale = self.unit / self.metric.unit
        ends = [scale * on_tree / real for on_tree, reals in extremes.items() for real in reals]
        return min(ends), float(scale) * total / pairs, max(ends)

    def session(self, taxis: Iterable[str], requests: Iterable[RequestLike] = (), title: str = "") -> Session:
        """A session on the HST that keeps the real metric."""

        def leaf(point: str) -> str:
            return self.leaf.get(point, point)

        given = map(as_request, listed(requests, "requests", '["a", ("b", "c")]'))
        trips = [r._replace(at=leaf(r.at), to=r.to and leaf(r.to)) for r in given]
        taxis = map(leaf, listed(taxis, "taxis", '["a", "b"]'))
        return Session(self.tree, taxis, trips, title=title, unit=self.unit, metric=self.metric)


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
    require(metric, Metric, "metric")
    k, seed = whole(k, "k", 0), whole(seed, "seed")
    depth = None if depth is None else whole(depth, "the depth", 1, MAX_DEPTH)
    from dctaxi.engine.metrics.distances import Distances

    leaf, rng = _leaves(metric), random.Random(seed)
    points = [name for name in metric.names if leaf[name] == name]
    centres = rng.sample(points, len(points))
    distances, spans = Distances(metric, centres), set[int]()
    for point in range(1, len(centres)):
        progress("measuring distances", point, len(centres))
        spans.update(distances.extremes(point, 0, distances.estimates(point, 0, point)))
    least = min(spans - {0}, default=1)
    aspect_ratio = Fraction(max(spans | {least}), least)
    d = depth or corollary_3_depth(aspect_ratio, k)
    candidates = range(2, ceil(aspect_ratio) + 2)
    alpha = candidates[bisect_left(candidates, aspect_ratio, key=lambda base: base**d)]
    # β < α must hold exactly, or two points could share a leaf.
    beta = min(Fraction(alpha ** rng.random()), alpha - Fraction(1, 10**6))
    lengths = level_lengths(d, alpha)
    radii = [int(beta * least / (2 * alpha) * length) for length in lengths]  # β·α^(h−1)·m/2
    owners = {}
    for point, name in enumerate(centres):
        progress("forming clusters", point, len(centres))
        owners[name] = distances.first_within(point, radii)
    root, edges = _clusters(points, owners, lengths, set(metric.names))
    return Embedding(metric, Tree(root, edges), alpha, aspect_ratio, alpha * least * metric.unit / 2, leaf)


def _leaves(metric: Metric) -> dict[str, str]:
    """For each point, the first at distance 0 from it."""
    points = list(zip(metric.names, metric.rows, strict=True))
    if metric.kind == "matrix":
        return {name: metric.names[(*row[:place], 0).index(0)] for place, (name, row) in enumerate(points)}
    first = {row: name for name, row in reversed(points)}
    return {name: first[row] for name, row in points}


def _clusters(
    points: list[str], owners: dict[str, list[int]], lengths: Sequence[int], taken: set[str]
) -> tuple[str, list[Edge]]:
    """Split each cluster by its points' owners: on each level, the first centre within its radius."""
    fresh = (name for number in count() if (name := f"c{number}") not in taken)
    root = next(fresh)
    edges: list[Edge] = []
    layer = [(root, points)]
    for level, length in enumerate(lengths):
        below = []
        for parent, members in layer:
            parts: dict[int, list[str]] = {}
            for point in members:
                parts.setdefault(owners[point][level], []).append(point)
            for part in parts.values():
                name = part[0] if length == 1 else next(fresh)
                edges.append((parent, name, length))
                below.append((name, part))
        check_count(len(edges) + 1, MAX_VERTICES, "vertices")
        layer = below
    return root, edges
