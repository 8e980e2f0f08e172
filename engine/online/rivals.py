"""Online algorithms that move one taxi a request. Each gives the number of the taxi that it sends."""

from collections.abc import Sequence

from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.offline.optimum import Distance, leg_costs
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent


def nearest_taxi(
    distance: Distance, taxis: Sequence[str], requests: Sequence[Request], progress: Progress = silent
) -> list[int]:
    """Ties go to the lowest number."""
    places, servers = list(taxis), []
    for done, request in enumerate(requests):
        progress("nearest taxi", done, len(requests))
        lengths = [distance(place, request.at) for place in places]
        taxi = lengths.index(min(lengths))
        places[taxi] = request.end
        servers.append(taxi + 1)
    return servers


def lazy_double_coverage(tape: Tape, progress: Progress = silent) -> list[int]:
    """Each taxi waits until its twin in DoubleCoverage serves a pickup."""
    return [taxi + 1 for taxi, _ in tape.outcomes(progress)]


def has_real_costs(session: Session) -> bool:
    """Whether the session has a real metric in which every taxi and request has a place."""
    metric = session.metric
    if metric is None or not all(taxi in metric for taxi in session.taxis):
        return False
    return all(request.at in metric and request.end in metric for request in session.requests)


def real_costs(tape: Tape, progress: Progress = silent) -> list[int] | None:
    """What lazy taxis drive for each request in the session's real metric, in that metric's units."""
    session = tape.session
    if session.metric is None or not has_real_costs(session):
        return None
    return leg_costs(
        session.metric.distance, session.taxis, session.requests, lazy_double_coverage(tape, progress)
    )
