"""The exact offline optimum, with a schedule that attains it. SciPy is loaded only if it is needed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from dctaxi.engine.errors import DctaxiError, TooLarge, described, listed, require, whole
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.session import Request, RequestLike, Session, as_request
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.offline.small_optimum import quick_plan
from dctaxi.engine.progress import Progress, silent

MAX_ASSIGNMENT = 5_000
Distance = Callable[[str, str], int]


@dataclass(frozen=True)
class Schedule:
    """Which taxi, counted from 1, serves each request, and what driving straight there costs in all."""

    cost: int
    servers: tuple[int, ...] = field(repr=False)


def leg_costs(
    distance: Distance, taxis: Sequence[str], requests: Iterable[Request], servers: Iterable[int]
) -> list[int]:
    """What each request costs when its taxi stays put until then and drives straight to it."""
    places, costs = list(taxis), []
    for request, server in zip(requests, servers, strict=True):
        costs.append(distance(places[server - 1], request.at))
        places[server - 1] = request.end
    return costs


def tree_distance(session: Session, upward: bool = False) -> Distance:
    order = preorder(session.tree)
    measure, number = order.climb if upward else order.distance, order.number
    return lambda start, goal: measure(number[start], number[goal])


def optimum(session: Session, *, upward: bool = False, progress: Progress = silent) -> Schedule:
    """OPT, or OPT_up, where only upward movement is charged. The taxis may end anywhere.

    It takes k runs of Dijkstra's algorithm on O(T log n) nodes.

    >>> from dctaxi.engine import Session, shape
    >>> session = Session(shape("hst:2,2,2"), ["a1", "b1"], [("a2", "b2"), "a1", "b1"])
    >>> optimum(session).cost, optimum(session, upward=True).cost
    (8, 4)
    """
    require(session, Session, "session")
    if plan := quick_plan(session, upward):
        return Schedule(plan.costs[-1], plan.servers)
    order, requests = preorder(session.tree), session.requests
    before: Sequence[int] = range(len(requests))
    if session.k > 1 and requests:
        from dctaxi.engine.offline.hub_flow import optimal_predecessors

        free = [order.number[vertex] for vertex in (*session.taxis, *(r.end for r in requests))]
        before = optimal_predecessors(order, free, [order.number[r.at] for r in requests], upward, progress)
    return _schedule(tree_distance(session, upward), session.taxis, requests, before)


def metric_optimum(distance: Distance, taxis: Sequence[str], requests: Iterable[RequestLike]) -> Schedule:
    """OPT in any metric with integer distances, by SciPy's assignment.

    Raises TooLarge past 5,000 requests, or when the distances are so large that floats could round.

    >>> metric_optimum(lambda a, b: abs(int(a) - int(b)), ["0", "9"], ["2", ("7", "1"), "3"]).cost
    5
    """
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    if not callable(distance):
        raise DctaxiError(
            f"distance must be a function of two names, such as metric.distance, not {described(distance)}"
        )
    taxis = listed(taxis, "taxis", '["a", "b"]')
    trips = list(map(as_request, listed(requests, "requests", '["a", ("b", "c")]')))
    check_count(len(trips), MAX_ASSIGNMENT, "requests off a tree", "use the first ones only")
    if not trips:
        return Schedule(0, ())
    if not taxis:
        raise DctaxiError("there are requests but no taxi to serve them; add one")
    goals, rows = np.unique(np.array([trip.at for trip in trips], dtype=object), return_inverse=True)
    free = np.array([*taxis, *(trip.end for trip in trips)], dtype=object)
    starts, columns = np.unique(free, return_inverse=True)
    table = [[distance(start, goal) for start in starts] for goal in goals]
    try:
        # A discrete metric may be written `a != b`, so a bool counts as a number here.
        table = [[x if isinstance(x, int) else whole(x, "a distance") for x in row] for row in table]
    except DctaxiError as error:
        raise DctaxiError(f"an exact optimum needs integer distances; scale them ({error})") from None
    if 4 * len(free) * max(map(max, table)) >= 2**53:
        raise TooLarge("these distances are too large for an exact optimum in floats; use a coarser unit")
    costs = np.array(table, dtype=float)[np.ix_(rows, columns)]
    costs[~np.tri(len(trips), len(free), len(taxis) - 1, dtype=bool)] = np.inf
    _, origins = linear_sum_assignment(costs)
    return _schedule(lambda start, goal: int(distance(start, goal)), taxis, trips, origins.tolist())


def _schedule(
    distance: Distance, taxis: Sequence[str], requests: Sequence[Request], before: Sequence[int]
) -> Schedule:
    """Follow each taxi from drop-off to pickup, and add up the cost again in integers."""
    owners = list(range(1, len(taxis) + 1))
    for origin in before:
        owners.append(owners[origin])
    servers = tuple(owners[len(taxis) :])
    return Schedule(sum(leg_costs(distance, taxis, requests, servers)), servers)
