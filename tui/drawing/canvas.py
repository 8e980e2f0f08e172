"""A grid of cells on which strokes are drawn first and labels are then placed without overlap."""

from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, measure


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._strokes: list[dict[int, Span]] = [{} for _ in range(height)]
        self._labels: list[dict[int, tuple[int, Line]]] = [{} for _ in range(height)]
        self._taken = [0] * height
        """A bit for each cell under a label."""

    def stroke(self, x: int, y: int, glyphs: str, role: str) -> None:
        if 0 <= y < self.height:
            for offset, glyph in enumerate(shown(glyphs)):
                self._strokes[y][x + offset] = Span(glyph, role)

    def label(
        self, x: int, y: int, spans: Line, slide: int = 0, over_strokes: bool = True, joins: int | None = None
    ) -> bool:
        """Put a label at x or up to `slide` cells to either side. False if there is no room.

        Labels keep a cell apart, so that they never run together, except from the cell that this one `joins`.
        """
        size = measure(spans)
        if not 0 <= y < self.height or not 0 < size <= self.width:
            return False
        x = min(max(x, 0), self.width - size)
        for shift in range(2 * slide + 1):
            start = x + (shift + 1) // 2 * (1 if shift % 2 else -1)
            if not 0 <= start <= self.width - size or self._taken[y] >> start & (1 << size) - 1:
                continue
            if any(
                self._taken[y] >> side & 1 for side in (start - 1, start + size) if side not in (-1, joins)
            ):
                continue
            if over_strokes or self._strokes[y].keys().isdisjoint(range(start, start + size)):
                self._taken[y] |= (1 << size) - 1 << start
                self._labels[y][start] = (size, spans)
                return True
        return False

    def centred(self, x: int, y: int, spans: Line, slide: int = 0) -> bool:
        return self.label(x - (measure(spans) - 1) // 2, y, spans, slide)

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
