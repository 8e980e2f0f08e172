"""The proof's chart and the comparison's, as geometry."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle
from typing import NamedTuple

from dctaxi.engine.metrics.comparison import Comparison
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.pictures.history import History
from dctaxi.engine.words import comparison_words as words
from dctaxi.engine.words.printable import printable
from dctaxi.saved.figures import geometry
from dctaxi.saved.figures.captions import small_print
from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.saved.figures.geometry import LARGE, NORMAL, SMALL, Axis, Figure, Line, Text, paragraph, ruled

LEFT, RIGHT, TOP, HEIGHT, ROW = 90, 500, 38, 260, 20
COLOURS = ("cost", "dual", "route", "savings", "pickup", "offline", "ride")
DASHES = ((), (8, 3), (3, 3), (14, 4), (5, 6))
"""Taken in turn, so that 35 curves all differ, and neighbours do in print too."""


class Curve(NamedTuple):
    label: str
    values: Sequence[Exact]
    colour: str
    dashes: tuple[int, ...] = ()


def proof_figure(excerpt: Excerpt) -> Figure:
    history = History(excerpt.ledger, excerpt.requests, excerpt.progress)
    (spent, budget), failure, steps = history.legend, history.failure, history.values("step")
    last = history.readings[-1]
    curves = [
        Curve(f"{spent}: {short(last.spent, 13)}", history.values("spent"), "cost"),
        Curve(f"{budget}: {short(last.budget, 13)}", history.values("budget"), "dual", (8, 3)),
    ]
    title = f"DoubleCoverage's {spent} against its {budget}"
    outcome = "Every check holds" if failure is None else f"The first fault is at step {short(failure)}"
    notes = [f"Both are counted from step {short(steps[0])}.", small_print(excerpt.ledger), f"{outcome}."]
    plot = _plot(steps, curves, "small step", "tree units", failure)
    return _captioned(plot, title, notes, excerpt.options.captions)


def comparison_figure(result: Comparison, captions: bool) -> Figure:
    looks, curves = zip(cycle(COLOURS), cycle(DASHES)), []
    for name, costs in result.curves.items():
        label = f"{words.curve_label(result, name)}: {words.amount(costs[-1])}"
        colour, dashes = ("ink", ()) if name == "opt" else next(looks)
        curves.append(Curve(printable(label), costs, colour, dashes))
    plot = _plot(result.served, curves, "requests served", words.heading(result))
    return _captioned(plot, "What each algorithm has paid so far", list(words.notes(result)), captions)


def _captioned(plot: Figure, title: str, notes: list[str], captions: bool) -> Figure:
    heading = paragraph(title, plot.width, size=LARGE, bold=True)
    parts = [heading, plot, paragraph(" ".join(notes), plot.width, "faint")] if captions else [plot]
    return geometry.stacked(parts, f"{title}. {plot.about}")


def _plot(
    times: Sequence[Exact], curves: list[Curve], time: str, measure: str, failure: int | None = None
) -> Figure:
    values = [value for curve in curves for value in curve.values]
    bottom = TOP + max(HEIGHT, ROW * len(curves))
    across = Axis(times[0], max(times[-1], times[0] + 1), LEFT, RIGHT)
    finest = 1 if all(value.denominator == 1 for value in values) else Fraction(1, 10**9)
    up, shapes = ruled(Axis(min(values), max(values), bottom, TOP), LEFT, RIGHT, finest)
    shapes.append(Text("heading", (geometry.MARGIN, 16), measure, "faint", SMALL, "start"))
    shapes.append(Text("heading", ((LEFT + RIGHT) / 2, bottom + 36), time, "faint", SMALL))
    for when in across.round_marks():
        if across.low <= when <= across.high:
            shapes.append(Text("time", (x := across.pixel(when), bottom + 16), short(when, 9), size=SMALL))
            shapes.append(Line("stop", [(x, bottom), (x, bottom + 5)], "edge", 1))
    if failure is not None:
        shapes.append(Text("failure", (x := across.pixel(failure), TOP - 9), "fails", "offline", SMALL))
        shapes.append(Line("failure", [(x, TOP), (x, bottom)], "offline", 1.5, (2, 3)))
    y = -float(ROW)
    for rank, curve in enumerate(sorted(curves, key=lambda curve: -curve.values[-1]), 1):
        points = list(zip(map(across.pixel, times), map(up.pixel, curve.values), strict=True))
        line = Line("curve", geometry.corners(points), curve.colour, 2.5, curve.dashes)
        # Each label is beside its curve's end, and leaves a row for each that comes below it.
        y = min(max(points[-1][1], y + ROW), bottom - ROW * (len(curves) - rank))
        shapes += [line, Line("pointer", [points[-1], (RIGHT + 24, y)], "edge", 0.7)]
        shapes.append(line._replace(role="sample", points=[(RIGHT + 26, y), (RIGHT + 58, y)]))
        shapes.append(Text("legend", (RIGHT + 64, y), curve.label, curve.colour, anchor="start"))
    widest = max(geometry.text_width(curve.label, NORMAL) for curve in curves)
    about = "; ".join(curve.label for curve in curves)
    return Figure("chart", RIGHT + 64 + widest + geometry.MARGIN, bottom + 52, shapes, about)
