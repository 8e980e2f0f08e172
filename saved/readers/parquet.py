"""Parquet tables. Their rows are numbered as a CSV's would be, with the header on line 1."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress

from arro3.core import DataType, RecordBatch
from arro3.io import read_parquet

from dctaxi.engine.errors import DctaxiError
from dctaxi.saved.disk.packed import Source, copied
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.table import BATCH_ROWS, Batch, Row, Table, tidy_cells


class ParquetTable(Table):
    def __init__(self, source: Source, reading: Reading, stack: ExitStack) -> None:
        with source.parts[0]() as file:
            self._file = stack.enter_context(copied(reading.limited(file)))
        self._reading = reading
        super().__init__(lambda _: True)
        self.first = self.head[0]

    def every_row(self) -> Iterator[Row]:
        size = 0
        for line, batch in self._read():
            if line == 2:
                yield Row(1, [" ".join(name.split()) for name in batch.schema.names])
            columns = [_texts(batch, column) for column in range(batch.num_columns)]
            self._reading.check_size(size := size + sum(sum(map(len, column)) for column in columns))
            for number, raw in enumerate(zip(*columns, strict=True), line):
                if cells := tidy_cells(raw):
                    yield Row(number, cells)

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        for line, batch in self._read():
            yield Batch(range(line, line + batch.num_rows), {c: _texts(batch, c) for c in columns})

    def _read(self) -> Iterator[tuple[int, RecordBatch]]:
        line = 2
        try:
            for batch in read_parquet(self._file, batch_size=BATCH_ROWS):
                yield line, batch
                line += batch.num_rows
        except (KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError):
            raise
        except (
            BaseException
        ) as error:  # The library raises bare Exceptions, and panics, which are not even that.
            raise DctaxiError(f"broken Parquet ({error!s:.150}); fetch it again") from None


def _texts(batch: RecordBatch, column: int) -> list[str]:
    with suppress(Exception):  # Records within a cell have no text, and are no place or time.
        return [text or "" for text in batch.column(column).cast(DataType.string()).to_pylist()]
    return [""] * batch.num_rows
