"""A figure as plain geometry, for the SVG and TikZ writers. Lengths are in pixels, y downwards."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil, floor, log10
from textwrap import wrap
from typing import NamedTuple

from dctaxi.engine.numbers import Exact, decimal, short, simplest
from dctaxi.engine.words.printable import cells, printable

MARGIN = 20
SMALL, NORMAL, LARGE = 12, 14, 16
COLOURS = {
    # On paper, and on a dark web page.
    "paper": ("FFFFFF", "14181F"),
    "ink": ("1D2330", "E6E9F0"),
    "faint": ("5F6879", "A3ACBD"),
    "edge": ("9AA3B5", "69738A"),
    "grid": ("DDE1E8", "2E3542"),
    "route": ("D98600", "F0A830"),
    "taxi": ("FFF1BF", "4A3F17"),
    "moving": ("FFC61A", "8A6500"),
    "pickup": ("C0177A", "FF7AC3"),
    "ride": ("137A38", "5FD58A"),
    "offline": ("C2410C", "FF9A62"),
    "ground": ("BFE3DE", "1F4A47"),
    "raised": ("BFA8F5", "6B4FB8"),
    "cost": ("1F5FD0", "7FB0FF"),
    "savings": ("7A3FC4", "C5A3FF"),
    "dual": ("0B7A75", "5AD1C9"),
}

Place = tuple[float, float]


class Line(NamedTuple):
    role: str
    """What it stands for, which SVG keeps as its class."""
    points: list[Place]
    colour: str
    width: float = 1.5
    dashes: tuple[int, ...] = ()


class Area(NamedTuple):
    role: str
    points: list[Place]
    colour: str


class Text(NamedTuple):
    role: str
    at: Place
    """Halfway up its start, middle or end."""
    text: str
    colour: str = "ink"
    size: int = NORMAL
    anchor: str = "middle"
    bold: bool = False


class Box(NamedTuple):
    """With round ends, so that a square one is a dot."""

    role: str
    middle: Place
    width: float
    height: float
    fill: str = ""
    outline: str = ""
    text: str = ""
    about: str = ""

    @property
    def thickness(self) -> float:
        return 1.2 if self.fill else 3

    @property
    def label(self) -> Text:
        return Text("label", self.middle, self.text, self.outline)


class Inset(NamedTuple):
    corner: Place
    figure: "Figure"


Shape = Line | Area | Box | Text | Inset


class Figure(NamedTuple):
    role: str
    width: float
    height: float
    shapes: list[Shape]
    about: str = ""
    """For a screen reader."""


def text_width(text: str, size: int) -> float:
    """The reader's fonts are unknown, so this is ample for the common ones."""
    return size * sum(_ems(sign) for sign in text)


def _ems(sign: str) -> float:
    if sign in " .,:;'!|()fijlrtI":
        return 0.38
    if sign in "mwMW@%" or not sign.isascii():
        return 0.9 if cells(sign) < 2 else 1
    return 0.72 if sign.isupper() else 0.58


def paragraph(text: str, width: float, colour: str = "ink", size: int = NORMAL, bold: bool = False) -> Figure:
    room, leading = width - 2 * MARGIN, 1.35 * size
    for characters in range(int(2.1 * room / size), 1, -2):
        lines = wrap(printable(text), characters, max_lines=12)
        if all(text_width(line, size + 1 if bold else size) <= room for line in lines):
            break
    shapes: list[Shape] = [
        Text("caption", (MARGIN, 3 + (row + 0.5) * leading), line, colour, size, "start", bold)
        for row, line in enumerate(lines)
    ]
    return Figure("words", width, len(lines) * leading + 6, shapes)


def stacked(parts: list[Figure], about: str) -> Figure:
    """One under the other, centred."""
    width = ceil(max(part.width for part in parts))
    tops = list(accumulate((part.height for part in parts), initial=MARGIN / 2))
    insets = [Inset(((width - part.width) / 2, top), part) for part, top in zip(parts, tops, strict=False)]
    return Figure("figure", width, ceil(tops[-1] + MARGIN / 2), [*insets], about)


def in_rows(figures: Sequence[Figure], width: float) -> Figure:
    """Side by side, as far as the width goes."""
    x = y = 0.0
    insets: list[Shape] = []
    height = max(figure.height for figure in figures)
    for figure in figures:
        if x + figure.width > width:
            x, y = 0, y + height
        insets.append(Inset((x, y + (height - figure.height) / 2), figure))
        x += figure.width
    return Figure("row", width, y + height, insets)


def between(start: Place, end: Place, share: float) -> Place:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])


def corners(places: list[Place]) -> list[Place]:
    """Without the places at which the line runs straight on."""
    kept = places[:1]
    for (x, y), (next_x, next_y) in pairwise(places[1:]):
        last_x, last_y = kept[-1]
        if abs((x - last_x) * (next_y - y) - (y - last_y) * (next_x - x)) > 1e-6:
            kept.append((x, y))
    return [*kept, places[-1]]


class Axis(NamedTuple):
    """From `low` at the pixel `start` to `high` at the pixel `end`."""

    low: Exact
    high: Exact
    start: float
    end: float

    def pixel(self, value: Exact) -> float:
        return self.start + (self.end - self.start) * float((value - self.low) / (self.high - self.low))

    def round_marks(self, finest: Exact = 1) -> list[Exact]:
        """At most seven round numbers, evenly spaced, that reach both ends or beyond."""
        gap = max(Fraction(self.high - self.low, 5), Fraction(finest))
        power = Fraction(10) ** floor(log10(gap.numerator) - log10(gap.denominator))
        step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= gap)
        last = ceil(self.high / step)
        return [simplest(count * step) for count in range(min(floor(self.low / step), last - 1), last + 1)]


def ruled(values: Axis, left: float, right: float, finest: Exact = 1) -> tuple[Axis, list[Shape]]:
    """An upright axis, widened to round numbers, with a line and a label for each."""
    marks, shapes = values.round_marks(finest), list[Shape]()
    axis = values._replace(low=marks[0], high=marks[-1])
    for mark in marks:
        y, label = axis.pixel(mark), short(mark, 10) if mark.denominator == 1 else decimal(mark)
        shapes.append(Line("grid", [(left, y), (right, y)], "edge", 0.6, (2, 4)))
        shapes.append(Text("value", (left - 18, y), label, "ink", SMALL, "end"))
    return axis, shapes
