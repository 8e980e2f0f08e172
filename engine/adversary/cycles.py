"""The cycle of largest online/offline ratio in a graph, in exact integers."""

from collections import deque
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.progress import Progress


class Arc(NamedTuple):
    """A walk is a list of arcs."""

    target: int
    online: int
    offline: int


Graph = Sequence[Sequence[Arc]]


def ratio(cycle: Sequence[Arc]) -> Fraction:
    """DoubleCoverage is competitive, so a cycle that costs it anything costs the adversary something."""
    return (
        Fraction(sum(arc.online for arc in cycle), sum(arc.offline for arc in cycle))
        if cycle
        else Fraction(0)
    )


def best_cycle(graph: Graph, progress: Progress) -> list[Arc]:
    """Dinkelbach's method: look for a cycle that beats the best so far, until Bellman–Ford proves none does.

    Empty if no cycle has an online cost.
    """
    best: list[Arc] = []
    while True:
        better, value = _better_cycle(graph, ratio(best), progress)
        if not better:
            return _shortened(graph, best, value)
        best = better


def _better_cycle(graph: Graph, to_beat: Fraction, progress: Progress) -> tuple[list[Arc], list[int]]:
    """A cycle on which online − to_beat·offline is positive, or else values that prove there is none."""
    fine, reward = to_beat.numerator, to_beat.denominator
    size, what = len(graph), f"looking for a cycle that beats {to_beat}"
    value, queued = [0] * size, [True] * size
    came_by: list[tuple[int, Arc] | None] = [None] * size
    queue, visits = deque(range(size)), 0
    while queue:
        node = queue.popleft()
        queued[node], here = False, value[node]
        for arc in graph[node]:
            target, online, offline = arc
            if (gain := here + reward * online - fine * offline) > value[target]:
                value[target], came_by[target] = gain, (node, arc)
                if not queued[target]:
                    queued[target] = True
                    queue.append(target)
        visits += 1
        if visits % 4096 == 0:
            progress(what, visits, 0)
        if visits % size == 0 and (cycles := _cycles(came_by)):
            return max(cycles, key=ratio), value
    return [], value


def _cycles(came_by: Sequence[tuple[int, Arc] | None]) -> list[list[Arc]]:
    seen_from, cycles = [-1] * len(came_by), []
    for start in range(len(came_by)):
        node, walk = start, []
        while seen_from[node] < 0 and (step := came_by[node]):
            seen_from[node] = start
            node, arc = step
            walk.append(arc)
        if seen_from[node] == start:
            cycles.append(walk[[arc.target for arc in walk].index(node) :][::-1])
    return cycles


def _shortened(graph: Graph, cycle: list[Arc], value: list[int]) -> list[Arc]:
    """Every cycle of arcs that are tight for `value` is as good, and a short one is easier to follow."""
    best = ratio(cycle)

    def tight(node: int, arc: Arc) -> bool:
        return value[node] + best.denominator * arc.online - best.numerator * arc.offline == value[arc.target]

    paid = [(cycle[place - 1].target, arc) for place, arc in enumerate(cycle) if arc.offline]
    options = [[arc, *shortest_walk(graph, arc.target, node, tight)] for node, arc in paid[:8]]
    return min(options, key=len, default=[])


def shortest_walk(
    graph: Graph, start: int, goal: int, allowed: Callable[[int, Arc], bool] = lambda node, arc: True
) -> list[Arc]:
    came_by: dict[int, tuple[int, Arc]] = {}
    queue = deque([start])
    while goal != start and goal not in came_by:
        node = queue.popleft()
        for arc in graph[node]:
            if arc.target not in came_by and allowed(node, arc):
                came_by[arc.target] = (node, arc)
                queue.append(arc.target)
    walk = []
    while goal != start:
        goal, arc = came_by[goal]
        walk.append(arc)
    return walk[::-1]
