"""Finding a place for each label, so that none covers another."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from math import hypot

from dctaxi.saved.figures.geometry import Box, Place

GAP = 1.5


class Room:
    def __init__(
        self, width: float, height: float, taken: Iterable[Box], lines: Sequence[tuple[Place, Place]] = ()
    ) -> None:
        self.width, self.height, self.taken, self._lines = width, height, list(taken), lines

    def fits(self, box: Box, on_top: bool = False) -> bool:
        """With `on_top`, it may cover what has the same middle: a taxi stands on its vertex."""
        x, y = box.middle
        if min(x, self.width - x) < box.width / 2 or min(y, self.height - y) < box.height / 2:
            return False
        return not any(
            abs(x - other.middle[0]) < (box.width + other.width) / 2 + GAP
            and abs(y - other.middle[1]) < (box.height + other.height) / 2 + GAP
            for other in self.taken
            if not (on_top and other.middle == box.middle)
        )

    def take(self, box: Box, places: Iterable[Place]) -> Box | None:
        """Move the box to the first free place that no line crosses, or else to the first free one."""
        best = None
        for moved in filter(self.fits, (box._replace(middle=place) for place in places)):
            if not any(_crosses(moved, *line) for line in self._lines):
                best = moved
                break
            best = best or moved
        if best:
            self.taken.append(best)
        return best


def _crosses(box: Box, start: Place, end: Place) -> bool:
    """A segment misses a rectangle if one of their three directions parts them."""
    dx, dy = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2
    x, y = start[0] + dx - box.middle[0], start[1] + dy - box.middle[1]
    across, down = box.width / 2, box.height / 2
    overlaps = abs(x) < across + abs(dx) and abs(y) < down + abs(dy)
    return overlaps and abs(x * dy - y * dx) < across * abs(dy) + down * abs(dx)


def around(place: Place, reach: int) -> Iterator[Place]:
    """Nearest first."""
    return ((place[0] + dx, place[1] + dy) for dx, dy in _offsets(reach))


@cache
def _offsets(reach: int) -> list[tuple[int, ...]]:
    return sorted(product(range(-reach, reach + 1, max(reach // 12, 4)), repeat=2), key=lambda to: hypot(*to))
