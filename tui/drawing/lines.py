"""Lines of styled text, measured in terminal cells. Nothing here is ever parsed as markup."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len, chop_cells, set_cell_size

from dctaxi.tui.drawing.glyphs import shown

Target = tuple[str, int]
"""What a click means: ("vertex", number), ("position", n), ("request", n), ("why", topic's index),
("zoom", 0) for the notes, or ("key", code point)."""


class Span(NamedTuple):
    text: str
    role: str = ""
    """A key of the palette."""
    target: Target | None = None


Line = list[Span]
_cells = lru_cache(maxsize=4096)(cell_len)


def span(text: str, role: str = "", target: Target | None = None) -> Span:
    return Span(shown(text), role, target)


def line(text: str, role: str = "") -> Line:
    return [span(text, role)]


def measure(spans: Iterable[Span]) -> int:
    return sum([_cells(text) for text, _, _ in spans])


def clipped(text: str, width: int) -> str:
    """Text that is already `shown`, cut to a width with an ellipsis."""
    if cell_len(text[: width * 4 + 4]) <= width:
        return text[: width * 4 + 4]
    dots = shown("…")[: max(width, 0)]
    return set_cell_size(text[: width * 4], max(width - len(dots), 0)) + dots


def fit(spans: Sequence[Span], width: int) -> Line:
    """Exactly that wide."""
    room = width - measure(spans)
    if room >= 0:
        return [*spans, Span(" " * room)] if room else list(spans)
    kept: Line = []
    for piece in spans:
        if (size := cell_len(piece.text)) >= width:
            return [
                *kept,
                piece._replace(text=set_cell_size(clipped(piece.text + " ", width), max(width, 0))),
            ]
        kept.append(piece)
        width -= size
    return kept


def between(left: Line, right: Line, width: int) -> Line:
    return [*fit(left, width - measure(right)), *right]


def first_fitting(variants: Iterable[Line], width: int) -> Line:
    """The first variant that fits, or else the last."""
    for variant in variants:
        if measure(variant) <= width:
            break
    return variant


def wrap(spans: Sequence[Span], width: int, most: int = 10_000) -> list[Line]:
    """At most `most` lines; if there is more, the last ends in an ellipsis."""
    lines: list[Line] = [[]]
    used, width = 0, max(width, 2)
    for piece in spans:
        for word in re.findall(r"[^ ]+ *| +", piece.text[: (most + 1) * width * 2]):
            for part in chop_cells(word, width) if cell_len(word.rstrip()) > width else [word]:
                if used and used + cell_len(part.rstrip()) > width:
                    lines.append([])
                    used = 0
                size = cell_len(part)
                text = part if used + size <= width else part.rstrip()
                lines[-1].append(Span(text, piece.role, piece.target))
                used += size
    if len(lines) > most > 0:
        lines[most - 1] = fit([*lines[most - 1], *lines[most], Span(" " * width)], width)
    return lines[: max(most, 0)]


def box(
    body: Sequence[Line],
    width: int,
    height: int,
    title: Line,
    aside: Line | None = None,
    bottom: Line | None = None,
    border: str = "border",
) -> list[Line]:
    """A rounded frame around a body that is 4 narrower and 2 lower."""
    left, right, inner = span("│ ", border), span(" │", border), max(width - 4, 0)
    rows = [[left, *fit(row, inner), right] for row in body[: max(height - 2, 0)]]
    rows += [[left, Span(" " * inner), right]] * (height - 2 - len(rows))
    return [
        _rule("╭", title, aside or [], "╮", width, border),
        *rows,
        _rule("╰", [], bottom or [], "╯", width, border),
    ]


def _rule(start: str, left: Line, right: Line, end: str, width: int, border: str) -> Line:
    left, right = ([Span(" "), *part, Span(" ")] if part else [] for part in (left, right))
    if measure(left) > width - 4:
        left = fit(left, width - 4)
    if measure(left) + measure(right) > width - 4:
        right = []
    dashes = "─" * (width - 4 - measure(left) - measure(right))
    return [span(start + "─", border), *left, span(dashes, border), *right, span("─" + end, border)]
