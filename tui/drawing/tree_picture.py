"""The tree, drawn top down, with each taxi at its true place."""

from collections import Counter
from functools import lru_cache

from rich.cells import cell_len

from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact, counted, short
from dctaxi.engine.pictures.folding import Folding, Node
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.glyphs import is_ascii
from dctaxi.tui.drawing.lines import Line, Span, line, measure, span
from dctaxi.tui.drawing.marks import short_name

MOST_ROWS_A_LEVEL = 8
WIDEST_COLUMN = 16


@lru_cache(maxsize=8)
def _folded(
    tree: Tree, wanted: tuple[int, ...], width: int, levels: int, _ascii: bool
) -> tuple[Folding, int]:
    """The folding, and how wide a name may be: names are shortened if that lets the whole tree fit."""
    order = preorder(tree)

    def folding(longest: int, room: int) -> Folding:
        def needed(vertex: int) -> int:
            """With room for its marks and, beside an inner vertex, for its taxis."""
            extra = 3 if order.children[vertex] else 1 if longest > 5 else 0
            return cell_len(short_name(order, vertex, longest)) + extra

        return Folding(order, wanted, room, levels, lru_cache(None)(needed))

    if len(tree) <= width:
        room = min(width, max(len(tree.leaves), 2) * WIDEST_COLUMN)
        for longest in (24, 12, 5):
            if (found := folding(longest, room if longest == 24 else width)).whole:
                return found, longest
    longest = max(5, min(width // 5, 16))
    return folding(longest, width), longest


class TreePicture:
    def __init__(self, scene: Scene, width: int, height: int) -> None:
        self.scene, self.order = scene, scene.order
        self._canvas = Canvas(width, height)
        below = 1  # A row under the leaves, for their taxis.
        levels = max((height - 1 - below) // 2, 1)
        if scene.tree.depth > levels:
            levels = max((height - 2 - below) // (3 if height > 16 else 2), 2)
        self.folding, self._longest = _folded(scene.tree, scene.wanted, width, levels, is_ascii())
        self._nodes = list(self.folding.top.walk())
        above = 1 if self.folding.root else 0
        depth = max(node.level for node in self._nodes) if scene.tree.depth <= levels else levels
        self._rows = max(min((height - 1 - below - above) // max(depth, 1), MOST_ROWS_A_LEVEL), 2)
        self._top = above + max(height - 1 - below - above - depth * self._rows, 0) // 2
        xs = [node.x for node in self._nodes]
        self._left = (width - min(xs) - max(xs)) / 2 if self.folding.whole else 0

    def _place(self, node: Node) -> tuple[int, int]:
        return int(self._left + node.x - 0.01), self._top + node.level * self._rows

    def lines(self) -> list[Line]:
        for node in self._nodes:
            if node.children:
                self._draw_edges(node)
        marked = (self.scene.cursor, self.scene.pickup, self.scene.dropoff)
        by_need = sorted(self._nodes, key=lambda node: not node.hidden and node.vertex not in marked)
        ends = {node: self._draw_label(node) for node in by_need}
        self._draw_taxis(ends)
        return self._canvas.lines()

    def _draw_edges(self, node: Node) -> None:
        canvas, (x, y) = self._canvas, self._place(node)
        columns = [self._place(child)[0] for child in node.children]
        first, last = min(x, *columns), max(x, *columns)
        bar = ["─"] * (last - first + 1)
        for column in {x, *columns}:
            joints = "┌┬┐│" if column != x else "├┼┤│" if column in columns else "└┴┘│"
            side = 3 if first == last else 0 if column == first else 2 if column == last else 1
            bar[column - first] = joints[side]
        canvas.stroke(first, y + 1, "".join(bar), "edge")
        for child, column in zip(node.children, columns, strict=True):
            role = "edge" if child.hidden else marks.edge_role(self.scene, child.vertex)
            for row in range(2, self._rows):
                canvas.stroke(column, y + row, "┊" if child.hidden else "│" if role == "edge" else "┃", role)
            if role != "edge":
                start, stop = sorted((x, column))
                canvas.stroke(start, y + 1, "".join(bar[start - first : stop - first + 1]), role)

    def _draw_label(self, node: Node) -> tuple[int, int]:
        """Returns the label's first column and the one after its last. A crowded name is cut shorter."""
        x, y = self._place(node)
        room = int(node.room) - (8 if node.children else 3)  # Inner vertices have their taxis beside them.
        for width in range(max(self._longest, min(room, 32)), 0, -1):
            if node.hidden:
                label = [span(f"+{node.hidden}", "dim", ("vertex", self.order.children[node.vertex][-1]))]
            else:
                label = marks.label(self.scene, node.vertex, short_name(self.order, node.vertex, width))
            start = max(min(x - (measure(label) - 1) // 2, self._canvas.width - measure(label)), 0)
            for shift in (0, 1, -1, 2, -2):
                if self._canvas.label(start + shift, y, label):
                    return start + shift, start + shift + measure(label)
        return x, x + 1

    def _draw_taxis(self, ends: dict[Node, tuple[int, int]]) -> None:
        scene, order = self.scene, self.order
        nodes = {(node.vertex, bool(node.hidden)): node for node in self._nodes}
        at_node: dict[Node | None, list[int]] = {}
        in_edge: dict[int, dict[Exact, list[int]]] = {}

        def node_of(vertex: int) -> Node | None:
            shown = self.folding.nearest(vertex)
            return None if shown is None else nodes[shown, shown != vertex]

        for point, taxis in scene.with_rivals().items():
            edge = order.edge_of(point)
            if point != order.point[edge] and (edge, False) in nodes and edge != self.folding.root:
                in_edge.setdefault(edge, {})[point - order.top[edge]] = taxis
            else:
                outside = point < order.point[self.folding.root]
                at_node.setdefault(None if outside else node_of(edge), []).extend(taxis)
        offline = Counter(map(node_of, scene.offline))
        for node in self._nodes:
            if node in at_node or node in offline:
                self._draw_badge(node, ends[node], sorted(at_node.get(node, [])), offline[node])
        for node in self._nodes[1:]:
            if not node.hidden:
                self._draw_edge_contents(node, in_edge.get(node.vertex, {}))
        if self.folding.root:
            rest = line(f"⋮ {counted(order.level[self.folding.root], 'level')} above ", "dim")
            rest += marks.badge(scene, sorted(at_node.get(None, [])), offline[None], paired=False)
            self._canvas.label(self._place(self.folding.top)[0], self._top - 1, rest)

    def _draw_badge(self, node: Node, ends: tuple[int, int], taxis: list[int], offline: int) -> None:
        """Joined to the vertex's name, or else on its column, so that it never stands between two."""
        canvas, (x, y), (left, right) = self._canvas, self._place(node), ends
        badge = marks.badge(self.scene, taxis, offline, paired=not node.hidden)
        on_column = (measure(badge) - 1) // 2
        if node.children and (
            canvas.label(right, y, badge, joins=right - 1)
            or canvas.label(left - measure(badge), y, badge, joins=left)
        ):
            return
        if not any(canvas.centred(x, row, badge, slide=on_column) for row in (y + 1, y + 2, y - 1)):
            canvas.centred(x, y - 1, badge, slide=canvas.width)

    def _draw_edge_contents(self, node: Node, taxis_at: dict[Exact, list[int]]) -> None:
        """The taxis inside the edge above a node, each with how far above it; or else the length."""
        canvas, (x, y), length = self._canvas, self._place(node), self.order.length[node.vertex]
        rows = range(y - self._rows + 2, y) or range(y - 1, y)
        by_row: dict[int, list[Exact]] = {}
        for down in sorted(taxis_at):
            by_row.setdefault(rows[down * len(rows) // length], []).append(down)
        for row, downs in by_row.items():
            badge = marks.badge(self.scene, [taxi for down in downs for taxi in taxis_at[down]])
            canvas.centred(x, row, badge, slide=4)
            heights = (short(length - down, 7 if down.denominator == 1 else 1) for down in downs[:2])
            where = line(f"{','.join(heights)}/{short(length, 7)}", "dim")
            left, right = x - (measure(badge) - 1) // 2, x + measure(badge) // 2
            if not canvas.label(right + 1, row, where, over_strokes=False, joins=right):
                canvas.label(left - measure(where), row, where, over_strokes=False, joins=left)
        if not taxis_at and self._rows > 2 and self.scene.tree.longest_edge > 1:
            text = [Span(short(length, 5).replace("≈", "~"), "dim")]
            canvas.label(x + 1, rows[(len(rows) - 1) // 2], text, over_strokes=False)
