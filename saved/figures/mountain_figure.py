"""The mountain as geometry."""

from collections import Counter
from itertools import pairwise

from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.pictures.scene import Scene
from dctaxi.engine.pictures.skyline import Altitude, scale, walk
from dctaxi.engine.proof.inspection import Inspection
from dctaxi.engine.words.printable import cells, cut_to, printable
from dctaxi.saved.figures.geometry import MARGIN, Area, Figure, Mark, Place, Stroke

WIDTH, HEIGHT, SCALE_WIDTH, BEDROCK = 440, 150, 56, 12
COLUMNS, MOST_MARKS = 145, 6
TOP = MARGIN + 26


def mountain_figure(
    scene: Scene, found: Inspection, limits: tuple[Altitude, Altitude], left: float
) -> Figure:
    """The ground after a step, with what the step raised in another colour."""
    route, order = walk(scene.tree, scene.wanted, COLUMNS), scene.order
    marked = scale(route, *limits, MOST_MARKS, 1)
    floor = TOP + HEIGHT + BEDROCK

    def place(column: int, altitude: Exact) -> Place:
        up = float((altitude - marked.low) / (marked.high - marked.low))
        return left + SCALE_WIDTH + WIDTH * column / (COLUMNS - 1), TOP + HEIGHT * (1 - up)

    before, after = (
        [place(*sample) for sample in enumerate(route.heights(ground))]
        for ground in (found.before, found.after)
    )
    base = [(left + SCALE_WIDTH + WIDTH, floor), (left + SCALE_WIDTH, floor)]
    areas = [Area([*_corners(after), *base], "raised"), Area([*_corners(before), *base], "ground")]
    strokes = [
        Stroke(place(0, altitude), place(COLUMNS - 1, altitude), "grid", True) for altitude in marked.marks
    ]
    strokes += [Stroke(start, end, "ink") for start, end in pairwise(_corners(after))]
    marks = [Mark("end", left + SCALE_WIDTH - 6, TOP - 16, "edge", "altitude")]
    for altitude in marked.marks:
        x, y = place(0, altitude)
        marks.append(Mark("end", x - 6, y + 4, "ink", short(altitude, 9)))

    taken: list[tuple[float, float]] = []
    for vertex, column in sorted(
        route.stops, key=lambda stop: (stop.vertex != scene.pickup, bool(order.children[stop.vertex]))
    ):
        (x, _), name = after[column], cut_to(printable(order.names[vertex][:100]), 14)
        half = 3.3 * cells(name) + 2
        if all(x + half <= start or stop <= x - half for start, stop in taken):
            taken.append((x - half, x + half))
            colour = {scene.dropoff: "dropoff", scene.pickup: "pickup"}.get(vertex, "ink")
            marks.append(Mark("middle", x, floor + 15, colour, name))

    goal = None if scene.pickup is None else route.column_of(order.point[scene.pickup])
    online: dict[int | None, list[int]] = {}
    for point, taxis in scene.taxis_by_point().items():
        online.setdefault(route.column_of(point, goal or 0), []).extend(taxis)
    offline = Counter(route.column_of(order.point[vertex], goal or 0) for vertex in scene.offline)
    for spot in {**online, **offline, goal: 0}:
        if spot is not None:
            x, y = after[spot]
            if taxis := online.get(spot, []):
                marks.append(
                    Mark(
                        "box",
                        x,
                        (y := y - 20) + 10,
                        "moving" if scene.moving(taxis) else "taxi",
                        scene.numbers(taxis),
                    )
                )
            if offline[spot]:
                marks.append(Mark("middle", x, (y := y - 13) + 10, "offline", "◇" * min(offline[spot], 5)))
            if spot == goal:
                marks.append(Mark("middle", x, y - 4, "pickup", "▼"))
    return Figure(left + SCALE_WIDTH + WIDTH + MARGIN, floor + 24, strokes, marks, areas)


def _corners(places: list[Place]) -> list[Place]:
    """Without the places at which the line runs straight on."""
    turns = (
        (x, y)
        for (_, earlier), (x, y), (_, later) in zip(places, places[1:], places[2:], strict=False)
        if abs(earlier + later - 2 * y) > 1e-6
    )
    return [places[0], *turns, places[-1]]
