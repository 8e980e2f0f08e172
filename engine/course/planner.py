"""The optimum of a lesson's small session, for every prefix at once and without SciPy's start-up."""

from functools import lru_cache

from dctaxi.engine.model.session import Session
from dctaxi.engine.offline.optimum import Schedule, tree_distance
from dctaxi.engine.progress import Progress, silent

MAX_VERTICES, MAX_TAXIS, MAX_REQUESTS, MAX_LENGTH = 20, 4, 120, 20


@lru_cache(maxsize=16)
def best_schedules(session: Session, upward: bool = False) -> list[Schedule]:
    """For 0, 1, 2, … requests: the cheapest way to each placement of the taxis, one request at a time."""
    distance, start = lru_cache(None)(tree_distance(session, upward)), Schedule(0, ())
    ways = {tuple(sorted(session.taxis)): (start, session.taxis)}
    found = [start]
    for request in session.requests:
        earlier, ways = ways, {}
        for schedule, places in earlier.values():
            for taxi, place in enumerate(places):
                cost, moved = (
                    schedule.cost + distance(place, request.at),
                    (*places[:taxi], request.end, *places[taxi + 1 :]),
                )
                known, _ = ways.get(key := tuple(sorted(moved)), (None, ()))
                if known is None or cost < known.cost:
                    ways[key] = (Schedule(cost, (*schedule.servers, taxi + 1)), moved)
        found.append(min((schedule for schedule, _ in ways.values()), key=lambda schedule: schedule.cost))
    return found


def solve_small(session: Session, upward: bool, progress: Progress = silent) -> Schedule:
    return best_schedules(session, upward)[-1]
