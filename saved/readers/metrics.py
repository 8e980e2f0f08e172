"""A user's metric: points, trips with coordinates, a distance matrix, a graph or an .inst file."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.metric import MAX_POINTS, Metric
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import counted
from dctaxi.saved.disk.text import naming
from dctaxi.saved.readers import edge_tables, trips
from dctaxi.saved.readers.instances import ORIGIN, is_instance, read_instance
from dctaxi.saved.readers.matrices import read_matrix
from dctaxi.saved.readers.networks import network_format, read_network
from dctaxi.saved.readers.reading import Places, Reading, is_blank, loosely
from dctaxi.saved.readers.table import Table, open_table
from dctaxi.saved.readers.trees import tidy
from dctaxi.saved.readers.values import Cell, is_number, numbers

LATITUDES, LONGITUDES = ("lat", "latitude"), ("lon", "lng", "long", "longitude")
NAMES = ("name", "stationname", "stopname", "station", "label", "city", "place", "point", "site")
IDS = ("id", "stationid", "stopid", "locationid", "code")
COLUMNS = {*LATITUDES, *LONGITUDES, *NAMES, *IDS, "x", "y", "z"} | edge_tables.COLUMNS | trips.COLUMNS
_TRIP_ENDS = [("start", "end"), ("startstation", "endstation"), ("pickup", "dropoff"), ("from", "to")]


class ImportedMetric(NamedTuple):
    metric: Metric
    places: Places
    trips: Table | None = None
    """The same table, if its rows are trips."""
    requests: list[Request] | None = None
    start: str | None = None
    k: int | None = None


class _Site(NamedTuple):
    id: str
    label: str
    coordinates: list[Cell]


def read_metric(path: Path, kind: str | None, reading: Reading) -> ImportedMetric:
    with naming(path):
        text = reading.text(path)
        if path.suffix.lower() == ".inst" or is_instance(text):
            metric, k, requests = read_instance(text, kind, reading)
            return ImportedMetric(metric, _by_name(metric), requests=requests, start=ORIGIN, k=k)
        if form := network_format(path, text):
            return _from_graph(read_network(form, text, reading), reading)
        if matrix := read_matrix(Table(text, COLUMNS), reading):
            return ImportedMetric(matrix, _by_name(matrix))
        table = open_table(text, COLUMNS, reading)
        if found := _from_trips(table, reading) or _from_points(table, kind, reading):
            return found
        if not any(set(pair) <= set(table.keys) for pair in edge_tables.ENDS):
            reading.note(
                "read as a graph; points need a header with x,y or lat,lon, and a matrix a zero diagonal"
            )
        return _from_graph(edge_tables.table_graph(table, reading), reading)


def _by_name(metric: Metric) -> Places:
    return Places((name, name) for name in metric.names)


def _from_graph(graph: nx.Graph[Any], reading: Reading) -> ImportedMetric:
    if graph.is_directed():
        reading.note("edges were read without their direction")
    named, aliases, fallbacks = tidy(graph, reading)
    if longer := named.number_of_edges() - nx.Graph(named).number_of_edges():
        reading.note(f"{counted(longer, 'edge')} beside a shorter one between the same points had no effect")
    return ImportedMetric(Metric.from_networkx(named, "length"), Places(aliases, fallbacks))


def _from_trips(table: Table, reading: Reading) -> ImportedMetric | None:
    """Stations and their coordinates from both ends of each trip, as Citi Bike writes them."""

    def columns(end: str) -> list[int | None]:
        stem = end.removesuffix("station")
        ids, names = (
            [f"{stem}stationid", f"{stem}id"],
            [f"{stem}stationname", f"{stem}name", f"{stem}station", stem],
        )
        axes = ([end + axis for axis in axes] for axes in (LATITUDES, LONGITUDES))
        return [table.column(keys) for keys in (ids, names, *axes)]

    ends = next((ends for pair in _TRIP_ENDS if None not in (ends := list(map(columns, pair)))[0][2:]), None)
    if ends is None:
        return None
    if ends[0][:2] == [None, None]:
        raise DctaxiError("the trips have coordinates but no station names or ids; add such columns")
    sites: dict[str, _Site] = {}
    moved, seen = set(), set()
    for row in table.rows():
        for id_, label, *axes in ([row.cell(column) for column in end] for end in ends):
            id_, label = ("" if is_blank(text) else text for text in (id_, label))
            seen.add(name := loosely(id_) or label)
            # Exports write 0, 0 for a place that they do not know.
            placed = all(map(is_number, axes)) and any(x.strip("0.,") for x in axes)
            if name and placed and len(row.cells) <= len(table.keys):
                site = sites.setdefault(
                    name, _Site(id_ or label, label or id_, [(row.line, x) for x in axes])
                )
                moved |= {name} if [x for _, x in site.coordinates] != axes else set()
        check_count(len(sites), MAX_POINTS, "stations or more")
    if not sites:
        raise DctaxiError("no row has a station with coordinates such as 40.72 and -74.04")
    if lost := sorted(seen - {"", *sites}):
        reading.note(f"left out, for want of readable coordinates: {some(map(brief, lost))}")
    if moved:
        reading.note(f"{counted(len(moved), 'station')} with varying coordinates got those of the first row")
    return _from_sites(list(sites.values()), "geographic", table, reading)._replace(trips=table)


def _from_points(table: Table, kind: str | None, reading: Reading) -> ImportedMetric | None:
    def axis(names: tuple[str, ...], like: str) -> int | None:
        found = table.column(names)
        return table.column_like(like) if found is None else found

    axes = [axis(LATITUDES, ".*lat(itude)?(deg)?"), axis(LONGITUDES, ".*(lon|lng|long|longitude)(deg)?")]
    usual = "geographic"
    if None in axes:
        axes = [axis(("x", "easting"), "x(coord.*|pos|k?m)"), axis(("y", "northing"), "y(coord.*|pos|k?m)")]
        if None in axes:
            return None
        axes = axes[::-1] if kind == "geographic" else axes + [table.column("z")] * ("z" in table.keys)
        usual = "euclidean"
    ids, label = table.column(IDS), table.column(NAMES)
    if ids is None and label is None and 0 not in axes:
        label = 0
    sites: dict[str, _Site] = {}
    for number, row in enumerate(table.whole_rows(MAX_POINTS, "points")):
        id_ = row.cell(ids) or row.cell(label) or str(number)
        if id_ in sites:
            reading.note(f"line {row.line} repeats {brief(id_)}, and so was told apart by its line number")
            id_ = f"line {row.line}"
        sites[id_] = _Site(
            id_, row.cell(label) or row.cell(ids) or id_, [(row.line, row.cell(c)) for c in axes]
        )
    return _from_sites(list(sites.values()), kind or usual, table, reading)


def _from_sites(sites: list[_Site], kind: str, table: Table, reading: Reading) -> ImportedMetric:
    graph: nx.Graph[Any] = nx.MultiGraph()
    graph.add_nodes_from((site.id, {"label": site.label}) for site in sites)
    named, aliases, fallbacks = tidy(graph, reading)
    values = iter(numbers([cell for site in sites for cell in site.coordinates], table.delimiter, reading))
    points = {name: [next(values) for _ in site.coordinates] for name, site in zip(named, sites, strict=True)}
    return ImportedMetric(Metric.from_points(points, kind), Places(aliases, fallbacks))
