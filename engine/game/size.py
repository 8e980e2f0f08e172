"""How many states a game has, reckoned before any is explored.

Placements up to symmetry are counted by Pólya's method. A polynomial's entry [i, j] counts the placements of
i online and j offline taxis. Floats are exact here for any game small enough to play.
"""

from collections.abc import Sequence
from math import comb, gcd
from typing import NamedTuple

import numpy as np

from dctaxi.engine.game.plays import Game
from dctaxi.engine.solvers.symmetry import Array, Symmetry

MOST_COUNTED = 64
"""More taxis than this take too long to count, and have more states than this many."""
HUGE = 10**18


class Size(NamedTuple):
    least: int
    """So many states can surely be reached."""
    is_exact: bool
    estimate: int
    """With DoubleCoverage's taxis wherever they seem able to stop. Not a bound in either direction."""


def size_of(game: Game, enough: int) -> Size:
    """Counting stops early once a figure passes `enough`."""
    is_place = [0] * len(game.order)
    for vertex in game.places:
        is_place[vertex] = 1
    k, symmetry = game.k, game.symmetry
    if game.carries_freely:
        # Rides carry the matched pairs to any places, and then the adversary may go to any others.
        least = _count(symmetry, (k, k), is_place, is_place, enough)
    else:
        # A request brings one of the k online taxis to any place.
        least = max(_count(symmetry, (1, k), is_place, is_place, enough * k) // k, 1)
    if least > enough or not game.is_double_coverage or (not game.rides and k >= len(game.places)):
        return Size(least, False, least)
    stops = _stops(game, is_place)
    if stops == is_place and game.rides:
        return Size(least, k <= MOST_COUNTED, least)
    # The taxi that served last is on a place, and is left out. So are any more than the places.
    moving = min(k, len(game.places)) - 1
    return Size(least, False, max(least, _count(symmetry, (moving, k), stops, is_place, HUGE)))


def _stops(game: Game, is_place: list[int]) -> list[int]:
    """How many points a taxi may stop at on each vertex and the edge above it."""
    order = game.order
    if game.k == 1 or len(game.places) <= 2:
        return is_place
    depth, top = order.weighted_depth, order.lca(game.places[0], game.places[-1])
    below = range(top + 1, order.end[top])
    unit = gcd(*(depth[v] - depth[top] for v in below if is_place[v] or len(order.children[v]) > 1))
    stops = [int(vertex == top) for vertex in range(len(order))]
    for vertex in below:
        inner, outer = depth[order.parent[vertex]] - depth[top], depth[vertex] - depth[top]
        stops[vertex] = outer // unit - inner // unit
    return stops


def _multisets(kinds: int, count: int) -> int:
    return min(comb(kinds + count - 1, count), HUGE) if count else 1


def _count(
    symmetry: Symmetry, taxis: tuple[int, int], online: Sequence[int], offline: Sequence[int], enough: int
) -> int:
    """The placements of so many online and offline taxis, given the spots that each vertex offers them."""
    orbits = set(symmetry.orbit)
    found = 1
    for spots, count in zip((online, offline), taxis, strict=True):
        found *= _multisets(sum(spots[vertex] for vertex in orbits), count)
    most, has_twins = 0, len(orbits) < len(symmetry.orbit)
    while has_twins and found <= enough and most < min(max(taxis), MOST_COUNTED):
        most = max(2 * most, 4)
        rows, columns = (min(count, most) + 1 for count in taxis)
        found = max(found, _polya(symmetry, (rows, columns), online, offline))
    return min(found, HUGE)


def _polya(symmetry: Symmetry, shape: tuple[int, int], online: Sequence[int], offline: Sequence[int]) -> int:
    rows, columns = shape
    finished: dict[int, Array] = {}
    for vertex in sorted(set(symmetry.orbit), reverse=True):
        placements = np.outer(
            [float(_multisets(online[vertex], count)) for count in range(rows)],
            [float(_multisets(offline[vertex], count)) for count in range(columns)],
        )
        for child in symmetry.order.children[vertex]:
            if child in finished:
                twins = min(symmetry.twins[child], rows + columns - 2)
                placements = _times(placements, _unordered(finished.pop(child), twins))
        finished[vertex] = placements
    return int(finished[0][-1, -1])


def _unordered(one: Array, twins: int) -> Array:
    """The placements on so many twins, from those on one: the cycle index of the symmetric group."""
    rows, columns = one.shape
    cycles, counts = [], [np.zeros_like(one)]
    counts[0][0, 0] = 1
    for length in range(1, twins + 1):
        cycles.append(np.zeros_like(one))
        cycles[-1][::length, ::length] = one[: (rows - 1) // length + 1, : (columns - 1) // length + 1]
        counts.append(sum(map(_times, cycles, reversed(counts)), np.zeros_like(one)) / length)
    return counts[-1]


def _times(first: Array, second: Array) -> Array:
    """Rows are spaced out so that one convolution multiplies in both variables."""
    rows, columns = first.shape
    spaced = np.zeros((2, rows, 2 * columns))
    spaced[:, :, :columns] = first, second
    product = np.convolve(*spaced.reshape(2, -1))[: spaced[0].size].reshape(rows, -1)
    kept: Array = np.minimum(product[:, :columns], 1e30)
    return kept
