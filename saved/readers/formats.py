"""Every format that is read: how to know it, its endings, and its reader, loaded only when needed."""

import re
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pkgutil import resolve_name
from typing import Any, NamedTuple

from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.archives import PACKED_ENDINGS, Source
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.table import Table

TABLE, GRAPH, METRIC = "tables", "graphs", "metrics"


class Format(NamedTuple):
    folder: str
    reader: str
    """In `tables` a kind of Table; elsewhere a function from the text to a graph or an ImportedMetric."""
    endings: str
    opening: str | bytes
    """A pattern for the start of the text, or for the first bytes of a binary file."""
    megabytes: int = 50
    """As much text as a reader of graphs or metrics gets through in reasonable time and memory."""

    def load(self) -> Any:
        return resolve_name(f"{__package__}.{self.folder}.{self.reader}")

    def parse(self, source: Source, reading: Reading, *options: object) -> Any:
        text = reading.text(source)
        check_count(len(text), self.megabytes * 10**6, "characters")
        with warnings.catch_warnings(action="ignore"):
            return self.load()(text, reading, *options)


_COMMENTS = r"(?:\s|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_DOT = rf'(?i){_COMMENTS}(strict\s+)?(di)?graph(\s*+"[^"]*"|\s++[\w.]+)?{_COMMENTS}\{{'
_GML = rf'{_COMMENTS}(\w++\s++("[^"]*"|[0-9.]++)\s++)*+graph\s*\['
_TSPLIB = r"(?i)(?=(?s:.*)^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION)[A-Z_]+\s*:"

TEXT_TABLE = Format(TABLE, "text_tables:TextTable", ".csv .tsv .edges", "")
FORMATS = [
    Format(TABLE, "parquet:ParquetTable", ".parquet", b"PAR1"),
    Format(TABLE, "workbooks:SheetTable", ".xlsx", b"PK\x03\x04"),
    Format(GRAPH, "newick_trees:read_nexus", ".nex .nexus", r"(?i)#nexus", 10),
    Format(GRAPH, "json_graphs:read_json", ".json", r'\{\s*"|\[\s*\{'),
    Format(GRAPH, "dot:read_dot", ".dot .gv", _DOT, 1),
    Format(GRAPH, "gml:read_gml", ".gml", _GML, 20),
    Format(METRIC, "tsplib:read_tsplib", ".tsp .atsp .vrp", _TSPLIB),
    Format(METRIC, "instances:read_instance", ".inst", r"(?i)(?s:.*?)^[ \t]*#[ \t]*sites[ \t]*$", 20),
    Format(GRAPH, "graphml:read_graphml", ".graphml", "<"),
    Format(GRAPH, "newick_trees:read_newick", ".newick .nwk .tre .nhx", r"(\[[^]]*\]\s*)*\(", 10),
]
TREE_ENDINGS = {
    *PACKED_ENDINGS,
    *(ending for form in (TEXT_TABLE, *FORMATS) if form.folder != METRIC for ending in form.endings.split()),
}
"""Of the files that may hold a tree."""


def format_of(source: Source, reading: Reading) -> Format:
    """By how the file begins, since endings vary; failing that, by its ending."""
    for form in FORMATS:
        if isinstance(form.opening, bytes) and re.match(form.opening, source.magic):
            return form
    start, ending = reading.head(source).lstrip()[:10_000], source.name.suffix.lower()
    texts = {form: form.opening for form in FORMATS if isinstance(form.opening, str)}
    if ending in (".csv", ".tsv") and start.startswith(("<", "(")):  # A cell may begin so.
        return TEXT_TABLE
    alike = [form for form, opening in texts.items() if re.match(opening, start, re.MULTILINE)]
    return next(iter(alike or (form for form in texts if ending in form.endings.split())), TEXT_TABLE)


@contextmanager
def open_table(source: Source, reading: Reading) -> Iterator[Table]:
    form = format_of(source, reading)
    with ExitStack() as stack:
        yield (form if form.folder == TABLE else TEXT_TABLE).load()(source, reading, stack)
