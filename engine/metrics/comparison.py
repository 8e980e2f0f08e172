"""Online algorithms and the optimum, side by side."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, count

from dctaxi.engine.errors import TooLarge, require, whole
from dctaxi.engine.metrics.embedding import MAX_DEPTH, embed
from dctaxi.engine.model.metric import measure_name
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, short, simplest
from dctaxi.engine.offline.optimum import leg_costs, metric_optimum, optimum, tree_distance
from dctaxi.engine.online.algorithms.interface import Algorithm, Costs, Trial
from dctaxi.engine.online.algorithms.registry import BUILT_IN, AlgorithmLike, as_algorithm
from dctaxi.engine.online.algorithms.rule import NotLazy, Rule
from dctaxi.engine.online.real_costs import has_real_costs
from dctaxi.engine.progress import Progress, silent

CURVE_POINTS = 200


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
    requests: int = 0
    labels: dict[str, str] = field(default_factory=dict, repr=False)
    on_trees: list[str] = field(default_factory=list)
    """If `real`, those whose taxis stop between the real places, so that their cost is that on the trees."""

    @property
    def served(self) -> list[int]:
        """How many requests are served at each point of a curve."""
        return _curve_points(self.requests)

    def __repr__(self) -> str:
        # An expectation can have more digits than Python will print.
        marks = dict.fromkeys(self.on_trees, " (on the trees)")
        marks |= {name: " (sampled)" + marks.get(name, "") for name in self.sampled}
        costs = [f"{name} {short(cost)}{marks.get(name, '')}" for name, cost in self.costs.items()]
        return f"<Comparison: {', '.join(costs)}, opt {'left out' if self.opt is None else short(self.opt)}>"


def compare(
    session: Session,
    embeddings: int = 10,
    seed: int = 0,
    *,
    algorithms: Iterable[AlgorithmLike] | Mapping[str, AlgorithmLike] = (),
    progress: Progress = silent,
) -> Comparison:
    """Run the built-in algorithms, those in `algorithms` under their names or keys, and the optimum.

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
    distance = lru_cache(1 << 16)(metric.distance if metric else tree_distance(session))
    unit = metric.unit if metric else Fraction(1)
    taxis, requests = session.taxis, session.requests
    result = Comparison(
        real=metric is not None, requests=len(requests), unit=Fraction(1) if metric else session.unit
    )
    result.measure, entrants = measure_name(session.metric).strip(), _entrants(algorithms)
    result.labels = {name: one.label if name == one.name else name for name, one in entrants.items()}
    result.labels["opt"] = "OPT"

    def trial_on(number: int) -> Trial:
        twin = session
        if metric and number:
            depth = min(max(session.tree.depth, 1), MAX_DEPTH)
            twin = embed(metric, session.k, depth, seed + number, progress=progress).session(taxis, requests)
        return Trial(twin, distance, seed + number, progress, embeddings if metric else 1)

    for name, costs in _runs(result, entrants, trial_on, unit).items():
        _enter(result, name, costs)
    try:
        progress("solving for the optimum", 0, 0)
        best = metric_optimum(distance, taxis, requests) if metric else optimum(session, progress=progress)
        totals = [0, *accumulate(leg_costs(distance, taxis, requests, best.servers))]
        result.curves["opt"] = _curve(totals, unit)
        result.opt = result.curves["opt"][-1]
    except TooLarge as error:
        result.left_out["opt"] = str(error)
    return result


def _runs(
    result: Comparison, entrants: dict[str, Algorithm], trial_on: Callable[[int], Trial], unit: Fraction
) -> dict[str, list[Costs]]:
    """Each entrant's costs on each tree. In a real metric a user's rule is lazy until it shows otherwise."""
    first = trial_on(0)
    result.left_out = {name: why for name, one in entrants.items() if (why := one.why_not(first.session))}
    running = {name: one for name, one in entrants.items() if name not in result.left_out}
    running |= {name: one.as_lazy() for name, one in running.items() if result.real and isinstance(one, Rule)}
    runs: dict[str, list[Costs]] = {name: [] for name in running}

    def costs(algorithm: Algorithm, trial: Trial) -> Costs:
        found = algorithm.costs(trial if algorithm.needs_tree else replace(trial, among=1))
        return _measured(found, trial.session.unit if result.real and not algorithm.lazy else unit)

    for number in range(first.among):
        trial = trial_on(number) if number else first
        for name in list(reversed(runs)):  # The user's rules first, so that a fault in one shows at once.
            try:
                if running[name].needs_tree or not number:
                    runs[name].append(costs(running[name], trial))
            except NotLazy:
                running[name] = entrants[name]
                runs[name] = [costs(running[name], trial_on(earlier)) for earlier in range(number + 1)]
            except TooLarge as error:
                result.left_out[name] = str(error)
                del runs[name]
    result.on_trees = [name for name in runs if result.real and not running[name].lazy]
    return runs


def _entrants(given: Iterable[AlgorithmLike] | Mapping[str, AlgorithmLike]) -> dict[str, Algorithm]:
    """The built-in algorithms and then the user's. A name that is taken gets a number.

    Harmonic comes last, since released programs may have a rule of that name.
    """
    if isinstance(given, Mapping):
        named = [(str(name), as_algorithm(rule)) for name, rule in given.items()]
    else:
        rules = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        named = [(algorithm.name, algorithm) for algorithm in map(as_algorithm, rules)]
    entrants = {name: algorithm for name, algorithm in BUILT_IN.items() if not algorithm.when_asked}
    for name, algorithm in [*named, ("harmonic", entrants.pop("harmonic"))]:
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
        where = f", on {len(sampled)} of {len(runs)} trees" if len(runs) > 1 else ""
        result.sampled[name] = sampled[0] + where
    elif runs[0].kind == "expected":
        result.expected.append(name)
    if len(runs) > 1 or sampled:
        ends = [end for run in runs for end in run.spread or ()]
        result.spread[name] = (min(ends), max(ends))


def _curve(totals: Sequence[Exact], unit: Fraction) -> list[Exact]:
    return [simplest(totals[served] * unit) for served in _curve_points(len(totals) - 1)]


def _curve_points(requests: int) -> list[int]:
    points = min(requests, CURVE_POINTS)
    return [requests * point // max(points, 1) for point in range(points + 1)]
