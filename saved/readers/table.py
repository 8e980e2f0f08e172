"""The one reader of tables: it finds the delimiter and the header, and skips titles and empty rows."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, some, suggestion
from dctaxi.engine.limits import check_count
from dctaxi.saved.readers.reading import Reading

MAX_ROWS = 5_000_000
MAX_LINE = 1_000_000
HEAD_ROWS = 60
_END = "\uffff"
_TOTALS = ("total", "totals", "grandtotal")
DELIMITERS = "\t;,| "


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def key(header: str) -> str:
    """Start Station ID, start_station_id and StartStationId are one column."""
    return re.sub(r"[\W_]", "", header.casefold())


class Table:
    """`first` is the header, or the first row of data if there is none; the caller knows which."""

    def __init__(self, text: str, known: Collection[str] = ()) -> None:
        """A row with two of the `known` column keys is the header, whatever stands above it."""
        self._text = text
        declared = re.match(r'\s*"?sep=(.)"?\n', text, re.IGNORECASE)
        self._skip = declared[0].count("\n") if declared else 0
        self.delimiter = declared[1] if declared else max(DELIMITERS, key=lambda d: self._score(d, known))
        head = list(islice(self._parse(self.delimiter), HEAD_ROWS))
        if not head:
            raise DctaxiError("the table has no rows")
        self.first = _first_row(head, known)
        self.skipped = [row.line for row in head if row.line < self.first.line]
        self.keys = [key(cell) for cell in self.first.cells]

    def _score(self, delimiter: str, known: Collection[str]) -> tuple[int, float]:
        head: list[Row] = []
        with suppress(DctaxiError):  # The rows before a fault still tell.
            head.extend(islice(self._parse(delimiter), HEAD_ROWS))
        named = max((sum(key(cell) in known for cell in row.cells) for row in head), default=0)
        split = sum(len(row.cells) > 1 for row in head) / max(len(head), 1)
        if delimiter == " ":  # Names and dates hold spaces, so a space is the last resort.
            return (named if named > 1 and not re.search("[\t;,|]", self._text[:2000]) else 0), min(
                split, 0.45
            )
        return named if named > 1 else 0, min(split, 0.6)

    def _lines(self) -> Iterator[str]:
        for found in re.finditer(r"[^\n]*\n|[^\n]+", self._text):
            check_count(found.end() - found.start(), MAX_LINE, "characters in one line")
            yield found[0]

    def _parse(self, delimiter: str) -> Iterator[Row]:
        lines = self._lines()
        if delimiter == " ":
            lines = (re.split(r"\s#\s", line)[0].replace("\t", " ").strip() for line in lines)
        reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
        line = 1
        try:
            for raw in reader:
                if raw == [_END]:
                    return
                # A stray quote swallows whole rows into one cell, up to the end or another quote.
                spanning = (cell for cell in raw if reader.line_num > line and ("\n" in cell or _END in cell))
                if any(_END in cell or cell.count(delimiter) >= len(raw) > 1 for cell in spanning):
                    raise DctaxiError(f"line {line}: a quote is opened and not closed")
                cells = [" ".join(cell.split()) for cell in raw]
                while cells and not cells[-1]:
                    cells.pop()
                if cells and line > self._skip and not re.match(r"#(\s|#|$)", cells[0]):
                    yield Row(line, cells)
                line = reader.line_num + 1
                check_count(line, MAX_ROWS, "rows or more")
        except csv.Error as error:
            raise DctaxiError(f"line {line}: {error}; is a quote left open?") from None

    def every_row(self) -> Iterator[Row]:
        """Titles and header included."""
        return self._parse(self.delimiter)

    def rows(self, header: bool = True) -> Iterator[Row]:
        """The rows of data. A header that is repeated, as in files joined together, is no data."""
        for row in self._parse(self.delimiter):
            if row.line >= self.first.line and not (header and row.cells == self.first.cells):
                yield row

    def column(self, keys: Iterable[str]) -> int | None:
        """The first of these columns that the table has."""
        return next((self._only(name) for name in keys if name in self.keys), None)

    def column_like(self, pattern: str) -> int | None:
        """The one column whose key matches, if there is just one."""
        found = [place for place, name in enumerate(self.keys) if re.fullmatch(pattern, name)]
        return found[0] if len(found) == 1 else None

    def named(self, name: str, option: str) -> int:
        if key(name) not in self.keys:
            cure = suggestion(name, self.first.cells) or f"; the columns are {self.columns()}"
            raise DctaxiError(f"{option}: no column {brief(name)}{cure}")
        return self._only(key(name))

    def _only(self, name: str) -> int:
        if self.keys.count(name) > 1:
            title = self.first.cells[self.keys.index(name)]
            raise DctaxiError(f"line {self.first.line}: two columns are called {brief(title)}; rename one")
        return self.keys.index(name)

    def columns(self) -> str:
        return some(map(brief, self.first.cells), 12)

    def whole_rows(self, limit: int, things: str, header: bool = True) -> list[Row]:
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
        if not rows:
            raise DctaxiError("the table has a header but no rows")
        return rows


def open_table(text: str, known: Collection[str], reading: Reading) -> Table:
    table = Table(text, known)
    if table.skipped:
        reading.note(f"skipped as a title: line {some(table.skipped)}")
    return table


def _first_row(head: list[Row], known: Collection[str]) -> Row:
    for row in head:
        if sum(key(cell) in known for cell in row.cells) >= 2:
            return row
    filled = [sum(map(bool, row.cells)) for row in head]
    usual = Counter(reversed(filled)).most_common(1)[0][0]
    if usual == 1:
        return next((row for row in head if key(row.cells[0]) in known), head[0])
    return next(row for row, count in zip(head, filled, strict=True) if count >= max(2, usual - 1))
