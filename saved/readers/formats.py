"""Every format that is read: how to know it, its endings, and its reader, loaded only when needed."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.archives import PACKED_ENDINGS, Source, opened
from dctaxi.saved.disk.decoding import naming
from dctaxi.saved.readers.reading import Reading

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


_COMMENTS = r"(?:\s|#.*+|//.*+|/\*(?s:.*?)\*/)*+"
_NAME = r'(?:"(?:\\.|[^"])*+"|[^\s,;{]++)'
_DOT = rf"(?i){_COMMENTS}(strict{_COMMENTS})?(di)?graph\b{_COMMENTS}{_NAME}?{_COMMENTS}\{{"
_GML = rf'{_COMMENTS}(\w++\s++("[^"]*"|[0-9.]++)\s++)*+graph\s*\['
_TSPLIB = r"(?i)(?=(?s:.*)^\s*(NODE_COORD|EDGE_WEIGHT)_SECTION)[A-Z_]+\s*:"

TEXT_TABLE = Format(TABLE, "text_tables:TextTable", ".csv .tsv .edges", "")
JSON = Format(GRAPH, "json_graphs:read_json", ".json .jsonl .ndjson .geojson", r'\{\s*"|\[\s*\{')
FORMATS = [
    Format(TABLE, "parquet:ParquetTable", ".parquet", b"PAR1"),
    Format(TABLE, "workbooks:SheetTable", ".xlsx", b"PK\x03\x04"),
    Format(GRAPH, "nexus:read_nexus", ".nex .nexus", r"(?i)#nexus", 10),
    JSON,
    Format(GRAPH, "dot:read_dot", ".dot .gv", _DOT, 10),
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

_XML = r"(?is)(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>)*+<(?:\w+:)?"
_NOT_READ = {
    rf"{_XML}phyloxml": "PhyloXML; convert it to Newick",
    rf"{_XML}nexml": "NeXML; convert it to Newick",
    rf"{_XML}gexf": "GEXF; export it as GraphML",
    rf"{_XML}(kml|gpx|osm)\b": "a map in KML, GPX or OSM XML; export its points as GeoJSON or CSV",
    rf"{_XML}html|(?i:<!DOCTYPE html)": "a web page, not the data; download the file itself",
    rf"{_XML}(?!(\w+:)?graph)[\w:-]++(\s+[\w:]+=|>\s*<)": "XML, but no GraphML; export it as GraphML or CSV",
    r'(?s)\{.{0,200}"type"\s*:\s*"Topology"': "TopoJSON; convert it to GeoJSON",
    r"(?i)%%MatrixMarket": "a Matrix Market file; give its entries as an edge list",
    r"(?i)(%.*\n|\*network.*\n)*+\*vertices": "a Pajek network; export it as GraphML",
    r"(c\b.*\n)*+p (sp|edge|col|max|min) [0-9]": "a DIMACS graph; give its arcs as an edge list",
}


def _format_of(source: Source, reading: Reading) -> Format:
    """By how the file begins, since endings vary; failing that, by its ending."""
    magic = b"" if source.members else source.magic()
    for form in FORMATS:
        if isinstance(form.opening, bytes) and magic.startswith(form.opening):
            return form
    start, ending = reading.head(source).lstrip()[:10_000], source.name.suffix.lower()
    for opening, name in _NOT_READ.items():
        if re.match(opening, start):
            raise DctaxiError(f"this is {name}")
    texts = {form: form.opening for form in FORMATS if isinstance(form.opening, str)}
    is_a_cell = ending in (".csv", ".tsv") and start.startswith(("<", "("))
    if source.members or is_a_cell:
        return TEXT_TABLE
    alike = [form for form, opening in texts.items() if re.match(opening, start, re.MULTILINE)]
    return next(iter(alike or (form for form in texts if ending in form.endings.split())), TEXT_TABLE)


@contextmanager
def contents(path: Path, reading: Reading) -> Iterator[tuple[str, Any]]:
    """The title, and a Table, a graph or an ImportedMetric. An error within the block names the file."""
    with naming(path), opened(path, reading.note) as source:
        form = _format_of(source, reading)
        read = resolve_name(f"{__package__}.{form.folder}.{form.reader}")
        if form.folder == TABLE:
            found = read(source, reading)
        else:
            text = reading.text(source)
            check_count(len(text), form.megabytes * 10**6, "characters")
            with warnings.catch_warnings(action="ignore"):
                # The path to a JSON file may name one of its lists.
                found = read(text, reading, source) if form is JSON else read(text, reading)
        yield source.title, found
