"""A game solved exactly: its ratio, its best strategy and its potential."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.game.exploring import explore
from dctaxi.engine.game.plays import Game
from dctaxi.engine.game.size import size_of
from dctaxi.engine.game.states import State
from dctaxi.engine.game.strategy import Strategy, strategy_of
from dctaxi.engine.limits import TooManyStates
from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.cycles import best_cycle, short_cycle, short_excursion
from dctaxi.engine.solvers.numbering import as_keys
from dctaxi.engine.solvers.symmetry import Array

STATE_TAXIS = 5
"""With more taxis a state is larger, and the cap falls in proportion."""


class Solved:
    def __init__(self, game: Game, taxis: Sequence[str], max_states: int, progress: Progress) -> None:
        cap = max_states * STATE_TAXIS // max(game.k, STATE_TAXIS)
        progress("counting states", 0, 0)
        self.game, self.start = game, game.matched(taxis)
        self.explored = explore(game, self.start, cap, expected_states(game, cap), progress)
        self.solution = best_cycle(self.explored.graph, progress)
        self._nodes = Nodes(game, self.explored.rows)
        self.ratio, self.states = self.solution.ratio, self.explored.whole_states

    def strategy(self, state: State, progress: Progress) -> Strategy:
        node = 0 if state == self.start else self._nodes.of(state)
        return strategy_of(self.game, state, self.explored, self._lap(progress), progress, node)

    def _lap(self, progress: Progress) -> list[int]:
        """One that begins with the fleets together is easier to follow, and needs fewer vertices."""
        (rows, graph, _), layout, lap = self.explored, self.game.layout, []
        if self.game.carries_freely and self.solution.cycle:
            agree = (layout.online(rows) == layout.offline(rows)).all(axis=1) & layout.is_whole(rows)
            lap = short_excursion(graph, self.solution, np.flatnonzero(agree), progress)
        return lap or short_cycle(graph, self.solution, progress)

    def potential(self, state: State) -> Fraction:
        gain, ratio = self.solution.gain, self.solution.ratio
        if gain is None or not isinstance(ratio, Fraction):
            raise no_potential(self.game)
        return Fraction(-int(gain[self._nodes.of(state)]), ratio.denominator)


def no_potential(game: Game) -> DctaxiError:
    return DctaxiError(f"{game.algorithm.name} is not competitive here, so it has no potential")


class Nodes:
    """Finds a state among the rows that were explored."""

    def __init__(self, game: Game, rows: Array) -> None:
        self._game, self._keys = game, as_keys(rows)

    @cached_property
    def _by_key(self) -> Array:
        return np.argsort(self._keys)

    def of(self, state: State) -> int:
        algorithm, layout, keys = self._game.algorithm, self._game.layout, self._keys
        if not algorithm.memoryless:
            raise DctaxiError(f"a state of {algorithm.name} is its memory as well as the two fleets")
        (key,) = as_keys(layout.forms(layout.rows([state])))
        node = int(self._by_key[min(keys.searchsorted(key, sorter=self._by_key), len(keys) - 1)])
        if keys[node] != key:
            raise DctaxiError("no play of this game leads to that state, so it has no value there")
        return node


def expected_states(game: Game, cap: int) -> int:
    """Their number, or 0 if only exploring will tell. Refuses a hopeless game."""
    least, is_exact, estimate = size_of(game, cap)
    over = f"the game has over {cap:,} states, the cap for k={game.k}"
    if least > cap:
        raise TooManyStates(f"{over}: it has at least {least:,}" if least < 10**12 else f"{over}, by far")
    if estimate > 2 * cap:
        raise TooManyStates(f"{over}: an estimate gives 10^{len(str(estimate)) - 1} or more")
    return least if is_exact else 0
