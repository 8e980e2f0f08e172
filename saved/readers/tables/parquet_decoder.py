"""A program: Parquet on standard input, and on standard output its titles and then batches of text columns.

It runs apart because, on a damaged file, the library prints its own panics and may abort the process.
Its arguments are the rows in a batch and the columns' numbers, or none for all.
"""

import marshal
import sys
from contextlib import suppress

from arro3.core import DataType, RecordBatch
from arro3.io import read_parquet


def _texts(batch: RecordBatch, column: int) -> list[str]:
    with suppress(Exception):  # Records within a cell have no text, and are no place or time.
        return [text or "" for text in batch.column(column).cast(DataType.string()).to_pylist()]
    return [""] * batch.num_rows


def _send(message: list[list[str]]) -> None:
    data = marshal.dumps(message)
    sys.stdout.buffer.write(len(data).to_bytes(8) + data)


def main(rows: int, *columns: int) -> None:
    reader = read_parquet(sys.stdin.buffer, batch_size=rows)
    _send([[title] for title in reader.schema.names])
    for batch in reader:
        _send([_texts(batch, column) for column in columns or range(batch.num_columns)])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
