"""The mountain: a skyline with its scale, and the taxis standing on it."""

from functools import partial
from itertools import product
from math import ceil

from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.pictures.scene import Scene
from dctaxi.engine.pictures.skyline import Altitude, Scale, Stop, Walk, scale, walk
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.charts import BLOCKS
from dctaxi.tui.drawing.glyphs import is_ascii
from dctaxi.tui.drawing.lines import Line, Span, line, measure
from dctaxi.tui.drawing.marks import NO_ARROWS, Crowd, Drawn

MOST_ROWS_A_MARK = 5
WIDEST_MARK = 7
COLUMNS_A_VERTEX = 14


def _column(low: int, high: int) -> list[tuple[str, str]]:
    """(glyph, role) from the bottom: solid for `low` eighths of a row, and then shaded up to `high`.

    A thin shaded part fills a whole cell, so that it is seen without colour too.
    """
    cells = [(BLOCKS[min(left, 8)], "ground") for left in range(low, 0, -8)]
    if (shaded := ceil(high / 8) - len(cells)) > 0:
        cells[-1] = (BLOCKS[low % 8 or 8], "ground-under-raised")
        cells += [("▒", "raised")] * shaded
        if high % 8 and shaded > 1:
            cells[-1] = (BLOCKS[high % 8], "raised-top")
    return cells


