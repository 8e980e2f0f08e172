"""The taxis, the pickup and the ride, drawn alike on the tree and on the mountain."""

from collections.abc import Callable, Iterator, Sequence
from math import atan2, cos, dist, sin

from dctaxi.engine.pictures.scene import Scene
from dctaxi.saved.figures.free_room import Room, around
from dctaxi.saved.figures.geometry import NORMAL, Area, Box, Line, Place, Shape, between, text_width

BADGE, RING, MOST_LISTED = 20, 30, 3

Locate = Callable[[int], Place | None]
"""Where a point of the tree is in the picture, if it is."""


def badge(taxis: Sequence[int], at: Place, moving: Sequence[int] = ()) -> Box:
    """Taxis that stand together, as "1,3" or "1 +4"."""
    listed = ",".join(map(str, taxis))
    text = listed if len(taxis) <= MOST_LISTED else f"{(moving or taxis)[0]} +{len(taxis) - 1}"
    return Box("taxi", at, _width(text), BADGE, "moving" if moving else "taxi", "ink", text, f"taxi {listed}")


def diamond(count: int, at: Place) -> Box:
    text = "◇" if count == 1 else f"{count}◇"
    return Box("offline", at, _width(text), BADGE, "paper", "offline", text, "the adversary's")


def ring(at: Place, width: float = RING) -> Box:
    return Box("pickup", at, width, RING, outline="pickup", about="the pickup")


def _width(text: str) -> float:
    return BADGE if len(text) == 1 else text_width(text, NORMAL) + 8


def taxi_marks(scene: Scene, locate: Locate, room: Room) -> Iterator[Shape]:
    """A badge sits on its place. Where that would cover something, it steps aside and points there."""
    pickup, dropoff = (
        None if v is None else locate(scene.order.point[v]) for v in (scene.pickup, scene.dropoff)
    )
    arrow = ride_arrow(pickup, dropoff) if pickup and dropoff and pickup != dropoff else []
    yield from arrow
    badges = sorted(_badges(scene, locate), key=lambda box: box.middle != pickup)
    seated: dict[Place, Box] = {}
    if pickup:
        circle = ring(pickup)
        if badges and badges[0].middle == pickup:
            wider = ring(pickup, badges[0].width + RING - BADGE)
            if wider == circle or room.fits(wider, on_top=True):
                circle, seated[pickup] = wider, badges[0]
        room.taken.append(circle)
        yield circle
    for box in badges:
        if box.middle != pickup and box.middle not in seated and room.fits(box, on_top=True):
            seated[box.middle] = box
            room.taken.append(box)
    room.taken += [Box("", head.points[0], 16, 16) for head in arrow[1:]]
    aside = []
    for box in badges:
        if seated.get(box.middle) is not box:
            places = (room.take(box, around(box.middle, reach)) for reach in (40, 96, 240, 720))
            aside.append(next(filter(None, places), box))
            yield Line("pointer", [box.middle, aside[-1].middle], box.outline, 1)
            yield Box("pin", box.middle, 6, 6, "moving", box.outline)
    yield from (*seated.values(), *aside)


def _badges(scene: Scene, locate: Locate) -> Iterator[Box]:
    online: dict[Place, list[int]] = {}
    for taxi, point in enumerate(scene.points, 1):
        if place := locate(point):
            online.setdefault(place, []).append(taxi)
    yield from (badge(taxis, place, scene.moving(taxis)) for place, taxis in online.items())
    offline = [locate(scene.order.point[vertex]) for vertex in scene.offline]
    yield from (diamond(offline.count(place), place) for place in dict.fromkeys(offline) if place)


def ride_arrow(start: Place, end: Place, bow: float = 44, clear: float = 17) -> list[Line | Area]:
    """An arc, so that it is not taken for an edge. It stays `clear` of both ends."""
    (x, y), length = between(start, end, 0.5), dist(start, end)
    upwards = bow / length if end[0] >= start[0] else -bow / length
    pull = x + (end[1] - start[1]) * upwards, max(y - (end[0] - start[0]) * upwards, 0)
    first, last = clear / (2 * dist(start, pull) + 1), 1 - clear / (2 * dist(end, pull) + 1)
    shares = (first + (last - first) * point / 16 for point in range(17))
    arc = [between(between(start, pull, share), between(pull, end, share), share) for share in shares]
    (x0, y0), (x, y) = arc[-2:]
    angle = atan2(y - y0, x - x0)
    barbs = [(x - 11 * cos(angle + turn), y - 11 * sin(angle + turn)) for turn in (-0.42, 0.42)]
    return [Line("ride", arc, "ride", 2, (5, 4)), Area("arrowhead", [(x, y), *barbs], "ride")]
