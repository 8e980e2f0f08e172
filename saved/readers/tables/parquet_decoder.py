"""A program: Parquet on standard input, and on standard output its titles and then batches of columns.

It runs apart because, on a damaged file, the library prints its own panics and may abort the process.
Its arguments are the rows in a batch and the columns' numbers, or none for all.
"""

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from arro3.core import DataType, struct_field
from arro3.io import read_parquet

_NOT_CAST = [DataType.is_nested, DataType.is_duration, DataType.is_binary, DataType.is_large_binary]
_NOT_CAST += [DataType.is_binary_view, DataType.is_fixed_size_binary]


def _leaves(name: str, kind: DataType, path: list[int]) -> Iterator[tuple[str, list[int]]]:
    """A column of records is a column for each of their fields: location.lat."""
    if not DataType.is_struct(kind):
        yield name, path
        return
    for place, field in enumerate(kind.fields):
        yield from _leaves(f"{name}.{field.name}", field.type, [*path, place])


def _cells(array: Any) -> list[Any]:
    """As text, or as Python's values where Arrow's text is of no use; ... for what cannot be decoded."""
    kind = array.type.value_type if DataType.is_dictionary(array.type) else array.type
    with suppress(Exception):  # The library has no error class of its own.
        if any(test(kind) for test in _NOT_CAST):
            return list(array.to_pylist())
        return [text or "" for text in array.cast(DataType.string()).to_pylist()]
    if (half := len(array) // 2) == 0:  # One bad value must not spoil the others.
        return [...]
    return _cells(array.slice(0, half)) + _cells(array.slice(half, len(array) - half))


def _send(message: list[list[Any]]) -> None:
    data = pickle.dumps(message)
    sys.stdout.buffer.write(len(data).to_bytes(8) + data)


def main(rows: int, *columns: int) -> None:
    reader = read_parquet(sys.stdin.buffer, batch_size=rows)
    columns_and_types = enumerate(zip(reader.schema.names, reader.schema.types, strict=True))
    leaves = [leaf for place, (name, kind) in columns_and_types for leaf in _leaves(name, kind, [place])]
    _send([[title] for title, _ in leaves])
    paths = [leaves[column][1] for column in columns or range(len(leaves))]
    for batch in reader:
        tops = ((batch.column(top), rest) for top, *rest in paths)
        _send([_cells(struct_field(top, rest) if rest else top) for top, rest in tops])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
