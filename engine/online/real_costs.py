"""What DoubleCoverage's lazy form pays in a session's real metric."""

from dctaxi.engine.model.session import Session
from dctaxi.engine.offline.optimum import leg_costs
from dctaxi.engine.online.algorithms.lazy_double_coverage import lazy_double_coverage
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent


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
    servers = lazy_double_coverage(tape, progress)
    return leg_costs(session.metric.distance, session.taxis, session.requests, servers)
