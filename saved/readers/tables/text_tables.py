"""CSV and its kin, of any size: finding the delimiter, and reading a piece at a time."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from io import StringIO
from itertools import chain, islice
from operator import itemgetter

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.readers.cells.titles import is_title
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.table import BATCH_ROWS, HEAD_ROWS, Batch, Row, Table, batch_of, tidy_cells

MAX_LINE = 1_000_000
DELIMITERS = "\t;,| "
_END = "\uffff"


class TextTable(Table):
    def __init__(self, source: Source, reading: Reading, _: ExitStack) -> None:
        self._source, self._reading, head = source, reading, reading.head(source)
        declared = re.match(r'\s*"?sep=(.)"?\n', head, re.IGNORECASE)
        self._skip = declared[0].count("\n") if declared else 0
        self.delimiter = declared[1] if declared else max(DELIMITERS, key=lambda d: self._score(head, d))
        super().__init__()

    def _score(self, text: str, delimiter: str) -> tuple[int, float]:
        head: list[Row] = []
        with suppress(DctaxiError):  # The rows before a fault still tell.
            head.extend(islice(self._rows([text], delimiter), HEAD_ROWS))
        named = max((sum(map(is_title, row.cells[:200])) for row in head), default=0)
        split = sum(len(row.cells) > 1 for row in head) / max(len(head), 1)
        if delimiter == " ":  # Names and dates hold spaces, so a space is the last resort.
            return (named if named > 1 and not re.search("[\t;,|]", text[:2000]) else 0), min(split, 0.45)
        return named if named > 1 else 0, min(split, 0.6)

    def as_one_column(self) -> Table:
        """For a list of names, whose spaces separate nothing."""
        whole = TextTable(self._source, self._reading, ExitStack())
        whole.delimiter = "\t"
        Table.__init__(whole, lambda _: False)
        return whole

    def every_row(self) -> Iterator[Row]:
        return self._rows(self._reading.chunks(self._source), self.delimiter)

    def _rows(self, chunks: Iterable[str], delimiter: str) -> Iterator[Row]:
        for line, raw in _records(chunks, delimiter):
            if line > self._skip and (cells := tidy_cells(raw)):
                yield Row(line, cells)

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        """As `rows` would give them, but an ordinary row is not tidied cell by cell."""
        records = _records(self._reading.chunks(self._source), self.delimiter)
        width, start, corner = len(self.keys), self.first.line, self.first.cells[0]
        pick, line = itemgetter(*columns, 0), None
        while True:
            lines, picked, overfull, before = [], [], [], line
            for line, raw in islice(records, BATCH_ROWS):
                lead = raw[0].strip() if len(raw) == width and line > start else ""
                if not lead or lead[0] == "#" or lead == corner:
                    cells = tidy_cells(raw)
                    if not self._is_data(Row(line, cells)):
                        continue
                    if len(cells) > width:
                        overfull.append(line)
                        continue
                    raw = cells + [""] * (width - len(cells))
                lines.append(line)
                picked.append(pick(raw))
            if line == before:
                return
            yield batch_of(lines, picked, columns)._replace(overfull=overfull)


def _pages(chunks: Iterable[str]) -> Iterator[list[str]]:
    """Whole lines, a list at a time."""
    rest = ""
    for chunk in chunks:
        lines = StringIO(rest + chunk).readlines()
        check_count(max(map(len, lines), default=0), MAX_LINE, "characters in one line")
        rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
        yield lines
    yield [rest] if rest else []


def _records(chunks: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines: Iterable[str] = chain.from_iterable(_pages(chunks))
    if delimiter == " ":
        lines = (re.split(r"\s#\s", line)[0].replace("\t", " ").strip() for line in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    line, end = 1, [_END]
    try:
        for raw in reader:
            if raw == end:
                return
            last = reader.line_num
            # A stray quote swallows whole rows into one cell, up to the end or another quote.
            if last > line and any(
                _END in cell or ("\n" in cell and cell.count(delimiter) >= len(raw) > 1) for cell in raw
            ):
                raise DctaxiError(f"line {line}: a quote is opened and not closed")
            yield line, raw
            line = last + 1
    except csv.Error as error:
        raise DctaxiError(f"line {line}: {error}; is a quote left open?") from None
