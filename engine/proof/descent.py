"""The whole session's D as §3.1 has it: the altitude that any fleet is given, and must walk off."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from dctaxi.engine.model.tree import preorder
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.ledger import Ledger, flat_slopes
from dctaxi.engine.proof.slopes import Slopes


class Leg(NamedTuple):
    """One request, on the ground."""

    lift: int
    """How far the pickup rises while it is served."""
    ride: int
    """The drop-off's altitude less the pickup's."""
    walked_down: int
    """The altitude that the optimum's taxi loses on its way to the pickup."""
    driven: int
    """By that taxi."""


class Descent(NamedTuple):
    starts: list[int]
    """Each taxi's altitude at the start."""
    legs: list[Leg]
    total: Leg
    has_optimum: bool
    walked: list[int]
    """The legs' `walked_down` before each request and after the last, so that a key need not add them up."""

    @property
    def dual(self) -> int:
        return sum(self.starts) + self.total.lift + self.total.ride


def descent(ledger: Ledger, optimal: Itinerary | None, progress: Progress = silent) -> Descent:
    """The optimum's taxis drive just before each request, on the ground as it is then."""
    session, order = ledger.tape.session, preorder(ledger.tape.session.tree)
    legs: list[Leg] = []
    pickup_after = ride = 0
    for served, slopes in _grounds(ledger, progress):
        known: dict[int, int] = {}
        if served < len(session.requests):
            pickup = order.number[session.requests[served].at]
            origin = optimal.origin(served + 1, pickup) if optimal else pickup
            slopes.altitudes([pickup, origin], known)
            lift, walked_down = pickup_after - known[pickup], known[origin] - known[pickup]
            legs.append(Leg(lift, ride, walked_down, order.distance(origin, pickup)))
        if served:
            pickup, dropoff = (order.number[vertex] for vertex in session.requests[served - 1].trip)
            slopes.altitudes([pickup, dropoff], known)
            pickup_after, ride = known[pickup], known[dropoff] - known[pickup]
    taxis = [order.number[vertex] for vertex in session.taxis]
    slopes.altitudes(taxis, known)
    total = Leg(*map(sum, zip(Leg(0, 0, 0, 0), *legs, strict=True)))
    legs.reverse()
    walked = list(accumulate((leg.walked_down for leg in legs), initial=0))
    return Descent([known[vertex] for vertex in taxis], legs, total, optimal is not None, walked)


def _grounds(ledger: Ledger, progress: Progress) -> Iterator[tuple[int, Slopes]]:
    """The slopes once so many requests are served, from all of them back to none."""
    blocks, slopes = ledger.tape.blocks, flat_slopes(ledger.tape.session, ledger.analysis)
    served = None
    for done, block in enumerate(reversed(blocks)):
        progress("adding up D", done, len(blocks))
        for phase in reversed(block.phases()):
            index, steps, _, _ = phase
            if served != index + 1:
                yield (served := index + 1), slopes
            if steps:
                slopes.rewind(phase)
    yield 0, slopes
