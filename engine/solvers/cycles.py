"""The cycle of largest online/offline ratio in a graph, in exact integers."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.symmetry import Array

Ratio = Fraction | float
"""The only float is infinity."""
NODES_PER_BATCH = 1 << 14
LAPS_TRIED = 8


class Graph(NamedTuple):
    """Node v has the arcs first[v] to first[v + 1] − 1. Every node can be reached from node 0."""

    first: Array
    target: Array
    cost: Array
    """What the algorithm pays or, if negative, what the adversary pays."""

    @property
    def size(self) -> int:
        return len(self.first) - 1

    def arcs_from(self, nodes: Array) -> tuple[Array, Array]:
        """(the place in `nodes` of each arc's source, the arc)"""
        nodes = nodes.astype(np.intp)
        starts = self.first[nodes]
        degrees = self.first[nodes + 1] - starts
        owner = np.repeat(np.arange(len(nodes)), degrees)
        return owner, np.arange(len(owner)) + (starts - np.cumsum(degrees) + degrees)[owner]

    def source(self, arc: int) -> int:
        return int(self.first.searchsorted(arc, "right")) - 1


class Solution(NamedTuple):
    ratio: Ratio
    cycle: list[int]
    """Its arcs. Empty if no cycle beats the ratio that the search began with."""
    gain: Array | None
    """For the ratio p/q, the greatest q·online − p·offline of a walk from node 0 to each node."""


def paid(costs: Iterable[int]) -> tuple[int, int]:
    """(online, offline)"""
    costs = list(costs)
    return sum(cost for cost in costs if cost > 0), -sum(cost for cost in costs if cost < 0)


def ratio_of(costs: Iterable[int]) -> Ratio:
    online, offline = paid(costs)
    return Fraction(online, offline) if offline else inf if online else Fraction(0)


def best_cycle(graph: Graph, progress: Progress, ratio: Ratio = Fraction(0)) -> Solution:
    """Dinkelbach's method: look for a cycle that beats the ratio, until Bellman–Ford proves none does."""
    best: list[int] = []
    while isinstance(ratio, Fraction):
        walks = _LongestWalks(graph, ratio)
        if not (better := walks.find_gainful_cycle(progress)):
            return Solution(ratio, best, walks.gain)
        best, ratio = better, ratio_of(graph.cost[better].tolist())
    return Solution(ratio, best, None)


def _weights(costs: Array, ratio: Fraction, kind: np.dtype[np.generic]) -> Array:
    costs = costs.astype(kind)
    weights: Array = np.where(costs > 0, costs * ratio.denominator, costs * ratio.numerator)
    return weights


class _LongestWalks:
    """Bellman–Ford from node 0, on the weights q·online − p·offline.

    Nodes whose gain is high go first. Good cycles pass through them, and the rest then change less often.
    """

    def __init__(self, graph: Graph, to_beat: Fraction) -> None:
        self.graph, self.to_beat = graph, to_beat
        online, offline = int(graph.cost.max(initial=1)), -int(graph.cost.min(initial=-1))
        self.band = to_beat.numerator * offline
        # No walk without a cycle passes this. Beyond 64 bits, Python's integers take over.
        self.limit = max(self.band, to_beat.denominator * online) * (graph.size + 1)
        self.gain = np.full(graph.size, -self.limit, np.int64 if self.limit < 2**61 else object)
        self.came_by = np.full(graph.size, -1)
        self.is_waiting = np.zeros(graph.size, bool)
        self.gain[0], self.is_waiting[0], self.reached = 0, True, 1

    def find_gainful_cycle(self, progress: Progress) -> list[int]:
        """Empty if there is none, and then `gain` is final."""
        what, next_look = f"looking for a cycle that beats {self.to_beat}", 8
        for count, improved in enumerate(self._batches()):
            progress(what, self.reached, self.graph.size)
            if len(improved):
                top = int(improved[self.gain[improved].argmax()])
                if count >= next_look or self.gain[top] > self.limit:
                    next_look = count + count // 8 + 4
                    if cycle := self._cycle_behind(top):
                        return cycle
        return []

    def _batches(self) -> Iterator[Array]:
        while len(waiting := np.flatnonzero(self.is_waiting)):
            floor = self.gain[waiting].max() - self.band
            queue = deque([waiting[self.gain[waiting] >= floor]])
            is_queued = np.zeros(self.graph.size, bool)
            is_queued[queue[0]] = True
            while queue:
                nodes = queue.popleft()
                while queue and len(nodes) < NODES_PER_BATCH:
                    nodes = np.append(nodes, queue.popleft())
                if len(nodes) > NODES_PER_BATCH:
                    queue.appendleft(nodes[NODES_PER_BATCH:])
                    nodes = nodes[:NODES_PER_BATCH]
                self.is_waiting[nodes] = is_queued[nodes] = False
                improved = self._relax(nodes)
                self.is_waiting[improved] = True
                if len(near := improved[(self.gain[improved] >= floor) & ~is_queued[improved]]):
                    is_queued[near] = True
                    queue.append(near)
                yield improved

    def _relax(self, nodes: Array) -> Array:
        graph, gain = self.graph, self.gain
        owner, arcs = graph.arcs_from(nodes)
        targets = graph.target[arcs]
        offers = gain[nodes][owner] + _weights(graph.cost[arcs], self.to_beat, gain.dtype)
        better = np.flatnonzero(offers > gain[targets])
        arcs, targets, offers = arcs[better], targets[better], offers[better]
        is_new = gain[targets] == -self.limit
        np.maximum.at(gain, targets, offers)
        best = offers == gain[targets]
        self.came_by[targets[best]] = arcs[best]
        won = self.came_by[targets] == arcs
        self.reached += int((is_new & won).sum())
        improved: Array = targets[won]
        return improved

    def _cycle_behind(self, node: int) -> list[int]:
        """Any cycle among the arcs that last raised each node is gainful."""
        walk: dict[int, int] = {}
        while node not in walk:
            if self.came_by[node] < 0:
                return []
            walk[node] = int(self.came_by[node])
            node = self.graph.source(walk[node])
        return list(walk.values())[list(walk).index(node) :][::-1]


def short_cycle(graph: Graph, solution: Solution, progress: Progress) -> list[int]:
    """A short cycle that is as good. It opens with the adversary's move or, if there is none, a request."""
    costs, opens = graph.cost[solution.cycle].tolist(), max if solution.ratio == inf else min
    openings = [arc for arc, cost in zip(solution.cycle, costs, strict=True) if opens(cost, 0)]
    options = (
        _shortest(graph, np.array([arc]), np.array([graph.source(arc)]), solution, progress)
        for arc in openings[:LAPS_TRIED]
    )
    return min(options, key=len, default=[])


def short_excursion(graph: Graph, solution: Solution, homes: Array, progress: Progress) -> list[int]:
    """A short walk of the solution's ratio between two of these nodes, whose gains are equal, if any."""
    owner, arcs = graph.arcs_from(homes)
    openings = arcs[(graph.cost[arcs] < 0) & _is_tight(graph, solution, homes[owner], arcs)]
    return _shortest(graph, openings, homes, solution, progress)


def shortest_walk(graph: Graph, start: int, goal: int, progress: Progress) -> list[int]:
    _, arcs = graph.arcs_from(np.array([start]))
    return [] if start == goal else _shortest(graph, arcs, np.array([goal]), None, progress)


def _shortest(
    graph: Graph, openings: Array, goals: Array, within: Solution | None, progress: Progress
) -> list[int]:
    """From any opening arc to any goal. `within` keeps to arcs whose cycles have that solution's ratio."""
    came_by, length = np.full(graph.size, -1), 1
    came_by[graph.target[openings]] = openings
    frontier = np.unique(graph.target[openings])
    while not len(reached := goals[came_by[goals] >= 0]):
        if not len(frontier):
            return []
        found = []
        for nodes in np.array_split(frontier, len(frontier) // NODES_PER_BATCH + 1):
            progress("finding a short way", 0, 0)
            owner, arcs = graph.arcs_from(nodes)
            allowed = came_by[graph.target[arcs]] < 0
            if within:
                allowed &= _is_tight(graph, within, nodes[owner], arcs)
            targets, first = np.unique(graph.target[arcs[allowed]], return_index=True)
            came_by[targets] = arcs[allowed][first]
            found.append(targets)
        frontier, length = np.concatenate(found), length + 1
    walk = [int(came_by[reached[0]])]
    while len(walk) < length:
        walk.append(int(came_by[graph.source(walk[-1])]))
    return walk[::-1]


def _is_tight(graph: Graph, solution: Solution, sources: Array, arcs: Array) -> Array:
    ratio, _, gain = solution
    tight: Array
    if gain is None or not isinstance(ratio, Fraction):
        tight = graph.cost[arcs] >= 0
    else:
        tight = gain[sources] + _weights(graph.cost[arcs], ratio, gain.dtype) == gain[graph.target[arcs]]
    return tight
