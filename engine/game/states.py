"""A game's state, and its layout as a row of an array. No other module knows the columns.

A taxi's place is a spot: vertex + n·above, on a tree of n vertices. A ride is split into lifting a matched
pair and dropping it, so that many states share the choice of where to drop. In between, the pair is `aloft`.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from dctaxi.engine.solvers.numbering import Numbering
from dctaxi.engine.solvers.symmetry import Array, Symmetry

Spots = tuple[int, ...]


class State(NamedTuple):
    online: Spots
    """Sorted, unless the algorithm may tell its taxis apart."""
    offline: Spots
    """Sorted, so a taxi that is aloft comes first."""
    memory: int = 0
    """The number that the game gave to what the algorithm remembers."""

    @property
    def uncovered(self) -> list[int]:
        """The offline taxis' vertices that hold no online taxi."""
        online = set(self.online)
        return [vertex for vertex in self.offline if vertex not in online]

    @property
    def is_lifted(self) -> bool:
        return self.offline[0] < 0


class Layout:
    """A row is the memory if there is one, the online spots and the offline ones.

    The parts of rows are views, to write through. States with a memory are never merged.
    """

    def __init__(self, symmetry: Symmetry, k: int, sorts_online: bool, has_memory: bool) -> None:
        self._symmetry, self._k, self._sorts_online, self._has_memory = symmetry, k, sorts_online, has_memory
        self.own_width = k + 1 if has_memory else k
        self.width, self.aloft = self.own_width + k, -len(symmetry.order)
        farthest = self.aloft * (max(symmetry.order.length) + 1)
        self.kind = np.min_scalar_type(min(farthest, -(2**31)) if has_memory else farthest)

    def state(self, online: Iterable[int], offline: Iterable[int], memory: int = 0) -> State:
        return State(tuple(sorted(online) if self._sorts_online else online), tuple(sorted(offline)), memory)

    def own_part(self, online: Spots, memory: int) -> Spots:
        """All that the algorithm sees of a state."""
        return (memory, *online) if self._has_memory else online

    def seen_in(self, own_part: Sequence[int]) -> tuple[Spots, int]:
        """(online, memory)"""
        return tuple(own_part[-self._k :]), own_part[0] if self._has_memory else 0

    def rows(self, states: Iterable[State]) -> Array:
        return np.array(
            [self.own_part(online, memory) + offline for online, offline, memory in states], self.kind
        )

    def states(self, rows: Array) -> list[State]:
        parts = zip(map(self.seen_in, self.own(rows).tolist()), self.offline(rows).tolist(), strict=True)
        return [State(online, tuple(offline), memory) for (online, memory), offline in parts]

    def numbering(self) -> Numbering:
        return Numbering(self.width, self.kind)

    def own(self, rows: Array) -> Array:
        return rows[:, : self.own_width]

    def online(self, rows: Array) -> Array:
        return rows[:, self.own_width - self._k : self.own_width]

    def offline(self, rows: Array) -> Array:
        return rows[:, self.own_width :]

    def is_whole(self, rows: Array) -> Array:
        """For each row, whether no pair is aloft."""
        is_whole: Array = rows[:, self.own_width] != self.aloft
        return is_whole

    def forms(self, rows: Array) -> Array:
        """Rows that are equal just when the states are alike."""
        forms = self._symmetry.canonical(rows)
        (forms.reshape(len(forms), 2, self._k) if self._sorts_online else self.offline(forms)).sort()
        return forms
