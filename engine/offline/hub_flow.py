"""The offline optimum on a tree, as a sparse flow of k taxis through time.

Each hub has a chain of nodes, one for each pickup that may come through it. A free taxi enters the chains of
its hubs and leaves one for a pickup. Each time unit that it spends not serving costs more than any detour,
so the cheapest flow serves every request, and no arc is negative.
"""

from collections import defaultdict, deque
from collections.abc import Sequence

import numpy as np

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.offline.hubs import Hubs, find_hubs
from dctaxi.engine.offline.min_cost_flow import SINK, SOURCE, Array, Network
from dctaxi.engine.progress import Progress

FLOAT_EXACT = 2**53


def optimal_predecessors(
    tree: Preorder, free: Sequence[int], pickups: Sequence[int], upward: bool, progress: Progress
) -> list[int]:
    """For each pickup, where its taxi comes from: an index into `free`, the starts and then drop-offs."""
    count, k = len(pickups), len(free) - len(pickups)
    hubs = find_hubs(tree, {*free, *pickups}, progress)
    idle = 4 * max(tree.weighted_depth[vertex] for vertex in hubs) + 1
    kind = np.int64 if 8 * idle * (count + 2) < FLOAT_EXACT else object
    free_time = np.concatenate([np.zeros(k, dtype=np.int64), np.arange(1, count + 1)])

    # Chain nodes, sorted by hub and then by time.
    served, hub, last_leg = _legs(tree, hubs, pickups, -1 if upward else 0, kind)
    order = np.argsort(hub, kind="stable")
    served, hub, last_leg = served[order], hub[order], last_leg[order]
    links = np.flatnonzero(hub[1:] == hub[:-1])

    # A free taxi enters each chain at the first pickup that it is in time for.
    taxi, its_hub, first_leg = _legs(tree, hubs, free, 1 if upward else 0, kind)
    entry = np.searchsorted(hub * (count + 1) + served, its_hub * (count + 1) + free_time[taxi])
    usable = np.append(hub, -1)[entry] == its_hub
    taxi, entry, first_leg = taxi[usable], entry[usable], first_leg[usable]

    free_node = 2 + np.arange(k + count)
    pickup_node = 2 + k + count + np.arange(count)
    chain_node = 2 + k + 2 * count + np.arange(len(served))

    def waiting(time: Array) -> Array:
        cost: Array = time.astype(kind) * idle
        return cost

    arcs = [
        (free_node[taxi], chain_node[entry], first_leg + waiting(served[entry] - free_time[taxi]), 1),
        (chain_node, pickup_node[served], last_leg, 1),
        (chain_node[links], chain_node[links + 1], waiting(served[links + 1] - served[links]), k),
        (pickup_node, free_node[k:], np.zeros(count, dtype=kind), 1),
        (np.full(k, SOURCE), free_node[:k], np.zeros(k, dtype=kind), 1),
        (free_node, np.full(k + count, SINK), waiting(count - free_time), 1),
    ]
    tail, head, cost = (np.concatenate([group[part] for group in arcs]) for part in range(3))
    capacity = np.concatenate([np.full(len(tails), room, dtype=np.int16) for tails, _, _, room in arcs])
    network = Network(int(chain_node[-1]) + 1, tail, head, cost, capacity)
    del arcs, tail, head, cost, capacity
    for sent in range(k):
        progress("solving for the optimum", sent, k)
        if network.augment(progress) == idle * count:
            break  # This taxi is best left idle, and so is every other.

    flow = network.flow()
    entered, left = flow[: len(taxi)] > 0, np.flatnonzero(flow[len(taxi) : len(taxi) + len(served)])
    arrivals: defaultdict[int, deque[int]] = defaultdict(deque)
    for node, who in sorted(zip(entry[entered].tolist(), taxi[entered].tolist(), strict=True)):
        arrivals[int(hub[node])].append(who)
    before = dict.fromkeys(range(count), -1)
    for request, through in zip(served[left].tolist(), hub[left].tolist(), strict=True):
        before[request] = arrivals[through].popleft()
    assert -1 not in before.values()
    return list(before.values())


def _legs(
    tree: Preorder, hubs: Hubs, vertices: Sequence[int], climb: int, kind: type
) -> tuple[Array, Array, Array]:
    """(index into vertices, hub, length) for every hub of each.

    With `climb` 1 the length is the upward part of the way to the hub, and with −1 of the way from it.
    """
    depth, start, size = tree.weighted_depth, {}, {}
    flat: list[tuple[int, int]] = []
    for vertex in dict.fromkeys(vertices):
        start[vertex], size[vertex] = len(flat), len(hubs[vertex])
        flat += [
            (hub, (length + climb * (depth[vertex] - depth[hub])) // 2 if climb else length)
            for hub, length in hubs[vertex]
        ]
    sizes = np.array([size[vertex] for vertex in vertices])
    owner = np.repeat(np.arange(len(vertices)), sizes)
    shift = np.array([start[vertex] for vertex in vertices]) - (np.cumsum(sizes) - sizes)
    table = np.array(flat, dtype=np.int64)[np.arange(len(owner)) + shift[owner]]
    return owner, table[:, 0], table[:, 1].astype(kind)
