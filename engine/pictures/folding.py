"""Which part of a tree fits a picture, and where each vertex goes. Its size sets the work."""

from bisect import bisect_left, bisect_right, insort
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder

MIN_COLUMN = 4


class Node(NamedTuple):
    """A vertex or, with `hidden`, a stub for that many folded vertices below `vertex`."""

    vertex: int
    level: int
    x: float
    room: float
    """The width that is its own, with x in the middle."""
    children: tuple["Node", ...] = ()
    hidden: int = 0

    def walk(self) -> Iterator["Node"]:
        stack = [self]
        while stack:
            yield (node := stack.pop())
            stack += reversed(node.children)


class Folding:
    """Shows the `wanted` vertices first, in their order, and then whatever else fits."""

    def __init__(
        self,
        tree: Preorder,
        wanted: Sequence[int],
        width: int,
        levels: int,
        label_width: Callable[[int], int],
    ) -> None:
        self.tree, self._width, self._label_width = tree, width, label_width
        self.root = wanted[0]
        above = levels - 1 if tree.children[self.root] else levels
        for _ in range(above - 1 if tree.level[self.root] >= levels else above):
            self.root = max(tree.parent[self.root], 0)
        self._last_level = tree.level[self.root] + levels
        self._shown: dict[int, list[int]] = {self.root: []}
        self._widths: dict[int, int] = {}
        self._measure(self.root)
        for vertex in wanted:
            self._reveal_path(vertex)
        self._fill(wanted[0])
        self._order = sorted(self._shown)
        self.top = self._placed(self.root, 0, width)

    @property
    def whole(self) -> bool:
        return len(self._shown) == len(self.tree)

    def nearest(self, vertex: int) -> int | None:
        """The vertex if it is shown, or else its lowest shown ancestor. None outside the picture."""
        if not self.tree.holds(self.root, vertex):
            return None
        shown = self._order[bisect_right(self._order, vertex) - 1]
        while not self.tree.holds(shown, vertex):
            shown = self.tree.parent[shown]
        return shown

    def _may_show(self, vertex: int) -> bool:
        """The last level is for leaves and stubs."""
        level = self.tree.level[vertex]
        return level < self._last_level if self.tree.children[vertex] else level <= self._last_level

    def _hidden(self, vertex: int) -> int:
        end = self.tree.end
        return end[vertex] - vertex - 1 - sum(end[child] - child for child in self._shown[vertex])

    def _stub_width(self, vertex: int) -> int:
        hidden = self._hidden(vertex)
        return max(len(str(hidden)) + 2, MIN_COLUMN) if hidden else 0

    def _measure(self, vertex: int) -> None:
        while True:
            below = sum(self._widths[child] for child in self._shown[vertex]) + self._stub_width(vertex)
            self._widths[vertex] = max(below, self._label_width(vertex) + 2, MIN_COLUMN)
            if vertex == self.root:
                return
            vertex = self.tree.parent[vertex]

    def _reveal(self, vertices: Sequence[int], forced: bool = False) -> bool:
        """Show all of the vertices, parents first, or none if they do not fit."""
        new = [vertex for vertex in vertices if vertex not in self._shown and self._may_show(vertex)]
        before = self._widths.copy()
        for vertex in new:
            self._shown[vertex] = []
            insort(self._shown[self.tree.parent[vertex]], vertex)
            self._measure(vertex)
        if forced or self._widths[self.root] <= self._width:
            return True
        for vertex in reversed(new):
            del self._shown[vertex]
            self._shown[self.tree.parent[vertex]].remove(vertex)
        self._widths = before
        return False

    def _reveal_path(self, vertex: int) -> None:
        if self.tree.holds(self.root, vertex):
            path = [self.root]
            while path[-1] != vertex and self._may_show(child := self.tree.child_towards(path[-1], vertex)):
                path.append(child)
            self._reveal(path, forced=len(self._shown) == 1)

    def _fill(self, focus: int) -> None:
        tree, most = self.tree, self._width // MIN_COLUMN
        near = [vertex for vertex in (tree.parent[focus], focus) if vertex in self._shown]
        queue = deque([*near[:1], self.root, *near[1:]])
        while queue:
            children = tree.children[vertex := queue.popleft()]
            if (len(children) > most or not self._reveal(children)) and vertex in near:
                place = bisect_left(children, focus) if vertex != focus else 0
                around = range(max(place - most, 0), min(place + most, len(children)))
                for sibling in sorted(around, key=lambda other: abs(other - place)):
                    if not self._reveal([children[sibling]]):
                        break
            queue += [child for child in self._shown[vertex] if child not in queue]

    def _placed(self, vertex: int, left: float, room: float) -> Node:
        """Spare room is shared out in proportion, so that the tree fills the picture."""
        level = self.tree.level[vertex] - self.tree.level[self.root]
        sizes = [self._widths[child] for child in self._shown[vertex]]
        stub = self._stub_width(vertex)
        if not sizes and not stub:
            return Node(vertex, level, left + room / 2, room)
        start, scale, children = left, room / (sum(sizes) + stub), []
        for child, size in zip(self._shown[vertex], sizes, strict=True):
            children.append(self._placed(child, left, size * scale))
            left += size * scale
        if stub:
            children.append(
                Node(vertex, level + 1, left + stub * scale / 2, stub * scale, hidden=self._hidden(vertex))
            )
        middle = len(children) // 2
        x = (children[0].x + children[-1].x) / 2
        near_middle = len(children) % 2 and abs(children[middle].x - x) < 2
        x = children[middle].x if near_middle else x
        return Node(vertex, level, x, 2 * min(x - start, start + room - x), tuple(children))
