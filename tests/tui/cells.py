"""Reading a drawing as its viewer does: cell by cell."""

import re
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from dctaxi.tui.drawing.lines import Span

FLEET_ROLES = ("taxi", "moving", "matched", "offline", "rival")
BADGE = re.compile(r"(?=[\[{◇])(?:\[(.*?)\])?(?:\{(.*?)\})?(◇×\d+|◇*)")


class Found(NamedTuple):
    y: int
    columns: range
    text: str


class Badge(NamedTuple):
    y: int
    columns: range
    named: set
    """The taxis that it names, a rival's as negative numbers."""
    count: int
    offline: int


class Cells:
    def __init__(self, lines):
        self.rows = [
            [
                piece._replace(text=part)
                for piece in row
                for glyph in piece.text
                for part in (glyph + "\0")[: cell_len(glyph)]
            ]
            for row in lines
        ]
        self.texts = ["".join(cell.text for cell in row) for row in self.rows]

    def __str__(self):
        return "\n" + "\n".join(self.texts)

    __repr__ = __str__

    def at(self, x, y):
        return self.rows[y][x] if 0 <= y < len(self.rows) and 0 <= x < len(self.rows[y]) else Span(" ")

    def find(self, pattern):
        return [
            Found(y, range(*match.span()), match.group())
            for y, text in enumerate(self.texts)
            for match in re.finditer(pattern, text)
        ]

    def names(self):
        """(vertex, Found) for all that a click would take the cursor to."""
        for y, row in enumerate(self.rows):
            for target, run in groupby(enumerate(row), key=lambda item: item[1].target):
                if target and target[0] == "vertex":
                    xs = [x for x, _ in run]
                    yield target[1], Found(y, range(xs[0], xs[-1] + 1), self.texts[y][xs[0] : xs[-1] + 1])

    def badges(self):
        found = []
        for y, row in enumerate(self.rows):
            for match in BADGE.finditer("".join(c.text if c.role in FLEET_ROLES else " " for c in row)):
                ours, theirs, diamonds = match.groups("")
                named, count = set(), 0
                for text, sign in ((ours, 1), (theirs, -1)):
                    listed, _, more = text.partition(" +")
                    numbers = [sign * int(number) for number in re.findall(r"\d+", listed)]
                    named, count = named | set(numbers), count + len(numbers) + int(more or 0)
                offline = int(diamonds[2:]) if "×" in diamonds else len(diamonds)
                found.append(Badge(y, range(*match.span()), named, count, offline))
        return found

    def eighths(self, x, rows, counts=lambda role: True):
        """How high a column is filled, in eighths of a row, with the roles that count. Rows go upwards."""
        filled = 0
        for y in rows:
            glyph, role, _ = self.at(x, y)
            part = 8 if glyph in "▒▓" else max(" ▁▂▃▄▅▆▇█".find(glyph), 0)
            lower, _, upper = role.partition("-under-")
            filled += 8 if upper and counts(upper) else part if counts(lower) else 0
        return filled
