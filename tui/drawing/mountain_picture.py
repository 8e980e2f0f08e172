"""The mountain: a skyline with its scale, and the taxis standing on it."""

from collections import Counter
from math import ceil

from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.pictures.scene import Scene
from dctaxi.engine.pictures.skyline import Altitude, Scale, Stop, Walk, scale, walk
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.charts import column
from dctaxi.tui.drawing.lines import Line, Span, line, measure, span

MOST_ROWS_A_MARK = 5
WIDEST_MARK = 7
COLUMNS_A_VERTEX = 14


class MountainPicture:
    """`limits` are the lowest and the highest ground that the scale must hold."""

    def __init__(self, scene: Scene, limits: tuple[Altitude, Altitude], width: int, height: int) -> None:
        self._scene, self._canvas = scene, Canvas(width, height)
        self._floor = height - 2  # The row of the lowest mark; the names are below it.
        self._margin = 3
        while True:
            columns = max(min(width - self._margin - 1, COLUMNS_A_VERTEX * len(scene.tree)), 5)
            self._walk: Walk = walk(scene.tree, scene.wanted, columns)
            self._scale: Scale = scale(self._walk, *limits, self._floor - 1, MOST_ROWS_A_MARK)
            ends = (self._scale.low, self._scale.high)
            self.base = self._scale.high if max(len(short(end)) for end in ends) > WIDEST_MARK else 0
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

    def _mark(self, altitude: int) -> Line:
        return line(short(altitude - self.base, WIDEST_MARK), "dim")

    def _eighths(self, altitude: Exact) -> int:
        """An altitude on a mark fills half of the mark's row."""
        return max(4 + round(8 * self._scale.rows_up(altitude)), 1)

    def lines(self, before: Altitude, after: Altitude, backwards: bool = False) -> list[Line]:
        """Forwards the ground is `after`, its rise marked. Backwards it is `before`, under what was dug."""
        self._draw_scale()
        for x, (low, high) in enumerate(
            zip(self._walk.heights(before), self._walk.heights(after), strict=True)
        ):
            self._draw_column(x, self._eighths(low), self._eighths(high), low != high, backwards)
        self._draw_names()
        self._draw_taxis()
        return self._canvas.lines()

    def _draw_scale(self) -> None:
        for altitude in self._scale.marks:
            y, mark = self._floor - round(self._scale.rows_up(altitude)), self._mark(altitude)
            self._canvas.label(self._left - 1 - measure(mark), y, mark)
            self._canvas.stroke(self._left, y, "· " * (len(self._tops) // 2), "ahead")

    def _draw_column(self, x: int, low: int, high: int, changed: bool, backwards: bool) -> None:
        cells, ground_rows = (
            column(low, low if backwards else high, "ground", "raised", bold=True),
            ceil(low / 8),
        )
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
            self._canvas.centred(
                self._left + stop.column, self._floor + 1, [name], slide=2 if rank(stop) == 1 else 1
            )

    def _draw_taxis(self) -> None:
        scene, order = self._scene, self._scene.order
        goal = None if scene.pickup is None else self._walk.column_of(order.point[scene.pickup])
        online: dict[int | None, list[int]] = {}
        for point, taxis in scene.taxis_by_point().items():
            online.setdefault(self._walk.column_of(point, goal or 0), []).extend(taxis)
        offline = Counter(self._walk.column_of(order.point[vertex], goal or 0) for vertex in scene.offline)
        for spot in {**online, **offline}:
            badge = marks.badge(
                scene, sorted(online.get(spot, [])), offline[spot], "↑↓", paired=spot is not None
            )
            if spot is None:
                self._canvas.label(
                    self._canvas.width, 0, [span("elsewhere ", "dim"), *badge], slide=self._canvas.width
                )
            else:
                self._stand(spot, badge)
        if goal is not None:
            self._stand(goal, line("▼", "pickup"), aside=False)

    def _stand(self, spot: int, label: Line, aside: bool = True) -> None:
        """On the ground, or else on top of what stands there, or else beside it or in the rock."""
        first = spot - (measure(label) - 1) // 2
        under = {spot} | self._raised.intersection(
            range(first, first + measure(label))
        )  # Never hide the rise.
        x, top = self._left + spot, max(min(self._tops[place] for place in under), 0)
        if not any(self._canvas.centred(x, y, label) for y in range(top, -1, -1)):
            self._canvas.centred(x, top if aside else self._floor, label, slide=self._canvas.width)
