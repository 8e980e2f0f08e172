"""Trips from a table of any size, earliest first: a pickup, perhaps a drop-off, perhaps a time."""

import re
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from operator import is_, itemgetter
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_REQUESTS, check_count
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import counted
from dctaxi.saved.readers.cells.times import Times
from dctaxi.saved.readers.columns.trip_columns import place_columns, settle_header, time_columns
from dctaxi.saved.readers.reading import UNDECODED, Places, Reading, Skipped, TripOptions, is_blank, loosely
from dctaxi.saved.readers.tables.table import Batch, Table
from dctaxi.saved.readers.tables.text_tables import TextTable

UNPLACED = "is a station without a position"
MOST_WAITING = 100_000
_TRIP_ID = re.compile("(trip|ride|rental|journey)(id|number|no)|id")


class Fault(NamedTuple):
    """Why a cell names no place."""

    cause: str
    text: str
    again: Callable[[], Hashable] | None = None
    """A second look, if later rows may yet tell where the place is."""


Found = Hashable
"""A place, a Fault, or None for a blank."""

Finder = Callable[[Batch], list[list[Found]]]
"""The places of a batch's pickups and, if the table has them, of its drop-offs."""

_Trip = tuple[Any, Any, int, Found, Found, str]
"""Its time with the month first and with the day first, its line, its pickup, its drop-off and its id."""
_MONTH_FIRST, _DAY_FIRST, _LINE, _ENDS = itemgetter(0), itemgetter(1), itemgetter(2), itemgetter(3, 4)


def read_requests(
    table: object, places: Places, options: TripOptions, reading: Reading
) -> tuple[list[Request], dict[str, int]]:
    """From a table that names its places."""
    if not isinstance(table, Table):
        raise DctaxiError("this file holds a graph or a metric; --requests takes a table of trips")
    if isinstance(table, TextTable) and table.delimiter == " ":
        spaced = [" ".join(row.cells) for row in table.head if len(row.cells) > 1]
        if 2 * sum(places.find(text) is not None for text in spaced) >= len(spaced):
            table = table.as_one_column()
    settle_header(table, reading, places)
    table.note_unread(reading)
    pickup, dropoff, known = place_columns(table, places, options)
    for heading in (heading for heading, other in places.by_column.items() if other is known):
        reading.note(f"the trips' places were found by their {brief(heading)}")

    @lru_cache(maxsize=500_000)
    def place(cell: str) -> Found:
        text = " ".join(cell.split())
        if (vertex := known.find(text)) is not None or is_blank(text):
            if vertex and vertex != text and vertex.casefold() == text.casefold():
                reading.note("places were matched whatever their upper or lower case")
            return vertex
        if text.startswith(UNDECODED):
            return Fault("cannot be decoded", text)
        if loosely(text) in places.unplaced:
            return Fault(UNPLACED, text)
        return Fault(
            "stands for several places" if known.is_ambiguous(text) else "is not a known place", text
        )

    ends = [pickup] if dropoff is None else [pickup, dropoff]

    def find(batch: Batch) -> list[list[Found]]:
        return [list(map(place, batch.columns[end])) for end in ends]

    trips, skipped = read_trips(table, [[end] for end in ends], find, options, reading)
    return [Request(at, to) for at, to in trips], skipped


def read_trips(
    table: Table, ends: list[list[int]], find: Finder, options: TripOptions, reading: Reading
) -> tuple[list[tuple[Any, Any]], dict[str, int]]:
    """The trips' ends in order of time, and the skipped rows. `ends` has the columns of one end or of two."""
    pickup, dropoff, *_ = *ends, []
    time = time_columns(table, options.time, [*pickup, *dropoff])
    reading.note(
        f"columns: pickup {table.told(*pickup)}, drop-off {table.told(*dropoff)}, "
        f"time {table.told(*time)}; --pickup, --dropoff and --time choose others"
    )
    times = Times([[(row.line, row.cell(c)) for row in table.sample] for c in time], table.delimiter, reading)
    kept, rows = _Earliest(options.limit), 0
    ids = [c for c, title in enumerate(table.keys) if _TRIP_ID.fullmatch(title)][:1]
    for batch in table.batches(sorted({*pickup, *dropoff, *time, *ids})):
        reading.progress("reading trips", rows := rows + len(batch.lines), 0)
        for line in batch.overfull:
            kept.skipped.add("there are more cells than columns", line)
        parts = [batch.columns[column] for column in time]
        month_first, day_first = times.keys(batch.lines, parts) if time else (batch.lines, batch.lines)
        if None in month_first:
            unread = (place for place, found in enumerate(month_first) if found is None)
            kept.unread |= {batch.lines[p]: [part[p].strip() for part in parts] for p in unread}
        own_ids = batch.columns[ids[0]] if ids else [""] * len(batch.lines)
        starts, stops, *_ = *find(batch), [None] * len(batch.lines)
        kept.add(zip(month_first, day_first, batch.lines, starts, stops, own_ids, strict=True))
    for line in sorted(table.commented):
        kept.skipped.add("it is a comment, for its #", line)
    kept.settle()
    order = times.day_first()
    earliest = kept.first(bool(order))
    if order is None and earliest != kept.first(True):
        raise times.ambiguity()
    kept.report(bool(dropoff), reading)
    if table.short:
        reading.note(f"fewer cells than columns, so perhaps cut short: line {some(sorted(table.short))}")
    if time or ids:
        _note_repeats(earliest, bool(time), reading)
    return list(map(_ENDS, earliest)), kept.skipped.counts


