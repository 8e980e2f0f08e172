"""A sheet of an .xlsx workbook as a table."""

import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import to_excel

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.disk.decoding import blocks, check_size
from dctaxi.saved.readers.cells.titles import is_title
from dctaxi.saved.readers.cells.typed_values import cell_text
from dctaxi.saved.readers.reading import UNDECODED, Reading
from dctaxi.saved.readers.tables.table import HEAD_ROWS, MAX_ROWS, Record, Table, tidy_cells

_MERGE = re.compile(r'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_FORMULA = re.compile(
    r'(?a)<(?:\w+:)?c (?=[^>]*\br="(\w+)")([^>]*)>\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*<[^>]*>)\s*'
    r"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v\b[^>]*>([^<]*)<[^>]*>)?\s*</(?:\w+:)?c>"
)
_NO_VALUE = f"{UNDECODED}a formula with no value; open the workbook and save it"


class SheetTable(Table):
    def __init__(self, source: Source, reading: Reading) -> None:
        file = reading.copy_of(source)
        archive = zipfile.ZipFile(file)
        members = archive.infolist()
        reading.check_size(sum(member.file_size for member in members))
        # Only the sheets are streamed.
        check_size(sum(m.file_size for m in members if "worksheets/" not in m.filename), "save it as CSV")
        with _guarded():
            settings = archive.read("xl/workbook.xml")
            if b"purl.oclc.org/ooxml" in settings:
                raise DctaxiError("this workbook is in Strict OOXML; save it as an ordinary .xlsx, or as CSV")
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        self._sheet = _choose(book.worksheets, source, reading)
        never_computed = re.search(rb'fullCalcOnLoad="(1|true)', settings) is not None
        with _guarded():
            self._merges, self._formulas = _survey(self._sheet, never_computed)
        super().__init__()

    def records(self) -> Iterator[Record]:
        merged: dict[int, tuple[int, str]] = {}  # By column, a merged cell's last line and its text.
        for line, texts in _lines(self._sheet):
            cells = dict(enumerate(texts)) | dict.fromkeys(self._formulas.get(line, ()), _NO_VALUE)
            if any(cells.values()):
                cells |= {column: text for column, (last, text) in merged.items() if line <= last}
                for column, last in self._merges.get(line, ()):
                    merged[column] = last, cells.get(column, "")
                yield line, [cells.get(column, "") for column in range(max(cells) + 1)]


def _survey(sheet: Any, never_computed: bool) -> tuple[dict[int, set[tuple[int, int]]], dict[int, set[int]]]:
    """What openpyxl does not tell of a sheet that it streams, by line: the merged cells that begin there,
    as a column and a last line, and the columns of formulas without a value.
    """
    merges, formulas, rest = defaultdict(set), defaultdict(set), ""
    with sheet._get_source() as file:
        for block in blocks(file):
            text = rest + block.decode("latin-1")
            for cells in _MERGE.findall(text):
                column, line, _, last = range_boundaries(cells)
                merges[line].add((column - 1, last))
            for cell, attributes, value in _FORMULA.findall(text):
                # A program that cannot compute stores nothing, or 0. Empty text is a value, though.
                if (value in ("", "0") and never_computed) or not (value or 't="str"' in attributes):
                    line, column = coordinate_to_tuple(cell)
                    formulas[line].add(column - 1)
            rest = text[-10_000:]
    return merges, formulas


def _choose(sheets: list[Any], source: Source, reading: Reading) -> Any:
    names = some(brief(sheet.title) for sheet in sheets)
    if source.inner is not None:
        for sheet in sheets:
            if sheet.title.casefold() == source.inner.casefold():
                return sheet
        raise DctaxiError(f"the workbook has no sheet {brief(source.inner)}, only {names}")
    heads = {
        sheet: list(islice((cells for _, cells in _lines(sheet) if cells), HEAD_ROWS)) for sheet in sheets
    }
    filled = [sheet for sheet, head in heads.items() if head and sheet.sheet_state == "visible"]
    if not filled:
        raise DctaxiError("the workbook is empty")
    titled = [sheet for sheet in filled if any(sum(map(is_title, cells)) >= 2 for cells in heads[sheet])]
    sheet, *others = titled or filled
    example = f"{source.name}/{sheet.title}"
    if others:
        raise DctaxiError(f"the workbook has the sheets {names}; name one, as in {example}")
    if sum(map(any, heads.values())) > 1:
        reading.note(f"of the sheets {names}, {example} was read; a path like that names another")
    return sheet


def _lines(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # Some programs state a wrong size, and rows past it would be lost.
    numbered = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _guarded():
            page = list(islice(numbered, 100))
        if not page:
            return
        for line, values in page:
            check_count(line, MAX_ROWS, "rows or more")
            yield line, tidy_cells(_text(value, sheet.parent.epoch) for value in values)


def _text(value: object, epoch: datetime) -> str:
    if isinstance(value, float):  # A spreadsheet shows 15 digits; the rest is the noise of binary fractions.
        return f"{value:.15g}"
    if isinstance(value, datetime) and 0 <= (days := to_excel(value, epoch)) < 4:  # 24:10, not a day of 1900.
        value = timedelta(seconds=round(days * 86_400, 3))
    return cell_text(value).removesuffix(" 00:00:00")


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (DctaxiError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise DctaxiError(f"broken workbook ({error!s:.150}); save it again, or as CSV") from None
