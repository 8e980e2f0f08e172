"""A list of JSON objects as a table: a row for each, numbered from 1, and a column for each key."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.readers.cells.typed_values import cell_text
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.table import MAX_COLUMNS, Record, Table

_WRAPPERS = ("properties", "attributes", "fields", "tags")
"""GeoJSON and its like keep a record's own columns under one of these."""


class JsonTable(Table):
    def __init__(self, data: Any, source: Source, reading: Reading) -> None:
        self._records = [dict(_cells(record)) for record in _chosen(data, source, reading)]
        self._keys = list({name: None for record in self._records for name in record})
        check_count(len(self._keys), MAX_COLUMNS, "columns")
        if not self._keys:
            raise DctaxiError("the records are empty")
        super().__init__(lambda _: True)

    def records(self) -> Iterator[Record]:
        rows = ([record.get(name, "") for name in self._keys] for record in self._records)
        return enumerate(chain([self._keys], rows))


def _lists(data: Any, path: str = "") -> Iterator[tuple[str, list[Any]]]:
    """Each list of objects that stands in no other list, by its keys: data.stations."""
    if isinstance(data, list) and any(isinstance(item, dict) for item in data):
        yield path, data
    elif isinstance(data, dict):
        for name, value in data.items():
            yield from _lists(value, f"{path}.{name}" if path else name)


def _chosen(data: Any, source: Source, reading: Reading) -> list[Any]:
    lists = dict(_lists(data))
    if not lists:
        raise DctaxiError(
            'this JSON holds no list of records, such as [{"from": …, "to": …}, …], which pandas writes with '
            'orient="records"; nor "nodes" with "edges" or "links"; nor nested "children"'
        )
    longest = max(lists, key=lambda path: len(lists[path]))
    path = source.inner or ("features" if "features" in lists else longest)
    if path not in lists or (len(lists) > 1 and path not in (source.inner, "features")):
        names = some(map(brief, lists))
        raise DctaxiError(f"this JSON has the lists {names}; name one, as in {source.name}/{longest}")
    if path:
        reading.note(f"the records under {brief(path)} were read as a table")
    for number, record in enumerate(lists[path], 1):
        if not isinstance(record, dict):
            raise DctaxiError(f"record {number} is {brief(record)}, not an object like the others")
        for name, below in _lists(record):
            own = record.keys() - {name}
            if own and any(isinstance(item, dict) and own <= item.keys() for item in below):
                raise DctaxiError(f'records are nested under {brief(name)}; in a tree, call that "children"')
    return lists[path]


def _cells(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """An object within a record is a column for each of its keys: location.lat."""
    for name, value in record.items():
        if isinstance(value, dict) and not {"type", "coordinates"} <= value.keys():
            yield from _cells(value, prefix if name in _WRAPPERS else f"{prefix}{name}.")
        elif value is not None and (name, value) != ("type", "Feature"):
            yield prefix + name, cell_text(value)