class MountainPicture(marks.Picture):
    """`limits` are the lowest and the highest ground that the scale must hold, with `sky` rows above."""

    def __init__(
        self, scene: Scene, limits: tuple[Altitude, Altitude], width: int, height: int, sky: int
    ) -> None:
        super().__init__(scene, width, height)
        self._floor = height - 2  # The row of the lowest mark; the names are below it.
        self._margin = 3
        while True:
            columns = max(min(width - self._margin - 1, COLUMNS_A_VERTEX * len(scene.tree)), 5)
            self._walk: Walk = walk(scene.tree, scene.wanted, columns)
            self._scale: Scale = scale(self._walk, *limits, self._floor - sky, MOST_ROWS_A_MARK)
            ends = (self._scale.low, self._scale.high)
            self._base = self._scale.high if max(len(short(end)) for end in ends) > WIDEST_MARK else 0
            """What the marks count from: long altitudes would not fit."""
            needed = max(measure(self._mark(value)) for value in self._scale.marks) + 1
            if needed <= self._margin:
                break
            self._margin = needed
        self._left = self._margin + (width - self._margin - 1 - columns) // 2
        spare = self._floor - 1 - round(self._scale.rows_up(self._scale.high))
        self._floor -= max(spare - 2, 0) // 2
        self._tops = [0] * len(self._walk.samples)
        self._raised: set[int] = set()
        self._pickup = None if scene.pickup is None else scene.order.point[scene.pickup]
        self._goal = None if self._pickup is None else self._walk.column_of(self._pickup)

    def _mark(self, altitude: int) -> Line:
        return line(short(altitude - self._base, WIDEST_MARK), "dim")

    def _eighths(self, altitude: Exact) -> int:
        """An altitude on a mark fills half of the mark's row."""
        return max(4 + round(8 * self._scale.rows_up(altitude)), 1)

    def draw(self, before: Altitude, after: Altitude, backwards: bool = False) -> Drawn:
        """Forwards the ground is `after`, its rise marked. Backwards it is `before`, under what was dug."""
        self._draw_scale()
        lows, highs = self._walk.heights(before), self._walk.heights(after)
        for x, (low, high) in enumerate(zip(lows, highs, strict=True)):
            self._draw_column(x, self._eighths(low), self._eighths(high), low != high, backwards)
        self._draw_names()
        self._draw_taxis()
        lost = self._pickup is not None and self._goal is None
        return self._drawn(line("▼", "pickup") if lost else [])

    def _draw_scale(self) -> None:
        grid = (". " if is_ascii() else "· ") * (len(self._tops) // 2)
        if self._base:
            self._canvas.put(0, 0, line(f"scale from {short(self._base, 11)}", "dim"))
        for altitude in self._scale.marks:
            y, mark = self._floor - round(self._scale.rows_up(altitude)), self._mark(altitude)
            self._canvas.put(self._left - 1 - measure(mark), y, [*mark, Span(" ")])
            self._canvas.stroke(self._left, y, grid, "ahead")

    def _draw_column(self, x: int, low: int, high: int, changed: bool, backwards: bool) -> None:
        cells, ground_rows = _column(low, low if backwards else high), ceil(low / 8)
        if changed and backwards:
            cells += [("░", "dug")] * max(round(high / 8) - ground_rows, 1)
        elif changed and len(cells) == ground_rows:  # Too small a rise for the scale is still marked.
            cells[-1] = ("▒", "raised")
        for row, (glyph, role) in enumerate(cells):
            self._canvas.stroke(self._left + x, self._floor - row, glyph, role)
        self._raised |= {x} if changed and not backwards else set()
        self._tops[x] = self._floor - (ground_rows if backwards else len(cells))

    def _draw_names(self) -> None:
        """The request's own vertices first, then the leaves, then whatever still fits."""
        scene, order = self._scene, self._scene.order
        roles: dict[int | None, str] = {
            **dict.fromkeys(scene.lit.vertices, "lit"),
            scene.dropoff: "dropoff",
            scene.pickup: "pickup",
            scene.cursor: "cursor",
        }
        firsts = {stop.vertex: stop for stop in reversed(self._walk.stops)}

        def rank(stop: Stop) -> int:
            if stop is not firsts[stop.vertex]:
                return 3
            return 0 if stop.vertex in roles else 2 if order.children[stop.vertex] else 1

        pitch = len(self._tops) // max(len(self._walk.stops) // 2, 1)
        for stop in sorted(self._walk.stops, key=rank):
            vertex, room = stop.vertex, max(pitch - 1, 5 if rank(stop) else 12)
            role = roles.get(vertex, "dim" if order.children[vertex] else "")
            name = Span(marks.short_name(order, vertex, room), role, ("vertex", vertex))
            self._canvas.centred(self._left + stop.column, self._floor + 1, [name], 2 if rank(stop) else room)

    def _draw_taxis(self) -> None:
        """An arrow points the way that a taxi drives: towards the pickup."""
        crowds, at_spot, goal = marks.crowds(self._scene), dict[int, Crowd](), self._goal
        if self._pickup is not None and goal is not None:
            there = crowds.pop(self._pickup, None)
            if not (
                there and self._place_crowd(there, NO_ARROWS, lambda b: self._stand(goal, marks.as_pickup(b)))
            ):
                self._stand(goal, line("▼", "pickup"))
        for point, crowd in crowds.items():
            spot = self._walk.column_of(int(point), goal or 0)
            (self._left_out if spot is None else at_spot.setdefault(spot, Crowd())).join(crowd)
        for spot in sorted(at_spot, key=lambda spot: abs(spot - (goal or 0))):
            arrow = "" if goal in (None, spot) else "→" if spot < (goal or 0) else "←"
            self._place_crowd(at_spot[spot], (arrow, arrow), partial(self._stand, spot))

    def _stand(self, spot: int, label: Line) -> bool:
        """On the ground, or else on a pole above what is in the way, or else level with the surface."""
        size, x, ground = measure(label), self._left + spot, self._tops[spot]
        rise = self._raised.intersection(range(spot - (size - 1) // 2, spot + size // 2 + 1))  # Never hidden.
        above = range(max(min(self._tops[place] for place in {spot, *rise}), 0), -1, -1)
        for slide, y in [*product((1, size), above), *([] if rise else [(size, ground + 1)])]:
            if self._canvas.centred(x, y, label, slide, gap=0):
                for row in range(y + 1, ground + 1):
                    self._canvas.stroke(x, row, "│", "taxi")
                return True
        return False
