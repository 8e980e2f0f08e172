"""Charts in text cells. Values may be far past what a float holds, so only their ratios become floats."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from dctaxi.engine.numbers import Exact
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.lines import Line, span

_BLOCKS = " ▁▂▃▄▅▆▇█"


def shares(values: Sequence[Exact], low: Exact, high: Exact) -> list[float]:
    return [float((value - low) / (high - low)) if high > low else 0.0 for value in values]


def area_chart(heights: Sequence[float], rows: int, now: int, role: str) -> list[Line]:
    """Heights from 0 to 1, a column each: filled up to column `now`, and a dotted outline after it."""
    eighths = [1 + round(height * (8 * rows - 1)) for height in heights]
    chart = []
    for row in reversed(range(rows)):
        past = "".join([_BLOCKS[min(max(level - 8 * row, 0), 8)] for level in eighths[: now + 1]])
        future = "".join(["." if (level - 1) // 8 == row else " " for level in eighths[now + 1 :]])
        chart.append([span(past, role), span(future, "border")])
    return chart


def bar_chart(bars: Sequence[tuple[float, str]], each: int, rows: int) -> list[Line]:
    """(height from 0 to 1, role) for each bar."""
    levels = [(6 + round(height * (8 * rows - 6)), role) for height, role in bars]
    return [
        [
            span("".join(_BLOCKS[min(max(level - 8 * row, 0), 8)] * each for level, _ in run), role)
            for role, run in groupby(levels, key=lambda bar: bar[1])
        ]
        for row in reversed(range(rows))
    ]


def curve_chart(curves: Mapping[tuple[str, str], Sequence[Exact]], width: int, rows: int) -> list[Line]:
    """Several curves from 0 on one scale, keyed by (marker, role). Curves that coincide take turns."""
    canvas, top = Canvas(width, rows), max(max(curve) for curve in curves.values())
    cells: dict[tuple[int, int], list[tuple[str, str]]] = {}
    for look, curve in curves.items():
        heights = shares(curve, 0, top)
        for x in range(width):
            place, part = divmod(x * (len(curve) - 1) / max(width - 1, 1), 1)
            height = heights[int(place)] * (1 - part) + heights[min(int(place) + 1, len(curve) - 1)] * part
            cells.setdefault((x, rows - 1 - round(height * (rows - 1))), []).append(look)
    for (x, y), looks in cells.items():
        canvas.stroke(x, y, *looks[x % len(looks)])
    return canvas.lines()
