"""Where the user points in the tree, and how that moves."""

from bisect import bisect_left
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.tree import Tree, preorder, require_vertex
from dctaxi.engine.pictures.scene import is_long_path


class Selection(NamedTuple):
    cursor: str
    pickup: str | None = None
    """Set while the user chooses a ride's drop-off."""
    in_focus: bool = True
    """Whether the picture follows the cursor, or else the taxis."""

    def at(self, vertex: str) -> "Selection":
        return self._replace(cursor=vertex, in_focus=True)

    def with_pickup(self, vertex: str | None) -> "Selection":
        return self._replace(pickup=vertex)

    def vertically(self, tree: Tree, way: int) -> "Selection":
        order = preorder(tree)
        if way < 0:
            return self.at(tree.parent(self.cursor) or self.cursor)
        below = (order.names[child] for child in order.children[order.number[self.cursor]])
        return self.at(next(below, self.cursor))

    def sideways(self, tree: Tree, way: int) -> "Selection":
        """To the next vertex of the same depth, cousins included. A path is drawn sideways."""
        if is_long_path(tree):
            return self.vertically(tree, way)
        order = preorder(tree)
        vertex = order.number[self.cursor]
        row = order.rows[order.level[vertex]]
        return self.at(order.names[row[min(max(bisect_left(row, vertex) + way, 0), len(row) - 1)]])

    def found(self, tree: Tree, text: str) -> "Selection":
        """The vertex of that name, or else the next one whose name holds the text."""
        if not text:
            raise DctaxiError("type a name, or a part of one")
        start, part = preorder(tree).number[self.cursor] + 1, text.strip().casefold()
        names = tree.vertices[start:] + tree.vertices[:start]
        name = text if text in tree else next((name for name in names if part in name.casefold()), text)
        require_vertex(tree, name)
        return self.at(name)
