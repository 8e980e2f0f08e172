"""What every table has, whatever its file: a header below any titles, rows, and columns with meanings."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, product
from operator import itemgetter
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, some, suggestion
from dctaxi.engine.limits import check_count
from dctaxi.saved.readers.cells.titles import Title, is_title, key, titles
from dctaxi.saved.readers.reading import UNDECODED, Reading, is_blank

MAX_ROWS, MAX_COLUMNS = 5_000_000, 20_000
HEAD_ROWS, SAMPLE_ROWS, BATCH_ROWS = 60, 1000, 1000
_TOTALS = ("total", "totals", "grandtotal")

Record = tuple[int, Sequence[str]]
"""A line's number and its cells, as they were written."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Batch(NamedTuple):
    """Some columns of many rows. Cells may still have spaces around them."""

    lines: Sequence[int]
    columns: dict[int, Sequence[str]]
    overfull: Sequence[int] = ()
    """Further lines, which have more cells than there are columns."""


def tidy_cells(raw: Iterable[str]) -> list[str]:
    """None are left of an empty row."""
    cells = [" ".join(cell.split()) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return cells


class Table(ABC):
    """`first` is the header, or the first row of data if there is none; the caller knows which."""

    delimiter = ","

    def __init__(self, known: Callable[[str], bool] = is_title) -> None:
        """A row with two `known` titles is the header, whatever stands above it."""
        self.commented: set[int] = set()
        """The lines met so far that would be rows of data, but for a # before them."""
        self.short: set[int] = set()
        """The first few lines of text with fewer cells than there are columns."""
        self.head = list(islice(self.every_row(), HEAD_ROWS))
        if not self.head:
            raise DctaxiError("the table has no rows")
        check_count(max(len(row.cells) for row in self.head), MAX_COLUMNS, "columns")
        self.first = _first_row(self.head, known)
        self.has_header = True

    @abstractmethod
    def records(self) -> Iterator[Record]:
        """Titles, header and empty rows included."""

    def _passes_over(self, line: int, raw: Sequence[str]) -> bool:
        """Only text has comments."""
        return False

    def every_row(self) -> Iterator[Row]:
        for line, raw in self.records():
            if (cells := tidy_cells(raw)) and not self._passes_over(line, raw):
                yield Row(line, cells)

    def drop_header(self, start: Row) -> None:
        """The data begins with this row, and the columns go by their numbers."""
        width = max(len(row.cells) for row in self.head if row.line >= start.line)
        self.first, self.has_header = Row(start.line, [str(number + 1) for number in range(width)]), False
        for derived in ("keys", "titles", "sample"):
            self.__dict__.pop(derived, None)

    def note_unread(self, reading: Reading) -> None:
        """What stands above the header, and the columns with cells that could not be decoded."""
        causes = enumerate(map(self.undecoded, range(len(self.keys))))
        if odd := [f"{self.told(column)} ({cause})" for column, cause in causes if cause]:
            reading.note(f"some cells cannot be decoded, under {some(odd)}")
        if skipped := [row.line for row in self.head if row.line < self.first.line]:
            reading.note(f"skipped as a title: line {some(skipped)}")

    @cached_property
    def keys(self) -> list[str]:
        return [key(cell) for cell in self.first.cells]

    @cached_property
    def titles(self) -> list[Title]:
        return titles(self.first.cells)

    @cached_property
    def sample(self) -> list[Row]:
        return list(islice(self.rows(), min(SAMPLE_ROWS, 10 + 100_000 // len(self.keys))))

    def values(self, column: int) -> list[str]:
        """Those of the first rows that say something."""
        texts = (row.cell(column) for row in self.sample)
        return [text for text in texts if not is_blank(text) and not text.startswith(UNDECODED)]

    def undecoded(self, column: int) -> str | None:
        """What stood in a cell of the first rows that could not be decoded."""
        texts = (row.cell(column) for row in self.sample)
        return next((text[1:] for text in texts if text.startswith(UNDECODED)), None)

    def require_decoded(self, rows: Iterable[Row], columns: Sequence[int | None]) -> None:
        for row, column in product(rows, columns):
            if row.cell(column).startswith(UNDECODED):
                raise DctaxiError(f"line {row.line}: under {self.told(column)} stands {row.cell(column)[1:]}")

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        values = self.values(column)[:100]
        return 2 * sum(bool(test(text)) for text in values) > len(values)

    def holding(self, test: Callable[[str], object]) -> list[int]:
        return [column for column in range(len(self.keys)) if self.mostly(column, test)]

    def titled(self, *meanings: str) -> list[int]:
        return [column for column, title in enumerate(self.titles) if title.has(*meanings)]

    def rows(self, header: bool = True) -> Iterator[Row]:
        """The rows of data. A header that is repeated, as in files joined together, is no data."""
        return (row for row in self.every_row() if self._is_data(row, header))

    def _is_data(self, row: Row, header: bool = True) -> bool:
        is_header = header and self.has_header and row.cells == self.first.cells
        return bool(row.cells) and row.line >= self.first.line and not is_header

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        """As `rows` would give them, but an ordinary row is not tidied cell by cell."""
        records = self.records()
        width, start, corner = len(self.keys), self.first.line, self.first.cells[0]
        pick, line = itemgetter(*columns, 0), None
        while True:
            lines, picked, overfull, before = [], [], [], line
            for line, raw in islice(records, BATCH_ROWS):
                lead = raw[0].strip() if len(raw) == width and line > start else ""
                if not lead or lead[0] == "#" or lead == corner:
                    cells = tidy_cells(raw)
                    if not self._is_data(Row(line, cells)) or self._passes_over(line, raw):
                        continue
                    if len(cells) > width:
                        overfull.append(line)
                        continue
                    raw = cells + [""] * (width - len(cells))
                lines.append(line)
                picked.append(pick(raw))
            if line == before:
                return
            cut = zip(*picked, strict=True) if picked else [()] * len(columns)
            yield Batch(lines, dict(zip(columns, cut, strict=False)), overfull)

    def column(self, keys: Iterable[str]) -> int | None:
        """The first of these columns that the table has."""
        return next((self._only(name) for name in keys if name in self.keys), None)

    def named(self, name: str, option: str) -> int:
        if key(name) in self.keys:
            return self._only(key(name))
        cure = suggestion(name, self.first.cells) or f"; the columns are {self.columns()}"
        if not self.has_header:
            cure = f"; the file has no header, so its columns are called 1 to {len(self.keys)}"
        raise DctaxiError(f"{option}: no column {brief(name)}{cure}")

    def _only(self, name: str) -> int:
        if self.keys.count(name) > 1:
            title = self.first.cells[self.keys.index(name)]
            raise DctaxiError(f"line {self.first.line}: two columns are called {brief(title)}; rename one")
        return self.keys.index(name)

    def columns(self) -> str:
        return some(map(brief, self.first.cells), 12)

    def told(self, *columns: int | None) -> str:
        return " + ".join(brief(self.first.cells[c]) for c in columns if c is not None) or "none"

    def whole_rows(self, limit: int, things: str, reading: Reading, header: bool = True) -> list[Row]:
        """All rows, for a table in which none may be left out."""
        rows = list(islice(self.rows(header), limit + 1))
        check_count(len(rows), limit, f"{things} or more")
        if rows and key((last := rows[-1]).cells[0]) in _TOTALS:
            raise DctaxiError(f"line {last.line} looks like a row of totals; remove it, or rename the place")
        for row in rows:
            if header and len(row.cells) > len(self.keys):
                raise DctaxiError(
                    f"line {row.line}: {len(row.cells)} cells under {len(self.keys)} columns; "
                    f"put quotes around a value that holds {self.delimiter!r}"
                )
        if self.commented:
            reading.note(f"skipped as a comment, for its #: line {some(sorted(self.commented))}")
        if not rows:
            raise DctaxiError("the table has a header but no rows")
        return rows


def _first_row(head: list[Row], known: Callable[[str], bool]) -> Row:
    filled = [sum(map(bool, row.cells)) for row in head]
    usual = Counter(reversed(filled)).most_common(1)[0][0]
    for row in head:
        if sum(map(known, row.cells[:200])) >= 2 and (row is head[0] or not _is_like_data(row, head)):
            return row
    if usual == 1:
        return next((row for row in head if known(row.cells[0])), head[0])
    return next(row for row, count in zip(head, filled, strict=True) if count >= max(2, usual - 1))


def _is_like_data(row: Row, head: list[Row]) -> bool:
    """Places are called y, z or East End too, but those stand beside numbers, or in other rows as well."""
    elsewhere = {cell for other in head if other.cells != row.cells for cell in other.cells}
    recurs = len(row.cells) == len(head[0].cells) and not elsewhere.isdisjoint(filter(None, row.cells))
    return recurs or any(re.fullmatch(r"[-0-9.,:/ ]+", cell) for cell in row.cells)
