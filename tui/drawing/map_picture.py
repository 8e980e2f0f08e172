"""The real points as dots in their clusters' colours, with the real taxis and one trip."""

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import product
from math import dist, floor, inf

from dctaxi.engine.model.metric import Metric
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.pictures.city import city
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.lines import Line, Span, measure, span
from dctaxi.tui.drawing.marks import NO_ARROWS, Crowd, Drawn

LOOKS = list(product("●◆■○", ("dual-area", "potential-area", "cost-area", "dug", "spare")))
"""For the largest clusters. Neighbours get other shapes too, so that they differ without colour."""
SMALL = ("•", "dim")
CELLS_A_NAME, FEWEST_COLOURED = 60, 8
Cell = tuple[int, int]


class Sheet:
    """The city in cells, which are twice as high as they are wide."""

    def __init__(self, metric: Metric, hst: Tree, width: int, height: int) -> None:
        self.city, self.width, self.height = city(metric, hst), width, height
        (west, south), (east, north) = self.city.low, self.city.high
        self.cell_width = (
            max((east - west) / max(width - 7, 1), (north - south) / max(2 * height - 3, 1)) or 1.0
        )
        self._middle = ((west + east) / 2, (south + north) / 2)
        self.cluster_at: dict[Cell, int] = {}
        """Where clusters share a cell, the largest has it."""
        self.beyond = 0
        """How many points are off the sheet."""
        for top, members in self.city.clusters.items():
            for cell in map(self.cell, members):
                if self.holds(cell):
                    self.cluster_at.setdefault(cell, top)
                else:
                    self.beyond += 1
        self.cells: dict[int, list[Cell]] = {}
        """Of each cluster that has a look of its own, from its middle outwards."""
        self.looks: dict[int, tuple[str, str]] = {}
        seen, clusters = dict.fromkeys(self.cluster_at.values()), self.city.clusters
        several = sum(len(clusters[top]) > 1 for top in seen)
        for top in list(seen)[: min(max(several, FEWEST_COLOURED), len(LOOKS))]:
            cells = [cell for cell, owner in self.cluster_at.items() if owner == top]
            middle = [sum(axis) / len(axis) for axis in zip(*cells, strict=True)]
            self.cells[top] = sorted(cells, key=partial(_apart, middle))
            unused = (look for look in LOOKS if look not in self.looks.values())
            self.looks[top] = max(unused, key=partial(self._likeness_apart, middle))

    def _likeness_apart(self, place: Sequence[float], look: tuple[str, str]) -> tuple[float, ...]:
        """How far it is to a cluster of this shape, and to one of this colour."""
        return tuple(
            min(
                (_apart(place, self.cells[top][0]) for top, its in self.looks.items() if part in its),
                default=inf,
            )
            for part in look
        )

    def cell(self, vertex: int) -> Cell:
        (east, north), (middle_x, middle_y) = self.city.spots[vertex], self._middle
        x, y = (east - middle_x) / self.cell_width, (middle_y - north) / self.cell_width / 2
        return floor(self.width / 2 + x), floor(self.height / 2 + y)

    def holds(self, cell: Cell) -> bool:
        x, y = cell
        return 0 <= x < self.width and 0 <= y < self.height


sheet_of = lru_cache(maxsize=4)(Sheet)


def _apart(first: Sequence[float], second: Sequence[float]) -> float:
    return dist((first[0], 2 * first[1]), (second[0], 2 * second[1]))


class MapPicture(marks.Picture):
    """The scene's taxis are the real ones."""

    def __init__(self, scene: Scene, sheet: Sheet) -> None:
        super().__init__(scene, sheet.width, sheet.height)
        self._sheet = sheet

    def draw(self, origin: int | None) -> Drawn:
        """`origin` is where the taxi that serves sets out from."""
        scene, sheet, put = self._scene, self._sheet, partial(self._canvas.put, gap=0)
        for (x, y), top in sheet.cluster_at.items():
            self._canvas.stroke(x, y, *sheet.looks.get(top, SMALL))
        for start, goal, role in ((scene.pickup, scene.dropoff, "dropoff"), (origin, scene.pickup, "route")):
            if start in sheet.city.spots and goal in sheet.city.spots:
                self._draw_way(sheet.cell(start), sheet.cell(goal), role)
        ends = ((scene.pickup, span("▼", "pickup")), (scene.dropoff, span("▸", "dropoff")))
        lost = [mark for end, mark in ends if end is not None and not put(*sheet.cell(end), [mark])]
        at_cell: dict[Cell, Crowd] = {}
        for point, crowd in marks.crowds(scene).items():
            vertex = self._order.edge_of(point)
            seen = vertex in sheet.city.spots and sheet.holds(sheet.cell(vertex))
            (at_cell.setdefault(sheet.cell(vertex), Crowd()) if seen else self._left_out).join(crowd)
        for cell, crowd in at_cell.items():
            self._place_crowd(crowd, NO_ARROWS, partial(self._stand, *cell))
        for top in list(sheet.looks)[: sheet.width * sheet.height // CELLS_A_NAME]:
            self._draw_name(top)
        return self._drawn(lost)

    def _draw_way(self, start: Cell, goal: Cell, role: str) -> None:
        (x0, y0), (x1, y1) = start, goal
        across, down = x1 - x0, y1 - y0
        slanted = "╲" if across * down > 0 else "╱"
        glyph = "─" if abs(across) > 3 * abs(down) else "│" if abs(down) > 2 * abs(across) else slanted
        steps = abs(across) if glyph == "─" else abs(down)
        for n in range(1, steps, 1 + steps // 2000):
            self._canvas.stroke(round(x0 + across * n / steps), round(y0 + down * n / steps), glyph, role)

    def _stand(self, x: int, y: int, badge: Line) -> bool:
        """On its cell or, if that is taken, right above or below it."""
        return any(self._canvas.centred(x, row, badge, gap=0) for row in (y, y - 1, y + 1))

    def _draw_name(self, top: int) -> None:
        """Against one of its dots: on free cells, or else over its own dots and grey ones."""
        canvas, sheet = self._canvas, self._sheet
        (glyph, role), cells = sheet.looks[top], sheet.cells[top][:30]
        name = Span(marks.short_name(self._order, top, 12), role, ("vertex", top))
        if any(canvas.beside(x, y, [[name]]) for x, y in cells if not canvas.has_label(x, y)):
            return
        for x, y in cells:
            under = {sheet.cluster_at.get((column, y), top) for column in range(x, x + measure([name]) + 2)}
            if under & sheet.looks.keys() == {top} and canvas.put(x, y, [span(glyph, role), name, Span(" ")]):
                return
