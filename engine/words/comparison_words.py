"""What a comparison's table and chart say, on the screen and in files alike."""

from collections.abc import Iterator
from fractions import Fraction

from dctaxi.engine.metrics.comparison import Comparison
from dctaxi.engine.numbers import Exact, decimal, short
from dctaxi.engine.online.algorithms.best import Best


def amount(value: Exact) -> str:
    """With thousands separators: exact where that is short, and otherwise marked with ≈."""
    if value < 10**11 and (value * 10**6).denominator == 1:
        _, point, places = decimal(value).partition(".")
        if len(text := f"{int(value):,}{point}{places}") <= 14:
            return text
    if value.denominator < 100 and value.numerator < 1000:
        return str(value)
    return f"≈{float(value):,.{2 if value < 1000 else 0}f}" if 1 <= value < 10**10 else short(value, 4)


def over_optimum(result: Comparison, name: str) -> str:
    """To two places, and marked with ≈ only if they are not all. Empty without an optimum."""
    if not result.opt:
        return ""
    value = Fraction(result.curves[name][-1]) / result.opt
    if value.denominator == 1:
        return short(value, 8)
    return f"{float(value):.2f}" if value < 1000 and 100 % value.denominator == 0 else short(value, 1)


def curve_label(result: Comparison, name: str) -> str:
    """Whose a curve is, and how it was measured where that is not as `heading` says."""
    marks = {"sampled": result.sampled, "expected": result.expected, "on trees": result.on_trees}
    return ", ".join([result.labels[name], *(mark for mark, names in marks.items() if name in names)])


def heading(result: Comparison) -> str:
    if not result.real:
        return "cost (units)"
    return f"real cost ({result.measure})" if result.measure else "real cost"


def notes(result: Comparison) -> Iterator[str]:
    if result.unit != 1:
        yield f"1 unit = {decimal(result.unit)} {result.measure or 'in your own measure'}."
    if result.on_trees:
        yield (
            '"On trees": its taxis stop between real places, so this is what they drive on the random trees, '
            "which stretch distances. OPT is still the real one."
        )
    if result.real and any(name not in result.sampled for name in result.spread):
        yield "An algorithm that needs a tree has its mean over random HSTs."
    if result.labels.get("best") == Best.label and "best" in result.costs:
        yield "The best algorithm has the least ratio in the worst case, which need not be this session."
    for name, why in result.sampled.items():
        yield f"{result.labels[name]} is sampled: {why}."
    for name, why in result.left_out.items():
        yield f"{result.labels[name]} is left out: {why}."
