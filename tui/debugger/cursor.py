"""Moving the cursor over the tree."""

from bisect import bisect_left

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.tree import preorder, require_vertex
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.drawing.path_picture import is_long_path


def vertically(debugger: Debugger, way: int) -> None:
    tree, cursor = debugger.session.tree, debugger.cursor
    order = preorder(tree)
    below = order.children[order.number[cursor]]
    debugger.point_at(
        (order.names[below[0]] if below else cursor) if way > 0 else tree.parent(cursor) or cursor
    )


def sideways(debugger: Debugger, way: int) -> None:
    """To the next vertex of the same depth, cousins included. A path is drawn sideways."""
    order = preorder(debugger.session.tree)
    vertex = order.number[debugger.cursor]
    if is_long_path(debugger.session.tree):
        return vertically(debugger, way)
    row = order.rows[order.level[vertex]]
    place = min(max(bisect_left(row, vertex) + way, 0), len(row) - 1)
    return debugger.point_at(order.names[row[place]])


def find(debugger: Debugger, text: str) -> None:
    """The vertex of that name, or else the next one whose name holds the text."""
    tree = debugger.session.tree
    if not text:
        raise DctaxiError("type a name, or a part of one")
    start, part = preorder(tree).number[debugger.cursor] + 1, text.strip().casefold()
    names = tree.vertices[start:] + tree.vertices[:start]
    found = text if text in tree else next((name for name in names if part in name.casefold()), text)
    require_vertex(tree, found)
    debugger.point_at(found)
