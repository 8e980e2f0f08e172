"""A grid of cells on which strokes are drawn first and labels are then placed without overlap."""

from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, measure


class Canvas:
    """A label goes where it is asked to, or not at all: its place is part of what it says."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._strokes: list[dict[int, Span]] = [{} for _ in range(height)]
        self._labels: list[dict[int, tuple[int, Line]]] = [{} for _ in range(height)]
        self._taken: list[set[int]] = [set() for _ in range(height)]
        self._kept: list[set[int]] = [set() for _ in range(height)]

    def stroke(self, x: int, y: int, glyphs: str, role: str, keep: bool = False) -> None:
        """Labels cover strokes, but one that we `keep` gives way only to its own label."""
        if 0 <= y < self.height:
            for column, glyph in enumerate(shown(glyphs), x):
                self._strokes[y][column] = Span(glyph, role)
                if keep:
                    self._kept[y].add(column)

    def has_label(self, x: int, y: int) -> bool:
        return x in self._taken[y]

    def is_blank(self, x: int, y: int, size: int = 1) -> bool:
        cells = range(x, x + size)
        return (
            0 <= y < self.height
            and self._strokes[y].keys().isdisjoint(cells)
            and self._taken[y].isdisjoint(cells)
        )

    def put(self, x: int, y: int, spans: Line, own: int | None = None, gap: int = 1) -> bool:
        """Start a label at x, a `gap` away from the others. False if there is no room."""
        size = measure(spans)
        if not (0 <= y < self.height and 0 <= x < x + size <= self.width):
            return False
        cells = range(x, x + size)
        if self._kept[y].intersection(cells) - {own} or self._taken[y].intersection(
            range(x - gap, x + size + gap)
        ):
            return False
        self._taken[y].update(cells)
        self._labels[y][x] = (size, spans)
        return True

    def centred(
        self, x: int, y: int, spans: Line, slide: int = 0, gap: int = 1, joined: Line | None = None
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
        for on_the_right in (True, False):
            places = []
            for row, text in enumerate(texts, y):
                left, right = self._extent(x, row)
                places.append((right if on_the_right else left - measure(text), row, text))
            if all(
                0 <= start <= self.width - measure(text)
                and self.is_blank(start if on_the_right else start - 1, row, measure(text) + 1)
                for start, row, text in places
            ):
                for start, row, text in places:
                    self.put(start, row, text, gap=0)
                return True
        return False

    def _extent(self, x: int, y: int) -> tuple[int, int]:
        """Of the label at x with a cell to each side, or else of that one cell."""
        for start, (size, _) in self._labels[y].items() if 0 <= y < self.height else ():
            if start <= x < start + size:
                return start - 1, start + size + 1
        return x, x + 1

    def label(self, x: int, y: int, spans: Line, slide: int = 0) -> bool:
        """For a label whose place says little: at x or up to `slide` cells aside, and inside the canvas."""
        x = min(max(x, 0), self.width - measure(spans))
        return any(self.put(x + shift, y, spans) for shift in sorted(range(-slide, slide + 1), key=abs))

    def lines(self) -> list[Line]:
        return [
            self._row(strokes, labels) for strokes, labels in zip(self._strokes, self._labels, strict=True)
        ]

    def _row(self, strokes: dict[int, Span], labels: dict[int, tuple[int, Line]]) -> Line:
        row: Line = []
        x = 0
        for start in sorted({*strokes, *labels}):
            if x <= start < self.width:
                size, spans = labels.get(start) or (1, [strokes[start]])
                if start > x:
                    row.append(Span(" " * (start - x)))
                if start not in labels and row and row[-1][1:] == spans[0][1:]:
                    row[-1] = Span(row[-1].text + spans[0].text, spans[0].role)
                else:
                    row += spans
                x = start + size
        return row
