"""The cost of a randomised algorithm: its exact expectation or, where that is too much work, a sample."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import accumulate
from math import gcd, lcm
from random import Random
from typing import Any, NamedTuple

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, counted, simplest
from dctaxi.engine.offline.optimum import leg_costs
from dctaxi.engine.online.algorithms.interface import Costs, LazyAlgorithm, Service, Trial

MAX_PLACEMENTS = 5_000
EXACT_WORK = 30_000_000
"""In additions of short fractions. Their digits grow with the requests, so without it time is quadratic."""
SAMPLE_WORK = 100_000
FEWEST_RUNS, MOST_RUNS = 3, 200


class Branching(NamedTuple):
    """A request at one placement. The chances and the cost are over `whole`."""

    whole: int
    cost: int
    rests: list[tuple[Any, int]]
    """What is left once the taxi that serves is taken out, and the chance of that."""


class Placements(NamedTuple):
    """All that an algorithm's next answer depends on, and how a request changes that."""

    start: Any
    branching: Callable[[Any, str], Branching]
    dropped: Callable[[Any, str], Any]
    """The placement that a rest and the drop-off make."""
    slowness: int = 1
    """Of the algorithm, against Flow. It gets so many times less work."""


def branching_of(branches: Iterable[tuple[Any, Exact, Exact]]) -> Branching:
    """From (rest, weight, cost), with weights in the proportion of the probabilities."""
    rests, weights, costs = zip(*branches, strict=True)
    figures = [sum(weight * cost for weight, cost in zip(weights, costs, strict=True)), *weights]
    scale = lcm(*(figure.denominator for figure in figures))
    figures = [figure.numerator * (scale // figure.denominator) for figure in figures]
    common = gcd(*figures)
    cost, *shares = (figure // common for figure in figures)
    return Branching(sum(shares), cost, list(zip(rests, shares, strict=True)))


def expected_costs(trial: Trial, placements: Placements) -> Costs:
    """Follow the chance of every placement, all over one denominator. Raises TooLarge with the cause."""
    totals: list[Exact] = [0]
    requests, k = trial.session.requests, trial.session.k
    branching = lru_cache(maxsize=400_000 // max(k * k, 1) + 1)(placements.branching)
    chances, denominator, total, work = {placements.start: 1}, 1, 0, 0
    allowance = EXACT_WORK // (placements.slowness * trial.among)
    allowance += 20 * len(requests) // trial.among
    for done, request in enumerate(requests):
        trial.progress("the expected cost", done, len(requests))
        if len(chances) * k > 10 * MAX_PLACEMENTS:
            raise TooLarge("its taxis can stand in too many ways")
        known = branching.cache_info().misses
        branches = [branching(placement, request.at) for placement in chances]
        weighing = 12 * k * (branching.cache_info().misses - known)
        scale = lcm(*{branch.whole for branch in branches})
        additions, left = 3 + sum(len(branch.rests) for branch in branches), len(requests) - done - 1
        bits = denominator.bit_length() + scale.bit_length()
        work += weighing + additions * _price(bits, scale)
        # Give up when the rest will cost too much at this pace and this growth, not when the time is spent.
        to_come = left * (weighing + additions * _price(bits + bits * left // (2 * done + 2), scale))
        if work + to_come > allowance:
            raise TooLarge("the exact fractions would take too long")
        total *= scale
        rests: defaultdict[Any, int] = defaultdict(int)
        for chance, branch in zip(chances.values(), branches, strict=True):
            part = chance * (scale // branch.whole)
            total += part * branch.cost
            for rest, share in branch.rests:
                rests[rest] += part * share
        if len(rests) > MAX_PLACEMENTS:
            raise TooLarge(f"its taxis can stand in over {MAX_PLACEMENTS:,} ways")
        common, chances = gcd(scale, total, *rests.values()), defaultdict(int)
        for rest, chance in rests.items():
            chances[placements.dropped(rest, request.end)] += chance // common
        denominator, total = denominator * (scale // common), total // common
        if not left or denominator.bit_length() <= 1024:
            totals.append(simplest(Fraction(total, denominator)))
        else:  # On the way, 38 decimals do. The odd numerator keeps it from passing for a short fraction.
            totals.append(Fraction((total << 128) // denominator | 1, 1 << 128))
    return Costs(totals, "expected")


def _price(bits: int, scale: int) -> int:
    """Of one step on a chance of so many bits, in additions of short fractions."""
    return 1 + bits * (scale.bit_length() + 100) // 200_000


def sampled_costs(
    trial: Trial, run: Callable[[int], Iterable[Exact]], cause: str, slowness: int = 1
) -> Costs:
    """`run` gives each request's cost in the run of that number."""
    requests = len(trial.session.requests)
    affordable = min(SAMPLE_WORK // (max(requests, 1) * trial.session.k * slowness), MOST_RUNS)
    runs = -(-max(affordable, FEWEST_RUNS) // trial.among)
    sums, finals = list[Exact]([0] * (requests + 1)), []
    for number in range(runs):
        totals = [0, *accumulate(run(number))]
        sums = [earlier + total for earlier, total in zip(sums, totals, strict=True)]
        finals.append(totals[-1])
    why = f"{cause}, so its cost is the mean of {counted(runs, 'seeded run')}"
    means = [simplest(Fraction(total, runs)) for total in sums]
    return Costs(means, "sampled", (min(finals), max(finals)), why)


class RandomTaxi(LazyAlgorithm):
    """It draws the taxi to send, by the taxis' places alone."""

    remark = "It is randomised: the taxis that are shown follow one seeded run."
    deterministic = False
    memoryless = symmetric = True
    max_size: int
    """Of requests × taxis."""
    slowness = 1

    @abstractmethod
    def weights(self, trial: Trial, places: Sequence[str], pickup: str) -> Mapping[int, Exact]:
        """For each taxi that may be sent, a number in proportion to its probability."""

    @abstractmethod
    def drawn(self, trial: Trial, places: Sequence[str], pickup: str, rng: Random) -> int:
        """A taxi drawn by those weights. Floats will do."""

    def why_not(self, session: Session) -> str | None:
        if len(session.requests) * session.k <= self.max_size:
            return None
        return f"each request weighs every taxi; the limit is {self.max_size:,} requests × taxis"

    def servers(self, trial: Trial, run: int = 0) -> list[int]:
        places, requests = list(trial.session.taxis), trial.session.requests
        rng, servers, what = Random(f"{trial.seed} {run}"), [], f"{self.label}, run {run + 1}"
        for done, request in enumerate(requests):
            trial.progress(what, done, len(requests))
            taxi = self.drawn(trial, places, request.at, rng)
            places[taxi] = request.end
            servers.append(taxi + 1)
        return servers

    def costs(self, trial: Trial, seen: Sequence[Service] | None = None) -> Costs:
        taxis, requests = trial.session.taxis, trial.session.requests

        def dropped(rest: tuple[str, ...], vertex: str) -> tuple[str, ...]:
            return tuple(sorted((*rest, vertex)))

        def run(number: int) -> list[int]:
            return leg_costs(trial.distance, taxis, requests, self.servers(trial, number))

        placements = Placements(tuple(sorted(taxis)), partial(self._branching, trial), dropped, self.slowness)
        try:
            return expected_costs(trial, placements)
        except TooLarge as cause:
            return sampled_costs(trial, run, str(cause))

    def _branching(self, trial: Trial, places: tuple[str, ...], pickup: str) -> Branching:
        return branching_of(
            (places[:taxi] + places[taxi + 1 :], weight, trial.distance(places[taxi], pickup))
            for taxi, weight in self.weights(trial, places, pickup).items()
        )
