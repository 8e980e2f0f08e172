"""Which columns of a table say where something is, and reading a position from them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import isfinite
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.metric import MAX_COORDINATE
from dctaxi.saved.readers.cells.times import is_epoch, is_moment
from dctaxi.saved.readers.cells.titles import END, START, Title
from dctaxi.saved.readers.cells.typed_values import is_shape
from dctaxi.saved.readers.cells.written_numbers import decimal_mark, degrees, is_number, written_number
from dctaxi.saved.readers.reading import Reading, is_blank
from dctaxi.saved.readers.tables.table import Row, Table

GEOGRAPHIC = "geographic"
_ENDINGS = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude")}
_NUMBER = r"([-+]?[0-9]{1,12}(?:\.[0-9]+)?(?:[eE][-+]?[0-9]{1,2})?)"
_WKT = re.compile(rf"(?i)(?:SRID=\d+;)?POINT ?Z? ?\( ?{_NUMBER} {_NUMBER}[-0-9. ]*\)")
_PAIR = re.compile(r"[(\[]? ?([-+]?[0-9]{1,3}\.[0-9]{3,})[,; ] ?([-+]?[0-9]{1,3}\.[0-9]{3,}) ?[)\]]?")
_ROUTE = re.compile(r"(?i)\[ ?\[ ?-?[0-9]|LINESTRING ?\(")
_STEP = re.compile(rf"{_NUMBER}(?:, ?| ){_NUMBER}")
_POSITION_WORD = re.compile("geo(m|metry|hash)?|h3|wk[bt]|latl(on|ng|ong)|gps|coord.*|pos|position|centroid")
_LIKE_A_POSITION = re.compile(r"\d\.\d{3,}\D{1,20}\d+\.\d{3}|\d°.*°|^(\\x)?0[01]0[0-9A-Fa-f]{39}")

Position = tuple[float, ...]


class Axes(NamedTuple):
    """Latitude and longitude, or x, y and perhaps z: a column for each, or all in one."""

    columns: tuple[int, ...]
    kind: str
    split: Callable[[str], Sequence[str]] | None = None

    def texts(self, cells: Sequence[str]) -> Sequence[str]:
        return self.split(cells[0]) if self.split else cells


def find_axes(table: Table, reading: Reading) -> dict[str | None, Axes]:
    """By the end of a trip that they belong to, or under None if the titles name no end."""
    if columns := [table.named(name, "--coordinates") for name in reading.coordinates]:
        if len(columns) not in (2, 4):
            raise DctaxiError("--coordinates takes LAT,LON, or four columns for a pickup and a drop-off")
        return _in_pairs(columns, reading.kind or GEOGRAPHIC)
    if not table.has_header:
        return _by_values(table, reading)
    found = {side: axes for side in (START, END, None) if (axes := _by_title(table, side, reading))}
    are_edges = any(t.has("parent", "u") or t.side for t in table.titles if t.rest <= {"parent", "u"})
    if not found and not are_edges and len(routes := table.holding(_ROUTE.match)) == 1:
        reading.note(f"the two ends of each {table.told(*routes)} were read as a trip, with longitude first")
        ends = ((START, 0), (END, -1))
        return {side: Axes((routes[0],), GEOGRAPHIC, partial(_route_end, step)) for side, step in ends}
    if END in found and START not in found and None in found:
        found[START] = found.pop(None)
    lone = [column for column in table.titled("lat", "lon") if table.titles[column].side == END]
    if START in found and END not in found and lone:
        raise DctaxiError(
            f"{table.told(lone[0])} lacks its other coordinate; name the columns with --coordinates"
        )
    if set(found) == {END} and not any(title.side == START for title in table.titles):
        return {None: found[END]}
    return found


def is_position(text: str) -> bool:
    return bool(_WKT.fullmatch(text) or _PAIR.fullmatch(text))


def unread_positions(table: Table) -> list[int]:
    """The columns that seem to say where something is, in a table where `find_axes` found nothing."""

    def seems(column: int, title: Title) -> bool:
        is_titled = title.has("lat", "lon", "x", "y") or any(map(_POSITION_WORD.fullmatch, title.words))
        if table.undecoded(column):
            return is_titled or title.has("place")
        if is_titled and not title.has("id", "name") and table.mostly(column, re.compile(r"\d\D").search):
            return True
        return table.mostly(column, lambda text: is_shape(text) or _LIKE_A_POSITION.search(text[:200]))

    return [column for column, title in enumerate(table.titles[:200]) if seems(column, title)]


def skip_parameters(table: Table, reading: Reading) -> None:
    """Benchmarks begin with whole numbers, in lines of another width or with a count of the points."""
    rows = [row for row in table.head if row.line >= table.first.line]
    later = rows[len(rows) // 2 :]

    def holds_parameters(row: Row) -> bool:
        if 2 * sum(map(str.isdecimal, row.cells)) <= len(row.cells) or not all(map(is_number, row.cells)):
            return False
        if all(len(row.cells) != len(other.cells) for other in later):
            return True
        is_odd = row is rows[0] and all(map(str.isdecimal, row.cells)) and "." in "".join(rows[1].cells)
        return is_odd and str(sum(1 for _ in table.rows()) - 1) in row.cells

    if not table.has_header and len(rows) > 2 and holds_parameters(rows[0]):
        table.drop_header(next(row for row in rows if not holds_parameters(row)))
        reading.note(f"the numbers above line {table.first.line} were taken for parameters, not for a point")


def _in_pairs(columns: Sequence[int], kind: str) -> dict[str | None, Axes]:
    if len(columns) == 2:
        return {None: Axes(tuple(columns), kind)}
    return {START: Axes(tuple(columns[:2]), kind), END: Axes(tuple(columns[2:]), kind)}


def _by_title(table: Table, side: str | None, reading: Reading) -> Axes | None:
    titles, kind = table.titles, reading.kind
    own = [column for column, title in enumerate(titles) if title.side == side]

    def axis(meaning: str) -> int | None:
        named = [
            column
            for column in own
            if (titles[column].has(meaning) and not titles[column].has("id", "name", "time"))
            or table.keys[column].endswith(_ENDINGS.get(meaning, ()))
        ]
        # A bare title is believed, so that a bad value under it is reported as such.
        bare = [c for c in named if titles[c].rest == {meaning}]
        likely = bare or [column for column in named if table.mostly(column, is_number)]
        if len(likely) > 1:
            choices = some(table.told(column) for column in likely)
            raise DctaxiError(f"{choices} could each be {meaning}; name the columns with --coordinates")
        return likely[0] if likely else None

    if (lat := axis("lat")) is not None and (lon := axis("lon")) is not None and lat != lon:
        return Axes((lat, lon), kind or GEOGRAPHIC)
    if (x := axis("x")) is not None and (y := axis("y")) is not None and x != y:
        if kind == GEOGRAPHIC or (kind is None and _are_degrees(table, y, x, reading)):
            return Axes((y, x), GEOGRAPHIC)
        return Axes((x, y) if (z := axis("z")) is None else (x, y, z), kind or "euclidean")
    for column in own:
        if table.mostly(column, _WKT.fullmatch):
            points = [found for text in table.values(column) if (found := _WKT.fullmatch(text))]
            on_globe = all(abs(float(p[1])) <= 180 and abs(float(p[2])) <= 90 for p in points)
            form = kind or (GEOGRAPHIC if on_globe else "euclidean")
            return Axes((column,), form, partial(_groups, _WKT, -1 if form == GEOGRAPHIC else 1))
        if table.mostly(column, _PAIR.fullmatch):
            words = " ".join(titles[column].words)
            is_geojson = words.endswith("coordinates") and table.values(column)[0].startswith("[")
            lon_first = re.search(r"(lon|lng).* lat", words) or (is_geojson and "lat" not in words)
            order = "longitude and latitude" if lon_first else "latitude and longitude"
            reading.note(f"{table.told(column)} was read as {order}")
            return Axes((column,), kind or GEOGRAPHIC, partial(_groups, _PAIR, -1 if lon_first else 1))
    return None


def _groups(pattern: re.Pattern[str], direction: int, text: str) -> Sequence[str]:
    found = pattern.fullmatch(text.strip())
    return found.groups()[::direction] if found else (text, "")


def _route_end(step: int, text: str) -> Sequence[str]:
    steps = _STEP.findall(text[:200] if step == 0 else text[-200:])
    return steps[step][::-1] if steps else (text.strip("[] "), "")


def _floats(table: Table, column: int) -> list[float]:
    found = []
    for text in table.values(column):
        with suppress(ValueError):
            found.append(degrees(text))
    return [number for number in found if number]


def _is_fine(table: Table, column: int, decimals: int) -> bool:
    return table.mostly(column, lambda text: re.fullmatch(rf"[-+−]?[0-9]+[.,][0-9]{{{decimals},}}", text))


def _are_degrees(table: Table, lat: int, lon: int, reading: Reading) -> bool:
    """A city is a small patch far from (0, 0), given to many decimals."""
    lats, lons = _floats(table, lat), _floats(table, lon)
    if not (lats and lons and max(map(abs, lats)) <= 90 and max(map(abs, lons)) <= 180):
        return False
    span = max(max(lats) - min(lats), max(lons) - min(lons))
    away = max(min(map(abs, lats)), min(map(abs, lons)))
    titles = f"{table.told(lon)} and {table.told(lat)}"
    if span < 2 and away > 5 and _is_fine(table, lat, 3) and _is_fine(table, lon, 3):
        reading.note(
            f"{titles} were read as degrees of longitude and latitude; --metric euclidean says otherwise"
        )
        return True
    if away > 1 and _is_fine(table, lat, 2) and _is_fine(table, lon, 2):
        reading.note(f"{titles} were measured in the plane; if they are degrees, give --metric geographic")
    return False


def _by_values(table: Table, reading: Reading) -> dict[str | None, Axes]:
    """With no titles to go by, coordinates are two or four neighbouring columns of decimals."""
    decimals = [c for c in range(len(table.keys)) if _is_fine(table, c, 1) and not table.mostly(c, is_epoch)]
    fine = [column for column in decimals if _is_fine(table, column, 3)]
    columns = fine if len(fine) > 1 else decimals
    if len(columns) not in (2, 4) or any(
        b != a + 1 for a, b in zip(columns[::2], columns[1::2], strict=True)
    ):
        return {}
    ones, others = (_floats(table, column) or [0] for column in columns[:2])
    if columns == [0, 1] != fine and 2 * len({*ones} & {*others}) >= len({*ones}):
        return {}  # Edges between vertices such as 1.1 and 1.2.
    first, second = max(map(abs, ones)), max(map(abs, others))
    kind = reading.kind
    if kind is None and (columns != fine or min(first, second) > 90 or not 1 < max(first, second) <= 180):
        kind = "euclidean"
    if kind is None and not table.holding(is_moment) and max(ones) - min(ones) >= 2:
        raise DctaxiError(
            f"with no header, columns {table.told(*columns[:2])} could be degrees or x and y; "
            "give --metric geographic or --metric euclidean"
        )
    if kind in (None, GEOGRAPHIC) and first > 90:
        columns = [columns[place ^ 1] for place in range(len(columns))]
    meaning = "latitude and longitude" if kind in (None, GEOGRAPHIC) else "x and y"
    reading.note(
        f"columns {table.told(*columns[:2])} were read as {meaning}; --coordinates and --metric say otherwise"
    )
    return _in_pairs(columns, kind or GEOGRAPHIC)


def position_reader(table: Table, axes: Axes, reading: Reading) -> Callable[[Sequence[str]], Position | None]:
    """From the cells under the axes. None for no position; raises ValueError for one that cannot be read."""
    sample = [(row.line, row.cell(c)) for row in table.sample for c in axes.columns if not axes.split]
    on_globe, split = axes.kind == GEOGRAPHIC, axes.split
    mark = "." if on_globe else decimal_mark(sample, table.delimiter, reading)

    def slowly(text: str) -> float | None:
        if is_blank(text.strip()):
            return None
        if on_globe:
            return degrees(text)
        if (number := written_number(text.strip(), mark)) is None or abs(number) > MAX_COORDINATE:
            raise ValueError
        return float(number)

    def in_the_plane(cells: Sequence[str]) -> Position | None:
        found = [slowly(text) for text in axes.texts(cells)]
        position = tuple(number for number in found if number is not None and isfinite(number))
        if 0 < len(position) < len(found):
            raise ValueError
        return position or None

    def on_the_globe(cells: Sequence[str]) -> Position | None:
        north, east = split(cells[0]) if split else cells
        try:
            lat, lon = float(north), float(east)
        except ValueError:
            lat, lon = in_the_plane(cells) or (0, 0)
        if -90 <= lat <= 90 and -360 <= lon <= 360:
            return (lat, lon) if lat or lon else None  # Exports write 0, 0 for a place that they do not know.
        if is_blank(north) and is_blank(east):
            return None
        raise ValueError

    return on_the_globe if on_globe else in_the_plane
