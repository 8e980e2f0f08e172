"""Work functions as arrays, on few places.

w(X) is the least cost of serving the requests so far and then standing at the fleet X. It is kept as it is
during a ride from s: v(Y) = w(Y + s), for each rest Y of k − 1 taxis. After the drop-off t,
w(X) = min over x in X of v(X − x) + d(t, x), and so OPT = min w = min v.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from dctaxi.engine.solvers.symmetry import Array


def rest_count(places: int, k: int) -> int:
    return comb(places + k - 2, k - 1)


class WorkTables:
    """Places and rests go by their numbers."""

    def __init__(self, distance: Callable[[str, str], int], places: Sequence[str], k: int) -> None:
        self.places, self.place = places, {name: number for number, name in enumerate(places)}
        lengths = [[distance(start, goal) for goal in places] for start in places]
        self._far = (k + 1) * max(map(max, lengths)) + len(places)
        self.lengths = np.array(lengths, np.min_scalar_type(-2 * self._far - 1))
        rests = list(combinations_with_replacement(range(len(places)), k - 1))
        self._rest = {rest: number for number, rest in enumerate(rests)}
        self.members = np.array(rests, np.intp).T
        """[j, Y] is the place of taxi j of the rest Y."""
        fewer = {rest[1:]: None for rest in rests if rest}
        number = {taxis: number for number, taxis in enumerate(fewer)}
        self._without = np.array(
            [[number[rest[:j] + rest[j + 1 :]] for j in range(k - 1)] for rest in rests], np.intp
        ).T
        self._with = np.array(
            [[self.rest((*taxis, place)) for taxis in fewer] for place in range(len(places))], np.intp
        )

    def rest(self, places: Iterable[int]) -> int:
        return self._rest[tuple(sorted(places))]

    def rests_of(self, fleet: Sequence[int]) -> list[int]:
        """Without each of the k taxis in turn."""
        return [self.rest([*fleet[:taxi], *fleet[taxi + 1 :]]) for taxi in range(len(fleet))]

    def exchanged(self, rests: Array | slice, place: Array | int) -> Array:
        """[j, ...] is the rest with its taxi j put at the place."""
        exchanged: Array = self._with[place, self._without[:, rests]]
        return exchanged

    def start(self, rest: int) -> Array:
        """v before any request: the cost of driving from that rest to each other."""
        function = np.full(len(self._rest), self._far, self.lengths.dtype)
        function[rest] = 0
        for place in self.members[:, rest]:
            function, _ = self.after(function, place, place)
        return function

    def after(self, functions: Array, dropoffs: Array | int, pickup: int) -> tuple[Array, Array]:
        """The next v, less its minimum, and how much that minimum rose. Leading axes are broadcast.

        Either the taxi at the drop-off fetches the passenger, or another does and it takes that one's part.
        """
        way = self.lengths[dropoffs]
        swapped = functions[..., self.exchanged(slice(None), pickup)] + way[..., self.members]
        after = np.minimum(functions + way[..., pickup, None], swapped.min(axis=-2, initial=self._far))
        rise = after.min(axis=-1, keepdims=True)
        return after - rise, rise[..., 0]
