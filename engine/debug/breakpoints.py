"""Running to the next breakpoint. Each fires at the same positions forwards and backwards."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.debug.watch import Watch
from dctaxi.engine.model.session import Breakpoint
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.offline.prefixes import PrefixOptima
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.ledger import Ledger

Finder = Callable[[int], Iterable[int]]
"""The positions in a block at which a breakpoint fires, ascending."""


class Hit(NamedTuple):
    position: int
    breakpoint: Breakpoint


def next_hit(
    ledger: Ledger,
    breakpoints: Iterable[Breakpoint],
    optima: PrefixOptima,
    position: int,
    forwards: bool,
    progress: Progress = silent,
) -> Hit | None:
    tape = ledger.tape
    finders = [(point, _finder(point, ledger, optima, progress)) for point in breakpoints if point.enabled]
    here = tape.block_of(position)
    places = range(here, len(tape.blocks)) if forwards else range(min(here, len(tape.blocks) - 1), -1, -1)
    for done, place in enumerate(places if finders else ()):
        progress("running to a breakpoint", done, len(places))
        hits = []
        for point, finder in finders:
            if forwards:
                found = next((at for at in finder(place) if at > position), None)
            else:
                found = max((at for at in finder(place) if at < position), default=None)
            if found is not None:
                hits.append(Hit(found, point))
        if hits:
            return min(hits, key=lambda hit: abs(hit.position - position))
    return None


def _finder(point: Breakpoint, ledger: Ledger, optima: PrefixOptima, progress: Progress) -> Finder:
    tape = ledger.tape
    if isinstance(point.value, int):
        first = tape.position_after(point.value - 1) + 1
        return lambda place: [first] if tape.block_of(first) == place else []
    if point.kind == "vertex":
        return partial(_arrivals, tape, preorder(tape.session.tree).number[point.value])
    return Watch(parse_condition(point.value), ledger, optima, progress).rises


def _arrivals(tape: Tape, vertex: int, place: int) -> Iterator[int]:
    """Taxis reach vertices only at the end of a phase, or by a relocation."""
    order, position = preorder(tape.session.tree), tape.blocks[place].start.position
    for index, steps, ups, down in tape.blocks[place].phases():
        position += steps or 1
        climbs = any(
            order.parent[edge] == vertex and unit - steps == order.top[edge] for unit, _, edge in ups
        )
        lands = False
        if down:
            unit, _, edge = down
            arrives = unit + steps - 1 == order.point[edge] if steps else tape.session.requests[index].is_ride
            lands = edge == vertex and arrives
        if climbs or lands:
            yield position
