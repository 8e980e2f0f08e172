"""Hubs: a few vertices for each vertex, such that any two vertices share one on the path between them."""

from bisect import bisect_left
from collections.abc import Collection

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.progress import Progress

Hubs = dict[int, list[tuple[int, int]]]
"""For each vertex, (hub, distance to it)."""


def find_hubs(tree: Preorder, used: Collection[int], progress: Progress) -> Hubs:
    """Ancestors on a shallow tree; on a deep one, the O(log n) centroid ancestors."""
    shallow = sum(tree.level[vertex] for vertex in used) <= len(used) * len(tree).bit_length()
    return _ancestors(tree, used) if shallow else _centroids(tree, used, progress)


def _ancestors(tree: Preorder, used: Collection[int]) -> Hubs:
    hubs: Hubs = {}
    for vertex in used:
        hubs[vertex], hub = [], vertex
        while hub >= 0:
            hubs[vertex].append((hub, tree.weighted_depth[vertex] - tree.weighted_depth[hub]))
            hub = tree.parent[hub]
    return hubs


def _centroids(tree: Preorder, used: Collection[int], progress: Progress) -> Hubs:
    # Only the used vertices and their forks matter. In preorder, a part's subtrees are slices of it.
    ordered = sorted(used)
    parts = [sorted({*ordered, *map(tree.lca, ordered, ordered[1:])})]
    hubs: Hubs = {vertex: [] for vertex in parts[0]}
    done = 0
    while parts:
        part = parts.pop()
        progress("choosing hubs", done := done + 1, len(hubs))
        place = _centroid(tree, part)
        hub = part[place]
        for vertex in part:
            hubs[vertex].append((hub, tree.distance(vertex, hub)))
        start = place + 1
        while start < len(part) and part[start] < tree.end[hub]:
            stop = _subtree_end(tree, part, start)
            parts.append(part[start:stop])
            start = stop
        if rest := part[:place] + part[start:]:
            parts.append(rest)
    return hubs


def _subtree_end(tree: Preorder, part: list[int], place: int) -> int:
    return bisect_left(part, tree.end[part[place]], place)


def _centroid(tree: Preorder, part: list[int]) -> int:
    """The lowest vertex whose subtree holds over half of the part. It is an ancestor of the middle one."""
    places = range(len(part) // 2, -1, -1)
    return next(place for place in places if 2 * (_subtree_end(tree, part, place) - place) > len(part))
