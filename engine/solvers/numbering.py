"""Numbers for the rows of arrays, and a memory for slow functions of them. Rows are compared exactly."""

from collections.abc import Callable, Sequence

import numpy as np

from dctaxi.engine.solvers.symmetry import Array


class _Numbers(dict[bytes, int]):
    def __missing__(self, key: bytes) -> int:
        number = self[key] = len(self)
        return number


def as_keys(rows: Array) -> Array:
    """Each row of a contiguous array as one string of bytes."""
    return rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel()


def _grown(store: Array, length: int) -> Array:
    if length <= len(store):
        return store
    larger = np.empty((2 * length, store.shape[1]), store.dtype)
    larger[: len(store)] = store
    return larger


class Numbering:
    """Rows, numbered as they are first met."""

    def __init__(self, width: int, kind: np.dtype[np.generic]) -> None:
        self._numbers, self._store = _Numbers(), np.empty((0, width), kind)

    def __len__(self) -> int:
        return len(self._numbers)

    @property
    def rows(self) -> Array:
        return self._store[: len(self)]

    def number(self, rows: Array) -> Array:
        rows, known = np.ascontiguousarray(rows, self._store.dtype), len(self)
        keys = as_keys(rows).tolist()
        numbers = np.fromiter(map(self._numbers.__getitem__, keys), np.int32, len(keys))
        self._store, new = _grown(self._store, len(self)), np.flatnonzero(numbers >= known)
        self._store[numbers[new]] = rows[new]
        return numbers


class Remembered:
    """A function from a row to a row, applied to whole arrays and called once for each distinct row."""

    def __init__(
        self, function: Callable[[list[int]], Sequence[int]], asked: Numbering, answer_width: int
    ) -> None:
        self._function, self._asked = function, asked
        self._answers = np.empty((0, answer_width), np.int64)

    def __call__(self, rows: Array) -> Array:
        known, numbers = len(self._asked), self._asked.number(rows)
        if new := self._asked.rows[known:].tolist():
            self._answers = _grown(self._answers, len(self._asked))
            self._answers[known : len(self._asked)] = list(map(self._function, new))
        return self._answers.take(numbers, axis=0)
