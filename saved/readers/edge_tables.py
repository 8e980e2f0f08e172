"""Tables that describe a graph: edge lists, and hierarchies such as borough → zone."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.numbers import decimal
from dctaxi.saved.readers.networks import LENGTH_KEYS, MAX_EDGES
from dctaxi.saved.readers.reading import Reading, some
from dctaxi.saved.readers.table import Row, Table
from dctaxi.saved.readers.values import is_number, numbers

ENDS = [
    ("parent", "child"),
    ("parentid", "id"),
    ("parent", "id"),
    ("parent", "name"),
    ("parent", "node"),
    ("source", "target"),
    ("from", "to"),
    ("u", "v"),
    ("node1", "node2"),
    ("src", "dst"),
    ("start", "end"),
    ("origin", "destination"),
]
LEVELS = (
    *("continent", "country", "state", "region", "province", "county", "city", "borough", "district"),
    *("town", "ward", "neighborhood", "neighbourhood", "zone", "street", "station", "stop"),
    *(f"level{number}" for number in range(10)),
)
ID_KEYS = ("locationid", "id", "zoneid", "stationid", "code")
COLUMNS = {*(name for pair in ENDS for name in pair), *LENGTH_KEYS, *LEVELS, *ID_KEYS}
LEVEL_RATIO = 4


def table_graph(
    table: Table, reading: Reading, levels: Sequence[str] = (), lengths: Sequence[Fraction] = ()
) -> nx.Graph[Any]:
    ends = next((pair for pair in ENDS if set(pair) <= set(table.keys)), None)
    if ends and not levels:
        columns = table.named(ends[0], "header"), table.named(ends[1], "header"), _length_column(table)
        return _edge_list(table, table.whole_rows(MAX_EDGES, "edges"), columns, "parent" in ends[0], reading)
    if levels or sum(name in LEVELS for name in table.keys) >= 2:
        return _hierarchy(table, levels, lengths, reading)
    rows = table.whole_rows(MAX_EDGES, "rows", header=False)
    rest, cells = rows[1:], rows[0].cells
    recurs = any(cell in row.cells[:2] for row in rest for cell in cells[:2])
    weighted = all(is_number(_unwrapped(row)) for row in rest if len(row.cells) > 2)
    chained = not {row.cell(0) for row in rest}.isdisjoint(row.cell(1) for row in rest)
    has_header = bool(rest) and not recurs and not is_number(_unwrapped(rows[0])) and not is_number(cells[0])
    if has_header and not (weighted and (chained or len(cells) > 2)):
        return _hierarchy(table, levels, lengths, reading)
    if has_header:
        reading.note(f"line {rows[0].line} was read as a header: one end, the other end, length")
    for row in rows:
        if len(row.cells) > 3 and not row.cells[2].startswith("{"):
            raise DctaxiError(
                f"line {row.line}: an edge is two names and a length, not {len(row.cells)} cells"
            )
    edges = [Row(row.line, [row.cell(0), row.cell(1), _unwrapped(row)]) for row in rows[has_header:]]
    return _edge_list(table, edges, (0, 1, 2), False, reading)


def _length_column(table: Table) -> int | None:
    """A known name, perhaps with a unit as in "length (km)"."""
    starts = (name for name in table.keys if name.startswith(("length", "weight", "distance")))
    return table.column([*LENGTH_KEYS, *starts])


def _unwrapped(row: Row) -> str:
    """The third cell, or the length in the {'weight': 2} that networkx writes there."""
    if not row.cell(2).startswith("{"):
        return row.cell(2)
    found = re.search(r"'(?:weight|length)':\s*([^\s,}]+)", " ".join(row.cells[2:]))
    return found[1] if found else ""


def _edge_list(
    table: Table, rows: list[Row], columns: tuple[int, int, int | None], rooted: bool, reading: Reading
) -> nx.Graph[Any]:
    first, second, length = columns
    check_count(
        len({row.cell(end) for row in rows for end in (first, second)} - {""}), MAX_VERTICES, "vertices"
    )
    if length is None and len(table.keys) > 2:
        others = [cell for place, cell in enumerate(table.first.cells) if place not in columns]
        reading.note(f"no column is called length or weight; not read: {some(map(brief, others))}")
    given = [(row.line, row.cell(length)) for row in rows if row.cell(length)]
    lengths = dict(zip((line for line, _ in given), numbers(given, table.delimiter, reading), strict=True))
    graph: nx.Graph[Any] = nx.MultiDiGraph() if rooted else nx.MultiGraph()
    for row in rows:
        ends = [name for name in (row.cell(first), row.cell(second)) if name]
        if len(ends) < 2 and not (rooted and row.cell(second)):  # A root may have a row of its own.
            raise DctaxiError(
                f"line {row.line}: an edge needs two vertices, not {brief(' '.join(row.cells))}"
            )
        graph.add_nodes_from((name, {"label": name}) for name in ends)
        if len(ends) == 2:
            graph.add_edge(ends[0], ends[1], length=lengths.get(row.line))
    return graph


def _hierarchy(
    table: Table, names: Sequence[str], lengths: Sequence[Fraction], reading: Reading
) -> nx.Graph[Any]:
    rows, ids = table.whole_rows(MAX_VERTICES, "rows"), table.column(ID_KEYS)
    levels = [table.named(name, "--levels") for name in names] or _guess_levels(table, rows, ids)
    lengths = lengths or [Fraction(LEVEL_RATIO**height) for height in reversed(range(len(levels)))]
    if len(lengths) != len(levels):
        raise DctaxiError(f"--level-lengths: give {len(levels)} lengths, one for each level from the top")
    reading.note(
        f"read as the hierarchy {' → '.join(table.first.cells[level] for level in levels)} with lengths "
        f"{', '.join(map(decimal, lengths))}; --levels and --level-lengths change that"
    )
    graph: nx.Graph[Any] = nx.MultiDiGraph()
    graph.add_node((), label="all")
    owners: dict[str, Row] = {}
    for row in rows:
        if row.cell(ids) and (owner := owners.setdefault(row.cell(ids), row)).cells != row.cells:
            raise DctaxiError(
                f"lines {owner.line} and {row.line} share the id {brief(row.cell(ids))}; change one"
            )
        labels = [row.cell(level) for level in levels]
        if not any(labels) or (len(row.cells) == 1 < len(levels)):
            raise DctaxiError(f"line {row.line}: {brief(' '.join(row.cells))} names no place; remove the row")
        above: Any = ()
        for depth, (label, length) in enumerate(zip(labels, lengths, strict=True), 1):
            node = row.cell(ids) if depth == len(levels) and row.cell(ids) else (*above, label)
            if node not in graph:
                graph.add_node(node, label=label)
                graph.add_edge(above, node, length=length)
            above = node
    return graph


def _guess_levels(table: Table, rows: list[Row], ids: int | None) -> list[int]:
    columns = [place for place, name in enumerate(table.keys) if name in LEVELS]
    if len(columns) >= 2:
        columns.sort(key=lambda place: LEVELS.index(table.keys[place]))
    else:
        text = (p for p in range(len(table.keys)) if not all(is_number(row.cell(p) or "0") for row in rows))
        columns = [place for place in text if place != ids]
    columns = [place for place in columns if any(row.cell(place) for row in rows)]
    if not 1 <= len(columns) <= 20:
        raise DctaxiError(
            f"the columns {table.columns()} are no edge list (parent, child, length) or hierarchy; "
            "name a hierarchy's columns with --levels, or give points to `dctaxi embed`"
        )
    return sorted(columns, key=lambda place: len({row.cell(place) for row in rows}))
