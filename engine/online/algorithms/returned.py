"""What a user's rule returned, checked: the taxis, or (probability, taxis) pairs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from fractions import Fraction
from numbers import Number, Rational
from typing import Any

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.model.tree import Point, Tree, as_point
from dctaxi.engine.numbers import Exact, counted, short, simplest
from dctaxi.engine.online.algorithms.interface import Outcome, Taxis


def checked_outcomes(tree: Tree, result: object, k: int, pickup: str) -> list[Outcome]:
    """Sorted, each once, and none of probability 0."""
    if not (isinstance(result, list | tuple) and result and all(map(_is_pair, result))):
        return [Outcome(1, _taxis(tree, result, k, pickup))]
    chances: defaultdict[Taxis, Exact] = defaultdict(int)
    for given, taxis in result:
        if probability := _probability(given):
            chances[_taxis(tree, taxis, k, pickup)] += probability
    if (total := sum(chances.values())) != 1:
        raise DctaxiError(f"its probabilities add up to {short(total)}, not 1")
    return [Outcome(simplest(chances[taxis]), taxis) for taxis in sorted(chances)]


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2 and isinstance(item[0], Number)


def _probability(given: Any) -> Fraction:
    """A float is taken only where it is plainly a short decimal."""
    is_exact = isinstance(given, Rational) or (isinstance(given, float) and round(given, 6) == given)
    if not is_exact or not 0 <= given <= 1:
        raise DctaxiError(
            f"it gave the probability {brief(given)}; give an exact one from 0 to 1, such as Fraction(1, 3)"
        )
    if isinstance(given, float):
        return Fraction(str(given))
    return Fraction(int(given.numerator), int(given.denominator))


def _taxis(tree: Tree, result: object, k: int, pickup: str) -> Taxis:
    points = None
    if isinstance(result, Iterable) and not isinstance(result, str | Point | Set | Mapping):
        with suppress(TypeError):
            points = list(result)
    if points is None or len(points) != k:
        raise DctaxiError(
            f"it returned {brief(result)}; return {counted(k, 'Point')}, in taxi order, "
            "or a list of (probability, those) pairs"
        )
    after = tuple(as_point(tree, point) for point in points)
    if Point(pickup) not in after:
        raise DctaxiError(f"it left them at {some(after, 8)}; one must be at the pickup")
    return after
