"""The `memory` of a user's rule as a value that can be compared, so that a game can hold it in a state."""

from collections.abc import Iterator
from copy import deepcopy
from fractions import Fraction
from types import BuiltinFunctionType, FunctionType
from typing import Any

from dctaxi.engine.model.tree import Point, Tree

_PLAIN = {type(None), bool, int, float, str, bytes, Fraction, Point, Tree, FunctionType, BuiltinFunctionType}


class Memory:
    """Equal for equal contents. A dict's order counts, since a rule can read it.

    Raises TypeError for what cannot be copied, such as a generator, and RecursionError for a circle.
    """

    def __init__(self, contents: dict[str, Any]) -> None:
        self.size = 0
        """How many values it holds."""
        self._contents, self._key = contents, self._frozen(contents)
        self._hash = hash(self._key)

    def copy(self) -> dict[str, Any]:
        return deepcopy(self._contents)

    def _frozen(self, value: Any) -> tuple[Any, ...]:
        self.size += 1
        kind = type(value)
        if kind in _PLAIN or isinstance(value, type):
            return kind, value
        if kind in (list, tuple):
            return kind, *map(self._frozen, value)
        if kind in (set, frozenset):
            return kind, frozenset(map(self._frozen, value))
        # What `copy` and `pickle` would build it again from.
        parts = value.items() if kind is dict else value.__reduce_ex__(4)
        return kind, *(self._frozen(list(part) if isinstance(part, Iterator) else part) for part in parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Memory) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return Memory, (self._contents,)
