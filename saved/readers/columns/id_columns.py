"""Which columns of a table of places hold the ids by which trips find them."""

from collections.abc import Collection, Sequence

from dctaxi.saved.readers.cells.written_numbers import is_number
from dctaxi.saved.readers.tables.table import Row, Table

MOST_ID_COLUMNS = 6


def _is_distinct(rows: Sequence[Row], column: int, share: float = 1) -> bool:
    return len({row.cell(column) for row in rows} - {""}) >= share * len(rows)


def id_column(table: Table, rows: Sequence[Row]) -> int | None:
    """A column that is titled as an id, and tells all rows apart. A map program's row numbers come last."""
    titled = sorted(table.titled("id"), key=lambda column: table.keys[column] in ("objectid", "fid", "index"))
    return next((column for column in titled if _is_distinct(rows, column)), None)


def further_ids(table: Table, rows: Sequence[Row], taken: Collection[int | None]) -> list[int]:
    """Other columns that tell most rows apart, so that trips may refer to them."""
    likely = [
        column
        for column, title in enumerate(table.titles)
        if column not in taken and not title.has("measure", "lat", "lon", "x", "y", "time", "date")
        if title.has("id", "name") or not table.mostly(column, lambda t: is_number(t) and not t.isdigit())
    ]
    likely.sort(key=lambda column: not table.titles[column].has("id", "name"))
    return [column for column in likely[:30] if _is_distinct(rows, column, 0.6)][:MOST_ID_COLUMNS]
