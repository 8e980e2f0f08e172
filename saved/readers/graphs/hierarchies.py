"""Hierarchy tables, such as borough → zone: a row for each leaf and a column for each level."""

import re
from fractions import Fraction
from itertools import pairwise
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES
from dctaxi.engine.numbers import counted, decimal
from dctaxi.saved.readers.cells.times import is_moment, is_time
from dctaxi.saved.readers.cells.titles import is_title
from dctaxi.saved.readers.cells.typed_values import is_shape
from dctaxi.saved.readers.cells.written_numbers import is_number
from dctaxi.saved.readers.columns.coordinates import unread_positions
from dctaxi.saved.readers.columns.id_columns import further_ids, id_column
from dctaxi.saved.readers.graphs.attributes import Graph
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.table import Row, Table

LEVELS = (
    *("continent", "country", "state", "region", "province", "county", "city", "borough", "district"),
    *("town", "ward", "neighborhood", "neighbourhood", "zone", "street", "station", "stop"),
    *("building", "floor", "room", *(f"level{number}" for number in range(10))),
)
ID_KEYS = ("locationid", "id", "zoneid", "stationid", "code")
LEVEL_RATIO = Fraction(4)
MOST_GUESSED = 20


def hierarchy(table: Table, reading: Reading) -> Graph:
    rows, ids = table.whole_rows(MAX_VERTICES, "rows", reading), table.column(ID_KEYS)
    levels = [table.named(name, "--levels") for name in reading.levels]
    if ids is None and (titled := id_column(table, rows)) not in levels and len(table.keys) > 2:
        ids = titled
    levels = levels or _guess_levels(table, rows, ids)
    table.require_decoded(rows, [ids, *levels])
    further = further_ids(table, rows, [ids, *levels])
    lengths = reading.level_lengths or [LEVEL_RATIO**height for height in reversed(range(len(levels)))]
    if len(lengths) != len(levels):
        raise DctaxiError(f"--level-lengths: give {len(levels)} lengths, one for each level from the top")
    unused = some(brief(name) for place, name in enumerate(table.first.cells) if place not in (*levels, ids))
    reading.note(
        f"read as the hierarchy {' → '.join(table.first.cells[level] for level in levels)} with lengths "
        f"{', '.join(map(decimal, lengths))}{unused and f', without {unused}'}; "
        "--levels and --level-lengths change that"
    )
    graph: Graph = nx.MultiDiGraph()
    graph.add_node((), label="all")
    owners: dict[str, Row] = {}
    labels, filled = [""] * len(levels), 0
    for row in rows:
        if row.cell(ids) and (owner := owners.setdefault(row.cell(ids), row)).cells != row.cells:
            raise DctaxiError(
                f"lines {owner.line} and {row.line} share the id {brief(row.cell(ids))}; change one"
            )
        own = [row.cell(level) for level in levels]
        if not any(own) or (len(row.cells) == 1 < len(levels)):
            raise DctaxiError(f"line {row.line}: {brief(' '.join(row.cells))} names no place; remove the row")
        # A spreadsheet saves a merged cell in the first of its rows.
        merged = next(depth for depth, label in enumerate(own) if label)
        labels = labels[:merged] + own[merged:]
        if merged:
            filled += 1
        above: Any = ()
        for depth, (label, length) in enumerate(zip(labels, lengths, strict=True), 1):
            node = row.cell(ids) if depth == len(levels) and row.cell(ids) else (*above, label)
            if node not in graph:
                graph.add_node(node, label=label)
                graph.add_edge(above, node, length=length)
            above = node
        graph.nodes[above].setdefault("also", {table.first.cells[c]: row.cell(c) for c in further})
    if filled:
        reading.note(f"in {counted(filled, 'row')}, empty upper levels were taken from the row above")
    return graph


def named_levels(table: Table) -> list[int]:
    """The columns whose titles are levels, such as Borough or zone_name, from the top."""
    found: dict[int, int] = {}
    for column, title in sorted(enumerate(table.keys), key=lambda pair: len(pair[1])):
        if (level := re.sub("^boro$", "borough", re.sub("^name(of)?|name$", "", title))) in LEVELS:
            found.setdefault(LEVELS.index(level), column)
    return [found[rank] for rank in sorted(found)]


def _guess_levels(table: Table, rows: list[Row], ids: int | None) -> list[int]:
    def groups(*columns: int) -> int:
        return len({tuple(map(row.cell, columns)) for row in rows})

    filled = [c for c in range(len(table.keys)) if c != ids and any(row.cell(c) for row in rows)]
    used = sorted({*filled} - {*table.holding(is_time), *table.holding(is_shape)})
    text = [place for place in used if not all(is_number(row.cell(place) or "0") for row in rows)]
    named = [place for place in named_levels(table) if place in used]
    if len(named) < 2 and len({*text} - {*unread_positions(table)}) < 2:  # It would be a mere list.
        refuse_positions(table)
        for place in range(min(len(table.keys), MOST_GUESSED)):
            _refuse_paths(table, place)
    levels = sorted(named if len(named) >= 2 else text, key=groups)
    if 1 <= len(levels) <= MOST_GUESSED:
        # Where many rows share all of those, a further column names the leaves.
        for place in used:
            is_count = table.titles[place].has("measure") or ids is not None
            names_things = place in text or (not is_count and all(row.cell(place).isdigit() for row in rows))
            if names_things and groups(*levels, place) >= 1.2 * groups(*levels):
                levels.append(place)
        # With no telling titles: a row for each leaf, and levels that divide one another.
        divide = all(groups(a, b) <= 1.5 * groups(b) for a, b in pairwise(levels))
        is_tree = divide and groups(levels[0]) < groups(*levels)
        # Above a lone column, an unknown word is as likely the first place as a title.
        is_titled = len(filled) == 1 and is_title(table.keys[filled[0]].removesuffix("s"))
        is_list = len(levels) == 1 and (named or ids is not None or is_titled)
        a_row_each = ids is not None or groups(*levels) >= 0.8 * len(rows)
        is_log = any(table.mostly(c, is_moment) and not table.titles[c].has("stale") for c in filled)
        shows_levels = (is_tree or is_list) and a_row_each and not is_log
        if shows_levels or (len(named) >= 2 and (a_row_each or not is_log)):
            return levels
    raise unrecognised(table)


def unrecognised(table: Table) -> DctaxiError:
    return DctaxiError(
        f"the columns {table.columns()} show no edge list (parent, child, length), hierarchy or points; name "
        "a hierarchy's columns with --levels, or give `dctaxi embed` the columns of points with --coordinates"
    )


def refuse_positions(table: Table) -> None:
    for column in unread_positions(table):
        example = brief(table.undecoded(column) or table.values(column)[0])
        raise DctaxiError(
            f"{table.told(column)} seems to hold positions, such as {example}. `dctaxi embed` reads points "
            "as decimal lat and lon, x and y, or POINT (lon lat); `dctaxi import --levels` reads a hierarchy"
        )


def _refuse_paths(table: Table, column: int) -> None:
    """Names such as town.north.mill hold a tree, which a list of places would flatten."""
    names = {name for name in table.values(column) if not is_number(name)}
    mark = "/" if any("/" in name for name in names) else "."
    above = [name.rpartition(mark)[0] for name in names if re.search(rf"\w\{mark}\w", name)]
    if 2 * len(above) > len(names) and (2 * len(set(above)) <= len(above) or names.intersection(above)):
        raise DctaxiError(
            f"{table.told(column)} holds dotted or slashed paths; give each level a column, or give parent "
            f"and child; --levels {table.told(column)} reads them as plain names"
        )
