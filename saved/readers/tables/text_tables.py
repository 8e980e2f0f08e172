"""CSV and its kin, of any size: finding the delimiter, and reading a piece at a time."""

import csv
import re
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from io import StringIO
from itertools import chain, islice
from math import inf

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import check_count
from dctaxi.engine.numbers import counted
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.disk.decoding import naming
from dctaxi.saved.readers.cells.titles import is_title
from dctaxi.saved.readers.cells.written_numbers import is_number
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.table import HEAD_ROWS, Record, Row, Table, tidy_cells

MAX_LINE = 1_000_000
DELIMITERS = "\t;,| "
_END = "\uffff"


class TextTable(Table):
    def __init__(self, source: Source, reading: Reading, one_column: bool = False) -> None:
        self._source, self._reading, head = source, reading, reading.head(source)
        declared = re.match(r'\s*"?sep=(.)"?\n', head, re.IGNORECASE)
        self._skips = [declared[0].count("\n") if declared else 0]
        """For each part, the lines before those to read: its header too, but for the first part."""
        choices = "\t" if one_column else declared[1] if declared else DELIMITERS
        self.delimiter = max(choices, key=lambda delimiter: self._score(head, delimiter))
        self._header_line = inf  # Until it is found.
        super().__init__((lambda _: False) if one_column else is_title)
        self._header_line = self.first.line
        if source.members:
            self._join(source, reading, one_column)

    def _join(self, source: Source, reading: Reading, one_column: bool) -> None:
        """The files of an archive are one table if each has the same header."""
        first, *others = source.members
        cure = f"name one, as in {source.name}/{first}"
        titled, has_no_header = [], any(map(is_number, self.first.cells))
        for name, part in zip(others, source.parts[1:], strict=True):
            alone = source._replace(parts=[part], members=())
            with naming(f"{source.name}/{name}"):
                other = TextTable(alone, replace(reading, notes=[]), one_column)
            if (other.keys, other.delimiter) != (self.keys, self.delimiter) or has_no_header:
                raise DctaxiError(f"{brief(first)} and {brief(name)} do not have the same header; {cure}")
            self._skips.append(other.first.line)
            if other.head[0] != other.first:
                titled.append(brief(name))
        reading.note(
            f"{counted(len(source.members), 'file')} with one header were read as one table, whose lines are "
            f"counted through: {some(source.members)}"
        )
        if titled:
            reading.note(f"skipped as a title: what stands above the header in {some(titled)}")

    def _score(self, text: str, delimiter: str) -> tuple[int, float]:
        head: list[Row] = []
        with suppress(DctaxiError):  # The rows before a fault still tell.
            records = _with_header(_records([text], delimiter, self._skips[0]), delimiter)
            rows = (Row(line, tidy_cells(raw)) for line, raw in records if not _is_comment(raw, delimiter))
            head.extend(islice((row for row in rows if row.cells), HEAD_ROWS))
        named = max((sum(map(is_title, row.cells[:200])) for row in head), default=0)
        split = sum(len(row.cells) > 1 for row in head) / max(len(head), 1)
        if delimiter == " ":  # Names and dates hold spaces, so a space is the last resort.
            return (named if named > 1 and not re.search("[\t;,|]", text[:2000]) else 0), min(split, 0.45)
        return named if named > 1 else 0, min(split, 0.6)

    def as_one_column(self) -> Table:
        """For a list of names, whose spaces separate nothing."""
        return TextTable(self._source, self._reading, one_column=True)

    def records(self) -> Iterator[Record]:
        return _with_header(self._of_all_parts(), self.delimiter)

    def _passes_over(self, line: int, raw: Sequence[str]) -> bool:
        if not _is_comment(raw, self.delimiter):
            if line > self._header_line and len(raw) < len(self.keys) and len(self.short) < 6:
                self.short.add(line)
            return False
        if line > self._header_line and len(_uncommented(raw)) == len(self.keys) > 1:
            self.commented.add(line)
        return True

    def _of_all_parts(self) -> Iterator[Record]:
        sizes: list[int] = []
        lines = 0
        for part, skip in enumerate(self._skips):
            chunks = self._reading.chunks(self._source, part, sizes)
            lines = yield from _records(chunks, self.delimiter, skip, lines)


def _is_comment(raw: Sequence[str], delimiter: str) -> bool:
    """A cell that is just # is a column's title, unless spaces separate the cells."""
    lead = raw[0].strip() if raw else ""
    if lead == "#":
        return delimiter == " " or not any(raw[1:])
    return re.match(r"#[\s#]", lead) is not None


def _uncommented(raw: Sequence[str]) -> list[str]:
    lead = raw[0].strip().lstrip("#")
    return [lead, *raw[1:]] if lead else list(raw[1:])


def _with_header(records: Iterator[Record], delimiter: str) -> Iterator[Record]:
    """NumPy and others write the header as the last comment above the data: # x,y."""
    above: list[Record] = []
    for line, raw in records:
        if _is_comment(raw, delimiter):
            above = [(line, _uncommented(raw))]
        elif cells := tidy_cells(raw):
            titles = tidy_cells(above[0][1]) if above else []
            known = sum(map(is_title, titles))
            if len(titles) == len(cells) and known > max(1, len(titles) / 2, sum(map(is_title, cells))):
                return chain(above, [(line, raw)], records)
            return chain([(line, raw)], records)
    return records


def _pages(chunks: Iterable[str]) -> Iterator[list[str]]:
    """Whole lines, a list at a time."""
    rest = ""
    for chunk in chunks:
        lines = StringIO(rest + chunk).readlines()
        check_count(max(map(len, lines), default=0), MAX_LINE, "characters in one line")
        rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
        yield lines
    yield [rest] if rest else []


def _records(
    chunks: Iterable[str], delimiter: str, skip: int, before: int = 0
) -> Generator[Record, None, int]:
    """Those after the first `skip` lines. They are numbered on from `before`; returns the last number."""
    lines: Iterable[str] = chain.from_iterable(_pages(chunks))
    if delimiter == " ":
        lines = (re.split(r"\s#\s", line)[0].replace("\t", " ").strip() for line in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    line, end = before + 1, [_END]
    try:
        for raw in reader:
            if raw == end:
                break
            last = before + reader.line_num
            # A stray quote swallows whole rows into one cell, up to the end or another quote.
            if last > line and any(
                _END in cell or ("\n" in cell and cell.count(delimiter) >= len(raw) > 1) for cell in raw
            ):
                raise DctaxiError(f"line {line}: a quote is opened and not closed")
            if line > before + skip:
                yield line, raw
            line = last + 1
    except csv.Error as error:
        raise DctaxiError(f"line {line}: {error}; is a quote left open?") from None
    return line - 1
