"""Named points from a table, and the metric on as many of them as a session can hold."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from math import cos, floor, log10, radians
from typing import Any, NamedTuple

import networkx as nx

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, some
from dctaxi.engine.limits import MAX_VERTICES
from dctaxi.engine.model.metric import EARTH_RADIUS_METRES, MAX_COORDINATE, Metric
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import counted, decimal
from dctaxi.saved.readers.cells.times import is_time
from dctaxi.saved.readers.cells.typed_values import is_area
from dctaxi.saved.readers.cells.written_numbers import is_number, numbers, places_that_fit
from dctaxi.saved.readers.columns.coordinates import GEOGRAPHIC, Axes
from dctaxi.saved.readers.columns.id_columns import further_ids, id_column
from dctaxi.saved.readers.graphs.vertex_names import tidy
from dctaxi.saved.readers.reading import Places, Reading, Skipped, is_blank, loosely
from dctaxi.saved.readers.tables.table import Row, Table

NAMES = ("name", "stationname", "stopname", "station", "label", "city", "place", "point", "site")
IDS = ("id", "stationid", "stopid", "locationid", "code")
FEW_POINTS = 2_000
"""Up to so many places are all embedded, whether a trip uses them or not."""
GRID_STEPS = (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)

Coordinates = Sequence[Any]
"""Fractions, or floats that stand for the decimals that they print as."""


class Site(NamedTuple):
    id: str
    label: str
    position: Coordinates
    also: Mapping[str, str] = {}


class Points(NamedTuple):
    positions: Mapping[str, Coordinates]
    kind: str


class ImportedMetric(NamedTuple):
    space: Metric | Points
    """Points are not yet a metric, because which of them are needed depends on the requests."""
    places: Places | None = None
    """None if they go only by their names."""
    requests: list[Request] | None = None
    skipped: dict[str, int] | None = None
    start: str | None = None
    k: int | None = None
    title: str = ""


def name_column(table: Table, axes: Axes) -> int | None:
    if (column := table.column(NAMES)) is not None and column not in axes.columns:
        return column
    return next((column for column, title in enumerate(table.titles) if title.has("name")), None)


def read_points(table: Table, axes: Axes, reading: Reading) -> ImportedMetric:
    rows = table.whole_rows(MAX_VERTICES, "points", reading)
    ids, label = table.column(IDS), name_column(table, axes)
    if ids is None and label is None and 0 not in axes.columns and not table.mostly(0, is_time):
        label = 0
    elif ids is None:
        ids = id_column(table, rows)
    if ids is None and label is None:
        texts = (c for c in range(len(table.keys)) if c not in axes.columns and table.values(c))
        label = next((c for c in texts if not table.mostly(c, lambda t: is_number(t) or is_time(t))), None)
    reading.note(f"read as points at {table.told(*axes.columns)}")
    table.require_decoded(rows, (ids, label))
    further = further_ids(table, rows, (ids, *axes.columns))
    positions, skipped = _positions(table, rows, axes, reading), Skipped()
    sites: dict[str, Site] = {}
    repeats, unplaced = [], set()
    for number, row in enumerate(rows):
        id_ = row.cell(ids) or row.cell(label) or str(number)
        also = {table.first.cells[column]: row.cell(column) for column in further}
        if isinstance(position := positions[number], str):
            skipped.add(position, row.line, row.cell(label) or id_)
            unplaced |= {loosely(name) for name in (id_, row.cell(label), *also.values())}
            continue
        if id_ in sites:
            repeats.append(f"line {row.line} ({brief(id_)})")
            id_ = f"line {row.line}"
        sites[id_] = Site(id_, row.cell(label) or row.cell(ids) or id_, position, also)
    skipped.report(len(sites), reading)
    if repeats:
        reading.note(f"told apart by their line, since they repeat an id or a name: {some(repeats)}")
    points, places = named_points(list(sites.values()), axes.kind, reading)
    places.unplaced = unplaced
    return ImportedMetric(points, places, skipped=skipped.counts)


def _positions(table: Table, rows: list[Row], axes: Axes, reading: Reading) -> list[Coordinates | str]:
    """For each row its position, or why it has none."""
    table.require_decoded(rows, axes.columns)
    texts = {row.line: axes.texts([row.cell(column) for column in axes.columns]) for row in rows}
    why = {line: "there is no position" for line, cells in texts.items() if any(map(is_blank, cells))}
    why |= {line: "it is a shape, not a point" for line, cells in texts.items() if is_area(cells[0])}
    given = [(line, text) for line, cells in texts.items() if line not in why for text in cells]
    value = numbers(given, table.delimiter, reading)
    found = {line: [value[text] for text in cells] for line, cells in texts.items() if line not in why}
    # Exports write 0, 0 for a place that they do not know. It shows beside real places, all far from it.
    real = [position for position in found.values() if any(position)]
    are_far = all(max(map(abs, position)) > 1 for position in real)
    if axes.kind == GEOGRAPHIC and are_far and any(lat % 1 for lat, _ in real):
        nowhere = (line for line, position in found.items() if not any(position))
        why |= dict.fromkeys(nowhere, "there is no position but 0, 0")
    return [why.get(line) or found[line] for line in texts]


def named_points(sites: Sequence[Site], kind: str, reading: Reading) -> tuple[Points, Places]:
    graph: nx.Graph[Any] = nx.MultiGraph()
    for site in sites:
        node = site.id
        while node in graph:
            node += "'"
        graph.add_node(node, label=site.label, also=site.also)
    named, places, _ = tidy(graph, reading)
    return Points(dict(zip(named, (site.position for site in sites), strict=True)), kind), places


def metric_on(
    points: Points, used: Collection[str], most: int, reading: Reading
) -> tuple[Metric, Mapping[str, str]]:
    """The metric on at most so many points, and for each point that is used, the one that stands for it."""
    positions = points.positions
    if not positions:
        raise DctaxiError("there are no points, since --limit keeps no trip")
    if used and len(positions) > max(len(used), min(most, FEW_POINTS)):
        reading.note(f"only the {len(used):,} of {len(positions):,} points that are used were embedded")
        positions = {name: position for name, position in positions.items() if name in used}
    for name, position in positions.items():
        if max(map(abs, position)) > MAX_COORDINATE:
            raise TooLarge(f"point {brief(name)} needs over 18 digits; use a larger unit")
    heir = _on_a_grid(positions, points.kind, most, reading) if len(positions) > most else {}
    kept = {name: position for name, position in positions.items() if heir.get(name, name) == name}
    try:
        return Metric.from_points(kept, points.kind), heir
    except TooLarge:
        exact = {name: [Fraction(str(x)) for x in position] for name, position in kept.items()}
        places = places_that_fit([x for position in exact.values() for x in position], 10**12)
        if places is None:
            raise
    reading.note(f"coordinates were rounded to {places} decimal places; --round chooses fewer")
    rounded = {name: [round(x, places) for x in position] for name, position in exact.items()}
    return Metric.from_points(rounded, points.kind), heir


def _on_a_grid(
    positions: Mapping[str, Coordinates], kind: str, most: int, reading: Reading
) -> dict[str, str]:
    """The first point in each cell stands for the others, on a fine grid that leaves few enough."""
    import numpy as np

    spots = np.array(list(positions.values()), dtype=np.float64)
    if kind == GEOGRAPHIC:
        spots *= radians(EARTH_RADIUS_METRES) * np.array([1, cos(radians(np.median(spots[:, 0])))])
    spots -= spots.min(axis=0)
    largest = floor(log10(spots.max() or 1))
    sizes = [step * Fraction(10) ** power for power in range(largest - 8, largest + 1) for step in GRID_STEPS]

    def cells(size: Fraction) -> tuple[Any, Any]:
        number = np.zeros(len(spots), dtype=np.int64)
        for axis in (spots // float(size)).astype(np.int64).T:
            _, first, number = np.unique(number * 10**9 + axis, return_index=True, return_inverse=True)
        return first, number

    size = sizes[bisect_left(sizes, True, key=lambda size: len(cells(size)[0]) <= most)]
    (first, number), names = cells(size), list(positions)
    unit = " m" if kind == GEOGRAPHIC else ""
    reading.note(
        f"{counted(len(names), 'point')} were merged into {len(first):,}, on a grid of "
        f"{decimal(size)}{unit}; --max-points chooses how many may remain"
    )
    return dict(zip(names, (names[place] for place in first[number].tolist()), strict=True))
