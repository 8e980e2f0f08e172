"""Algorithms side by side, for the terminal and the app alike."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import cycle

from dctaxi.engine.metrics.comparison import LABELS, Comparison
from dctaxi.engine.numbers import Exact, decimal, short
from dctaxi.tui.drawing.charts import Axes, line_chart
from dctaxi.tui.drawing.lines import Line, fit, line, span, wrap

_LOOKS = {
    "double_coverage": ("D", "cost"),
    "lazy_double_coverage": ("L", "dual"),
    "nearest_taxi": ("n", "taxi"),
    "work_function": ("w", "potential"),
    "flow": ("f", "pickup"),
    "biased_dc": ("b", "offline"),
    "opt": ("o", "good"),
}


def _amount(value: Exact) -> str:
    """With thousands separators: exact where that is short, and otherwise marked with ≈."""
    if value < 10**11 and (value * 10**6).denominator == 1:
        _, point, places = decimal(value).partition(".")
        if len(text := f"{int(value):,}{point}{places}") <= 14:
            return text
    if value.denominator < 100 and value.numerator < 1000:
        return str(value)
    return f"≈{float(value):,.{2 if value < 1000 else 0}f}" if 1 <= value < 10**10 else short(value, 4)


def _ratio(value: Fraction) -> str:
    """To two places, and marked with ≈ only if they are not all."""
    if value.denominator == 1:
        return short(value, 8)
    return f"{float(value):.2f}" if value < 1000 and 100 % value.denominator == 0 else short(value, 1)


def looks(result: Comparison) -> dict[str, tuple[str, str]]:
    """Each curve's (marker, role). The user's rules are numbered."""
    numbers = cycle("123456789")
    return {name: _LOOKS.get(name) or (next(numbers), "strong") for name in result.curves}


def _notes(result: Comparison) -> Iterator[str]:
    if result.unit != 1:
        yield f"1 unit = {decimal(result.unit)} {result.measure or 'in your own measure'}."
    for name, why in result.sampled.items():
        yield f"{LABELS.get(name, name)} is sampled: {why}."
    for name, why in result.left_out.items():
        yield f"{LABELS.get(name, name)} is left out: {why}."
    if result.real and "double_coverage" in result.spread:
        yield (
            "Means and ranges are over random HSTs. Lazy taxis drive in the real metric, "
            "eager ones on the trees."
        )


def comparison_lines(result: Comparison, width: int, chart_rows: int) -> list[Line]:
    unit = f"cost ({result.measure or 'real'})" if result.real else "cost (units)"
    lines = [line(f"     {'algorithm':<20}{unit:>15}{'/ OPT':>9}", "dim")]
    best, look = min(result.costs.values()), looks(result)
    for name, curve in result.curves.items():
        ratio = Fraction(curve[-1]) / result.opt if result.opt else None
        told = "" if ratio is None else _ratio(ratio)
        kind = ", sampled" if name in result.sampled else ", expected" if name in result.expected else ""
        label = fit(line(f" {LABELS.get(name, name)}{kind}"), 21)
        marker, role = look[name]
        row = [span(f"── {marker}", role), *label, span(f"{_amount(curve[-1]):>15}{told:>9}  ")]
        if name in result.spread:
            row.append(span(" to ".join(map(_amount, result.spread[name])) + " ", "dim"))
        lines.append(row + line("best" if name != "opt" and curve[-1] == best else "", "good"))
    lines += [row for note in _notes(result) for row in wrap(line(note, "dim"), width)]
    top = max(curve[-1] for curve in result.curves.values())
    axes = Axes(0, top, "request 0", f"{result.requests:,}", _amount)
    room = max(width - axes.margin, 12)
    chart = line_chart({look[name]: curve for name, curve in result.curves.items()}, room, chart_rows)
    return [
        *lines,
        line(f"{unit.capitalize()} so far:", "dim"),
        *axes.around(chart, room - 2 * min(len(look), 4)),
    ]
