"""Millions of small tuples, kept in memory at a fraction of their size. Never used on a user's file."""

import marshal
import zlib
from typing import Any


def pack(rows: list[Any]) -> bytes:
    return zlib.compress(marshal.dumps(rows, 2), 1)


def unpack(packed: bytes) -> list[Any]:
    rows: list[Any] = marshal.loads(zlib.decompress(packed))
    return rows
