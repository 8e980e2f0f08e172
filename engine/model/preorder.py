"""A tree as arrays, for the inner loops.

Vertices are numbered in preorder, so a subtree is a range of numbers. An edge has the number of its lower
vertex. Points are numbered in the preorder of the tree whose edges are cut into unit edges: inside an edge,
one unit down is +1. A unit edge has the number of its lower point.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate

from dctaxi.engine.numbers import Exact


class Preorder:
    def __init__(self, root: str, below: Mapping[str, Sequence[tuple[str, int]]]) -> None:
        self.names: list[str] = []
        self.parent: list[int] = []
        self.length: list[int] = []
        self.level: list[int] = []
        self.weighted_depth: list[int] = []
        self.children: list[list[int]] = []
        stack = [(root, 0, -1)]
        while stack:
            name, length, parent = stack.pop()
            vertex = len(self.names)
            self.names.append(name)
            self.parent.append(parent)
            self.length.append(length)
            self.level.append(self.level[parent] + 1 if vertex else 0)
            self.weighted_depth.append(self.weighted_depth[parent] + length if vertex else 0)
            self.children.append([])
            if vertex:
                self.children[parent].append(vertex)
            if name in below:
                stack.extend([(child, weight, vertex) for child, weight in reversed(below[name])])
        size = len(self.names)
        self.number = dict(zip(self.names, range(size), strict=True))
        self.end = list(range(1, size + 1))
        """The subtree of v is range(v, end[v])."""
        for vertex in range(size - 1, -1, -1):
            if self.children[vertex]:
                self.end[vertex] = self.end[self.children[vertex][-1]]
        self.point = list(accumulate(self.length))
        self.top = [0, *self.point[:-1]]
        """The unit edges of edge v are top[v] + 1, ..., point[v]."""
        self.last = [self.point[end - 1] for end in self.end]
        """The last point in the subtree of v."""

    def __len__(self) -> int:
        return len(self.names)

    def edge_of(self, point: Exact) -> int:
        """The vertex at the point, or the one below it."""
        return bisect_left(self.point, point)

    def depth_of(self, point: int) -> int:
        edge = self.edge_of(point)
        return self.weighted_depth[edge] - (self.point[edge] - point)

    def holds(self, ancestor: int, vertex: int) -> bool:
        return ancestor <= vertex < self.end[ancestor]

    def child_towards(self, vertex: int, descendant: int) -> int:
        children = self.children[vertex]
        return children[bisect_right(children, descendant) - 1]

    @cached_property
    def rows(self) -> dict[int, list[int]]:
        """The vertices of each level, left to right."""
        rows: dict[int, list[int]] = {}
        for vertex, level in enumerate(self.level):
            rows.setdefault(level, []).append(vertex)
        return rows

    @cached_property
    def _heavy_head(self) -> list[int]:
        head = list(range(len(self)))
        for vertex, children in enumerate(self.children):
            if children:
                head[max(children, key=lambda child: self.end[child] - child)] = head[vertex]
        return head

    def lca(self, first: int, second: int) -> int:
        """The lowest common ancestor, in O(log n) hops along heavy paths."""
        head, parent = self._heavy_head, self.parent
        while head[first] != head[second]:
            if head[first] > head[second]:
                first = parent[head[first]]
            else:
                second = parent[head[second]]
        return min(first, second)

    def distance(self, first: int, second: int) -> int:
        depth = self.weighted_depth
        return depth[first] + depth[second] - 2 * depth[self.lca(first, second)]

    def climb(self, start: int, goal: int) -> int:
        """The upward part of the way from start to goal."""
        return self.weighted_depth[start] - self.weighted_depth[self.lca(start, goal)]

    def meeting_depth(self, first: int, second: int) -> int:
        """The weighted depth of the lowest common ancestor of two points."""
        fork = self.weighted_depth[self.lca(self.edge_of(first), self.edge_of(second))]
        return min(fork, self.depth_of(first), self.depth_of(second))
