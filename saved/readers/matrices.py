"""Distance matrices: with labels on both sides, above only, or not at all. One triangle is enough."""

from itertools import islice

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import check_count
from dctaxi.engine.metrics.metric import MAX_POINTS, Metric
from dctaxi.saved.readers.reading import Reading, loosely
from dctaxi.saved.readers.table import Row, Table
from dctaxi.saved.readers.values import is_number, numbers


def _label_places(table: Table) -> tuple[int, list[str]]:
    """The column of row labels, first or else under an empty heading, and the other headings."""
    header, first = table.first.cells, next(table.rows(), table.first)
    if len(first.cells) > len(header):  # A trailing empty heading is trimmed; R writes none at the start.
        return (len(header) if is_number(first.cell(0)) and not is_number(first.cells[-1]) else 0), header
    column = header.index("") if "" in header else 0
    return column, header[:column] + header[column + 1 :]


def label_column(table: Table) -> int | None:
    """Where the rows are labelled as the columns are, if they are."""
    column, headings = _label_places(table)
    labels = [loosely(row.cell(column)) for row in islice(table.rows(), len(headings) + 1)]
    return column if len(labels) > 1 and sorted(labels) == sorted(map(loosely, headings)) else None


def read_matrix(table: Table, reading: Reading) -> Metric | None:
    """None if the table is no matrix."""
    check_count(len(table.keys) - 1, MAX_POINTS, "points or more")
    rows, header = list(islice(table.rows(header=False), len(table.keys) + 2)), table.first.cells
    if len(rows) == len(header) and _zero_diagonal(rows):
        names, body = [str(number) for number in range(len(rows))], rows
    elif (column := label_column(table)) is not None:
        by_label = {loosely(row.cell(column)): row for row in rows[1:]}
        ordered = [by_label[loosely(heading)] for heading in _label_places(table)[1]]
        names = [row.cell(column) for row in ordered]
        body = [Row(row.line, row.cells[:column] + row.cells[column + 1 :]) for row in ordered]
    elif len(rows) == len(header) + 1 and _zero_diagonal(rows[1:]):
        names, body = header, rows[1:]
    elif not header[0] and len(header) > 2:
        odd = {row.cell(0) for row in rows[1:]}.symmetric_difference(header[1:])
        cause = f"{brief(min(odd))} labels a row or a column but not both" if odd else "a label is repeated"
        raise DctaxiError(f"this looks like a distance matrix, but {cause}")
    else:
        return None
    for row in body:
        if len(row.cells) > len(names):
            raise DctaxiError(f"line {row.line}: {len(row.cells)} distances for {len(names)} points")
    size = range(len(names))
    texts = [[body[i].cell(j) or body[j].cell(i) or ("0" if i == j else "") for j in size] for i in size]
    lines = {text: body[i].line for i in reversed(size) for text in texts[i]}
    parsed = numbers([(line, text) for text, line in lines.items()], table.delimiter, reading)
    value = dict(zip(lines, parsed, strict=True))
    return Metric.from_matrix(names, [[value[text] for text in row] for row in texts])


def _zero_diagonal(rows: list[Row]) -> bool:
    return all(is_number(row.cell(i)) and not row.cell(i).strip("0.,") for i, row in enumerate(rows))
