"""Which columns of a table hold a trip's pickup, drop-off and time. Titles suggest, and values decide."""

import re
from collections.abc import Collection

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.saved.readers.cells.times import is_clock, is_date, is_epoch, is_time
from dctaxi.saved.readers.cells.titles import END, START, Title, key
from dctaxi.saved.readers.cells.written_numbers import is_number
from dctaxi.saved.readers.reading import Places, Reading, TripOptions, loosely
from dctaxi.saved.readers.tables.table import Row, Table

_PLACE_WORDS = ("place", "station", "stop", "area")
_NOT_THE_RIDER = ("vehicle", "driver", "taxi", "car", "home", "base", "current", "previous")


def time_columns(table: Table, given: str | None, taken: Collection[int | None]) -> list[int]:
    """One column, or several that hold its parts, from the largest."""
    if given:
        names = [given] if key(given) in table.keys else given.split("+")
        return [table.named(name, "--time") for name in names]
    titles = table.titles
    free = [
        column
        for column, title in enumerate(titles)
        if column not in taken and title.side != END and not title.has("stale")
        if table.values(column) or table.undecoded(column)
    ]

    def part(name: str) -> list[int]:
        return [c for c in free if titles[c].words[-1:] == (name,) and titles[c].rest <= {"measure"}][:1]

    dated = [column for column in free if table.mostly(column, is_time)]
    named = [column for column in free if _names_a_time(table, column)]
    ranked = sorted(
        {*dated, *named}, key=lambda c: (titles[c].side != START, c not in named, c not in dated, c)
    )
    hours = part("hour") and part("hour") + part("minute")
    days = [column for column in ranked if _holds_days(table, column)]
    clocks = [
        column
        for column in ranked
        if column not in days and (table.mostly(column, is_clock) or column not in dated)
    ]
    if ranked and ranked[0] not in (*days, *clocks):
        return ranked[:1]
    day = days[:1]
    if not day and part("month") and part("day"):
        day = part("year") + part("month") + part("day")
    return day + (clocks[:1] or (hours if day else []))


def _names_a_time(table: Table, column: int) -> bool:
    title = table.titles[column]
    if table.mostly(column, is_epoch):
        return (
            title.has("time", "date", "created")
            or title.words[-1:] == ("at",)
            or not (title.rest and table.has_header)
        )
    is_duration = (
        title.side is None and title.has("measure", "trip", "ride") and not table.mostly(column, is_time)
    )
    is_a_moment = title.side == START and (title.words[-1] == "at" or title.words == ("departure",))
    if title.side == START and not title.rest:
        is_a_moment |= table.mostly(column, lambda text: re.fullmatch(r"[0-9]+\.[0-9]*[1-9][0-9]*", text))
    is_a_moment |= title.side == START and title.words[-1] in ("sec", "seconds", "ms")
    holds_digits = any(re.search(r"\d", text) for text in table.values(column))
    holds_digits |= table.undecoded(column) is not None
    return ((title.has("time", "date") and not is_duration) or is_a_moment) and holds_digits


def _holds_days(table: Table, column: int) -> bool:
    """And no times of day."""
    if table.mostly(column, is_date):
        return not any(
            re.search("[1-9].?:|:.?[1-9]", text.replace("12:00:00 AM", "")) for text in table.values(column)
        )
    return table.titles[column].has("date") and not table.titles[column].has("time")


def holds_data(row: Row, places: Places | None = None) -> bool:
    """As opposed to titles."""
    return any(
        is_number(cell)
        or is_time(cell)
        or (places is not None and places.find(cell) and not Title(cell).is_plain)
        for cell in row.cells
    )


def settle_header(table: Table, reading: Reading, places: Places | None = None) -> None:
    """A first row that is like the rows below it is data."""
    cells = [cell for cell in table.first.cells if cell]
    titled = sum(Title(cell).is_plain and not (places and places.find(cell)) for cell in cells)
    worded = sum(not holds_data(Row(0, [cell]), places) for cell in cells)
    if holds_data(table.first, places) and (
        not titled or any(map(is_time, cells)) or 2 * worded < len(cells)
    ):
        above = (row for row in table.head if row.line < table.first.line and holds_data(row, places))
        table.drop_header(next(above, table.first))
        reading.note(f"line {table.first.line} is not a header, so the columns go by their numbers")


def could_be_places(table: Table, column: int) -> bool:
    title = table.titles[column]
    is_other = title.has("lat", "lon", "x", "y", "time", "date", "measure") and not title.has("id", "name")
    return not is_other and not table.mostly(column, is_time)


def given_ends(table: Table, options: TripOptions) -> list[int | None]:
    named = (options.pickup, "--pickup"), (options.dropoff, "--dropoff")
    return [table.named(name, option) if name else None for name, option in named]


