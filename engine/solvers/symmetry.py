"""The symmetries of a rooted tree, and the one state that stands for all that they map to each other.

Twins are siblings whose subtrees look alike. Every symmetry is made of swaps of twins.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dctaxi.engine.model.preorder import Preorder

Array = NDArray[Any]
CACHED_PAIRS = 1 << 18
"""How many pairs of taxis are compared at once, so that the arrays stay in the processor's cache."""


class Symmetry:
    """`order` numbers the vertices so that twins stand side by side and are laid out alike.

    A swap of twins is then an addition. Without `merge` no vertex has a twin.
    """

    def __init__(self, order: Preorder, merge: bool) -> None:
        shapes = _shapes(order) if merge else list(range(len(order)))
        children = [row if len(row) < 2 else sorted(row, key=shapes.__getitem__) for row in order.children]
        if children != order.children:
            names, lengths, numbers = order.names, order.length, order.number
            below = {names[v]: [(names[c], lengths[c]) for c in row] for v, row in enumerate(children)}
            order = Preorder(names[0], below)
            shapes = [shapes[numbers[name]] for name in order.names]
        self.order = order
        self.size = [end - vertex for vertex, end in enumerate(order.end)]
        self.first = list(range(len(order)))
        """Each vertex's first twin, which may be itself."""
        self.twins = [1] * len(order)
        """Of a first twin: how many there are, with itself."""
        self.orbit = [0] * len(order)
        """The first vertex that a symmetry maps each vertex to."""
        for parent, row in enumerate(order.children):
            for place, child in enumerate(row):
                if place and shapes[child] == shapes[row[place - 1]]:
                    self.first[child] = self.first[row[place - 1]]
                    self.twins[self.first[child]] += 1
                self.orbit[child] = self.orbit[parent] + self.first[child] - parent

    @property
    def later_twins(self) -> list[int]:
        return [vertex for vertex, first in enumerate(self.first) if vertex != first]

    def swapped(self, twin: int, spot: int) -> int:
        """Where a spot goes when one of the later twins changes places with the one before it."""
        size, vertex = self.size[twin], spot % len(self.order)
        if twin - size <= vertex < twin:
            return spot + size
        return spot - size if twin <= vertex < twin + size else spot

    def mirrored(self, spot: int) -> int:
        """Where a spot goes when all twins are put in reverse order."""
        vertex = spot % len(self.order)
        while vertex:
            first = self.first[vertex]
            spot += (self.twins[first] - 1) * self.size[first] - 2 * (vertex - first)
            vertex = self.order.parent[vertex]
        return spot

    def fresh_copies(self, vertex: int, occupied: set[int]) -> list[int]:
        """The vertices of a vertex's orbit, with only the first of any twins that are not occupied."""
        goal, twins = self.orbit[vertex], []
        for tops in self._swappable:
            if top := int(tops[goal]):
                twins.append(top)
        shifts = [0]
        for top in twins:
            deeper = []
            for shift in shifts:
                row = range(top + shift, top + shift + self.twins[top] * self.size[top], self.size[top])
                empty = next((twin for twin in row if twin not in occupied), None)
                taken = (twin for twin in occupied if twin in row)
                deeper += [twin - top for twin in sorted([*taken, *([] if empty is None else [empty])])]
            shifts = deeper
        return [goal + shift for shift in shifts]

    @cached_property
    def _swappable(self) -> list[Array]:
        """For each vertex its first, second, ... ancestor that has a twin, or 0. There are under log₂ n."""
        levels: list[Array] = []
        tops = np.flatnonzero(np.array(self.twins)[self.first] > 1)
        ends, vertices = np.array(self.order.end), np.arange(len(self.order))
        while len(tops):
            is_outermost = tops >= np.maximum.accumulate(np.append(0, ends[tops[:-1]]))
            outermost = np.append(0, tops[is_outermost])
            nearest = outermost[np.searchsorted(outermost, vertices, "right") - 1]
            levels.append(np.where(vertices < ends[nearest], nearest, 0))
            tops = tops[~is_outermost]
        return levels

    @cached_property
    def _tables(self) -> list[tuple[Array, Array, Array]]:
        first, size = np.array(self.first), np.array([0, *self.size[1:]])
        kind = np.min_scalar_type(-len(self.order) - 1)
        return [
            (tops.astype(kind), first[tops].astype(kind), size[tops].astype(kind))
            for tops in reversed(self._swappable)
        ]

    def canonical(self, states: Array) -> Array:
        """Each row of spots, the online half first, moved by a symmetry so that equivalent rows agree.

        From the deepest twins upwards, the occupied ones go to the front, in the order of a weight of what
        they hold. The result is always a true image of the row: the weights only choose which.
        """
        if not self._tables:
            return states.copy()
        step = max(CACHED_PAIRS // states.shape[1] ** 2, 1)
        result = np.empty_like(states)
        for start in range(0, len(states), step):
            result[start : start + step] = self._sorted_twins(states[start : start + step].T.copy()).T
        return result

    def _sorted_twins(self, spots: Array) -> Array:
        """`spots` has a row for each taxi and a column for each state."""
        taxis, size = len(spots), len(self.order)
        earlier = np.tri(taxis, k=-1, dtype=bool)[:, :, None]
        # Twins at one level are swapped whole, so the levels above may be looked up by the old vertices.
        vertices = (spots - spots // size * size).astype(np.intp)
        for tops, firsts, sizes in self._tables:
            top, first = tops.take(vertices), firsts.take(vertices)
            together = top[:, None] == top
            load = np.einsum("ijs,js->is", together, _weights(spots - top))
            leads = ~(together & earlier).any(axis=1)
            ahead = (load[:, None] < load) | ((load[:, None] == load) & (top[:, None] > top))
            ahead &= first[:, None] == np.where(leads, first, -1)
            rank = ahead.view(np.int8).sum(axis=1, dtype=top.dtype)
            spots += first + rank * sizes.take(vertices) - top
        return spots


def _weights(spots: Array) -> Array:
    """Scattered numbers, with the online taxis' far larger, so that few online halves are canonical."""
    half = len(spots) // 2
    weights = spots.astype(np.uint64)
    weights += np.uint64(0x632BE59BD9B4E019)
    weights *= np.uint64(0x9E3779B97F4A7C15)
    weights ^= weights >> np.uint64(31)
    weights *= weights | np.uint64(1)
    weights[:half] >>= np.uint64(half.bit_length() + 1)
    weights[half:] >>= np.uint64(half.bit_length() + 17)
    return weights


def _shapes(order: Preorder) -> list[int]:
    """Equal for subtrees that look alike, the edge above included."""
    known: dict[tuple[int, ...], int] = {}
    shapes = [0] * len(order)
    for vertex in reversed(range(len(order))):
        below = order.children[vertex]
        form = (order.length[vertex], *(below and sorted([shapes[child] for child in below])))
        shapes[vertex] = known.setdefault(form, -len(known))
    return shapes
