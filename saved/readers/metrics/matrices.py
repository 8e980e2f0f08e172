"""Distance matrices, with or without labels on either side. One triangle is enough."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import ceil

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_LENGTH, check_count
from dctaxi.engine.model.metric import MAX_MATRIX_POINTS, Metric
from dctaxi.engine.numbers import common_unit
from dctaxi.saved.readers.cells.written_numbers import is_number, numbers, places_that_fit
from dctaxi.saved.readers.reading import Reading, is_blank, loosely
from dctaxi.saved.readers.tables.table import HEAD_ROWS, Row, Table

Layout = tuple[list[str], list[Row]]
"""Names, and for each a row of distances."""


def read_matrix(table: Table, reading: Reading) -> Metric | None:
    """None if the table is no matrix, which shows in its diagonal."""
    if not _may_be_one(table.head):
        return None
    rows = list(islice(table.every_row(), MAX_MATRIX_POINTS + HEAD_ROWS))
    widest = max(len(row.cells) for row in rows)
    check_count(widest - 1, MAX_MATRIX_POINTS, "points or more")
    if len(rows) > widest + HEAD_ROWS:
        return None
    for names, body in _layouts(rows):
        if len(names) > 1 and (aligned := _aligned(body)):
            return _metric(names, aligned, table.delimiter, reading)
    _explain_near_miss(table, rows)
    return None


def _may_be_one(head: list[Row]) -> bool:
    """It is about as wide as it is long, if only as a triangle."""
    return len(head) < HEAD_ROWS or max(len(row.cells) for row in head) > HEAD_ROWS // 2


def _layouts(rows: list[Row]) -> Iterator[Layout]:
    """Each way to read the rows, below any titles."""
    for start, first in enumerate(rows):
        rest, body = rows[start + 1 :], rows[start:]
        numbered = [str(number) for number in range(len(body))], body
        if is_number(first.cell(0)):  # By symmetry, an unlabelled first row and column look like labels.
            yield numbered
        for column in (0, *(place for place, cell in enumerate([*first.cells, ""]) if not cell and place)):
            by_label = {loosely(row.cell(column)): row for row in rest}
            after = column + 1 if len(first.cells) > len(rest) else column
            headings = first.cells[:column] + first.cells[after:]
            if len(by_label) == len(rest) and sorted(by_label) == sorted(map(loosely, headings)):
                yield _labelled([by_label[loosely(heading)] for heading in headings], column)
        yield numbered
        if len(first.cells) == len(rest):
            yield first.cells, rest
        if not any(is_number(row.cell(0)) for row in body):
            yield _labelled(body, 0)
        if sum(map(bool, first.cells)) > 1:
            return


def _labelled(rows: list[Row], column: int) -> Layout:
    return [row.cell(column) for row in rows], [
        Row(line, cells[:column] + cells[column + 1 :]) for line, cells in rows
    ]


def _aligned(body: list[Row]) -> list[Row] | None:
    """The rows with their zeros on the diagonal, if they are a square or a triangle."""
    size = len(body)
    if [len(row.cells) for row in body] == list(range(size, 0, -1)):
        body = [Row(line, [""] * place + cells) for place, (line, cells) in enumerate(body)]
    diagonal = [row.cell(place) for place, row in enumerate(body)]
    is_zero = all(is_blank(cell) or (is_number(cell) and not cell.strip("0.,eE+-")) for cell in diagonal)
    filled = is_zero and all(body[i].cell(j) or body[j].cell(i) for i in range(size) for j in range(i))
    if not filled or max(len(row.cells) for row in body) > size:
        return None
    # Two rows with an empty diagonal are any two rows at all.
    return body if size > 2 or all(diagonal) else None


def _metric(names: list[str], body: list[Row], delimiter: str, reading: Reading) -> Metric:
    size = range(len(names))
    texts = [["0" if i == j else body[i].cell(j) or body[j].cell(i) for j in size] for i in size]
    lines = {text: body[i].line for i in reversed(size) for text in texts[i]}
    value = numbers([(line, text) for text, line in lines.items()], delimiter, replace(reading, places=None))
    order = sorted(size, key=lambda i: body[i].line)
    texts = [[texts[i][j] for j in order] for i in order]
    return matrix_metric([names[i] for i in order], texts, value, reading)


def matrix_metric(
    names: list[str], texts: list[list[str]], value: dict[str, Fraction], reading: Reading
) -> Metric:
    """Distances computed in floats are rounded, if their last digits keep them from being a metric."""

    def rounded(places: int | None, noise: int = 0) -> Metric:
        near = value
        if places is not None:  # Only rounding up keeps the triangle inequality.
            clean = {text: round(x, places + noise) if noise else x for text, x in value.items()}
            near = {text: Fraction(ceil(x * 10**places), 10**places) for text, x in clean.items()}
        return Metric.from_matrix(names, [[near[text] for text in row] for row in texts])

    try:
        return rounded(reading.places)
    except DctaxiError:
        is_noisy = max(value.values()) / common_unit(value.values()) > MAX_LENGTH
        places = places_that_fit(value.values(), 10**9) if is_noisy and reading.places is None else None
        if places is None:
            raise
    reading.note(f"distances were rounded up to {places} decimal places; --round chooses another number")
    return rounded(places, noise=4)


def _explain_near_miss(table: Table, rows: list[Row]) -> None:
    header, body = table.first.cells, [row for row in rows if row.line > table.first.line]
    labels = {loosely(row.cell(0)): row.cell(0) for row in body}
    headings = {loosely(cell): cell for cell in header[1:]}
    numeric = all(is_number(cell) or is_blank(cell) for row in body[:1] for cell in row.cells[2:])
    if len(shared := labels.keys() & headings.keys()) >= 2 and numeric and not is_number(header[0]):
        odd = [name for loose, name in (labels | headings).items() if loose not in shared]
        cause = f"{brief(odd[0])} labels a row or a column but not both" if odd else ""
    elif len(rows) > 2 and [len(row.cells) for row in rows] == list(range(1, len(rows) + 1)):
        cause = ""
    else:
        return
    usual = "it needs 0 all along its diagonal, and a distance for every pair"
    raise DctaxiError(f"this looks like a distance matrix, but {cause or usual}")
