"""Algorithms side by side, for the terminal and the app alike."""

from fractions import Fraction

from dctaxi.engine.metrics.comparison import LABELS, Comparison
from dctaxi.engine.numbers import Exact, decimal, short
from dctaxi.tui.drawing.charts import curve_chart
from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, line, span, wrap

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
    return text if len(text := decimal(value)) <= 14 and "/" not in text else short(value, 4)


def comparison_lines(result: Comparison, width: int, chart_rows: int) -> list[Line]:
    lines = [line(f"  {'algorithm':<20}{'cost':>15}{'/ OPT':>9}", "dim")]
    best = min(result.costs.values())
    for name, curve in result.curves.items():
        ratio = Fraction(curve[-1]) / result.opt if result.opt else None
        told = "" if ratio is None else str(ratio) if ratio.denominator == 1 else f"≈{float(ratio):.2f}"
        row = [span(*_LOOKS[name]), span(f" {LABELS[name]:<20}{_amount(curve[-1]):>15}{told:>9}  ")]
        if name in result.spread:
            row.append(span(" to ".join(map(_amount, result.spread[name])) + " ", "dim"))
        lines.append(row + line("best" * (name != "opt" and curve[-1] == best), "good"))
    notes = [f"{LABELS[name]} is left out: {why}." for name, why in result.left_out.items()]
    if result.spread:
        notes.append(
            "Means and ranges are over random HSTs. Lazy taxis drive in the real metric, "
            "eager ones on the trees."
        )
    lines += [row for note in notes for row in wrap(line(note, "dim"), width)]
    top = _amount(max(curve[-1] for curve in result.curves.values()))
    curves = {_LOOKS[name]: curve for name, curve in result.curves.items()}
    room = max(width - len(top) - 2, 4)
    lines.append([])
    for number, drawn in enumerate(curve_chart(curves, room, chart_rows)):
        value = top if number == 0 else "0" if number == chart_rows - 1 else ""
        lines.append([span(f"{value:>{len(top)}} │", "dim"), *drawn])
    caption = shown("└─ cost so far, over the requests " + "─" * room)[: room + 1]
    return [*lines, [Span(" " * (len(top) + 1) + caption, "dim")]]
