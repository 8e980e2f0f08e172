"""Flow, of Coester and Koutsoupias: randomised and memoryless.

The tree is a network of resistors, with resistance = length. Ground each vertex that holds a taxi and send a
unit current in at the pickup. A taxi serves with a probability equal to its current, and no other moves.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from math import gcd, lcm
from random import Random
from typing import NamedTuple

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact, counted, simplest
from dctaxi.engine.offline.optimum import Distance, leg_costs
from dctaxi.engine.online.algorithms.interface import Costs, LazyAlgorithm, Outcome, Taxis, Trial, sent

MAX_PLACEMENTS = 5_000
MAX_SIZE = 10_000_000
"""Of requests × taxis."""
EXACT_WORK = 30_000_000
"""In additions of short fractions. Their digits grow with the requests, so without it time is quadratic."""
SAMPLE_WORK = 400_000
FEWEST_RUNS, MOST_RUNS = 3, 200
Placement = tuple[int, ...]


class Flow(LazyAlgorithm):
    name, label = "flow", "Flow"
    gist = "picks a taxi at random, favouring near ones"
    remark = "It is randomised: the taxis that are shown follow one seeded run."
    deterministic = False
    memoryless = symmetric = True

    def why_not(self, session: Session) -> str | None:
        if len(session.requests) * session.k <= MAX_SIZE:
            return None
        return f"each request weighs every taxi; the limit is {MAX_SIZE:,} requests × taxis"

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str) -> list[Outcome]:
        order = preorder(tree)
        places = [order.number[taxi.vertex] for taxi in taxis]
        shares = currents(order, set(places), order.number[pickup])
        whole = sum(shares.values())
        return [
            Outcome(simplest(Fraction(share, whole)), sent(taxis, places.index(place), pickup))
            for place, share in shares.items()
        ]

    def servers(self, trial: Trial, run: int = 0) -> list[int]:
        order, requests = preorder(trial.session.tree), trial.session.requests
        places = [order.number[vertex] for vertex in trial.session.taxis]
        rng, servers = Random(f"{trial.seed} {run}"), []
        for done, request in enumerate(requests):
            trial.progress(f"Flow, run {run + 1}", done, len(requests))
            taxi = places.index(_drawn(order, set(places), order.number[request.at], rng))
            places[taxi] = order.number[request.end]
            servers.append(taxi + 1)
        return servers

    def costs(self, trial: Trial) -> Costs:
        try:
            return Costs([0, *_expected_totals(trial)], "expected")
        except TooLarge as cause:
            return self._sample(trial, str(cause))

    def _sample(self, trial: Trial, cause: str) -> Costs:
        taxis, requests = trial.session.taxis, trial.session.requests
        affordable = min(SAMPLE_WORK // (len(requests) * len(taxis)), MOST_RUNS)
        runs = -(-max(affordable, FEWEST_RUNS) // trial.among)
        sums, finals = [0] * (len(requests) + 1), []
        for run in range(runs):
            total = 0
            for served, cost in enumerate(
                leg_costs(trial.distance, taxis, requests, self.servers(trial, run))
            ):
                total += cost
                sums[served + 1] += total
            finals.append(total)
        means = [simplest(Fraction(total, runs)) for total in sums]
        why = f"{cause}, so its cost is the mean of {counted(runs, 'seeded run')}"
        return Costs(means, "sampled", (min(finals), max(finals)), why)


def _wires(order: Preorder, grounded: Collection[int], pickup: int) -> list[tuple[int, int, int]]:
    """(far end, near end, length) of each stretch between taxis, forks and the pickup, outermost first."""
    marked = sorted([*grounded, pickup])
    marked = sorted({*marked, *(order.lca(first, second) for first, second in pairwise(marked))})
    depth, end = order.weighted_depth, order.end
    rising, falling, path = [], [], marked[:1]
    for vertex in marked[1:]:
        while end[path[-1]] <= vertex:
            path.pop()
        above = path[-1]
        if vertex <= pickup < end[vertex]:
            falling.append((above, vertex, depth[vertex] - depth[above]))
        else:
            rising.append((vertex, above, depth[vertex] - depth[above]))
        path.append(vertex)
    return rising[::-1] + falling


def currents(order: Preorder, grounded: Collection[int], pickup: int) -> dict[int, int]:
    """Whole numbers in the proportion of the currents that reach the grounded vertices."""
    if pickup in grounded:
        return {pickup: 1}
    # What lies beyond a vertex conducts sum(shares) / divisor.
    beyond: dict[int, tuple[dict[int, int], int]] = {}
    for far, near, length in _wires(order, grounded, pickup):
        shares, divisor = ({far: 1}, 0) if far in grounded else beyond[far]
        divisor += length * sum(shares.values())  # In series, resistances add.
        if near in beyond:  # In parallel, conductances do.
            others, theirs = beyond[near]
            shares = {place: share * theirs for place, share in shares.items()}
            shares.update((place, share * divisor) for place, share in others.items())
            divisor *= theirs
        common = gcd(divisor, *shares.values())
        beyond[near] = {place: share // common for place, share in shares.items()}, divisor // common
    shares, _ = beyond[pickup]
    return shares


def _drawn(order: Preorder, grounded: Collection[int], pickup: int, rng: Random) -> int:
    """A vertex drawn by `currents`, in floats: where two wires meet, one's candidate drops out."""
    if pickup in grounded:
        return pickup
    beyond: dict[int, tuple[int, float]] = {}
    for far, near, length in _wires(order, grounded, pickup):
        candidate, resistance = (far, 0.0) if far in grounded else beyond[far]
        resistance += length
        if near in beyond:
            other, theirs = beyond[near]
            if rng.random() * (resistance + theirs) < resistance:
                candidate = other
            resistance = resistance * theirs / (resistance + theirs)
        beyond[near] = candidate, resistance
    candidate, _ = beyond[pickup]
    return candidate


