"""A user's metric: points, trips with coordinates, a distance matrix, a graph, or a benchmark's instance."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from pathlib import Path

import networkx as nx

from dctaxi.engine.errors import DctaxiError, TooLarge
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.metric import MAX_MATRIX_POINTS, Metric
from dctaxi.engine.numbers import counted
from dctaxi.saved.readers.cells.times import is_epoch, is_time
from dctaxi.saved.readers.columns.coordinates import Axes, find_axes, skip_parameters
from dctaxi.saved.readers.columns.trip_columns import settle_header, time_columns
from dctaxi.saved.readers.formats import contents
from dctaxi.saved.readers.graphs.attributes import Graph, fit_lengths, labelled_and_measured
from dctaxi.saved.readers.graphs.edge_tables import is_measured_graph, table_graph
from dctaxi.saved.readers.graphs.vertex_names import tidy
from dctaxi.saved.readers.metrics.matrices import read_matrix
from dctaxi.saved.readers.metrics.points import ImportedMetric, name_column, read_points
from dctaxi.saved.readers.metrics.stations import read_located_trips
from dctaxi.saved.readers.reading import Reading, TripOptions
from dctaxi.saved.readers.tables.table import Table


def read_metric(path: Path, options: TripOptions | None, reading: Reading) -> ImportedMetric:
    """There are no `options` if the requests come from another file."""
    reading = replace(reading, streaming=options is not None and options.limit is not None)
    with contents(path, reading) as (title, found):
        if isinstance(found, Table):
            metric = _from_table(found, options, reading)
        elif isinstance(found, nx.Graph):
            metric = _from_graph(labelled_and_measured(found, reading), reading)
        else:
            metric = found
    return metric._replace(title=title)


def _from_table(table: Table, options: TripOptions | None, reading: Reading) -> ImportedMetric:
    if not reading.coordinates and (matrix := read_matrix(table, reading)):
        reading.note("read as a distance matrix")
        return ImportedMetric(matrix)
    as_written, trial = copy(table), replace(reading, notes=[])
    settle_header(table, trial)
    skip_parameters(table, trial)
    found = find_axes(table, trial)
    are_trips = bool(found) and _are_trips(table, found, options, trial)
    reading.streaming &= are_trips
    if not found or (None not in found and is_measured_graph(table, reading)):
        return _from_graph(table_graph(as_written, reading, as_metric=True), reading)
    reading.notes += trial.notes
    table.note_unread(reading)
    if not are_trips:
        return read_points(table, found[None], reading)
    trips = read_located_trips(table, found, options or TripOptions(limit=0), reading)
    if options is None and trips.places is None:
        raise DctaxiError("these trips name no stations for --requests to refer to; leave it out")
    return trips


def _are_trips(
    table: Table, found: dict[str | None, Axes], options: TripOptions | None, reading: Reading
) -> bool:
    """As opposed to places. A row with one position is a request if it has a time, and no name of its own."""
    if set(found) != {None}:
        return True
    if options is None or options.time or options.pickup:
        return options is not None
    if not (time := time_columns(table, None, found[None].columns)):
        return False
    when = time[-1]
    has_clock = table.mostly(when, lambda text: ":" in text or is_epoch(text))
    if not (has_clock or table.mostly(when, is_time) or table.titles[when].is_plain):
        return False
    stations, label = table.titled("station", "stop"), name_column(table, found[None])
    if label in stations:
        label = None
    for column in [label] if has_clock else [label, *stations]:
        if column is not None and (names := table.values(column)) and len(set(names)) == len(names):
            reading.note(
                f"each row has its own name, and so is a place; --time {table.told(when)} makes it a request"
            )
            return False
    return True


def _from_graph(graph: Graph, reading: Reading) -> ImportedMetric:
    if graph.is_directed():
        reading.note("edges were read without their direction")
    check_count(len(graph), MAX_MATRIX_POINTS, "points")
    named, places, _ = tidy(graph, reading)
    if longer := named.number_of_edges() - nx.Graph(named).number_of_edges():
        reading.note(f"{counted(longer, 'edge')} beside a shorter one between the same points had no effect")
    with suppress(TooLarge):
        return ImportedMetric(Metric.from_networkx(named, "length"), places)
    fit_lengths(named, reading)
    return ImportedMetric(Metric.from_networkx(named, "length"), places)
