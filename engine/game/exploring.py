"""Every reachable state of a game and every play between them: the fast form of `Game`'s plays.

States are rows of spots, thousands at a time. They are canonical, so the occupied twins come first, and one
empty twin after them stands for all the rest.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from dctaxi.engine.game.plays import Game
from dctaxi.engine.game.states import State
from dctaxi.engine.limits import QUICK_STATES, TooManyStates
from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.cycles import Graph
from dctaxi.engine.solvers.numbering import Numbering, Remembered
from dctaxi.engine.solvers.symmetry import Array

SPOTS_PER_BATCH = 1 << 20
PLAYS_PER_STATE = 40
"""The plays fill more memory than the states where there are many more of them than this."""


class Explored(NamedTuple):
    """State 0 is the start."""

    rows: Array
    graph: Graph
    whole_states: int
    """Those with no pair aloft."""


class _Plays(NamedTuple):
    source: Array
    """Each play's state, as a place in the batch."""
    after: Array
    cost: Array


def explore(game: Game, start: State, cap: int, expected: int, progress: Progress) -> Explored:
    """Breadth first. `expected` is the number of whole states, or 0 if that is not known."""
    layout = game.layout
    states, done, whole, whole_done, arcs = layout.numbering(), 0, 1, 0, 0
    expander = _Expander(game, lambda: progress("exploring states", whole_done, expected))
    states.number(layout.forms(layout.rows([start])))
    degrees, targets, costs = [], [], []
    while done < len(states):
        progress("exploring states", whole_done, expected)
        batch, known = expander.batch(states.rows[done:]), len(states)
        source, after, cost = map(np.concatenate, zip(*expander.plays(batch), strict=True))
        by_source = np.argsort(source, kind="stable")
        targets.append(states.number(layout.forms(after))[by_source])
        costs.append(cost[by_source].astype(np.min_scalar_type(-int(np.abs(cost).max(initial=0)) - 1)))
        degrees.append(np.bincount(source, minlength=len(batch)))
        done, arcs = done + len(batch), arcs + len(source)
        whole_done += int(layout.is_whole(batch).sum())
        whole += int(layout.is_whole(states.rows[known:]).sum())
        if whole > cap:
            raise TooManyStates(f"the game has over {cap:,} states, the cap for k={game.k}")
        if arcs > PLAYS_PER_STATE * max(cap, QUICK_STATES):
            raise TooManyStates(f"the game has so many plays that {whole:,} states fill the cap")
    rows = states.rows.copy()
    del states
    first = np.append(0, np.cumsum(np.concatenate(degrees)))
    return Explored(rows, Graph(first, np.concatenate(targets), np.concatenate(costs)), whole)


def _put(fleets: Array, taxis: Array, spots: Array | int) -> None:
    """One taxi of each fleet."""
    fleets[np.arange(len(fleets)), taxis] = spots


