"""The optimum of a small session, for every prefix at once and without SciPy's start-up."""

from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder

QUICK_WORK = 5_000
"""Drives tried: a few milliseconds."""
Placement = tuple[int, ...]


class Plan(NamedTuple):
    costs: list[int]
    """OPT for 0, 1, 2, … requests."""
    servers: tuple[int, ...]
    """For the whole session, the taxi that serves each request, from 1."""


class _Way(NamedTuple):
    """The cheapest way to one placement."""

    cost: int
    earlier: "_Way | None"
    origin: int
    """Where the taxi of its last request came from."""


def quick_plan(session: Session, upward: bool = False) -> Plan | None:
    """None unless the session is small."""
    if session.k * max(len(session.requests), session.k) > QUICK_WORK:
        return None
    return _plan(session, upward, QUICK_WORK)


def best_plan(session: Session, upward: bool = False) -> Plan:
    """The work grows with the placements of the taxis, so the caller must keep the session small."""
    plan = _plan(session, upward, inf)
    assert plan is not None
    return plan


@lru_cache(maxsize=16)
def _plan(session: Session, upward: bool, work_left: float) -> Plan | None:
    order = preorder(session.tree)
    distance = cache(order.climb if upward else order.distance)
    places = [order.number[vertex] for vertex in session.taxis]
    trips = [(order.number[request.at], order.number[request.end]) for request in session.requests]
    best = _Way(0, None, 0)
    ways: dict[Placement, _Way] = {tuple(sorted(places)): best}
    costs = [0]
    for pickup, dropoff in trips:
        work_left -= len(ways) * session.k
        if work_left < 0:
            return None
        earlier, ways = ways, {}
        for placement, way in earlier.items():
            for taxi, origin in enumerate(placement):
                after = tuple(sorted((*placement[:taxi], dropoff, *placement[taxi + 1 :])))
                cost = way.cost + distance(origin, pickup)
                if after not in ways or cost < ways[after].cost:
                    ways[after] = _Way(cost, way, origin)
        best = min(ways.values(), key=lambda way: way.cost)
        costs.append(best.cost)
    return Plan(costs, _servers(best, places, [dropoff for _, dropoff in trips]))


def _servers(way: _Way, places: list[int], dropoffs: list[int]) -> tuple[int, ...]:
    origins, servers = [], []
    while way.earlier:
        origins.append(way.origin)
        way = way.earlier
    for origin, dropoff in zip(reversed(origins), dropoffs, strict=True):
        taxi = places.index(origin)
        places[taxi] = dropoff
        servers.append(taxi + 1)
    return tuple(servers)
