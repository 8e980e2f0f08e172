"""Tables that describe a graph: edge lists, and telling them from hierarchies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.saved.readers.hierarchies import ID_KEYS, LEVELS, hierarchy
from dctaxi.saved.readers.networks import LENGTH_KEYS, MAX_EDGES, length_name
from dctaxi.saved.readers.reading import Reading, is_blank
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
COLUMNS = {*(name for pair in ENDS for name in pair), *LENGTH_KEYS, *LEVELS, *ID_KEYS}


def table_graph(
    table: Table, reading: Reading, levels: Sequence[str] = (), lengths: Sequence[Fraction] = ()
) -> nx.Graph[Any]:
    ends = next((pair for pair in ENDS if set(pair) <= set(table.keys)), None)
    # Vertices may be called u and v, too.
    if ends == ("u", "v") and any({"u", "v"} & set(row.cells) for row in islice(table.rows(), 10_000)):
        ends = None
    if ends and not levels:
        first, second = (table.named(end, "header") for end in ends)
        others = [
            cell for place, cell in enumerate(table.first.cells) if cell and place not in (first, second)
        ]
        length = length_name(others, reading)
        columns = first, second, table.named(length, "header") if length else None
        return _edge_list(table, table.whole_rows(MAX_EDGES, "edges"), columns, "parent" in ends[0], reading)
    if levels or sum(name in LEVELS for name in table.keys) >= 2:
        return hierarchy(table, levels, lengths, reading)
    rows = table.whole_rows(MAX_EDGES, "rows", header=False)
    rest, cells = rows[1:], rows[0].cells
    recurs = any(cell in row.cells[:2] for row in rest for cell in cells[:2])
    weighted = all(is_number(_unwrapped(row)) for row in rest if len(row.cells) > 2)
    chained = not {row.cell(0) for row in rest}.isdisjoint(row.cell(1) for row in rest)
    has_header = bool(rest) and not recurs and not is_number(_unwrapped(rows[0])) and not is_number(cells[0])
    if has_header and not (weighted and (chained or len(cells) > 2)):
        return hierarchy(table, levels, lengths, reading)
    if has_header:
        reading.note(
            f"line {rows[0].line} was read as the header of an edge list; --levels reads a hierarchy"
        )
    elif len(cells) == 2 and cells[1] == str(len(rest)) and {len(row.cells) for row in rest} == {3}:
        reading.note(f"line {rows[0].line} was read as the numbers of vertices and edges")
        has_header = True
    for row in rows:
        if len(row.cells) > 3 and not row.cells[2].startswith("{"):
            raise DctaxiError(
                f"line {row.line}: an edge is two names and a length, not {len(row.cells)} cells"
            )
    edges = [Row(row.line, [row.cell(0), row.cell(1), _unwrapped(row)]) for row in rows[has_header:]]
    return _edge_list(table, edges, (0, 1, 2), False, reading)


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
    given = [(row.line, row.cell(length)) for row in rows if row.cell(length)]
    lengths = dict(zip((line for line, _ in given), numbers(given, table.delimiter, reading), strict=True))
    graph: nx.Graph[Any] = nx.MultiDiGraph() if rooted else nx.MultiGraph()
    known = {row.cell(second): row.cell(second) for row in rows}
    known = {f"{name}.0": name for name in known} | known  # A column with a gap is often written as floats.
    for row in rows:
        above = known.get(row.cell(first), row.cell(first))
        is_root = rooted and above not in known and (is_blank(above) or above == "-1")
        ends = [name for name in ("" if is_root else above, row.cell(second)) if name]
        if len(ends) < 2 and not (is_root and ends):
            raise DctaxiError(
                f"line {row.line}: an edge needs two vertices, not {brief(' '.join(row.cells))}"
            )
        graph.add_nodes_from((name, {"label": name}) for name in ends)
        if len(ends) == 2:
            graph.add_edge(ends[0], ends[1], length=lengths.get(row.line))
    return graph
