"""The work function algorithm: send the taxi i that minimises w(C − x_i + s) + d(x_i, s).

w(X) is the least cost of serving the earlier requests and ending at X. It is an assignment of supplies
(starts and drop-offs) to demands (pickups and the k final places). With the optimal assignment for the
current places C at hand, one shortest-path search from the new pickup s gives all k values at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.offline.optimum import Distance
from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Trial
from dctaxi.engine.progress import Progress, silent

if TYPE_CHECKING:
    from dctaxi.engine.offline.min_cost_flow import Array

MAX_SIZE = 600


class WorkFunction(LazyAlgorithm):
    name, label = "work_function", "work function"
    gist = "weighs each drive against the optimum's"
    needs_tree = False

    def why_not(self, session: Session) -> str | None:
        if len(session.requests) + session.k <= MAX_SIZE:
            return None
        return f"its time is cubic; the limit is {MAX_SIZE} requests and taxis"

    def servers(self, trial: Trial) -> list[int]:
        taxis, requests = trial.session.taxis, trial.session.requests
        return work_function(trial.distance, taxis, requests, trial.progress) if requests else []


def work_function(
    distance: Distance, taxis: Sequence[str], requests: Sequence[Request], progress: Progress = silent
) -> list[int]:
    """Ties go to the lowest number. Takes O(T³) time at worst."""
    import numpy as np

    k = len(taxis)
    free = [*taxis, *(request.end for request in requests)]
    distinct = list(dict.fromkeys(free))
    columns = np.array([distinct.index(place) for place in free])
    rows = {
        place: [distance(start, place) for start in distinct] for place in {*free, *(r.at for r in requests)}
    }
    far = 4 * len(free) * (1 + max(map(max, rows.values())))
    kind = np.int64 if far < 2**60 else object
    lengths = {place: np.array(row, dtype=kind)[columns] for place, row in rows.items()}

    # Demand i < k is taxi i's final place; demand k + t is pickup t, which only earlier supplies can serve.
    cost = np.full((len(free), len(free)), far, dtype=kind)
    cost[:k] = [lengths[place] for place in taxis]
    supply = np.arange(len(free))  # The supply that each demand is assigned.
    places, servers = list(taxis), []
    for t, request in enumerate(requests):
        progress("work function algorithm", t, len(requests))
        new = k + t
        cost[new, :new] = lengths[request.at][:new]
        change, came_from = _exchanges(cost[: new + 1, :new], supply[:new])
        scores = [change[i] + distance(place, request.at) for i, place in enumerate(places)]
        taxi = scores.index(min(scores))
        demand, freed = taxi, supply[taxi]
        while demand != new:
            demand = came_from[demand]
            supply[demand], freed = freed, supply[demand]
        # Ending where the passenger left costs nothing more, and nothing is cheaper.
        cost[taxi], supply[taxi], places[taxi] = lengths[request.end], new, request.end
        servers.append(taxi + 1)
    return servers


def _exchanges(cost: Array, supply: Array) -> tuple[Array, Array]:
    """For each demand, what the assignment gains in cost if the last row replaces it, and by which chain.

    Bellman–Ford: the assignment is optimal, so there is no negative cycle.
    """
    import numpy as np

    size = len(supply)
    paid = cost[np.arange(size), supply]
    change = cost[size, supply] - paid
    came_from = np.full(size, size)
    active = np.arange(size)
    while len(active):
        offers = (cost[active] + change[active, None])[:, supply] - paid
        best = offers.argmin(axis=0)
        offered = offers[best, np.arange(size)]
        better = np.flatnonzero(offered < change)
        change[better], came_from[better] = offered[better], active[best[better]]
        active = better
    return change, came_from
