"""A grid of cells on which strokes are drawn first and labels are then placed without overlap."""

from itertools import takewhile

from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, measure

ANYWHERE = 999


def _head_and_tail(spans: Line) -> tuple[Line, Line]:
    """The tail begins with the first span that starts with a space, as a figure beside a taxi does."""
    head = list(takewhile(lambda piece: not piece.text.startswith(" "), spans))
    return head, spans[len(head) :]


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
        around = range(x - gap, cells.stop + gap)
        if not self._holds(cells, y) or self._kept[y].intersection(around) - {own}:
            return False
        if not self._taken[y].keys().isdisjoint(around):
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

        What is `joined` to it, or else its own tail, hangs on its right or on its left.
        """
        core, hanging = (spans, joined) if joined else _head_and_tail(spans)
        head, tail = _head_and_tail(hanging)
        size = measure(core)
        middle = x - (size - 1) // 2
        starts = range(max(middle - slide, x - size + 1), min(middle + slide, x) + 1)
        forms = [(0, core + hanging), (measure(hanging), tail + head + core)] if hanging else [(0, core)]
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

    def label(self, x: int, y: int, spans: Line) -> bool:
        """For a label whose place says little: at x, or as near to it as is inside the canvas."""
        return self.put(min(max(x, 0), self.width - measure(spans)), y, spans)

    def lines(self) -> list[Line]:
        return list(map(self._row, range(self.height)))

    def _row(self, y: int) -> Line:
        strokes, labels, taken = self._strokes[y], self._labels[y], self._taken[y]
        row, x = list[Span](), 0
        for start in sorted({*labels, *strokes.keys() - taken.keys()}):
            if 0 <= start < self.width:
                if start > x:
                    row.append(Span(" " * (start - x)))
                if start in labels:
                    row += labels[start]
                elif row and row[-1][1:] == strokes[start][1:]:
                    row[-1] = Span(row[-1].text + strokes[start].text, row[-1].role)
                else:
                    row.append(strokes[start])
                x = taken[start].stop if start in labels else start + 1
        return row
