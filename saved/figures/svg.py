"""Figures as SVG. Colours are attributes, not styles, so that slide programs read them too."""

from collections.abc import Iterator, Sequence
from html import escape

from dctaxi.saved.figures.geometry import COLOURS, Area, Box, Figure, Inset, Line, Shape, Text, in_rows

ACROSS_PIXELS = 1500


def svg_lines(figures: Sequence[Figure]) -> Iterator[str]:
    """Side by side in rows. They have one size."""
    _, width, _, _, about = figures[0]
    across = max(min(len(figures), 3, int(ACROSS_PIXELS // width)), 1)
    return svg_element(in_rows(figures, width * across)._replace(about=about))


def svg_element(figure: Figure) -> Iterator[str]:
    """A line for each shape."""
    width, height = round(figure.width), round(figure.height)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" text-anchor="middle" '
        'stroke-linejoin="round" role="img"'
    )
    yield f' aria-label="{escape(figure.about)}">'
    yield f'<rect width="{width}" height="{height}" fill="{_colour("paper")}"/>'
    yield from map(_shape, figure.shapes)
    yield "</svg>"


def _colour(name: str) -> str:
    return f"#{COLOURS[name][0]}" if name else "none"


def _number(value: float) -> str:
    return f"{round(value, 1):g}"


def _shape(shape: Shape) -> str:
    match shape:
        case Inset((x, y), figure):
            inside = "\n".join(map(_shape, figure.shapes))
            return f'<g class="{figure.role}" transform="translate({x:.0f} {y:.0f})">\n{inside}\n</g>'
        case Text(role, (x, y), text, colour, size, anchor, bold):
            style = f'font-size="{size}" fill="{_colour(colour)}"'
            style += "" if anchor == "middle" else f' text-anchor="{anchor}"'
            style += ' font-weight="bold"' if bold else ""
            at = f'x="{_number(x)}" y="{_number(y + 0.35 * size)}"'
            return f'<text class="{role}" {at} {style}>{escape(text, quote=False)}</text>'
        case Box():
            return _box(shape)
    points = " ".join(f"{_number(x)},{_number(y)}" for x, y in shape.points)
    if isinstance(shape, Area):
        return f'<polygon class="{shape.role}" points="{points}" fill="{_colour(shape.colour)}"/>'
    return f'<polyline class="{shape.role}" points="{points}" fill="none" {_stroke(shape)}/>'


def _stroke(line: Line) -> str:
    dashes = f' stroke-dasharray="{" ".join(map(str, line.dashes))}"' if line.dashes else ""
    return f'stroke="{_colour(line.colour)}" stroke-width="{line.width}"{dashes}'


def _box(box: Box) -> str:
    (x, y), width, height = box.middle, box.width, box.height
    parts = [
        f"<title>{escape(box.about)}</title>" if box.about else "",
        f'<rect x="{_number(x - width / 2)}" y="{_number(y - height / 2)}" width="{_number(width)}" '
        f'height="{height}" rx="{height / 2:g}" fill="{_colour(box.fill)}"',
        f' stroke="{_colour(box.outline)}" stroke-width="{box.thickness}"/>' if box.outline else "/>",
        _shape(box.label) if box.text else "",
    ]
    return f'<g class="{box.role}">{"".join(parts)}</g>'