class _Expander:
    def __init__(self, game: Game, on_slow_call: Callable[[], None]) -> None:
        self.game, k, order, symmetry = game, game.k, game.order, game.symmetry
        self.layout = layout = game.layout
        self.parent, self.length = np.array(order.parent), np.array(order.length)
        self.is_place = np.zeros(len(order), bool)
        self.is_place[game.places] = True
        self.size, vertices = np.array(symmetry.size), np.arange(len(order))
        self.twin_number = (vertices - np.array(symmetry.first)) // self.size
        useful = np.flatnonzero(self.twin_number <= 2 * k)[1:]  # The taxis fill at most 2k twins.
        useful = useful[np.argsort(self.parent[useful], kind="stable")]
        first = np.searchsorted(self.parent[useful], np.arange(len(order) + 1))
        self.downward = Graph(first, useful, -self.length[useful])
        places = sum(min(size, 2 * k + 1) for size in Counter(symmetry.orbit).values())
        self.whole_width = k * (2 + (places if game.leaves else int(np.diff(first).max())))
        self.lifted_width = places

        def answer(row: list[int]) -> list[int]:
            on_slow_call()
            _, online, memory, server, cost = game.answer(*layout.seen_in(row[:-1]), row[-1])
            return [*layout.own_part(online, memory), server, cost]

        self.answers = Remembered(answer, Numbering(layout.own_width + 1, layout.kind), layout.own_width + 2)
        self.distances = Remembered(lambda ends: [order.distance(*ends)], Numbering(2, layout.kind), 1)

    def batch(self, waiting: Array) -> Array:
        """As many of the first rows as have successors that fit in a few megabytes."""
        budget = SPOTS_PER_BATCH // self.layout.width
        rows = waiting[: budget // min(self.whole_width, self.lifted_width) + 1]
        widths = np.where(self.layout.is_whole(rows), self.whole_width, self.lifted_width)
        return rows[: np.searchsorted(np.cumsum(widths), budget) + 1]

    def plays(self, rows: Array) -> Iterator[_Plays]:
        layout = self.layout
        is_whole, offline = layout.is_whole(rows), layout.offline(rows)
        if not is_whole.all():
            yield self._drops(rows, np.flatnonzero(~is_whole))
        # Of the offline taxis on one vertex, the first stands for all.
        source, taxi = np.nonzero((np.diff(offline, prepend=layout.aloft) != 0) & is_whole[:, None])
        before, vertex = rows.take(source, axis=0), offline[source, taxi]
        yield from self._requests(source, before, taxi, vertex)
        for chosen, goal, cost in self._moves(before, vertex):
            after = before.take(chosen, axis=0)
            _put(layout.offline(after), taxi[chosen], goal)
            yield _Plays(source[chosen], after, cost)

    def _requests(self, source: Array, before: Array, taxi: Array, vertex: Array) -> Iterator[_Plays]:
        game, layout = self.game, self.layout
        answers, served = self.answers(np.column_stack([layout.own(before), vertex])), before.copy()
        layout.own(served)[:], server, cost = answers[:, :-2], answers[:, -2], answers[:, -1]
        changed = (cost > 0) | (not game.algorithm.memoryless)
        yield _Plays(source[changed], served[changed], cost[changed])
        if game.rides:
            # DoubleCoverage idles when a taxi is waiting, so its other rides are a request and then these.
            chosen = np.flatnonzero((cost == 0) | (not game.is_double_coverage))
            lifted = served[chosen]
            _put(layout.online(lifted), server[chosen], layout.aloft)
            _put(layout.offline(lifted), taxi[chosen], layout.aloft)
            yield _Plays(source[chosen], lifted, cost[chosen])

    def _moves(self, before: Array, vertex: Array) -> Iterator[tuple[Array, Array, Array]]:
        """(which of the rows, the goal, the cost)"""
        if self.game.leaves:
            chosen, goal = self._anywhere(before)
            elsewhere = goal != vertex[chosen]
            chosen, goal = chosen[elsewhere], goal[elsewhere]
            yield chosen, goal, -self.distances(np.column_stack([vertex[chosen], goal])).ravel()
            return
        chosen = np.flatnonzero(vertex)
        yield chosen, self.parent[vertex[chosen]], -self.length[vertex[chosen]]
        chosen, goal = self._children(before, np.arange(len(before)), vertex)
        yield chosen, goal, -self.length[goal]

    def _drops(self, rows: Array, source: Array) -> _Plays:
        chosen, goal = self._anywhere(rows[source])
        before = rows.take(source[chosen], axis=0)
        after = np.where(before == self.layout.aloft, goal[:, None].astype(rows.dtype), before)
        return _Plays(source[chosen], after, np.zeros(len(goal), np.int64))

    def _children(self, rows: Array, chosen: Array, vertex: Array) -> tuple[Array, Array]:
        """For each (row, vertex), the children that are first twins or follow an occupied twin."""
        owner, arcs = self.downward.arcs_from(vertex)
        chosen, child = chosen[owner], self.downward.target[arcs]
        keep = self.twin_number[child] == 0
        later = np.flatnonzero(~keep)
        vertices = (rows % len(self.size)).T.copy().take(chosen[later], axis=1)
        stop = child[later].astype(rows.dtype)
        start = stop - self.size[stop].astype(rows.dtype)
        keep[later] = ((start <= vertices) & (vertices < stop)).any(axis=0)
        return chosen[keep], child[keep]

    def _anywhere(self, rows: Array) -> tuple[Array, Array]:
        """For each row, all the places but those that its own symmetries make needless."""
        chosen, vertex = np.arange(len(rows)), np.zeros(len(rows), np.intp)
        levels = [(chosen, vertex)]
        while len(vertex):
            chosen, vertex = self._children(rows, chosen, vertex)
            levels.append((chosen, vertex))
        chosen, vertex = map(np.concatenate, zip(*levels, strict=True))
        return chosen[self.is_place[vertex]], vertex[self.is_place[vertex]]
