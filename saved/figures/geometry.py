"""A figure as plain geometry, for the SVG and TikZ writers. Lengths are in points, y downwards."""

from typing import NamedTuple

MARGIN, CAPTION_LINE = 30, 17
COLOURS = {
    "ink": "1D2330",
    "edge": "8A93A6",
    "route": "D99000",
    "taxi": "FFE9A0",
    "moving": "FFC61A",
    "pickup": "C0177A",
    "dropoff": "137A38",
    "offline": "C2410C",
    "ground": "7CC5BC",
    "raised": "FFD766",
    "grid": "DDE1E8",
}


Place = tuple[float, float]


class Area(NamedTuple):
    corners: list[Place]
    colour: str


class Stroke(NamedTuple):
    start: Place
    end: Place
    colour: str
    dashed: bool = False


class Mark(NamedTuple):
    kind: str
    """A dot, a box, or a text whose start, middle or end is at the place."""
    x: float
    y: float
    colour: str
    text: str = ""


class Figure(NamedTuple):
    width: float
    height: float
    strokes: list[Stroke]
    marks: list[Mark]
    areas: list[Area]