def place_columns(table: Table, places: Places, options: TripOptions) -> tuple[int, int | None, Places]:
    """The pickup, the drop-off, and the places as that table calls them."""
    given = given_ends(table, options)
    time = table.keys.index(key(options.time)) if options.time and key(options.time) in table.keys else None
    free = [c for c in range(len(table.keys)) if c not in (*given, time) and could_be_places(table, c)]
    readings = []
    for heading, known in {"": places, **places.by_column}.items():
        matcher = _Matcher(table, known, free)
        pickup = matcher.pickup() if given[0] is None else given[0]
        if pickup is not None:
            # Ids of two kinds often overlap, so the usual column needs to be clearly beaten.
            shared = (set(Title(heading).words) & set(table.titles[pickup].words)) - {"id", "name"}
            weight = 1.25 if shared else 1.0 if heading else 1.2
            readings.append((matcher.share(pickup) * weight, pickup, matcher))
    if not readings:
        raise DctaxiError(f"no pickup column among {table.columns()}; {_cure(table)}")
    _, pickup, matcher = max(readings, key=lambda reading: reading[0])
    return pickup, matcher.dropoff(pickup) if given[1] is None else given[1], matcher.places


def _cure(table: Table) -> str:
    if table.titled("lat"):
        return "give trips with coordinates to `dctaxi embed` itself, or name a column with --pickup"
    return "name it with --pickup, or add a header such as from,to,time"


class _Matcher:
    """Holds a table's columns against one set of places."""

    def __init__(self, table: Table, places: Places, free: list[int]) -> None:
        self._table, self._titles, self.places, self._free = table, table.titles, places, free

    def share(self, column: int) -> float:
        """Of the first rows, those in which the column names a place."""
        found = list(map(self.places.find, self._table.values(column)))
        hits = sum(0.3 if place in self.places.coarse else 1 for place in found if place is not None)
        return hits / max(len(self._table.sample), 1)

    def _best(self, columns: list[int], like: Title | None = None) -> int | None:
        def rank(column: int) -> tuple[float, bool, bool]:
            title = self._titles[column]
            return self.share(column), like is not None and title.rest == like.rest, title.has("id")

        best = max(columns, key=rank, default=None)
        return None if best is None else self._table.named(self._table.first.cells[best], "header")

    def _evident(self) -> list[int]:
        """Columns that hold places whatever their titles. Under a header, small numbers prove nothing."""
        table = self._table
        likely = [column for column in self._free if table.mostly(column, self.places.find)]
        named = [column for column in likely if not table.mostly(column, is_number)]
        return named if named or table.has_header else likely

    def pickup(self) -> int | None:
        sided = self._best([c for c in self._free if self._titles[c].side == START])
        if sided is not None and self.share(sided):
            return sided
        plain = [c for c in self._free if self._titles[c].side is None]
        placed = self._best([c for c in plain if self._titles[c].has(*_PLACE_WORDS)])
        evident = [column for column in self._evident() if column in plain]
        if len(evident) > 2 and placed is None:
            raise DctaxiError(
                f"{self._table.told(*evident)} all hold places; choose with --pickup and --dropoff"
            )
        if placed is not None and self.share(placed):
            return placed
        return next((column for column in (*evident, sided, placed) if column is not None), None)

    def dropoff(self, pickup: int) -> int | None:
        table, title = self._table, self._titles[pickup]
        free = [column for column in self._free if column != pickup]
        sided = [c for c in free if self._titles[c].side == (START if title.side == END else END)]
        twins = [c for c in sided if self._titles[c].rest == title.rest]
        if (twin := self._best(twins)) is not None and self.share(twin):
            return twin
        best = self._best(sided, title)
        if best is not None and (self.share(best) or twins or table.undecoded(best)):
            return best
        # With no telling title, a drop-off draws on the same places as the pickup, but is no copy of it.
        evident, starts = self._evident(), set(map(loosely, table.values(pickup)))

        def is_partner(column: int) -> bool:
            ends = set(map(loosely, table.values(column)))
            alike = not title.is_plain and len(ends) > 2 and 2 * len(starts & ends) > len(starts | ends)
            akin = self.share(column) > 0.5 and title.rest & self._titles[column].rest - {"id"}
            find = self.places.find
            moves = any(find(row.cell(column)) not in (None, find(row.cell(pickup))) for row in table.sample)
            return moves and bool(column in evident or alike or akin)

        plain = [c for c in free if self._titles[c].side is None and not self._titles[c].has(*_NOT_THE_RIDER)]
        partners = list(filter(is_partner, plain))
        if len(partners) > 1:
            choices = " or ".join(brief(table.first.cells[column]) for column in partners)
            raise DctaxiError(f"the drop-off could be {choices}; name it with --dropoff")
        return partners[0] if partners else None
