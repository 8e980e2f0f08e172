"""Figures as one SVG picture, side by side in rows."""

from collections.abc import Iterator
from html import escape

from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.saved.figures.geometry import COLOURS, Figure
from dctaxi.saved.figures.tree_figure import figures

ACROSS = 3


def svg_lines(excerpt: Excerpt) -> Iterator[str]:
    drawn = list(figures(excerpt))
    width, height = max(f.width for f in drawn), max(f.height for f in drawn)
    right, bottom = width * min(len(drawn), ACROSS), height * -(-len(drawn) // ACROSS)
    size = f'width="{right:.0f}" height="{bottom:.0f}"'
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {right:.0f} {bottom:.0f}" '
        'font-family="sans-serif" font-size="12">'
    )
    yield f'<rect {size} fill="white"/>'
    for number, figure in enumerate(drawn):
        yield f'<g transform="translate({number % ACROSS * width:.0f} {number // ACROSS * height:.0f})">'
        yield from _shapes(figure)
        yield "</g>"
    yield "</svg>"


def _shapes(figure: Figure) -> Iterator[str]:
    for corners, colour in figure.areas:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
        yield f'<polygon points="{points}" fill="#{COLOURS[colour]}"/>'
    for (x1, y1), (x2, y2), colour, dashed in figure.strokes:
        style = f'stroke="#{COLOURS[colour]}" stroke-width="{3 if colour == "route" else 1.5}"'
        dashes = ' stroke-dasharray="3 3"' if dashed else ""
        yield f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" {style}{dashes}/>'
    for kind, x, y, colour, text in figure.marks:
        fill, ink = f'fill="#{COLOURS[colour]}"', COLOURS["ink"]
        if kind == "dot":
            yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{6 if colour == "pickup" else 4}" {fill}/>'
        elif kind != "box":
            yield f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{kind}" {fill}>{escape(text)}</text>'
        else:
            half = 3.5 * len(text) + 5
            yield (
                f'<rect x="{x - half:.1f}" y="{y - 8:.1f}" width="{2 * half}" '
                f'height="16" rx="4" {fill} stroke="#{ink}"/>'
            )
            yield (
                f'<text x="{x:.1f}" y="{y + 4:.1f}" text-anchor="middle" fill="#{ink}">{escape(text)}</text>'
            )
