"""A grid of cells on which strokes are drawn first and labels are then placed without overlap."""

from itertools import groupby
from operator import attrgetter

from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, measure

ANYWHERE = 999
_BLANK = Span(" ")


class Canvas:
    """A label goes where it is asked to, or not at all: its place is part of what it says."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._strokes: list[dict[int, Span]] = [{} for _ in range(height)]
        self._labels: list[dict[int, Line]] = [{} for _ in range(height)]
        self._taken: list[dict[int, range]] = [{} for _ in range(height)]
        """For each cell under a label, all of that label's cells."""
        self._kept: list[set[int]] = [set() for _ in range(height)]

    def stroke(self, x: int, y: int, glyphs: str, role: str, keep: bool = False) -> None:
        """Labels cover strokes, but one that we `keep` gives way only to its own label."""
        if 0 <= y < self.height:
            for column, glyph in enumerate(shown(glyphs), x):
                self._strokes[y][column] = Span(glyph, role)
                if keep:
                    self._kept[y].add(column)

    def has_label(self, x: int, y: int) -> bool:
        return 0 <= y < self.height and x in self._taken[y]

    def put(self, x: int, y: int, spans: Line, own: int | None = None, gap: int = 1) -> bool:
        """Start a label at x, a `gap` away from the others. False if there is no room."""
        cells = range(x, x + measure(spans))
        if not self._holds(cells, y) or self._kept[y].intersection(cells) - {own}:
            return False
        if not self._taken[y].keys().isdisjoint(range(x - gap, cells.stop + gap)):
            return False
        self._taken[y] |= dict.fromkeys(cells, cells)
        self._labels[y][x] = spans
        return True

    def _holds(self, cells: range, y: int) -> bool:
        return 0 <= y < self.height and 0 <= cells.start < cells.stop <= self.width

    def centred(
        self, x: int, y: int, spans: Line, slide: int = ANYWHERE, gap: int = 1, joined: Line | None = None
    ) -> bool:
        """Put a label's middle on x, or up to `slide` cells aside as long as it still covers x.

        What is `joined` to it goes on its right, or else on its left.
        """
        size = measure(spans)
        middle = x - (size - 1) // 2
        starts = range(max(middle - slide, x - size + 1), min(middle + slide, x) + 1)
        forms = [(0, spans + joined), (measure(joined), joined + spans)] if joined else [(0, spans)]
        return any(
            self.put(start - ahead, y, form, x, gap)
            for start in sorted(starts, key=lambda start: abs(start - middle))
            for ahead, form in forms
        )

    def beside(self, x: int, y: int, texts: list[Line]) -> bool:
        """Lines from row y on, against the stroke or the label at x, and apart from all else."""
        rows = range(y, y + len(texts))
        for on_the_right in (True, False) if y >= 0 and rows.stop <= self.height else ():
            starts = [self._start_beside(x, row, measure(texts[row - y]), on_the_right) for row in rows]
            if None not in starts:
                return all(
                    self.put(start or 0, row, texts[row - y], gap=0)
                    for start, row in zip(starts, rows, strict=True)
                )
        return False

    def _start_beside(self, x: int, y: int, size: int, on_the_right: bool) -> int | None:
        label = self._taken[y].get(x)
        left, right = (label.start - 1, label.stop + 1) if label else (x, x + 1)
        start = right if on_the_right else left - size
        with_gap = range(start, start + size + 1) if on_the_right else range(start - 1, start + size)
        blank = self._strokes[y].keys().isdisjoint(with_gap) and self._taken[y].keys().isdisjoint(with_gap)
        return start if blank and self._holds(range(start, start + size), y) else None

    def label(self, x: int, y: int, spans: Line, slide: int = 0) -> bool:
        """For a label whose place says little: at x or up to `slide` cells aside, and inside the canvas."""
        x = min(max(x, 0), self.width - measure(spans))
        return any(self.put(x + shift, y, spans) for shift in sorted(range(-slide, slide + 1), key=abs))

    def lines(self) -> list[Line]:
        return list(map(self._row, range(self.height)))

    def _row(self, y: int) -> Line:
        strokes, labels, taken = self._strokes[y], self._labels[y], self._taken[y]
        row: Line = []
        for label, cells in groupby(range(self.width), key=taken.get):
            if label:
                row += labels[label.start]
            else:
                runs = groupby((strokes.get(x, _BLANK) for x in cells), key=attrgetter("role"))
                row += [Span("".join([cell.text for cell in run]), role) for role, run in runs]
        return row
