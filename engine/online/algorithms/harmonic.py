"""Harmonic: send each taxi with a probability in inverse proportion to its distance."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any

from dctaxi.engine.model.tree import Tree
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.online.algorithms.chance import RandomTaxi
from dctaxi.engine.online.algorithms.interface import Outcome, Taxis, Trial, sent


def harmonic(distance: Callable[[Any, str], int], taxis: Sequence[Any], pickup: str) -> dict[int, Exact]:
    lengths = [distance(taxi, pickup) for taxi in taxis]
    if 0 in lengths:
        return {lengths.index(0): 1}
    total = sum(Fraction(1, length) for length in lengths)
    return {taxi: simplest(Fraction(1, length * total)) for taxi, length in enumerate(lengths)}


class Harmonic(RandomTaxi):
    name, label = "harmonic", "Harmonic"
    gist = "picks a taxi at random, by 1 ÷ its distance"
    needs_tree, max_size, slowness = False, 1_000_000, 10

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str, memory: None = None) -> list[Outcome]:
        chances = harmonic(tree.distance, taxis, pickup)
        return [Outcome(chance, sent(taxis, taxi, pickup)) for taxi, chance in chances.items()]

    def weights(self, trial: Trial, places: Sequence[str], pickup: str) -> dict[int, Exact]:
        return harmonic(trial.distance, places, pickup)

    def drawn(self, trial: Trial, places: Sequence[str], pickup: str, rng: Random) -> int:
        """The first of clocks that ring at the rates 1/distance."""
        times = [trial.distance(place, pickup) * rng.expovariate(1) for place in places]
        return times.index(min(times))
