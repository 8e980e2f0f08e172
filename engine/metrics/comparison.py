"""Online algorithms and the optimum, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, count

from dctaxi.engine.errors import TooLarge, require, whole
from dctaxi.engine.metrics.embedding import MAX_DEPTH, embed
from dctaxi.engine.model.metric import measure_name
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, short, simplest
from dctaxi.engine.offline.optimum import leg_costs, metric_optimum, optimum, tree_distance
from dctaxi.engine.online.algorithms.interface import Algorithm, Costs, Trial
from dctaxi.engine.online.algorithms.registry import BUILT_IN, AlgorithmLike, as_algorithm
from dctaxi.engine.online.real_costs import has_real_costs
from dctaxi.engine.progress import Progress, silent

CURVE_POINTS = 200
LABELS = {name: algorithm.label for name, algorithm in BUILT_IN.items()} | {"opt": "OPT"}


@dataclass
class Comparison:
    """Costs on the tree in its own units or, for an embedded session, in the real metric's measure."""

    real: bool
    opt: Exact | None = None
    costs: dict[str, Exact] = field(default_factory=dict)
    spread: dict[str, tuple[Exact, Exact]] = field(default_factory=dict)
    """The least and greatest cost, where a cost is a mean over embeddings or over sampled runs."""
    curves: dict[str, list[Exact]] = field(default_factory=dict, repr=False)
    """The cost so far at evenly spaced requests. For "opt" it is that of the final optimal schedule."""
    left_out: dict[str, str] = field(default_factory=dict)
    expected: list[str] = field(default_factory=list)
    """The randomised algorithms whose cost is the exact expectation, on each tree that was tried."""
    sampled: dict[str, str] = field(default_factory=dict)
    """Those whose cost is only a mean of seeded runs, and why."""
    measure: str = ""
    """The name of the user's own measure, where it is known: "m"."""
    unit: Fraction = Fraction(1)
    """What a cost of 1 stands for in the user's own measure."""

    def __repr__(self) -> str:
        # An expectation can have more digits than Python will print.
        costs = [
            f"{name} {short(cost)}" + (" (sampled)" if name in self.sampled else "")
            for name, cost in self.costs.items()
        ]
        return f"<Comparison: {', '.join(costs)}, opt {'left out' if self.opt is None else short(self.opt)}>"

    requests: int = 0


def compare(
    session: Session,
    embeddings: int = 10,
    seed: int = 0,
    *,
    algorithms: Iterable[AlgorithmLike] | Mapping[str, AlgorithmLike] = (),
    progress: Progress = silent,
) -> Comparison:
    """Run every built-in algorithm, the rules in `algorithms` under their names or keys, and the optimum.

    With a real metric, the cost of an algorithm that needs a tree is a mean over the session's tree and
    further random HSTs of its depth. Lazy taxis drive in the real metric, and the others on those trees.

    >>> from dctaxi.engine import Session, shape
    >>> costs = compare(Session(shape("path:4"), ["v0", "v3"], ["v1", "v0"] * 5)).costs
    >>> costs["double_coverage"], costs["nearest_taxi"], costs["biased_dc"]
    (6, 10, 4)
    """
    require(session, Session, "session")
    embeddings, seed = whole(embeddings, "the number of embeddings", 1, 1000), whole(seed, "seed")
    metric = session.metric if has_real_costs(session) else None
    distance, unit = (metric.distance, metric.unit) if metric else (tree_distance(session), Fraction(1))
    taxis, requests, trees = session.taxis, session.requests, embeddings if metric else 1
    result, entrants = (
        Comparison(requests=len(session.requests), real=metric is not None),
        _entrants(algorithms),
    )
    result.measure, result.unit = (
        measure_name(session.metric).strip(),
        Fraction(1) if metric else session.unit,
    )
    result.left_out = {name: why for name, entrant in entrants.items() if (why := entrant.why_not(session))}
    runs: dict[str, list[Costs]] = {name: [] for name in entrants if name not in result.left_out}
    for number in range(trees):
        twin = session
        if metric and number:
            depth = min(max(session.tree.depth, 1), MAX_DEPTH)
            twin = embed(metric, session.k, depth, seed + number, progress=progress).session(taxis, requests)
        trial = Trial(twin, distance, seed + number, progress, trees)
        for name in reversed(runs):  # The user's rules first, so that a fault in one shows at once.
            if entrants[name].needs_tree or not number:
                measure = twin.unit if metric and not entrants[name].lazy else unit
                runs[name].append(_measured(entrants[name].costs(trial), measure))
    for name, costs in runs.items():
        _enter(result, name, costs)
    try:
        progress("solving for the optimum", 0, 0)
        best = metric_optimum(distance, taxis, requests) if metric else optimum(session, progress=progress)
        result.curves["opt"] = _curve(
            [0, *accumulate(leg_costs(distance, taxis, requests, best.servers))], unit
        )
        result.opt = result.curves["opt"][-1]
    except TooLarge as error:
        result.left_out["opt"] = str(error)
    return result


def _entrants(given: Iterable[AlgorithmLike] | Mapping[str, AlgorithmLike]) -> dict[str, Algorithm]:
    """The built-in algorithms and then the user's. A name that is taken gets a number."""
    if isinstance(given, Mapping):
        named = [(str(name), as_algorithm(rule)) for name, rule in given.items()]
    else:
        rules = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        named = [(algorithm.name, algorithm) for algorithm in map(as_algorithm, rules)]
    entrants = dict(BUILT_IN)
    for name, algorithm in named:
        if entrants.get(name) is not algorithm:
            names = (name if number == 1 else f"{name}_{number}" for number in count(1))
            entrants[next(free for free in names if free not in entrants and free != "opt")] = algorithm
    return entrants


def _measured(costs: Costs, unit: Fraction) -> Costs:
    """With a curve for its totals, and the spread of even a single run."""
    least, greatest = costs.spread or (costs.totals[-1], costs.totals[-1])
    spread = simplest(least * unit), simplest(greatest * unit)
    return costs._replace(totals=_curve(costs.totals, unit), spread=spread)


def _enter(result: Comparison, name: str, runs: Sequence[Costs]) -> None:
    columns = zip(*(run.totals for run in runs), strict=True)
    result.curves[name] = [simplest(Fraction(sum(column)) / len(runs)) for column in columns]
    result.costs[name] = result.curves[name][-1]
    if sampled := [run.why_sampled for run in runs if run.kind == "sampled"]:
        result.sampled[name] = sampled[0] + (
            f", on {len(sampled)} of {len(runs)} trees" if len(runs) > 1 else ""
        )
    elif runs[0].kind == "expected":
        result.expected.append(name)
    if len(runs) > 1 or sampled:
        ends = [end for run in runs for end in run.spread or ()]
        result.spread[name] = (min(ends), max(ends))


def _curve(totals: Sequence[Exact], unit: Fraction) -> list[Exact]:
    served = len(totals) - 1
    points = min(served, CURVE_POINTS)
    return [simplest(totals[served * point // max(points, 1)] * unit) for point in range(points + 1)]
