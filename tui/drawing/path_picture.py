"""A path, drawn left to right from the root and wrapped like text."""

from functools import partial
from itertools import accumulate

from dctaxi.engine.numbers import short
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.edge_sizes import edge_sizes
from dctaxi.tui.drawing.lines import Line, line, measure, span
from dctaxi.tui.drawing.marks import Crowd, Drawn, short_name

BAND = 4
"""Rows for one line of the path: two for taxis, the line, and the names."""
ARROWS = ("←", "→")


class PathPicture(marks.Picture):
    """A vertex's number is its distance in edges from the root. A cell counts along the unwrapped path."""

    def __init__(self, scene: Scene, width: int, height: int) -> None:
        super().__init__(scene, width, height)
        order, size = scene.order, len(scene.tree)
        longest = min(max(len(order.names[-1]), len(order.names[scene.focus // 64 * 64])), 9)
        across = max(width // max(longest + 2, 4), 1)
        self._pitch = pitch = width // across
        page = across * max((height - 2) // BAND, 1)
        first = scene.focus // page * page
        self._shown = range(first, min(first + page, size))
        self._bands = -(-len(self._shown) // across)
        self._top = max(height - self._bands * BAND, 2) // 2 + 2
        self._wrap, start = across * pitch, pitch // 2 - pitch
        gaps = [pitch] * (len(self._shown) + 1)
        if size <= across:
            lengths = order.length[1:]
            sizes = edge_sizes(
                lengths, lambda cells: sum(map(cells.__getitem__, lengths)), width - pitch - 5, (pitch,)
            )
            gaps = [0, *map(sizes.__getitem__, lengths), 0]
            self._wrap, start = width, (width - 1 - sum(gaps)) // 2
        self._cell = dict(enumerate(accumulate(gaps, initial=start), first - 1))
        """Of the shown vertices, and of one more at each end."""

    def _place(self, cell: int) -> tuple[int, int]:
        band, x = divmod(cell, self._wrap)
        return x, self._top + band * BAND

    def _is_shown(self, cell: int) -> bool:
        return 0 <= cell < self._bands * self._wrap

    def _cells_of(self, edge: int) -> range:
        return range(self._cell[edge - 1] + 1, self._cell[edge])

    def draw(self) -> Drawn:
        scene, canvas = self._scene, self._canvas
        edges = range(max(self._shown.start, 1), min(self._shown.stop + 1, len(scene.tree)))
        for edge in edges:
            cells = self._cells_of(edge)
            for cell, look in zip(cells, marks.edge_looks(scene, edge, len(cells), "─━═"), strict=True):
                if self._is_shown(cell):
                    canvas.stroke(*self._place(cell), *look)
        for vertex in sorted(self._shown, key=lambda vertex: vertex not in scene.marked):
            self._draw_vertex(vertex)
        self._draw_taxis()
        self._lost_notes += sum(edge not in edges or not self._draw_note(edge) for edge in scene.edge_notes)
        for edge in edges if scene.tree.longest_edge > 1 else ():
            self._draw_length(edge)
        return self._drawn()

    def _draw_vertex(self, vertex: int) -> None:
        x, y = self._place(self._cell[vertex])
        self._canvas.put(x, y, [span("○", "", ("vertex", vertex))])
        gaps = (self._cell[other + 1] - self._cell[other] for other in (vertex - 1, vertex))
        for width in range(min(max(min(filter(None, gaps)) - 2, self._pitch - 1), 32), 0, -1):
            name = marks.label(self._scene, vertex, short_name(self._order, vertex, width))
            if self._canvas.centred(x, y + 1, name, slide=2):
                return

    def _draw_taxis(self) -> None:
        order, shown = self._order, self._shown
        at_cell: dict[int, Crowd] = {}
        before, after = Crowd(), Crowd()
        for point, crowd in marks.crowds(self._scene).items():
            edge, cell = order.edge_of(point), -1
            if shown.start <= edge <= shown.stop:
                cell, inside = self._cell[edge], self._cells_of(edge)
                if point < order.point[edge]:
                    cell = inside[(point - order.top[edge]) * len(inside) // order.length[edge]]
            if self._is_shown(cell):
                at_cell.setdefault(cell, Crowd()).join(crowd)
            else:
                (before if edge <= shown.start else after).join(crowd)
        self._draw_beyond(range(shown.start), before, "← {:,} more", 0)
        self._draw_beyond(range(shown.stop, len(order)), after, "{:,} more →", self._canvas.height - 1)
        standing = {
            at for at, crowd in at_cell.items() if self._place_crowd(crowd, ARROWS, partial(self._stand, at))
        }
        for cell in standing.difference(self._cell.values()):
            x, y = self._place(cell)
            self._canvas.put(x, y, line("┴", "taxi"), gap=0)
            if not self._canvas.has_label(x, y - 2):
                any(self._canvas.beside(x, y - 1, [far]) for far in marks.distances(order, at_cell[cell]))

    def _stand(self, cell: int, badge: Line) -> bool:
        x, y = self._place(cell)
        slide = 1 if measure(badge) <= 2 * min(x, self._canvas.width - x) else measure(badge)
        return any(self._canvas.centred(x, row, badge, slide, gap=0) for row in (y - 1, y - 2))

    def _draw_beyond(self, vertices: range, crowd: Crowd, words: str, y: int) -> None:
        if vertices:
            text = line(words.format(len(vertices)), "dim")
            text = [*marks.stand_in(self._scene, text, vertices.__contains__), span(" ")]
            x = self._canvas.width if y else 0
            self._place_crowd(crowd, ARROWS, lambda badge: self._canvas.label(x, y, text + badge))

    def _from_the_middle(self, edge: int) -> list[tuple[int, int]]:
        return [
            self._place(cell) for cell in marks.from_the_middle(self._cells_of(edge)) if self._is_shown(cell)
        ]

    def _draw_note(self, edge: int) -> bool:
        """Between the names, or between the taxis, or under the last line's names."""
        note, last = line(*self._scene.edge_notes[edge]), self._top + (self._bands - 1) * BAND
        return any(
            self._canvas.centred(x, row, note, slide=0)
            for x, y in self._from_the_middle(edge)[:2]
            for row in ((y + 1, y - 1, y + 2, y + 3) if y == last else (y + 1, y - 1))
        )

    def _draw_length(self, edge: int) -> None:
        text = line(short(self._order.length[edge], len(self._cells_of(edge))), "dim")
        any(self._canvas.centred(x, y, text, slide=0, gap=0) for x, y in self._from_the_middle(edge))
