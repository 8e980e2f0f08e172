"""Algorithms side by side, for the terminal and the app alike."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import cycle

from dctaxi.engine.metrics.comparison import Comparison
from dctaxi.engine.numbers import Exact
from dctaxi.engine.words.comparison_words import amount, curve_label, heading, notes, over_optimum
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.charts import Axes, ruler
from dctaxi.tui.drawing.lines import Line, fit, line, measure, span, wrap

_LOOKS = {
    "double_coverage": ("D", "cost"),
    "lazy_double_coverage": ("L", "dual"),
    "nearest_taxi": ("n", "taxi"),
    "work_function": ("w", "potential"),
    "flow": ("f", "pickup"),
    "biased_dc": ("b", "offline"),
    "harmonic": ("h", "bad"),
    "best": ("*", "strong"),
    "opt": ("o", "good"),
}
WIDEST_LABEL = 30


def looks(result: Comparison) -> dict[str, tuple[str, str]]:
    """Each curve's (marker, role). The user's rules are numbered."""
    numbers = cycle("123456789")
    return {name: _LOOKS.get(name) or (next(numbers), "strong") for name in result.curves}


def comparison_lines(result: Comparison, width: int, chart_rows: int) -> list[Line]:
    top = max(curve[-1] for curve in result.curves.values())
    axes = Axes(0, top, told=amount, name="request")
    room = max(width - axes.margin, 12)
    return [
        *_table(result),
        *(row for note in notes(result) for row in wrap(line(note, "dim"), width)),
        line(f"The {heading(result)} so far:", "dim"),
        *axes.around(trails(result, room, chart_rows), room, ruler(0, result.requests, room, {})),
    ]


def _table(result: Comparison) -> Iterator[Line]:
    labels = {name: line(f" {curve_label(result, name)}") for name in result.curves}
    label_width = min(max(map(measure, labels.values())), WIDEST_LABEL)
    ranges = "  range" if result.spread else ""
    yield line(f"  {'algorithm':<{label_width - 1}}{heading(result):>15}{'÷ OPT':>8}{ranges}", "dim")
    rivals = {name: cost for name, cost in result.costs.items() if name not in result.on_trees}
    for name, look in looks(result).items():
        figures = f"{amount(result.curves[name][-1]):>15}{over_optimum(result, name):>8}  "
        row = [span(*look), *fit(labels[name], label_width), span(figures)]
        if name in result.spread:
            row.append(span(" to ".join(map(amount, result.spread[name])) + " ", "dim"))
        if name in rivals and rivals[name] == min(rivals.values()):
            row.append(span("least", "good"))
        yield row


def trails(result: Comparison, width: int, rows: int) -> list[Line]:
    """Each curve is a dotted trail that bears its marker, in columns where no other does.

    So every curve can be followed without colour, even where several coincide.
    """
    canvas, look = Canvas(width, rows), looks(result)
    top, names = max(curve[-1] for curve in result.curves.values()) or 1, list(look)
    period, served = max(len(names), 6), result.served
    for x in range(width):
        request, passing = Fraction(x * result.requests, width - 1), defaultdict(list)
        for name, curve in result.curves.items():
            passing[rows - 1 - round(_at(request, served, curve) * (rows - 1) / top)].append(name)
        for y, here in passing.items():
            due = [name for name in here if names.index(name) == (width - 1 - x) % period]
            marker, role = look[due[0] if due else here[x % len(here)]]
            canvas.stroke(x, y, marker if due else "·", role)
    return canvas.lines()


def _at(request: Fraction, served: Sequence[int], curve: Sequence[Exact]) -> Fraction:
    point = bisect_right(served, request) - 1
    if point == len(served) - 1:
        return Fraction(curve[point])
    part = (request - served[point]) / (served[point + 1] - served[point])
    return curve[point] + part * (curve[point + 1] - curve[point])
