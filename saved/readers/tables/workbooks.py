"""A sheet of an .xlsx workbook as a table."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

import openpyxl

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.archives import Source, copied
from dctaxi.saved.disk.decoding import check_size
from dctaxi.saved.readers.cells.titles import is_title
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.table import HEAD_ROWS, MAX_ROWS, Row, Table, tidy_cells


class SheetTable(Table):
    def __init__(self, source: Source, reading: Reading, stack: ExitStack) -> None:
        with source.parts[0]() as packed:
            file = stack.enter_context(copied(reading.limited(packed)))
        members = zipfile.ZipFile(file).infolist()
        reading.check_size(sum(member.file_size for member in members))
        # Only the sheets are streamed.
        check_size(sum(m.file_size for m in members if "worksheets/" not in m.filename), "save it as CSV")
        with _guarded():
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        self._sheet = _choose(book.worksheets, source, reading)
        super().__init__()

    def every_row(self) -> Iterator[Row]:
        return _rows(self._sheet)


def _choose(sheets: list[Any], source: Source, reading: Reading) -> Any:
    names = some(brief(sheet.title) for sheet in sheets)
    if source.sheet is not None:
        for sheet in sheets:
            if sheet.title.casefold() == source.sheet.casefold():
                return sheet
        raise DctaxiError(f"the workbook has no sheet {brief(source.sheet)}, only {names}")
    heads = {
        sheet: list(islice(_rows(sheet), HEAD_ROWS)) for sheet in sheets if sheet.sheet_state == "visible"
    }
    filled = [sheet for sheet, head in heads.items() if head]
    if not filled:
        raise DctaxiError("the workbook is empty")
    titled = [sheet for sheet in filled if any(sum(map(is_title, row.cells)) >= 2 for row in heads[sheet])]
    sheet, *others = titled or filled
    example = f"{source.name}/{sheet.title}"
    if others:
        raise DctaxiError(f"the workbook has the sheets {names}; name one, as in {example}")
    if len(filled) > 1:
        reading.note(f"of the sheets {names}, {example} was read; a path like that names another")
    return sheet


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state a wrong size, and rows past it would be lost.
    numbered = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _guarded():
            page = list(islice(numbered, 100))
        if not page:
            return
        for line, values in page:
            check_count(line, MAX_ROWS, "rows or more")
            if cells := tidy_cells(map(_text, values)):
                yield Row(line, cells)


def _text(value: object) -> str:
    """A spreadsheet shows 15 digits; the rest is the noise of binary fractions."""
    text = "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    return text.removesuffix(" 00:00:00")


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except MemoryError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise DctaxiError(f"broken workbook ({error!s:.150}); save it again, or as CSV") from None
