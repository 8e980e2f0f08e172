"""The mountain as geometry: the ground after a step, with what the step raised in another colour."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from dctaxi.engine.numbers import counted
from dctaxi.engine.pictures.scene import Scene
from dctaxi.engine.pictures.skyline import Altitude, Stop, walk
from dctaxi.engine.proof.inspection import Inspection
from dctaxi.engine.words.printable import cut_to, printable
from dctaxi.saved.figures import geometry
from dctaxi.saved.figures.free_room import Room
from dctaxi.saved.figures.geometry import SMALL, Area, Axis, Box, Figure, Line, Place, Shape, Text, ruled
from dctaxi.saved.figures.taxi_marks import taxi_marks

WIDTH, HEIGHT, LEFT, RIGHT = 560, 276, 90, 536
TOP, LOWEST, FLOOR = 60, 210, 232
FINE_COLUMNS, COARSE_COLUMNS, SMALL_TREE = 337, 113, 28


def mountain_figure(scene: Scene, found: Inspection, limits: Sequence[Altitude]) -> Figure:
    """The scale holds both of the `limits`, so that it stays still between them."""
    columns = FINE_COLUMNS if len(scene.tree) <= SMALL_TREE else COARSE_COLUMNS
    route, (first, last) = walk(scene.tree, scene.wanted, columns), limits
    across = Axis(0, columns - 1, LEFT, RIGHT)
    up, grid = ruled(Axis(min(route.heights(first)), max(route.heights(last)), LOWEST, TOP), LEFT, RIGHT)
    goal = None if scene.pickup is None else route.column_of(scene.order.point[scene.pickup])

    def locate(point: int) -> Place | None:
        column = route.column_of(point, goal or 0)
        return None if column is None else (across.pixel(column), up.pixel(found.after(point)))

    before, after = (
        geometry.corners([(across.pixel(x), up.pixel(y)) for x, y in enumerate(route.heights(ground))])
        for ground in (found.before, found.after)
    )
    base = [(RIGHT, FLOOR), (LEFT, FLOOR)]
    shapes: list[Shape] = [Area("raised", [*after, *base], "raised")] if before != after else []
    shapes += [Area("ground", [*before, *base], "ground"), *grid, Line("skyline", after, "dual", 2)]
    shapes += [Text("heading", (LEFT - 18, 14), "altitude", "faint", SMALL, "end")]
    if lost := sum(locate(point) is None for point in scene.points):
        shapes += [Text("heading", (RIGHT, 14), f"{counted(lost, 'taxi')} elsewhere", "faint", SMALL, "end")]
    margins = [Box("", (0, FLOOR / 2), 2 * (LEFT - 18), FLOOR), Box("", (WIDTH / 2, 0), WIDTH, 44)]
    shapes += _names(scene, route.stops, across)
    shapes += taxi_marks(scene, locate, Room(WIDTH, FLOOR, margins, list(pairwise(after))))
    return Figure("mountain", WIDTH, HEIGHT, shapes, "The mountain: the ground whose rises make D.")


def _names(scene: Scene, stops: list[Stop], across: Axis) -> Iterator[Shape]:
    """In two rows under the ground: the leaves, and below them the forks, which the walk passes again."""
    order, room = scene.order, Room(WIDTH, HEIGHT, [])
    for vertex, column in sorted(stops, key=lambda stop: (stop[0] != scene.pickup, stop[0] != scene.dropoff)):
        name, x = cut_to(printable(order.names[vertex][:100]), 14), across.pixel(column)
        y, colour = (FLOOR + 29, "faint") if order.children[vertex] else (FLOOR + 14, "ink")
        if found := room.take(Box("", (x, y), geometry.text_width(name, SMALL) + 2, SMALL), [(x, y)]):
            yield Line("stop", [(x, FLOOR), (x, FLOOR + 5)], "edge", 1)
            yield Text("name", found.middle, name, colour, SMALL)
