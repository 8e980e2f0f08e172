"""Online algorithms and the optimum, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate

from dctaxi.engine.errors import DctaxiError, TooLarge
from dctaxi.engine.metrics.embedding import MAX_DEPTH, embed
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.offline.optimum import leg_costs, metric_optimum, optimum, tree_distance
from dctaxi.engine.online.rivals import has_real_costs, lazy_double_coverage, nearest_taxi
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent

MAX_WORK_FUNCTION = 600
CURVE_POINTS = 200
LABELS = {
    "double_coverage": "DoubleCoverage",
    "lazy_double_coverage": "lazy DoubleCoverage",
    "nearest_taxi": "nearest taxi",
    "work_function": "work function",
    "opt": "OPT",
}


@dataclass
class Comparison:
    """Costs on the tree in its own units or, for an embedded session, in the real metric's measure."""

    real: bool
    opt: Exact | None = None
    costs: dict[str, Exact] = field(default_factory=dict)
    spread: dict[str, tuple[Exact, Exact]] = field(default_factory=dict)
    """The least and greatest cost, where a cost is a mean over embeddings."""
    curves: dict[str, list[Exact]] = field(default_factory=dict, repr=False)
    """The cost so far at evenly spaced requests. For "opt" it is that of the final optimal schedule."""
    left_out: dict[str, str] = field(default_factory=dict)


def compare(
    session: Session, embeddings: int = 10, seed: int = 0, *, progress: Progress = silent
) -> Comparison:
    """Run DoubleCoverage, its lazy form, nearest taxi, the work function algorithm and the optimum.

    With a real metric, both forms of DoubleCoverage are means over the session's tree and further random
    HSTs of its depth. The eager form is then measured on those trees, where it drives.

    >>> from dctaxi.engine import Session, shape
    >>> compare(Session(shape("path:4"), ["v0", "v3"], ["v1", "v0"] * 5)).costs
    {'double_coverage': 6, 'lazy_double_coverage': 6, 'nearest_taxi': 10, 'work_function': 6}
    """
    if not 1 <= embeddings <= 1000:
        raise DctaxiError(f"the number of embeddings must be from 1 to 1,000, not {embeddings}")
    metric = session.metric if has_real_costs(session) else None
    distance, unit = (metric.distance, metric.unit) if metric else (tree_distance(session), Fraction(1))
    taxis, requests = session.taxis, session.requests
    result = Comparison(real=metric is not None)

    def driven(servers: Sequence[int]) -> list[Exact]:
        return _curve(leg_costs(distance, taxis, requests, servers), unit)

    def twin(number: int) -> Session:
        if not metric or not number:
            return session
        depth = min(max(session.tree.depth, 1), MAX_DEPTH)
        return embed(metric, session.k, depth, seed + number, progress=progress).session(taxis, requests)

    eager, lazy = [], []
    for number in range(embeddings if metric else 1):
        tape = Tape(twin(number)).record(progress)
        eager.append(
            _curve(tape.costs(range(len(requests)), progress), tape.session.unit if metric else unit)
        )
        lazy.append(driven(lazy_double_coverage(tape, progress)))
    for name, runs in (("double_coverage", eager), ("lazy_double_coverage", lazy)):
        result.curves[name] = [simplest(Fraction(sum(costs), len(runs))) for costs in zip(*runs, strict=True)]
        if len(runs) > 1:
            result.spread[name] = (min(run[-1] for run in runs), max(run[-1] for run in runs))
    result.curves["nearest_taxi"] = driven(nearest_taxi(distance, taxis, requests, progress))
    if len(requests) + session.k > MAX_WORK_FUNCTION:
        result.left_out["work_function"] = (
            f"its time is cubic; the limit is {MAX_WORK_FUNCTION} requests and taxis"
        )
    else:
        from dctaxi.engine.online.work_function import work_function

        result.curves["work_function"] = driven(
            work_function(distance, taxis, requests, progress) if requests else []
        )
    result.costs = {name: curve[-1] for name, curve in result.curves.items()}
    try:
        progress("solving for the optimum", 0, 0)
        best = metric_optimum(distance, taxis, requests) if metric else optimum(session, progress=progress)
        result.curves["opt"] = driven(best.servers)
        result.opt = result.curves["opt"][-1]
    except TooLarge as error:
        result.left_out["opt"] = str(error)
    return result


def _curve(costs: Sequence[int], unit: Fraction) -> list[Exact]:
    totals, points = [0, *accumulate(costs)], min(len(costs), CURVE_POINTS)
    return [simplest(totals[len(costs) * point // max(points, 1)] * unit) for point in range(points + 1)]
