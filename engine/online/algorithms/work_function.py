"""The work function algorithm: send the taxi i that minimises w(C − x_i + s) + d(x_i, s).

w(X) is the least cost of serving the earlier requests and ending at X. On few places it is kept as a table.
On many it is an assignment of supplies (starts and drop-offs) to demands (pickups and the k final places).
With the optimal assignment for the current places C at hand, one shortest-path search from the new pickup s
gives all k values at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.optimum import Distance
from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Outcome, Taxis, Trial, sent
from dctaxi.engine.progress import Progress, silent

if TYPE_CHECKING:
    from dctaxi.engine.offline.min_cost_flow import Array
    from dctaxi.engine.solvers.work_tables import WorkTables

MAX_SIZE, MAX_TABLE_SIZE = 600, 5_000
"""Of requests and taxis together: by assignment, and by table."""
MOST_PLACES, MOST_ENTRIES = 200, 200_000
"""Of a table: its places, and its rests × k²."""


class WorkFunction(LazyAlgorithm):
    name, label = "work_function", "work function"
    gist = "weighs each drive against the optimum's"
    needs_tree = False

    def why_not(self, session: Session) -> str | None:
        size = len(session.requests) + session.k
        if size <= MAX_SIZE or (size <= MAX_TABLE_SIZE and _fits_a_table(len(_places(session)), session.k)):
            return None
        return f"it is slow; the limit is {MAX_SIZE} requests and taxis, or {MAX_TABLE_SIZE:,} on few places"

    def servers(self, trial: Trial) -> list[int]:
        taxis, requests = trial.session.taxis, trial.session.requests
        places = _places(trial.session)
        if not requests or not _fits_a_table(len(places), len(taxis)):
            return work_function(trial.distance, taxis, requests, trial.progress) if requests else []
        from dctaxi.engine.solvers.work_tables import WorkTables

        tables = WorkTables(trial.distance, places, len(taxis))
        fleet, last, servers = [tables.place[taxi] for taxi in taxis], 0, []
        function = tables.start(tables.rest(fleet[1:]))
        for done, request in enumerate(requests):
            trial.progress(self.label, done, len(requests))
            function, _ = tables.after(function, fleet[last], tables.place[request.at])
            last = _choice(tables, function, fleet, tables.place[request.at])
            fleet[last] = tables.place[request.end]
            servers.append(last + 1)
        return servers

    def outcomes(
        self, tree: Tree, taxis: Taxis, pickup: str, memory: tuple[tuple[int, ...], int] | None = None
    ) -> list[Outcome]:
        """It remembers the work function, and which taxi served."""
        tables = _tables(tree, len(taxis))
        fleet, goal = [tables.place[taxi.vertex] for taxi in taxis], tables.place[pickup]
        function, last = memory or (tuple(tables.start(tables.rest(fleet[1:])).tolist()), 0)
        after = _remembered(tables, function, fleet[last], goal)
        server = _choice(tables, after, fleet, goal)
        return [Outcome(1, sent(taxis, server, pickup), (after, server), server)]


def _places(session: Session) -> list[str]:
    return list(dict.fromkeys([*session.taxis, *(place for one in session.requests for place in one.trip)]))


def _fits_a_table(places: int, k: int) -> bool:
    from dctaxi.engine.solvers.work_tables import rest_count

    return places <= MOST_PLACES and rest_count(places, k) * k * k <= MOST_ENTRIES


@lru_cache(1)
def _tables(tree: Tree, k: int) -> WorkTables:
    from dctaxi.engine.solvers.work_tables import WorkTables

    if not _fits_a_table(len(tree), k):
        raise TooLarge("a work function is too large for a state here; use a smaller tree or fewer taxis")
    return WorkTables(tree.distance, tree.vertices, k)


@lru_cache(1 << 15)
def _remembered(tables: WorkTables, function: tuple[int, ...], dropoff: int, pickup: int) -> tuple[int, ...]:
    import numpy as np

    after, _ = tables.after(np.array(function, tables.lengths.dtype), dropoff, pickup)
    return tuple(after.tolist())


def _choice(tables: WorkTables, function: Array | Sequence[int], fleet: Sequence[int], pickup: int) -> int:
    rests = tables.rests_of(fleet)
    scores = [
        function[rest] + tables.lengths[place, pickup] for rest, place in zip(rests, fleet, strict=True)
    ]
    return scores.index(min(scores))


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
    kind = np.min_scalar_type(-2 * far)  # The narrower, the faster.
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
        offers = cost[active]
        offers += change[active, None]
        offered = offers.min(axis=0)[supply] - paid
        better = np.flatnonzero(offered < change)
        change[better], came_from[better] = offered[better], active[offers.T[supply[better]].argmin(axis=1)]
        active = better
    return change, came_from
