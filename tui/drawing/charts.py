"""Charts in text cells. Values may be far past what a float holds, so only their ratios become floats."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby, pairwise
from math import ceil
from typing import NamedTuple

from dctaxi.engine.numbers import Exact, short
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.lines import Line, Span, fit, line, measure, span

BLOCKS = " ▁▂▃▄▅▆▇█"


def shares(values: Sequence[Exact], low: Exact, high: Exact) -> list[float]:
    return [float((value - low) / (high - low)) if high > low else 0.0 for value in values]


def column(low: int, high: int, lower: str, upper: str, bold: bool = False) -> list[tuple[str, str]]:
    """(glyph, role) from the bottom: solid for `low` eighths of a row, and then shaded up to `high`.

    With `bold`, a thin shaded part fills a whole cell, so that it is seen without colour too.
    """
    cells = [(BLOCKS[min(left, 8)], lower) for left in range(low, 0, -8)]
    shaded = ceil(high / 8) - len(cells)
    if shaded > 0:
        cells[-1] = (BLOCKS[low % 8 or 8], f"{lower}-under-{upper}")
        cells += [("▒", upper)] * shaded
        if high % 8 and (shaded > 1 or not bold):
            cells[-1] = (BLOCKS[high % 8], f"{upper}-top")
    elif not bold and 0 < 2 * (low % 8) < high - low // 8 * 8:  # Both end in one cell: the larger part wins.
        cells[-1] = (BLOCKS[high % 8 or 8], f"{upper}-top")
    return cells


def area_chart(
    heights: Sequence[float], rows: int, now: int, role: str, ceilings: Sequence[float] = ()
) -> list[Line]:
    """Heights from 0 to 1, shaded on up to the ceilings. Columns after `now` are still to come, and faint."""
    lows, highs = ([1 + round(height * (8 * rows - 1)) for height in curve] for curve in (heights, ceilings))
    chart: list[Line] = []
    if not highs:
        for row in reversed(range(rows)):
            text = "".join([BLOCKS[min(max(level - 8 * row, 0), 8)] for level in lows])
            chart.append([span(text[: now + 1], role), span(text[now + 1 :], "ahead")])
        return chart
    columns = [
        [*column(low, high, *((role, "spare") if x <= now else ("ahead", "ahead"))), *[(" ", "")] * rows]
        for x, (low, high) in enumerate(zip(lows, highs, strict=True))
    ]
    for row in reversed(range(rows)):
        chart.append(
            [
                span(glyph * len(list(run)), look)
                for (glyph, look), run in groupby(cells[row] for cells in columns)
            ]
        )
    return chart


class Axes(NamedTuple):
    low: Exact
    high: Exact
    first: str
    last: str
    """The labels at the two ends of the horizontal axis."""
    told: Callable[[Exact], str] = partial(short, width=9)

    @property
    def margin(self) -> int:
        return max(measure(line(self.told(value))) for value in (self.low, self.high)) + 2

    def around(self, plot: list[Line], width: int, now: int | None = None) -> list[Line]:
        """The plot with its scale on the left, and under it a row in which ▲ marks the present."""
        marks = {0: self.high, len(plot) - 1: self.low}
        lines = []
        for row, drawn in enumerate(plot):
            label = line(self.told(marks[row]) if row in marks else "", "dim")
            gap = Span(" " * (self.margin - 2 - measure(label)))
            lines.append([gap, *label, span(" ┤" if row in marks else " │", "border"), *drawn])
        axis = Canvas(width, 1)
        axis.stroke(0, 0, "─" * width, "border")
        axis.label(0, 0, line(f"{self.first} ", "dim"))
        axis.label(width, 0, line(f" {self.last}", "dim"))
        if now is not None:
            axis.label(now, 0, line("▲", "accent"))
        return [
            *lines,
            [Span(" " * (self.margin - 1)), span("└", "border"), *fit(axis.lines()[0], width)],
        ]


def line_chart(curves: Mapping[tuple[str, str], Sequence[Exact]], width: int, rows: int) -> list[Line]:
    """Curves from 0 on one scale, keyed by (marker, role), each with its marker at its end.

    Curves that coincide take turns, so that all their colours are seen.
    """
    canvas, top = Canvas(width, rows), max(max(curve) for curve in curves.values())
    columns = max(width - 2 * min(len(curves), 4), 2)
    cells: dict[tuple[int, int], list[tuple[str, str]]] = {}
    for (marker, role), curve in curves.items():
        heights, ys = shares(curve, 0, top), []
        for x in range(columns):
            place, part = divmod(x * (len(curve) - 1) / (columns - 1), 1)
            height = heights[int(place)] * (1 - part) + heights[min(int(place) + 1, len(curve) - 1)] * part
            ys.append(rows - 1 - round(height * (rows - 1)))
        for x, (earlier, y) in enumerate(pairwise([ys[0], *ys])):
            glyphs = (
                {y: "─"} if y == earlier else {**dict.fromkeys(range(y, earlier), "│"), earlier: "╯", y: "╭"}
            )
            for row, glyph in glyphs.items():
                cells.setdefault((x, row), []).append((glyph, role))
        if not any(canvas.label(x, ys[-1], line(marker, role)) for x in range(columns + 1, width)):
            canvas.label(width, ys[-1] - 1, line(marker, role), slide=6)
    for (x, y), looks in cells.items():
        corners = [(glyph, role) for glyph, role in looks if glyph != "─"]
        canvas.stroke(x, y, *(corners or looks)[x // 2 % len(corners or looks)])
    return canvas.lines()
