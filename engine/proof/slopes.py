"""The dual solution at one time, and the fast form of `slope_rule.reverse_step` on short edges."""

from abc import ABC, abstractmethod
from copy import copy
from typing import Self

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.online.phases import Phase
from dctaxi.engine.proof.analysis import Bands

Gains = list[tuple[int, int]]
"""ΔD over a phase, latest step first, as runs of (small steps, gain in each)."""


class Slopes(ABC):
    """Starts flat, as after the last request."""

    _slopes: list[int] | dict[int, list[tuple[int, int]]]

    def __init__(self, tree: Preorder, bands: Bands) -> None:
        self.tree, self.bands = tree, bands
        self.root = 0
        """The root's altitude."""
        self.feasible = True
        """Cleared when a slope is seen outside its band or an altitude rises in reverse time."""

    @abstractmethod
    def rewind(self, phase: Phase) -> Gains:
        """Go back to before a phase."""

    @abstractmethod
    def total(self, edge: int, first: int, last: int) -> int:
        """The sum of the slopes of the unit edges first..last, which lie in one edge."""

    def copy(self) -> Self:
        twin = copy(self)
        twin._slopes = self._slopes.copy()
        return twin

    def rise(self, edge: int) -> int:
        """The altitude of a vertex minus that of its parent."""
        return self.total(edge, self.tree.top[edge] + 1, self.tree.point[edge])

    def altitudes(self, vertices: list[int], known: dict[int, int]) -> dict[int, int]:
        """Add the altitudes of the vertices, and of their ancestors, to those that are known."""
        known[0] = self.root
        for vertex in vertices:
            path = []
            while vertex not in known:
                path.append(vertex)
                vertex = self.tree.parent[vertex]
            for lower in reversed(path):
                known[lower] = known[self.tree.parent[lower]] + self.rise(lower)
        return known


class UnitSlopes(Slopes):
    """One slope for each unit edge: the quickest form on short edges."""

    def __init__(self, tree: Preorder, bands: Bands) -> None:
        super().__init__(tree, bands)
        self._slopes: list[int] = [0] * (tree.point[-1] + 1)

    def rewind(self, phase: Phase) -> Gains:
        _, steps, ups, down = phase
        slopes, bands = self._slopes, self.bands
        climbers = [(unit, *bands[edge]) for unit, _, edge in ups]
        if down:
            first, _, lower_edge = down
            bottom, top = bands[lower_edge]
        gains = []
        for step in range(steps - 1, -1, -1):
            delta, crossed = None, 0
            if down:
                slope = slopes[first + step]
                delta, crossed = slope - bottom, -slope
            for unit, _, high in climbers:
                slope = slopes[unit - step]
                crossed += slope
                slack = high - slope
                if delta is None or slack < delta:
                    delta = slack
            assert delta is not None
            gains.append((1, delta + crossed))
            for unit, low, high in climbers:
                slope = slopes[unit - step]
                slopes[unit - step] = raised = slope + delta
                if not low <= slope <= raised <= high:
                    self.feasible = False
            if down:
                slope = slopes[first + step]
                slopes[first + step] = lowered = slope - delta
                if not bottom <= lowered <= slope <= top:
                    self.feasible = False
            else:
                self.root -= delta
        return gains

    def total(self, edge: int, first: int, last: int) -> int:
        return sum(self._slopes[first : last + 1])
