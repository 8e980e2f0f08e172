"""A seeded search for a bad cycle, for games too large to explore. Any cycle found is a lower bound."""

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from math import inf
from time import monotonic

import numpy as np

from dctaxi.engine.game.exploring import Explored
from dctaxi.engine.game.paper_rounds import known_rounds
from dctaxi.engine.game.plays import Game, Play
from dctaxi.engine.game.states import State
from dctaxi.engine.game.strategy import Step, Strategy, strategy_of
from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.cycles import Graph, best_cycle, ratio_of, short_cycle

EPISODES_PER_BATCH = 150
MOST_LAPS = 20
LEAST_SECONDS = 1
"""Even a search of 0 seconds has this long to find its first cycles."""
MOST_TAXIS_MERGED = 32
"""Merging takes k² time for a state, which with more taxis is better spent on searching."""


Walk = tuple[State, Sequence[Step | Play]]


class _TimeIsUp(Exception):
    pass


class Search:
    """Start from the paper's cycles. Branch off the best at random, and take the best of all the walks."""

    def __init__(
        self, game: Game, start: State, began: float, seconds: float, seed: int, progress: Progress
    ) -> None:
        self._game, self._start, self._rng = game, start, random.Random(seed)
        self._began, self._seconds, self._progress = began, seconds, progress
        self._allowed = inf
        self.best, self.states = Strategy(game, start, [], []), 1

    def run(self) -> None:
        game, start = self._game, self._start
        for origin, plays in known_rounds(game, max(self._seconds, LEAST_SECONDS), self._tick):
            self._try_round(origin, plays)
        self._allowed = self._seconds
        if not self.best.lap:
            self._allowed = max(self._seconds, monotonic() - self._began + LEAST_SECONDS)
        with suppress(_TimeIsUp):
            # One step aside, so that even a game too slow for a whole batch has a cycle.
            vertex = start.offline[0]
            for goal in [goal for goal in game.next_to(vertex) if goal != vertex][:1]:
                self._try_round(start, iter([game.move(start, vertex, goal)]))
            while self.best.ratio != inf:
                self._batch()
                self._allowed = self._seconds

    def _tick(self, *_: object) -> None:
        spent = monotonic() - self._began
        self._progress(f"searching, best ratio {self.best.ratio}", int(spent), int(self._seconds))
        if spent > self._allowed:
            raise _TimeIsUp

    def _played(self, plays: Iterable[Play]) -> list[Play]:
        played = []
        for play in plays:
            self._tick()
            played.append(play)
        return played

    def _try_round(self, origin: State, plays: Iterator[Play]) -> None:
        game = self._game
        lead_in, lap = self._played(game.way_home(self._start, origin)), self._played(plays)
        lap += self._played(game.way_home(lap[-1].state, origin))
        led_to = lead_in[-1].state if lead_in else self._start
        if not game.algorithm.memoryless:
            self._adopt([(self._start, lead_in + self._played(_repeated(game, led_to, lap)))])
            return
        is_closed = led_to == origin == lap[-1].state
        if is_closed and ratio_of(step.cost for step in lap) > self.best.ratio:
            self.best = Strategy(self._game, self._start, lead_in, lap)
            self.states = len({step.state for step in lap if not step.state.is_lifted})

    def _batch(self) -> None:
        game, kept, began = self._game, [*self.best.lead_in, *self.best.lap], monotonic()
        origins = [self._start, *(step.state for step in kept if not step.state.is_lifted)]
        walks: list[Walk] = [(self._start, kept)]
        for _ in range(EPISODES_PER_BATCH):
            origin = self._rng.choice(origins)
            if game.algorithm.memoryless:
                plays = _episode(game, origin, self._start, self._rng)
            else:
                plays = _repeated(game, origin, self._played(_episode(game, origin, origin, self._rng)))
            walks.append((origin, self._played(plays)))
            if monotonic() - began > (self._began + self._allowed - began) / 3:  # Leave time to solve.
                break
        self._adopt(walks)

    def _adopt(self, walks: list[Walk]) -> None:
        """Take the best cycle among the walks, if it is better."""
        explored = self._graph(walks)
        solution = best_cycle(explored.graph, self._tick, self.best.ratio)
        if solution.cycle:
            lap = short_cycle(explored.graph, solution, self._tick)
            self.best = strategy_of(self._game, self._start, explored, lap, self._tick)
        self.states = explored.whole_states

    def _graph(self, walks: list[Walk]) -> Explored:
        layout, arcs = self._game.layout, set[tuple[int, int, int]]()
        states = layout.numbering()
        for origin, steps in walks:
            met, nodes = [origin, *(step.state for step in steps)], []
            for first in range(0, len(met), 512):
                self._tick()
                nodes += states.number(layout.forms(layout.rows(met[first : first + 512]))).tolist()
            arcs.update(zip(nodes, nodes[1:], (step.cost for step in steps), strict=False))
        source, target, cost = np.array(sorted(arcs), object).reshape(-1, 3).T
        graph = Graph(source.searchsorted(np.arange(len(states) + 1)), target.astype(int), cost)
        return Explored(states.rows, graph, int(layout.is_whole(states.rows).sum()))


def _repeated(game: Game, state: State, plays: list[Play]) -> Iterator[Play]:
    """Plays that bring the adversary's taxis back, again and again until the memory, too, comes round."""
    met: set[State] = set()
    while plays and plays[-1].state.offline == state.offline and state not in met and len(met) < MOST_LAPS:
        met.add(state)
        for play in plays:
            yield (played := game.again(state, play))
            state = played.state


def _episode(game: Game, state: State, home: State, rng: random.Random) -> Iterator[Play]:
    """Random plays, mostly free ones near the mismatch; then back to the start, to close the cycle."""
    for _ in range(rng.randint(1, 12 * game.k)):
        uncovered, vertex = state.uncovered, rng.choice(state.offline)
        if not uncovered or rng.random() < 0.02:
            plays = [game.move(state, vertex, rng.choice(game.next_to(vertex) or [vertex]))]
        elif game.rides and vertex not in uncovered:
            lift, goal = game.lift(state, vertex), rng.choice(uncovered)
            for _ in range(rng.choice([1, 1, 1, 2, 3])):
                goal = rng.choice(game.next_to(goal) or [goal])
            plays = [lift, game.drop(lift.state, goal)]
        else:
            plays = [game.request(state, rng.choice(uncovered))]
        if plays[0].kind != "move" or plays[0].cost:
            yield from plays
            state = plays[-1].state
    yield from game.way_home(state, home)
