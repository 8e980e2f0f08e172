"""Parquet tables. Their rows are numbered as a CSV's would be, with the header on line 1."""

import pickle
import sys
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import Any

from dctaxi.engine.errors import DctaxiError
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.readers.cells.typed_values import cell_text
from dctaxi.saved.readers.reading import UNDECODED, Reading
from dctaxi.saved.readers.tables.table import BATCH_ROWS, Batch, Record, Table

DECODER = Path(__file__).with_name("parquet_decoder.py")


class ParquetTable(Table):
    def __init__(self, source: Source, reading: Reading) -> None:
        if find_spec("arro3") is None:
            raise DctaxiError("Parquet needs the package arro3-io; install dctaxi again")
        self._file, self._reading = reading.copy_of(source), reading
        super().__init__(lambda _: True)

    def records(self) -> Iterator[Record]:
        size = 0
        for line, columns in self._read(()):
            self._reading.check_size(size := size + sum(sum(map(len, column)) for column in columns))
            yield from enumerate(zip(*columns, strict=True), line)

    def batches(self, columns: Sequence[int]) -> Iterator[Batch]:
        for line, texts in islice(self._read(columns), 1, None):
            yield Batch(range(line, line + len(texts[0])), dict(zip(columns, texts, strict=True)))

    def _read(self, columns: Sequence[int]) -> Iterator[tuple[int, list[list[str]]]]:
        """Batches of columns, each with its first line. The header is the first batch."""
        words = [sys.executable, "-P", str(DECODER), *map(str, (BATCH_ROWS, *columns))]
        line = 1
        with Popen(words, stdin=self._file, stdout=PIPE, stderr=DEVNULL) as decoder:
            assert decoder.stdout is not None
            try:
                while size := int.from_bytes(decoder.stdout.read(8)):
                    if len(data := decoder.stdout.read(size)) < size or not (texts := pickle.loads(data)):
                        break
                    yield line, list(map(_as_text, texts))
                    line += len(texts[0])
                if size or decoder.wait():
                    place = f" from line {line} on" if line > 1 else ""
                    raise DctaxiError(f"this Parquet file is damaged or cut short{place}; fetch it again")
            finally:
                decoder.kill()


def _as_text(cells: list[Any]) -> list[str]:
    if set(map(type, cells)) == {str}:
        return cells
    return [f"{UNDECODED}a Parquet value out of range" if cell is ... else cell_text(cell) for cell in cells]
