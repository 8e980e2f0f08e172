"""How many cells each edge is drawn with, so that a longer one looks longer."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import product

Sizes = dict[int, int]
"""The cells for each length."""


def edge_sizes(
    lengths: Iterable[int], extent: Callable[[Sizes], int], room: int, least: Sequence[int]
) -> Sizes:
    """In proportion, and as large as keeps the picture's `extent` within the room.

    No edge gets less than the first of `least` that fits. If it fits too, unequal lengths get unequal sizes.
    """
    ranked = sorted(set(lengths))

    def sizes(smallest: int, apart: int, largest: int) -> Sizes:
        found = {}
        for length in ranked:
            found[length] = max(smallest, round(largest * length / ranked[-1]))
            smallest = found[length] + apart
        return found

    floors = (floor for floor in product(least, (1, 0)) if extent(sizes(*floor, 0)) <= room)
    smallest, apart = next(floors, (least[-1], 0))
    largest = bisect_right(range(1, room + 1), room, key=lambda size: extent(sizes(smallest, apart, size)))
    return sizes(smallest, apart, largest)
