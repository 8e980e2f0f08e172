"""A game's state, and its layout as a row of an array. No other module knows the columns.

A taxi's place is a spot: vertex + n·above, on a tree of n vertices. A ride is split into lifting a matched
pair and dropping it, so that many states share the choice of where to drop. In between, the pair is `aloft`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dctaxi.engine.game.numbering import Numbering
from dctaxi.engine.game.symmetry import Array, Symmetry

Spots = tuple[int, ...]


class State(NamedTuple):
    online: Spots
    """Sorted, unless the algorithm may tell its taxis apart."""
    offline: Spots
    """Sorted, so a taxi that is aloft comes first."""

    @property
    def uncovered(self) -> list[int]:
        """The offline taxis' vertices that hold no online taxi."""
        online = set(self.online)
        return [vertex for vertex in self.offline if vertex not in online]

    @property
    def is_lifted(self) -> bool:
        return self.offline[0] < 0


class Layout:
    """A row is the online spots and then the offline ones. The parts of rows are views, to write through."""

    def __init__(self, symmetry: Symmetry, k: int, sorts_online: bool) -> None:
        self._symmetry, self._k, self._sorts_online = symmetry, k, sorts_online
        self.width, self.aloft = 2 * k, -len(symmetry.order)
        self.kind = np.min_scalar_type(self.aloft * (max(symmetry.order.length) + 1))

    def state(self, online: Iterable[int], offline: Iterable[int]) -> State:
        return State(tuple(sorted(online) if self._sorts_online else online), tuple(sorted(offline)))

    def rows(self, states: Iterable[State]) -> Array:
        return np.array([online + offline for online, offline in states], self.kind)

    def states(self, rows: Array) -> list[State]:
        return [State(tuple(row[: self._k]), tuple(row[self._k :])) for row in rows.tolist()]

    def numbering(self) -> Numbering:
        return Numbering(self.width, self.kind)

    def online(self, rows: Array) -> Array:
        return rows[:, : self._k]

    def offline(self, rows: Array) -> Array:
        return rows[:, self._k :]

    def is_whole(self, rows: Array) -> Array:
        """For each row, whether no pair is aloft."""
        is_whole: Array = rows[:, self._k] != self.aloft
        return is_whole

    def forms(self, rows: Array) -> Array:
        """Rows that are equal just when the states are alike."""
        forms = self._symmetry.canonical(rows)
        halves = forms.reshape(len(forms), 2, self._k)
        (halves if self._sorts_online else halves[:, 1]).sort()
        return forms
