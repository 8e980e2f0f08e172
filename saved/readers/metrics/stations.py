"""Trips that carry their own coordinates, with stations or without."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain, count, repeat
from math import cos, hypot, radians

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.metric import EARTH_RADIUS_METRES
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import counted
from dctaxi.saved.readers.cells.titles import END, START
from dctaxi.saved.readers.cells.written_numbers import is_number
from dctaxi.saved.readers.columns.coordinates import GEOGRAPHIC, Axes, Position, is_position, position_reader
from dctaxi.saved.readers.columns.trip_columns import could_be_places, given_ends
from dctaxi.saved.readers.metrics.points import ImportedMetric, Points, Site, named_points
from dctaxi.saved.readers.reading import UNDECODED, Reading, TripOptions, is_blank, loosely
from dctaxi.saved.readers.tables.table import Batch, Table
from dctaxi.saved.readers.trips import UNPLACED, Fault, Found, read_trips

SAME_PLACE_METRES, FAR_METRES = 200, 1000
MOST_REMEMBERED, MOST_POSITIONS = 100_000, 200


class _End:
    """The columns of one end of a trip."""

    def __init__(
        self, table: Table, side: str | None, axes: Axes, given: int | None, reading: Reading
    ) -> None:
        self.axes, self.position = axes, position_reader(table, axes, reading)
        self.id = self.label = None
        if given in axes.columns:
            return
        own = [
            column
            for column, title in enumerate(table.titles)
            if title.side == side and column not in axes.columns and could_be_places(table, column)
            if not title.has("area")
            and table.has_header
            and (table.values(column) or table.undecoded(column))
            if not table.mostly(column, is_position) and title.words[-1:] != ("at",)  # started_at is a time.
            if title.has("station", "stop") or (side and title.rest <= {"id", "name", "place", "trip"})
        ]
        ids = [c for c in own if table.titles[c].has("id") or table.mostly(c, is_number)]
        self.id = given if given is not None else next(iter(ids), None)
        labels = sorted(set(own) - {*ids, given}, key=lambda c: (not table.titles[c].has("name"), c))
        self.label = next(iter(labels), None)
        if given is None and not self._stay_put(table):
            self.id = self.label = None

    @property
    def names(self) -> list[int]:
        return [column for column in (self.id, self.label) if column is not None]

    def _stay_put(self, table: Table) -> bool:
        """Stations do. Zones, whose trips start all over them, do not."""
        first: dict[tuple[str, str], Position] = {}
        repeats = moves = 0
        for row in table.sample:
            name = row.cell(self.id), row.cell(self.label)
            here = self.found([row.cell(column) for column in self.axes.columns])
            if not all(map(is_blank, name)) and type(here) is tuple:
                repeats += name in first
                moves += _metres(first.setdefault(name, here), here, self.axes.kind) > SAME_PLACE_METRES
        titles = [table.titles[column] for column in self.names]
        return any(title.has("station", "stop") for title in titles) or 3 * moves <= repeats

    def found(self, cells: Sequence[str]) -> Found:
        try:
            return self.position(cells)
        except ValueError:
            return Fault("has no readable coordinates", " ".join(cells))

    def positions(self, batch: Batch) -> list[Found]:
        return list(map(self.found, zip(*(batch.columns[c] for c in self.axes.columns), strict=True)))

    def cells(self, batch: Batch) -> list[tuple[str, ...]]:
        """For each row the id, the name and the coordinates."""
        columns = (self.id, self.label, *self.axes.columns)
        return list(zip(*(repeat("") if c is None else batch.columns[c] for c in columns), strict=False))


def _metres(first: Position, second: Position, kind: str) -> float:
    """Roughly. In the plane there is no scale, and any move is far."""
    if kind != GEOGRAPHIC:
        return 0 if first == second else float("inf")
    (lat, lon), (other_lat, other_lon) = first, second
    return EARTH_RADIUS_METRES * radians(hypot(lat - other_lat, (lon - other_lon) * cos(radians(lat))))


class _Station:
    def __init__(self, id_: str, label: str, position: Position) -> None:
        self.id, self.label, self.position = id_, label, position
        self.rows = Counter[Position]()
        self._first_near: dict[Position, Position] = {}

    def count(self, here: Position, rows: int) -> None:
        """GPS gives a new position on each row. Past so many, one stands for all within about 100 m."""
        if here not in self.rows and len(self.rows) >= MOST_POSITIONS:
            here = self._first_near.setdefault(tuple(round(x, 3) for x in here), here)
        self.rows[here] += rows

    def settle(self, kind: str) -> None:
        """Stand at the commonest position of the neighbourhood that has the most rows."""
        ranked, best = self.rows.most_common(), 0
        for centre, _ in ranked[:20]:
            near = [(here, rows) for here, rows in ranked if _metres(centre, here, kind) <= SAME_PLACE_METRES]
            if (total := sum(rows for _, rows in near)) > best:
                best, self.position = total, near[0][0]
            if 2 * best > self.rows.total():
                return


class _Stations:
    """The stations that the rows name. An id that returns elsewhere under a new name is a new station."""

    def __init__(self, ends: Sequence[_End]) -> None:
        self._ends = ends
        self.all: list[_Station] = []
        self._by_id: dict[str, list[_Station]] = {}
        self._by_label: dict[str, _Station] = {}
        self._by_cells: dict[tuple[str, str], _Station] = {}
        # Rows repeat, so each is understood once and then only counted.
        self._seen: dict[tuple[str, ...], Found] = {}
        self._votes: dict[tuple[str, ...], tuple[_Station, Position]] = {}
        self._counts = Counter[tuple[str, ...]]()

    def find(self, batch: Batch) -> list[list[Found]]:
        cells = [end.cells(batch) for end in self._ends]
        found = [list(map(self._seen.get, rows)) for rows in cells]
        # In the file's order, which decides when a station's turn comes.
        new = [(p, side) for side, known in enumerate(found) for p, end in enumerate(known) if end is None]
        for place, side in sorted(new):
            found[side][place] = self._meet(cells[side][place], self._ends[side])
        self._counts.update(chain(*cells))
        if len(self._counts) > MOST_REMEMBERED:
            self._tally()
        check_count(len(self.all), MAX_VERTICES, "stations or more")
        return found

    def _tally(self) -> None:
        for row, (station, here) in self._votes.items():
            station.count(here, self._counts[row])
        self._seen, self._votes, self._counts = {}, {}, Counter()

    def _meet(self, row: tuple[str, ...], end: _End) -> Found:
        cells, here = (row[0], row[1]), end.found(row[2:])
        if (station := self._by_cells.get(cells)) is None:
            id_, label = ("" if is_blank(cell.strip()) else " ".join(cell.split()) for cell in cells)
            if UNDECODED in id_ + label:
                return Fault("cannot be decoded", id_ if UNDECODED in id_ else label)
            if not (id_ or label):  # A bike may be left anywhere.
                return here
            if type(here) is not tuple:
                again = partial(self._known, id_, label)
                fault = here if isinstance(here, Fault) else Fault(UNPLACED, label or id_)
                return again() or fault._replace(again=again)
            station = self._by_cells[cells] = self._place(id_, label, here, end.axes.kind)
        self._seen[row] = station
        if type(here) is tuple:
            self._votes[row] = station, here
        return station

    def _known(self, id_: str, label: str) -> _Station | None:
        if not id_:
            return self._by_label.get(label)
        namesakes = self._by_id.get(loosely(id_), [])
        return min(namesakes, key=lambda station: station.label != label, default=None)

    def _place(self, id_: str, label: str, here: Position, kind: str) -> _Station:
        station = self._known(id_, label)
        if station and label and station.label not in ("", label):
            near = (
                s for s in self._by_id[loosely(id_)] if _metres(s.position, here, kind) <= SAME_PLACE_METRES
            )
            station = next(near, None)
        if station is None:
            self.all.append(station := _Station(id_, label, here))
            self._by_id.setdefault(loosely(id_), []).append(station)
        self._by_label.setdefault(label, station)
        return station

    def settle(self, kind: str, reading: Reading) -> None:
        """Put each station where most of its rows do, and tell what was odd."""
        self._tally()
        for station in self.all:
            station.settle(kind)

        def strays(station: _Station) -> bool:
            return any(_metres(station.position, here, kind) > FAR_METRES for here in station.rows)

        def names(stations: Iterable[_Station]) -> str:
            return some(brief(station.label or station.id) for station in stations)

        if shared := [
            f"{brief(s[0].id)} ({names(s)})" for id_, s in self._by_id.items() if id_ and len(s) > 1
        ]:
            reading.note(f"ids that stand for several places, which were kept apart: {some(shared)}")
        if moved := [station for station in self.all if len(station.rows) > 1]:
            far = names(filter(strays, moved))
            reading.note(
                f"{counted(len(moved), 'station')} with varying coordinates put where most rows agree"
                + (far and f"; some rows put these far away, so each may be two places: {far}")
            )


def read_located_trips(
    table: Table, found: dict[str | None, Axes], options: TripOptions, reading: Reading
) -> ImportedMetric:
    ends = _ends(table, found, options, reading)
    kind = ends[0].axes.kind
    if len(ends) == 2 and not ends[1].names and ends[0].names:  # The end may be blank in the first rows.
        ends[1].id, ends[1].label = (_twin(table, column) for column in (ends[0].id, ends[0].label))
    has_stations = all(end.names for end in ends)
    stations = _Stations(ends)

    def find(batch: Batch) -> list[list[Found]]:
        return stations.find(batch) if has_stations else [end.positions(batch) for end in ends]

    columns = [[*(end.names if has_stations else ()), *end.axes.columns] for end in ends]
    reading.note(
        f"read as trips between {'stations' if has_stations else 'their own coordinates, p1, p2, ...'}"
    )
    try:
        trips, skipped = read_trips(table, columns, find, options, reading)
    finally:
        stations.settle(kind, reading)
    sites = [Site(s.id or s.label, s.label or s.id, s.position) for s in stations.all]
    named, places = named_points(sites, kind, reading)
    names = dict[object, str](zip(stations.all, named.positions, strict=True))
    taken = {*named.positions, *(station.id for station in stations.all)}
    fresh = (name for number in count(1) if (name := f"p{number}") not in taken)
    used = dict.fromkeys(end for trip in trips for end in trip if type(end) is tuple)
    loose = dict(zip(used, fresh, strict=False))
    names |= loose.items()
    if has_stations and loose:
        reading.note(f"{counted(len(loose), 'point')} made of ends without a station: {some(loose.values())}")
        places.add([(name, name) for name in loose.values()])
    positions = {**named.positions, **{name: position for position, name in loose.items()}}
    every = {name: tuple(map(reading.rounded, position)) for name, position in positions.items()}
    requests = [Request(names[at], to and names[to]) for at, to in trips]
    return ImportedMetric(Points(every, kind), places if has_stations else None, requests, skipped)


def _twin(table: Table, column: int | None) -> int | None:
    """The same column of the other end."""
    own = None if column is None else table.titles[column]
    twins = (
        c for c, t in enumerate(table.titles) if own and t.rest == own.rest and t.side not in (None, own.side)
    )
    return next(twins, None)


def _ends(table: Table, found: dict[str | None, Axes], options: TripOptions, reading: Reading) -> list[_End]:
    pickup, dropoff = given_ends(table, options)
    sides: list[str | None] = [side for side in (START, END) if side in found] or [None]
    if pickup is not None and END in found and table.titles[pickup].side == END:
        sides.reverse()
    elif sides == [END]:
        raise DctaxiError("only the drop-offs have coordinates; name the pickups' with --coordinates")
    if dropoff is None and pickup is not None:
        dropoff = _twin(table, pickup)
    if options.dropoff and len(sides) == 1:
        raise DctaxiError("--dropoff: the drop-offs have no coordinates; name all four with --coordinates")
    ends = [
        _End(table, s, found[s], given, reading) for s, given in zip(sides, (pickup, dropoff), strict=False)
    ]
    if len({(end.axes.kind, len(end.axes.columns)) for end in ends if not end.axes.split}) > 1:
        raise DctaxiError("the two ends have coordinates of different kinds; choose with --coordinates")
    return ends
