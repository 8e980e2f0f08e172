"""Charts in text cells. Values may be far past what a float holds, so only their ratios become floats."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count, groupby
from typing import NamedTuple

from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.pictures.history import spread
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.lines import Line, Span, fit, line, measure, span

BLOCKS = " ▁▂▃▄▅▆▇█"
SHADES = {"spare": "▒", "ahead": "▒", "over": "▓"}
Look = tuple[str, str]
"""A cell's glyph and role."""


def shares(values: Sequence[Exact], low: Exact, high: Exact) -> list[float]:
    return [float((value - low) / (high - low)) if high > low else 0.0 for value in values]


def _eighths(heights: Sequence[float], rows: int) -> list[int]:
    """Heights from 0 to 1. The lowest is still a thin line."""
    return [1 + round(height * (8 * rows - 1)) for height in heights]


def area_chart(heights: Sequence[float], rows: int, past: int, role: str) -> list[Line]:
    """Only so many columns are `past`. The rest are still to come, and faint."""
    levels, chart = _eighths(heights, rows), []
    for row in reversed(range(rows)):
        text = "".join([BLOCKS[min(max(level - 8 * row, 0), 8)] for level in levels])
        chart.append([span(text[:past], role), span(text[past:], "ahead")])
    return chart


def budget_chart(spent: Sequence[float], budget: Sequence[float], rows: int, past: int) -> list[Line]:
    """Solid up to the smaller of the two, and then shaded up to what is spare, or to what is over.

    A cell has two colours. So a row in which both heights end in one cell is drawn in halves throughout:
    rounding that cell alone would make a running total dip.
    """
    pairs, chart = list(zip(_eighths(spent, rows), _eighths(budget, rows), strict=True)), []
    roles = [
        ("cost-area", "over" if paid > earned else "spare") if x < past else ("ahead", "ahead")
        for x, (paid, earned) in enumerate(zip(spent, budget, strict=True))
    ]
    for row in reversed(range(rows)):
        fills = [sorted(min(max(level - 8 * row, 0), 8) for level in pair) for pair in pairs]
        if any(0 < low < high < 8 for low, high in fills):
            fills = [[(fill + 2) // 4 * 4 for fill in pair] for pair in fills]
        looks = (_two_layers(low, high, *role) for (low, high), role in zip(fills, roles, strict=True))
        chart.append([span(glyph * len(list(run)), role) for (glyph, role), run in groupby(looks)])
    return chart


def _two_layers(low: int, high: int, lower: str, upper: str) -> Look:
    if low == high:
        return BLOCKS[low], lower
    if low:
        return BLOCKS[low], f"{lower}-under-{upper}"
    return (SHADES[upper], upper) if high == 8 and upper in SHADES else (BLOCKS[high], f"{upper}-top")


def ruler(first: int, last: int, width: int, marks: Mapping[int, Span]) -> Line:
    """A horizontal axis: the marks in their columns, then its ends, then round numbers, each in its own."""
    canvas = Canvas(width, 1)
    for x, mark in marks.items():
        canvas.put(x, 0, [mark])
    room = len(short(last, 9)) + 6
    strides = (digit * 10**power for power in count() for digit in (1, 2, 5))
    stride = next(stride for stride in strides if stride * (width - 1) >= room * (last - first))
    canvas.stroke(0, 0, "─" * width, "border")
    canvas.put(0, 0, line(short(first, 9), "dim"), gap=0)
    if last > first:
        end = line(short(last, 9), "dim")
        canvas.put(width - measure(end), 0, end, gap=0)
    for value in range(first // stride * stride + stride, last, stride):
        canvas.centred(
            spread(value - first, last - first, width - 1), 0, line(short(value, 9), "dim"), 0, gap=2
        )
    return canvas.lines()[0]


class Axes(NamedTuple):
    low: Exact
    high: Exact
    told: Callable[[Exact], str] = partial(short, width=9)
    name: str = ""
    """What the horizontal axis counts."""

    @property
    def margin(self) -> int:
        return max(len(self.name), *(measure(line(self.told(value))) for value in (self.low, self.high))) + 2

    def around(self, plot: list[Line], width: int, along: Line) -> list[Line]:
        """The plot with its scale on the left, and a ruler `along` its foot."""
        marks = {0: self.high, len(plot) - 1: self.low}
        lines = [
            [*self._left(self.told(marks[row]), " ┤"), *drawn]
            if row in marks
            else [*self._left("", " │"), *drawn]
            for row, drawn in enumerate(plot)
        ]
        return [*lines, [*self._left(self.name, " └"), *fit(along, width)]]

    def _left(self, text: str, edge: str) -> Line:
        label = line(text, "dim")
        return [Span(" " * (self.margin - 2 - measure(label))), *label, span(edge, "border")]
