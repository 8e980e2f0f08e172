"""The values of JSON, Parquet and workbooks, written as the cells of a CSV file would hold them."""

import json
import struct
from datetime import timedelta
from math import isnan

from dctaxi.saved.readers.reading import UNDECODED

SHAPE = "GEOMETRY that is no point"


def cell_text(value: object) -> str:
    if isinstance(value, bytes):
        return _from_bytes(value)
    if isinstance(value, timedelta) and value.days >= 0:  # A time of day that may run past midnight.
        return f"{value // timedelta(hours=1)}:{str(value).partition(':')[2]}"
    if isinstance(value, dict) and "coordinates" in value and "type" in value:  # GeoJSON.
        if value["type"] != "Point" or not isinstance(value["coordinates"], list):
            return SHAPE
        return "POINT ({} {})".format(*value["coordinates"]) if len(value["coordinates"]) > 1 else ""
    if isinstance(value, list) and value and isinstance(value[0], dict) and "language" in value[0]:
        return str(value[0].get("text", ""))  # GBFS gives a name in several languages.
    if isinstance(value, list | dict):
        return json.dumps(value, default=str, ensure_ascii=False)[:100_000]
    return "" if value is None else str(value)


def _from_bytes(data: bytes) -> str:
    """Text, or a geometry in WKB: its byte order, its kind, perhaps a reference system, and x and y."""
    if len(data) >= 21 and data[0] < 2:
        order = "<" if data[0] else ">"
        (kind,) = struct.unpack_from(f"{order}I", data, 1)
        start = 9 if kind & 0x20000000 else 5
        if (kind & 0xFFFFFFF) % 1000 == 1 and len(data) >= start + 16:
            x, y = struct.unpack_from(f"{order}2d", data, start)
            return "" if isnan(x) else f"POINT ({x} {y})"
        if 1 < (kind & 0xFFFFFFF) % 1000 < 18:
            return SHAPE
    try:
        return data.decode()
    except UnicodeError:
        return data.hex() if len(data) == 16 else f"{UNDECODED}binary data; save the column as text"  # UUIDs.


def is_area(text: str) -> bool:
    """Or any other shape but a point."""
    return text == SHAPE or text.upper().startswith(("POLYGON", "MULTIPOLYGON", "LINESTRING", "MULTILINE"))


def is_shape(text: str) -> bool:
    return is_area(text) or text.upper().startswith(("POINT (", "POINT("))
