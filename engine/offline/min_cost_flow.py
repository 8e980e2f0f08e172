"""Minimum-cost flow by successive shortest paths, exact whatever the size of the costs."""

from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from dctaxi.engine.progress import Progress

Array = NDArray[Any]
SOURCE, SINK = 0, 1


class Network:
    """Arcs with non-negative integer costs, at most one between two nodes.

    Costs of dtype int64 go to SciPy's Dijkstra, which works in floats: the caller promises that every path
    stays far below 2^53. Costs of dtype object go to a slower Dijkstra on Python's integers.
    """

    def __init__(self, nodes: int, tail: Array, head: Array, cost: Array, capacity: Array) -> None:
        self._nodes, self._arcs = nodes, len(tail)
        tails, heads = np.concatenate([tail, head]), np.concatenate([head, tail])
        keys = tails.astype(np.int64) * nodes + heads
        self._order = np.argsort(keys, kind="stable").astype(np.int32)
        self._keys = keys[self._order]
        self._tail = tails[self._order].astype(np.int32)
        self._head = heads[self._order].astype(np.int32)
        self._cost = np.concatenate([cost, -cost])[self._order]
        self._room = np.concatenate([capacity, np.zeros_like(capacity)]).astype(np.int16)[self._order]
        self._rows = np.searchsorted(self._tail, np.arange(nodes + 1)).astype(np.int32)
        self._price = np.zeros(nodes, dtype=cost.dtype)

    def augment(self, progress: Progress) -> int:
        """Send one more unit from SOURCE to SINK, and return what that costs."""
        reduced = self._cost + self._price[self._tail] - self._price[self._head]
        exact = self._cost.dtype == object
        distance, before = self._exact_paths(reduced, progress) if exact else self._float_paths(reduced)
        self._price += distance
        path = [SINK]
        while path[-1] != SOURCE:
            path.append(before[path[-1]])
        later, earlier = np.array(path[:-1], dtype=np.int64), np.array(path[1:], dtype=np.int64)
        self._room[np.searchsorted(self._keys, earlier * self._nodes + later)] -= 1
        self._room[np.searchsorted(self._keys, later * self._nodes + earlier)] += 1
        return int(self._price[SINK])

    def _float_paths(self, reduced: Array) -> tuple[Array, list[int]]:
        weights = np.where(self._room > 0, reduced, np.inf)
        graph = csr_array((weights, self._head, self._rows), shape=(self._nodes, self._nodes))
        distance, before = dijkstra(graph, indices=[SOURCE], return_predecessors=True)
        return np.minimum(distance[0], distance[0, SINK]).astype(np.int64), before[0].tolist()

    def _exact_paths(self, reduced: Array, progress: Progress) -> tuple[Array, list[int]]:
        rows, heads, room, costs = (a.tolist() for a in (self._rows, self._head, self._room, reduced))
        distance: list[int | None] = [None] * self._nodes
        before = [SOURCE] * self._nodes
        heap, settled = [(0, SOURCE, SOURCE)], 0
        while distance[SINK] is None:
            length, node, previous = heappop(heap)
            if distance[node] is None:
                distance[node], before[node] = length, previous
                for arc in range(rows[node], rows[node + 1]):
                    if room[arc] and distance[heads[arc]] is None:
                        heappush(heap, (length + costs[arc], heads[arc], node))
                if (settled := settled + 1) % 4096 == 0:
                    progress("solving for the optimum in big integers", settled, self._nodes)
        return np.array([length if found is None else found for found in distance], dtype=object), before

    def flow(self) -> Array:
        """The flow on each arc, in the order in which they were given."""
        room: Array = np.empty_like(self._room)
        room[self._order] = self._room
        return room[self._arcs :]