class _Branching(NamedTuple):
    """A request at one placement. The chances and the cost are over `whole`."""

    whole: int
    cost: int
    staying: list[tuple[Placement, int]]
    """The taxis that do not serve, and the chance of that."""


def _branching(order: Preorder, distance: Distance, placement: Placement, pickup: int) -> _Branching:
    shares = currents(order, set(placement), pickup)
    common, cost, staying = gcd(*shares.values()), 0, []
    for place, share in shares.items():
        taxi = bisect_left(placement, place)
        staying.append((placement[:taxi] + placement[taxi + 1 :], share // common))
        cost += share // common * distance(order.names[place], order.names[pickup])
    return _Branching(sum(shares.values()) // common, cost, staying)


def _expected_totals(trial: Trial) -> Iterator[Exact]:
    """Follow the chance of every placement, all over one denominator. Raises TooLarge with the cause."""
    order, requests, k = preorder(trial.session.tree), trial.session.requests, trial.session.k
    branching = lru_cache(maxsize=400_000 // max(k * k, 1) + 1)(partial(_branching, order, trial.distance))
    chances = {tuple(sorted(order.number[vertex] for vertex in trial.session.taxis)): 1}
    denominator, total, work = 1, 0, 0
    allowance = (EXACT_WORK + 20 * len(requests)) // trial.among
    for done, request in enumerate(requests):
        trial.progress("Flow's expected cost", done, len(requests))
        pickup, end = order.number[request.at], order.number[request.end]
        if len(chances) * k > 10 * MAX_PLACEMENTS:
            raise TooLarge("its taxis can stand in too many ways")
        branches = [branching(placement, pickup) for placement in chances]
        scale = lcm(*{branch.whole for branch in branches})
        digits = (denominator.bit_length() + scale.bit_length()) * (scale.bit_length() + 100)
        effort = (3 + sum(len(branch.staying) for branch in branches)) * (1 + digits // 200_000)
        work += effort
        # Give up as soon as the rest is sure to cost too much at this pace, not when the time is spent.
        if work + 12 * k * branching.cache_info().misses + effort * (len(requests) - done - 1) > allowance:
            raise TooLarge("the exact fractions would take too long")
        total *= scale
        rests: defaultdict[Placement, int] = defaultdict(int)
        for chance, (whole, cost, staying) in zip(chances.values(), branches, strict=True):
            part = chance * (scale // whole)
            total += part * cost
            for rest, share in staying:
                rests[rest] += part * share
        if len(rests) > MAX_PLACEMENTS:
            raise TooLarge(f"its taxis can stand in over {MAX_PLACEMENTS:,} ways")
        common = gcd(scale, total, *rests.values())
        chances = {tuple(sorted((*rest, end))): chance // common for rest, chance in rests.items()}
        denominator, total = denominator * (scale // common), total // common
        if done + 1 == len(requests) or denominator.bit_length() <= 1024:
            yield simplest(Fraction(total, denominator))
        else:  # On the way, 38 decimals do. The odd numerator keeps it from passing for a short fraction.
            yield Fraction((total << 128) // denominator | 1, 1 << 128)