def _note_repeats(trips: list[_Trip], timed: bool, reading: Reading) -> None:
    """As when an archive holds a month whole and in parts. Two riders may do the same, so all are kept."""
    first: dict[Hashable, int] = {}
    repeats = []
    for time, _, line, *rest in trips:
        if (earlier := first.setdefault((time if timed else None, *rest), line)) != line:
            repeats.append(f"line {line} repeats line {earlier}")
    if repeats:
        reading.note(f"{counted(len(repeats), 'repeated trip')} kept: {some(repeats, 3)}")


class _Earliest:
    """Keeps the trips that may yet be among the earliest, and counts the others."""

    def __init__(self, limit: int | None) -> None:
        self._limit = limit
        self._trips: list[_Trip] = []
        self._waiting: list[_Trip] = []
        self._latest: tuple[Any, Any] | None = None
        """No trip after these times is needed, with the month first and with the day first."""
        self._usable = self._simple = 0
        self.skipped = Skipped()
        self.unread: dict[int, list[str]] = {}
        """By line, the parts of the times that cannot be read."""

    def add(self, trips: Iterable[_Trip]) -> None:
        latest, usable, simple = self._latest, 0, 0
        for trip in trips:
            month_first, day_first, _, at, to, _ = trip
            if at is None or month_first is None or type(at) is Fault or type(to) is Fault:
                self._reject(trip)
                continue
            usable += 1
            simple += to is None
            if latest is None or month_first <= latest[0] or day_first <= latest[1]:
                self._trips.append(trip)
        self._usable += usable
        self._simple += simple
        if self._limit is None or self._limit > MAX_REQUESTS:
            check_count(self._usable, MAX_REQUESTS, "trips or more", "take the first ones with --limit")
        elif len(self._trips) > 2 * self._limit:
            by_month = self.first(False)
            alike = all(map(is_, map(_MONTH_FIRST, self._trips), map(_DAY_FIRST, self._trips)))
            by_day = by_month if alike else self.first(True)
            self._trips = by_month if alike else list({*by_month, *by_day})
            self._latest = (_MONTH_FIRST(by_month[-1]), _DAY_FIRST(by_day[-1])) if by_month else None
        if len(self._waiting) > MOST_WAITING:
            self.settle()

    def settle(self) -> None:
        """Look again for the places that were not known when their rows were read."""

        def again(found: Found) -> Found:
            if isinstance(found, Fault) and found.again:
                return found.again() or found._replace(again=None)
            return found

        waiting, self._waiting = self._waiting, []
        self.add((month, day, line, again(at), again(to), id_) for month, day, line, at, to, id_ in waiting)

    def first(self, day_first: bool) -> list[_Trip]:
        self._trips.sort(key=_LINE)  # Equal times keep the file's order.
        return sorted(self._trips, key=_DAY_FIRST if day_first else _MONTH_FIRST)[: self._limit]

    def _reject(self, trip: _Trip) -> None:
        _, _, line, at, to, _ = trip
        if any(isinstance(found, Fault) and found.again for found in (at, to)):
            return self._waiting.append(trip)
        time = self.unread.pop(line, [])
        for role, found in (("pickup", at), ("drop-off", to)):
            if isinstance(found, Fault):
                return self.skipped.add(f"the {role} {found.cause}", line, found.text)
        if at is None:
            return self.skipped.add("there is no pickup", line)
        if all(map(is_blank, time)):
            return self.skipped.add("there is no time", line)
        text = " ".join(time).strip()
        if any(map(is_blank, time)):
            return self.skipped.add("the date or the time of day is missing", line, text)
        return self.skipped.add("the time cannot be read", line, text)

    def report(self, has_dropoffs: bool, reading: Reading) -> None:
        self.skipped.report(self._usable, reading)
        if has_dropoffs and self._simple:
            reading.note(f"{counted(self._simple, 'row')} without a drop-off read as simple requests")
        if self._limit is not None and self._usable > self._limit:
            reading.note(f"--limit keeps the first {self._limit:,} of {self._usable:,} usable trips")
