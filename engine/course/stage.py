"""What a page's picture shows when it is not simply DoubleCoverage at a position."""

from collections.abc import Sequence
from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt, Drive
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import signed
from dctaxi.engine.pictures.scene import Scene
from dctaxi.engine.pictures.skyline import Altitude


class Grounds(NamedTuple):
    before: Altitude
    after: Altitude
    limits: tuple[Altitude, Altitude]


class Stage(NamedTuple):
    scene: Scene
    caption: str
    grounds: Grounds | None = None
    served: int | None = None
    """Where the learner serves the requests, how many are done."""


def scene_of(
    now: Attempt,
    places: Sequence[str],
    pickup: str | None = None,
    dropoff: str | None = None,
    moved: int | None = None,
) -> Scene:
    order = preorder(now.session.tree)
    return Scene(
        now.session.tree,
        (0, *(order.number[place] for place in places)),
        [order.point[order.number[place]] for place in places],
        jumped=moved,
        pickup=order.number.get(pickup or ""),
        dropoff=order.number.get(dropoff or ""),
    )


def driving(now: Attempt, drives: list[Drive], on_ground: bool) -> Stage:
    """Taxis that are sent one at a time, straight to each request."""
    session, served = now.session, len(drives)
    told, places, moved = [], session.taxis, None
    if drives:
        moved, _, _, places = drives[-1]
        told.append(_last_drive(now, drives, on_ground))
    pickup = dropoff = None
    for waiting in session.requests[served : served + 1]:
        pickup, dropoff = waiting.at, waiting.to
        told.append(
            f"Now {pickup} calls, to ride to {dropoff}." if waiting.is_ride else f"Now {pickup} calls."
        )
    grounds = None
    if on_ground:
        grounds = Grounds(
            *now.grounds(range(max(served - 1, 0), served)), now.grounds(range(len(session.requests)))
        )
    return Stage(scene_of(now, places, pickup, dropoff, moved), " ".join(told), grounds, served)


def _last_drive(now: Attempt, drives: list[Drive], on_ground: bool) -> str:
    served, (taxi, origin, distance, _) = len(drives), drives[-1]
    request = now.session.requests[served - 1]
    told = (
        f"Taxi {taxi} drove {distance}, from {origin} to {request.at}"
        if distance
        else f"Taxi {taxi} was at {request.at}"
    )
    if not on_ground:
        return f"{told}, and rode on to {request.to} for free." if request.is_ride else f"{told}."
    at, to = (now.altitude(vertex, served) for vertex in request.trip)
    lift = at - now.altitude(request.at, served - 1)
    told += f", walking down {now.walked_down(drives)[-1]}. Free: lift {signed(lift)}"
    return f"{told}, ride {signed(to - at)}." if request.is_ride else f"{told}."
