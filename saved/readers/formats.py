"""Which format a file has, and the reader for it. Each library is loaded only for its own files."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from dctaxi.engine.errors import some
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.table import Known, Table, key
from dctaxi.saved.readers.text_tables import TextTable
from dctaxi.saved.readers.titles import Title

TABLE = "table"
_COMMENTS = r"(?:\s|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_OPENINGS = {
    "nexus": r"(?i)#nexus",
    "json": r'\{\s*"|\[\s*\{',
    "dot": rf'(?i){_COMMENTS}(strict\s+)?(di)?graph(\s*+"[^"]*"|\s++[\w.]+)?{_COMMENTS}\{{',
    "gml": rf'{_COMMENTS}(\w++\s++("[^"]*"|[0-9.]++)\s++)*+graph\s*\[',
    "tsplib": r"(?i)(?=(?s:.*)^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION)[A-Z_]+\s*:",
    "inst": r"(?i)(?s:.*?)^[ \t]*#[ \t]*sites[ \t]*$",
    "graphml": "<",
    "newick": r"(\[[^]]*\]\s*)*\(",
}
_ENDINGS = {
    "newick": (".newick", ".nwk", ".tre", ".nhx"),
    "json": (".json",),
    "inst": (".inst",),
    "dot": (".dot", ".gv"),
    "gml": (".gml",),
    "tsplib": (".tsp", ".atsp", ".vrp"),
}
_OTHER_TITLES = {"parent", "child", "parentid", "u", "v", "node1", "node2", "length", "weight", "dist", "len"}
_OTHER_TITLES |= {"w", "cost", "branchlength", "continent", "province", "town", "street", "building", "floor"}
_OTHER_TITLES |= {"room", *(f"level{number}" for number in range(10))}


def format_of(source: Source, reading: Reading) -> str:
    """By what the text looks like, since endings vary."""
    if source.kind != "text":
        return TABLE
    start, ending = reading.head(source).lstrip()[:10_000], source.name.suffix.lower()
    for form, opening in _OPENINGS.items():
        is_a_cell = form in ("graphml", "newick") and ending in (".csv", ".tsv")
        if re.match(opening, start, re.MULTILINE) and not is_a_cell:
            return form
    return next((form for form, endings in _ENDINGS.items() if ending in endings), TABLE)


def is_title(cell: str) -> bool:
    return len(cell) < 60 and (key(cell) in _OTHER_TITLES or Title(cell).is_plain)


@contextmanager
def open_table(source: Source, reading: Reading, known: Known = is_title) -> Iterator[Table]:
    with ExitStack() as stack:
        if source.kind == "parquet":
            from dctaxi.saved.readers.parquet import ParquetTable

            yield ParquetTable(source, reading, stack)
        elif source.kind == "xlsx":
            from dctaxi.saved.readers.workbooks import SheetTable

            yield SheetTable(source, known, reading, stack)
        else:
            yield TextTable(source, known, reading)


def note_titles(table: Table, reading: Reading) -> None:
    if table.skipped:
        reading.note(f"skipped as a title: line {some(table.skipped)}")
