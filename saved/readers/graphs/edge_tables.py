"""Tables that describe a graph: edge lists, and telling them from hierarchies."""

import re
from collections.abc import Sequence
from itertools import islice, permutations

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.length_names import LENGTH_KEYS, likeliest_length
from dctaxi.saved.readers.cells.times import is_moment
from dctaxi.saved.readers.cells.titles import END, START, key
from dctaxi.saved.readers.cells.typed_values import is_area
from dctaxi.saved.readers.cells.written_numbers import is_number, numbers
from dctaxi.saved.readers.columns.trip_columns import could_be_places, holds_data
from dctaxi.saved.readers.graphs.attributes import MAX_EDGES, Graph, length_name
from dctaxi.saved.readers.graphs.hierarchies import hierarchy, named_levels, refuse_positions, unrecognised
from dctaxi.saved.readers.reading import Reading, is_blank, loosely
from dctaxi.saved.readers.tables.table import Row, Table

ENDS = [
    ("parent", "child"),
    ("parentid", "id"),
    ("parent", "id"),
    ("parent", "pk"),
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


def table_graph(table: Table, reading: Reading, as_metric: bool = False) -> Graph:
    """An edge list or a hierarchy, if the table shows that it is one.

    `as_metric` says that distances are wanted, so that no hierarchy may stand in for positions.
    """
    table.note_unread(reading)
    if reading.levels:
        return hierarchy(table, reading)
    ends = _ends(table)
    _refuse_trips(table, ends, reading)
    if ends:
        return _titled_edges(table, ends, reading)
    are_zones = len(named_levels(table)) >= 2
    if as_metric and not (are_zones and table.holding(is_area)):
        refuse_positions(table)
    if are_zones:
        return hierarchy(table, reading)
    x_and_y = table.titled("x") and table.titled("y") and len(table.keys) > 2
    is_planar = x_and_y and all(table.mostly(column, is_number) for column in table.titled("x", "y"))
    if is_planar or (table.titled("lat") and table.titled("lon")):
        raise DctaxiError("this table holds points; use `dctaxi embed`, or name its levels with --levels")
    rows = table.whole_rows(MAX_EDGES, "rows", reading, header=False)
    rest, cells = rows[1:], rows[0].cells
    recurs = any(cell in row.cells[:2] for row in rest for cell in cells[:2])
    weighted = all(is_number(_unwrapped(row)) for row in rest if len(row.cells) > 2)
    chained = not {row.cell(0) for row in rest}.isdisjoint(row.cell(1) for row in rest)
    has_header = bool(rest) and not recurs and not is_number(_unwrapped(rows[0])) and not is_number(cells[0])
    measured = len(cells) == 3 and (reading.length or key(cells[2]).startswith(LENGTH_KEYS))
    if has_header and not (weighted and (chained or measured)):
        return hierarchy(table, reading)
    if has_header and len(cells) > 3:
        raise unrecognised(table)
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
    return _edge_list(table, edges, (), reading)


def _titled_edges(table: Table, ends: tuple[int, int], reading: Reading) -> Graph:
    reading.note(f"read as edges from {table.told(ends[0])} to {table.told(ends[1])}")
    rooted = "parent" in table.keys[ends[0]]
    are_records = rooted and table.titles[ends[1]].has("id")
    label = table.column(("name", "label", "title", "text")) if are_records else None
    length = _length_column(table, ends, label, reading)
    rows = table.whole_rows(MAX_EDGES, "edges", reading)
    table.require_decoded(rows, [*ends, length, label])
    edges = [Row(row.line, [row.cell(column) for column in (*ends, length)]) for row in rows]
    marks = ["-1", "#"] if rooted else []
    if are_records:
        ids = {loosely(row.cell(ends[1])) for row in rows}
        orphans = [row for row in edges if not is_blank(row.cell(0)) and loosely(row.cell(0)) not in ids]
        if [row.cells[::2] for row in orphans] == [["0", ""]]:  # Databases count their ids from 1.
            reading.note(f"line {orphans[0].line} is the root, since its parent 0 has no row")
            marks.append("0")
        if rowless := {brief(row.cell(0)): None for row in orphans if row.cell(0) not in marks}:
            reading.note(f"parents with no row of their own became vertices: {some(rowless)}")
    graph = _edge_list(table, edges, marks, reading)
    nx.set_node_attributes(graph, {r.cell(ends[1]): r.cell(label) for r in rows if r.cell(label)}, "label")
    return graph


def _length_column(table: Table, ends: tuple[int, int], label: int | None, reading: Reading) -> int | None:
    others = [c for c, title in enumerate(table.first.cells) if title and c not in (*ends, label)]
    only = len(others) == 1 and tuple(table.keys[end] for end in ends) not in ENDS and not reading.length
    if only and table.mostly(others[0], is_number):
        reading.note(f"lengths come from {table.told(*others)}")
        return others[0]
    name = length_name([table.first.cells[column] for column in others], reading)
    return table.named(name, "header") if name else None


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


def _joins_vertices(table: Table, ends: tuple[int, int]) -> bool:
    return not set(table.titles[ends[0]].words).isdisjoint(_ONLY_GRAPHS)


def is_measured_graph(table: Table, reading: Reading) -> bool:
    """Edges with lengths are edges even if their ends have coordinates."""
    ends = _ends(table)
    evident = ends and _joins_vertices(table, ends) and likeliest_length(table.keys)
    return bool((evident and not table.holding(is_moment)) or (ends and reading.length))


def _refuse_trips(table: Table, ends: tuple[int, int] | None, reading: Reading) -> None:
    """Trips have two ends as edges do, but also a date, a pickup or a fare, and tell nothing of the map."""
    titles, is_dated = table.titles, bool(table.holding(is_moment))
    if ends is None:
        sided = any(title.side and could_be_places(table, c) for c, title in enumerate(titles))
        are_trips = (sided or holds_data(table.first)) and len(named_levels(table)) < 2 and is_dated
    elif reading.length or _joins_vertices(table, ends):
        return
    else:
        words = {word for title in titles for word in title.words}
        ridden = words & {"fare", "duration", "passengers", "passenger", "trip", "ride", "rental", "bike"}
        ridden |= titles[ends[0]].meanings & {"station", "area"} if len(titles) > 2 else set()
        repeats = len({(row.cell(ends[0]), row.cell(ends[1])) for row in table.sample}) < len(table.sample)
        unmeasured = not likeliest_length(table.keys) and (ridden or (repeats and len(titles) > 2))
        are_trips = bool(words & {"pickup", "pu", "pick"} or unmeasured or is_dated)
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


def _edge_list(table: Table, rows: list[Row], no_parent: Sequence[str], reading: Reading) -> Graph:
    """From rows of two ends and a length. If some texts stand for `no_parent`, the first end is a parent."""
    check_count(len({name for row in rows for name in row.cells[:2]} - {""}), MAX_VERTICES, "vertices")
    lengths = numbers([(row.line, row.cell(2)) for row in rows if row.cell(2)], table.delimiter, reading)
    graph: Graph = nx.MultiDiGraph() if no_parent else nx.MultiGraph()
    known = {row.cell(1): row.cell(1) for row in rows}
    known = {f"{name}.0": name for name in known} | known  # A column with a gap is often written as floats.
    for line, (first, below, length) in rows:
        above = known.get(first, first)
        is_root = no_parent and above not in known and (is_blank(above) or above in no_parent)
        ends = [below] if is_root else [above, below]
        if not all(ends):
            raise DctaxiError(f"line {line}: an edge needs two vertices, not {brief(first or below)}")
        graph.add_nodes_from((name, {"label": name}) for name in ends)
        if not is_root:
            graph.add_edge(above, below, length=lengths.get(length))
    return graph
