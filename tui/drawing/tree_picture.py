"""The tree, drawn top down, with each taxi at its true place."""

from collections.abc import Iterator
from functools import lru_cache, partial

from rich.cells import cell_len

from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import counted, short
from dctaxi.engine.pictures.folding import Folding, Node
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.edge_sizes import Sizes, edge_sizes
from dctaxi.tui.drawing.glyphs import is_ascii
from dctaxi.tui.drawing.lines import Line, line, span
from dctaxi.tui.drawing.marks import Crowd, Drawn, from_the_middle, short_name

LEAST_ROWS = (3, 2)
"""For an edge. With two, there is no row for its length."""
ARROWS = ("↑", "↓")
Key = tuple[int, bool]
"""A node's vertex, and whether it is the stub below that vertex."""


@lru_cache(maxsize=8)
def _folded(
    tree: Tree, wanted: tuple[int, ...], width: int, levels: int, _ascii: bool
) -> tuple[Folding, int]:
    """The folding, and how wide a name may be: names are shortened if that lets the whole tree fit."""
    order = preorder(tree)

    def folding(longest: int) -> Folding:
        def needed(vertex: int) -> int:
            """With room for its marks and, beside an inner vertex, for its taxis."""
            extra = 3 if order.children[vertex] else 1 if longest > 5 else 0
            return cell_len(short_name(order, vertex, longest)) + extra

        return Folding(order, wanted, width, levels, lru_cache(None)(needed))

    if len(tree) <= width:
        for longest in (24, 12, 5):
            if (found := folding(longest)).whole:
                return found, longest
    longest = max(5, min(width // 5, 16))
    return folding(longest), longest


def _key(node: Node) -> Key:
    return node.vertex, node.hidden > 0


@lru_cache(maxsize=8)
def _rows(folding: Folding, room: int) -> dict[Key, int]:
    """How far below the top each node is. A stub is as long as its last child's edge."""
    order = folding.tree
    edges = []
    for node in folding.top.walk():
        for child in node.children:
            edge = order.children[node.vertex][-1] if child.hidden else child.vertex
            edges.append((_key(node), _key(child), order.length[edge]))

    def rows(sizes: Sizes) -> dict[Key, int]:
        found = {_key(folding.top): 0}
        for upper, lower, length in edges:
            found[lower] = found[upper] + sizes[length]
        return found

    lengths = (length for _, _, length in edges)
    return rows(edge_sizes(lengths, lambda sizes: max(rows(sizes).values()), room, LEAST_ROWS))


class TreePicture(marks.Picture):
    def __init__(self, scene: Scene, width: int, height: int) -> None:
        super().__init__(scene, width, height)
        room = height - 2  # The last row is for the leaves' taxis.
        levels = max(room // 2, 1)
        if scene.tree.depth > levels:
            levels = max((room - 1) // (3 if height > 16 else 2), 2)
        self._folding, self._longest = _folded(scene.tree, scene.wanted, width, levels, is_ascii())
        self._nodes = {_key(node): node for node in self._folding.top.walk()}
        above = 1 if self._folding.root else 0
        self._rows = _rows(self._folding, room - above)
        self._top = above + max(room - above - max(self._rows.values()), 0) // 2
        xs = [node.x for node in self._nodes.values()]
        self._left = (width - min(xs) - max(xs)) / 2 if self._folding.whole else 0

    def _place(self, node: Node) -> tuple[int, int]:
        return int(self._left + node.x - 0.01), self._top + self._rows[_key(node)]

    def _edge_rows(self, edge: int) -> tuple[int, range]:
        """An edge's column and rows. The shortest have only the row on which the siblings branch."""
        x, y = self._place(self._nodes[edge, False])
        branching = self._top + self._rows[self._order.parent[edge], False] + 1
        return x, range(branching + 1, y) or range(branching, y)

    def draw(self) -> Drawn:
        """What matters more is placed first: marked vertices, taxis, names, notes, and then lengths."""
        scene, nodes = self._scene, self._nodes
        for node in nodes.values():
            self._canvas.stroke(*self._place(node), "○", "edge", keep=True)
            if node.children:
                self._draw_edges(node)
        at_node, in_edge = self._crowds()
        marked = {self._key_of(vertex) for vertex in scene.marked if vertex is not None}
        for key in sorted(nodes, key=lambda key: (key not in marked, key not in at_node)):
            self._draw_vertex(nodes[key], at_node.get(key))
        self._draw_above(at_node.get(None, Crowd()))
        put = partial(self._canvas.centred, gap=0)
        standing = [
            at for at, crowd in in_edge.items() if self._place_crowd(crowd, ARROWS, partial(put, *at))
        ]
        edges = [vertex for vertex, is_stub in nodes if not is_stub and vertex != self._folding.root]
        self._lost_notes += sum(edge not in edges or not self._draw_note(edge) for edge in scene.edge_notes)
        for at in standing:
            any(self._canvas.beside(*at, [far]) for far in marks.distances(self._order, in_edge[at]))
        for edge in edges if scene.tree.longest_edge > 1 else ():
            x, rows = self._edge_rows(edge)
            length = line(short(self._order.length[edge], 5), "dim")
            free = (
                y for y in from_the_middle(rows) if not any(self._canvas.has_label(x + n, y) for n in (-1, 1))
            )
            any(self._canvas.beside(x, y, [length]) for y in free)
        return self._drawn()

    def _draw_edges(self, node: Node) -> None:
        canvas, (x, y) = self._canvas, self._place(node)
        columns, ends = zip(*map(self._place, node.children), strict=True)
        first, last = min(x, *columns), max(x, *columns)
        bar = ["─"] * (last - first + 1)
        for column in {x, *columns}:
            joints = "┌┬┐│" if column != x else "├┼┤│" if column in columns else "└┴┘│"
            side = 3 if first == last else 0 if column == first else 2 if column == last else 1
            bar[column - first] = joints[side]
        canvas.stroke(first, y + 1, "".join(bar), "edge", keep=min(ends) > y + 2)
        for child, column, end in zip(node.children, columns, ends, strict=True):
            role = "edge" if child.hidden else marks.edge_role(self._scene, child.vertex)
            if role != "edge":
                start, stop = sorted((x, column))
                canvas.stroke(start, y + 1, "".join(bar[start - first : stop - first + 1]), role)
            rows, joint = range(y + 2, end) or range(y + 1, end), bar[column - first]
            glyphs = "│┃║┊" if end > y + 2 else f"{joint}{joint}║{joint}"
            dotted = [(glyphs[3], "edge")] * len(rows)
            looks = (
                dotted if child.hidden else marks.edge_looks(self._scene, child.vertex, len(rows), glyphs[:3])
            )
            for row, (glyph, look) in zip(rows, looks, strict=True):
                canvas.stroke(column, row, glyph, look, keep=True)

    def _key_of(self, vertex: int) -> Key | None:
        """Of the vertex's node, or of the stub that it is folded into. None outside the picture."""
        shown = self._folding.nearest(vertex)
        return None if shown is None else (shown, shown != vertex)

    def _crowds(self) -> tuple[dict[Key | None, Crowd], dict[tuple[int, int], Crowd]]:
        """By node, and by the cell of an edge."""
        order = self._order
        at_node: dict[Key | None, Crowd] = {}
        in_edge: dict[tuple[int, int], Crowd] = {}
        for point, crowd in marks.crowds(self._scene).items():
            edge = order.edge_of(point)
            key = None if point < order.point[self._folding.root] else self._key_of(edge)
            if point < order.point[edge] and key == (edge, False):
                x, rows = self._edge_rows(edge)
                y = rows[(point - order.top[edge]) * len(rows) // order.length[edge]]
                in_edge.setdefault((x, y), Crowd()).join(crowd)
            else:
                at_node.setdefault(key, Crowd()).join(crowd)
        return at_node, in_edge

    def _names(self, node: Node) -> Iterator[Line]:
        """Shorter and shorter."""
        if node.hidden:
            target = ("vertex", self._order.children[node.vertex][-1])
            for text in (f"+{node.hidden:,} more", f"+{node.hidden}")[0 if node.room > 11 else 1 :]:
                yield self._stand_in(_key(node), [span(text, "dim", target)])
            return
        room = int(node.room) - (8 if node.children else 3)  # Inner vertices have their taxis beside them.
        widest = cell_len(short_name(self._order, node.vertex, max(self._longest, min(room, 32))))
        for width in range(max(widest, 1), 0, -1):
            yield marks.label(self._scene, node.vertex, short_name(self._order, node.vertex, width))

    def _stand_in(self, key: Key | None, text: Line) -> Line:
        return marks.stand_in(self._scene, text, lambda vertex: self._key_of(vertex) == key)

    def _draw_vertex(self, node: Node, crowd: Crowd | None) -> None:
        """Taxis stand under a leaf or on a stub, or else joined to the name, or else in its place."""
        canvas, key, (x, y) = self._canvas, _key(node), self._place(node)

        def named(badge: Line | None = None) -> bool:
            return any(canvas.centred(x, y, name, joined=badge) for name in self._names(node))

        def stands(badge: Line) -> bool:
            if not node.children and canvas.centred(x, y + 1, badge, slide=1):
                return True
            return (node.hidden > 0 and canvas.centred(x, y - 1, badge)) or named(badge)

        if crowd:
            self._place_crowd(crowd, ARROWS, stands, lambda b: canvas.centred(x, y, self._stand_in(key, b)))
        if not (canvas.has_label(x, y) or named()):
            canvas.centred(x, y, self._stand_in(key, line("○", "edge")), gap=0)

    def _draw_above(self, crowd: Crowd) -> None:
        if root := self._folding.root:
            text = self._stand_in(None, line(f"⋮ {counted(self._order.level[root], 'level')} above", "dim"))
            x, y = self._place(self._folding.top)
            put = partial(self._canvas.label, x, y - 1)
            if not self._place_crowd(crowd, ARROWS, lambda badge: put([*text, span(" "), *badge])):
                put(text)

    def _draw_note(self, edge: int) -> bool:
        """On one row, or else on two."""
        (x, rows), (text, role) = self._edge_rows(edge), self._scene.edge_notes[edge]
        for texts in ([text], text.split(maxsplit=1)):
            starts = from_the_middle(rows[: max(len(rows) - len(texts) + 1, 0)])
            if any(self._canvas.beside(x, y, [line(part, role) for part in texts]) for y in starts):
                return True
        return False
