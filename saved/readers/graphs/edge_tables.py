"""Tables that describe a graph: edge lists, and telling them from hierarchies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice, permutations
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.length_names import LENGTH_KEYS, likeliest_length
from dctaxi.saved.readers.cells.times import is_moment
from dctaxi.saved.readers.cells.titles import END, START, key
from dctaxi.saved.readers.cells.typed_values import is_area
from dctaxi.saved.readers.cells.written_numbers import is_number, numbers
from dctaxi.saved.readers.columns.trip_columns import could_be_places, holds_data
from dctaxi.saved.readers.graphs.attributes import MAX_EDGES, length_name
from dctaxi.saved.readers.graphs.hierarchies import hierarchy, named_levels, refuse_positions
from dctaxi.saved.readers.reading import Reading, is_blank
from dctaxi.saved.readers.tables.table import Row, Table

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
_ONLY_GRAPHS = ("parent", "child", "source", "src", "u", "node", "vertex")


def table_graph(
    table: Table,
    reading: Reading,
    levels: Sequence[str] = (),
    lengths: Sequence[Fraction] = (),
    as_metric: bool = False,
) -> nx.Graph[Any]:
    """An edge list or a hierarchy, if the table shows that it is one.

    `as_metric` says that distances are wanted, so that no hierarchy may stand in for positions.
    """
    table.note_unread(reading)
    if levels:
        return hierarchy(table, levels, lengths, reading)
    ends = _ends(table)
    _refuse_trips(table, ends, reading)
    if ends:
        reading.note(f"read as edges from {table.told(ends[0])} to {table.told(ends[1])}")
        others = [cell for place, cell in enumerate(table.first.cells) if cell and place not in ends]
        rooted, by_id = "parent" in table.keys[ends[0]], table.titles[ends[1]].has("id")
        label = table.column(("name", "label", "title", "text")) if rooted and by_id else None
        only = len(others) == 1 and tuple(table.keys[end] for end in ends) not in ENDS and not reading.length
        if only and table.mostly(table.named(others[0], "header"), is_number):
            length: str | None = others[0]
            reading.note(f"lengths come from {brief(length)}")
        else:
            length = length_name([cell for cell in others if cell != table.first.cell(label)], reading)
        columns = *ends, table.named(length, "header") if length else None
        rows = table.whole_rows(MAX_EDGES, "edges", reading)
        table.require_decoded(rows, [*columns, label])
        graph = _edge_list(table, rows, columns, rooted, reading)
        names = {row.cell(ends[1]): row.cell(label) for row in rows if row.cell(label)}
        nx.set_node_attributes(graph, names, "label")
        return graph
    are_zones = len(named_levels(table)) >= 2
    if as_metric and not (are_zones and any(table.mostly(c, is_area) for c in range(len(table.keys)))):
        refuse_positions(table)
    if are_zones:
        return hierarchy(table, levels, lengths, reading)
    meanings = {meaning for title in table.titles for meaning in title.meanings}
    if {"lat", "lon"} <= meanings or ({"x", "y"} <= meanings and len(table.keys) > 2 and _has_numbers(table)):
        raise DctaxiError("this table holds points; use `dctaxi embed`, or name its levels with --levels")
    rows = table.whole_rows(MAX_EDGES, "rows", reading, header=False)
    rest, cells = rows[1:], rows[0].cells
    recurs = any(cell in row.cells[:2] for row in rest for cell in cells[:2])
    weighted = all(is_number(_unwrapped(row)) for row in rest if len(row.cells) > 2)
    chained = not {row.cell(0) for row in rest}.isdisjoint(row.cell(1) for row in rest)
    has_header = bool(rest) and not recurs and not is_number(_unwrapped(rows[0])) and not is_number(cells[0])
    measured = len(cells) == 3 and (reading.length or key(cells[2]).startswith(LENGTH_KEYS))
    if has_header and not (weighted and (chained or measured)):
        return hierarchy(table, levels, lengths, reading)
    if has_header:
        reading.note(
            f"line {rows[0].line} was read as the header of an edge list; --levels reads a hierarchy"
        )
    elif len(cells) == 2 and cells[1] == str(len(rest)) and {len(row.cells) for row in rest} == {3}:
        reading.note(f"line {rows[0].line} was read as the numbers of vertices and edges")
        has_header = True
    else:
        reading.note("read as an edge list with no header")
    for row in rows:
        if len(row.cells) > 3 and not row.cells[2].startswith("{"):
            raise DctaxiError(
                f"line {row.line}: an edge is two names and a length, not {len(row.cells)} cells; "
                "for anything but an edge list, add a header that names the columns"
            )
    table.require_decoded(rows, (0, 1, 2))
    body = rest if has_header else rows
    edges = [Row(row.line, [row.cell(0), row.cell(1), _unwrapped(row)]) for row in body]
    return _edge_list(table, edges, (0, 1, 2), False, reading)


def _has_numbers(table: Table) -> bool:
    return all(table.mostly(c, is_number) for c, title in enumerate(table.titles) if title.has("x", "y"))


def _ends(table: Table) -> tuple[int, int] | None:
    pair = next((pair for pair in ENDS if set(pair) <= set(table.keys)), None)
    # Vertices may be called u and v, too.
    if pair == ("u", "v") and any({"u", "v"} & set(row.cells) for row in islice(table.rows(), 10_000)):
        return None
    if pair:
        return table.named(pair[0], "header"), table.named(pair[1], "header")
    usable = [(c, title) for c, title in enumerate(table.titles[:200]) if could_be_places(table, c)]
    for (first, one), (second, other) in permutations(usable, 2):
        descends = one.has("parent") and one.rest - {"parent"} == other.rest - {"child"} and other.rest
        is_titled = not holds_data(table.first) and (one.rest or len(table.keys) > 2)
        if is_titled and (descends or ((one.side, other.side) == (START, END) and one.rest == other.rest)):
            return first, second
    return None


def _is_dated(table: Table) -> bool:
    return any(table.mostly(c, is_moment) for c in range(min(len(table.keys), 200)))


def _has_lengths(table: Table) -> bool:
    return likeliest_length(table.keys) is not None


def _joins_vertices(table: Table, ends: tuple[int, int]) -> bool:
    return not set(table.titles[ends[0]].words).isdisjoint(_ONLY_GRAPHS)


def is_measured_graph(table: Table, reading: Reading) -> bool:
    """Edges with lengths are edges even if their ends have coordinates."""
    ends = _ends(table)
    evident = ends and _joins_vertices(table, ends) and _has_lengths(table) and not _is_dated(table)
    return bool(evident or (ends and reading.length))


def _refuse_trips(table: Table, ends: tuple[int, int] | None, reading: Reading) -> None:
    """Trips have two ends as edges do, but also a date, a pickup or a fare, and tell nothing of the map."""
    titles = table.titles
    if ends is None:
        sided = any(title.side and could_be_places(table, c) for c, title in enumerate(titles))
        are_trips = (sided or holds_data(table.first)) and len(named_levels(table)) < 2 and _is_dated(table)
    elif reading.length or _joins_vertices(table, ends):
        return
    else:
        words = {word for title in titles for word in title.words}
        ridden = words & {"fare", "duration", "passengers", "passenger", "trip", "ride", "rental", "bike"}
        ridden |= titles[ends[0]].meanings & {"station", "area"} if len(titles) > 2 else set()
        repeats = len({(row.cell(ends[0]), row.cell(ends[1])) for row in table.sample}) < len(table.sample)
        unmeasured = not _has_lengths(table) and (ridden or (repeats and len(titles) > 2))
        are_trips = bool(words & {"pickup", "pu", "pick"} or unmeasured or _is_dated(table))
    if are_trips:
        raise DctaxiError(
            "this is a table of trips, not of places; to run them, give their tree or zone table, as in "
            "`dctaxi import --tree zones.csv --requests FILE`, or their stations' coordinates, as in "
            "`dctaxi embed stations.csv --requests FILE`"
            + ("; --length reads the rows as edges" if ends else "")
        )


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
        is_root = rooted and above not in known and (is_blank(above) or above in ("-1", "#"))
        ends = [name for name in ("" if is_root else above, row.cell(second)) if name]
        if len(ends) < 2 and not (is_root and ends):
            raise DctaxiError(
                f"line {row.line}: an edge needs two vertices, not {brief(' '.join(row.cells))}"
            )
        graph.add_nodes_from((name, {"label": name}) for name in ends)
        if len(ends) == 2:
            graph.add_edge(ends[0], ends[1], length=lengths.get(row.line))
    return graph
