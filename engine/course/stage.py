"""What a page's picture shows when it is not simply DoubleCoverage at a position."""

from typing import NamedTuple

from dctaxi.engine.course import guessing_game
from dctaxi.engine.course.attempt import Attempt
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


def stage(now: Attempt) -> Stage | None:
    if now.question.kind == "shape":
        return _shaped(now)
    if now.question.kind == "dispatch" or now.page.fleet == "nearest":
        return _dispatched(now)
    return None


def _scene(
    now: Attempt, places: tuple[str, ...], pickup: str | None, dropoff: str | None, moved: int | None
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


def _dispatched(now: Attempt) -> Stage:
    session, by_hand = now.session, now.question.kind == "dispatch"
    drives = now.drives if by_hand else now.nearest_drives
    served, on_ground = len(drives), "mountain" in now.page.show
    told, places, moved = [], session.taxis, None
    if drives:
        moved, origin, distance, places = drives[-1]
        request = session.requests[served - 1]
        told.append(
            f"Taxi {moved} drove {distance}, from {origin} to {request.at}"
            if distance
            else f"Taxi {moved} was at {request.at}"
        )
        if on_ground:
            at, to = (now.altitude(vertex, served) for vertex in request.trip)
            told[-1] += (
                f", walking down {now.walked_down(drives)[-1]}. Free: lift "
                f"{signed(at - now.altitude(request.at, served - 1))}"
            )
            told[-1] += f", ride {signed(to - at)}" * request.is_ride
        else:
            told[-1] += f", and rode on to {request.to} for free" * request.is_ride
    pickup = dropoff = None
    for waiting in session.requests[served : served + 1]:
        pickup, dropoff = waiting.at, waiting.to
        told.append(f"Now {waiting.at} calls" + f", to ride to {waiting.to}" * waiting.is_ride)
    grounds = None
    if on_ground:
        grounds = Grounds(
            *now.grounds(range(max(served - 1, 0), served)), now.grounds(range(len(session.requests)))
        )
    return Stage(_scene(now, places, pickup, dropoff, moved), "".join(f"{part}. " for part in told), grounds)


def _shaped(now: Attempt) -> Stage:
    order, played, count = preorder(now.session.tree), guessing_game.rounds(now), guessing_game.count(now)
    last = played[-1] if played else None
    floor = max(len(played), 1) - count - 1

    def ground(point: int) -> int:
        return floor + bool(last and last.high and point == order.point[order.number[last.high]])

    grounds = Grounds(ground, ground, (lambda _: -count, lambda _: 0))
    if last is None:
        return Stage(
            _scene(now, now.session.taxis, None, None, None), "The ground is level. Round 1 is next.", grounds
        )
    told = f"Round {len(played)} of {count}. {guessing_game.in_words(last, now.question.adversary)}"
    return Stage(_scene(now, (last.left_at,), last.called_to, None, None), told, grounds)
