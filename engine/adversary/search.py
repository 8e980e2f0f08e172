"""A seeded search for a bad cycle, for games too large to explore. Any cycle found is a lower bound."""

import random
from collections.abc import Iterator
from time import monotonic

from dctaxi.engine.adversary.cycles import best_cycle, shortest_walk
from dctaxi.engine.adversary.game import Game, Play, State
from dctaxi.engine.adversary.strategy import StateGraph, Strategy
from dctaxi.engine.progress import Progress, silent

EPISODES_PER_BATCH = 150


def search(game: Game, start: State, seconds: float, seed: int, progress: Progress) -> Strategy:
    """Branch off the best cycle at random, and take the best cycle of all the walks together."""
    rng, began = random.Random(seed), monotonic()
    kept: list[Play] = []
    while True:
        graph = StateGraph(game)
        origins = [start, *(play.state for play in kept if not game.is_lifted(play.state))]
        _record(graph, start, iter(kept))
        for _ in range(EPISODES_PER_BATCH):
            origin = rng.choice(origins)
            _record(graph, origin, _episode(game, origin, start, rng))
            if monotonic() - began > max(seconds, 1):
                break
        best = Strategy(graph, best_cycle(graph.arcs, silent))
        progress(f"searching, best ratio {best.ratio}", int(monotonic() - began), int(seconds))
        if monotonic() - began > seconds:
            return best
        lead_in = shortest_walk(graph.arcs, 0, best.cycle[-1].target) if best.cycle else []
        kept = list(graph.lifted(start, lead_in + best.cycle))


def _record(graph: StateGraph, state: State, plays: Iterator[Play]) -> None:
    node = graph.number(state)
    for play in plays:
        if (arc := graph.arc(play)) not in graph.arcs[node]:
            graph.arcs[node].append(arc)
        node = arc.target


def _episode(game: Game, state: State, home: State, rng: random.Random) -> Iterator[Play]:
    """Random plays, mostly free ones near the mismatch; then back to the start, to close the cycle."""
    point = game.order.point
    for _ in range(rng.randint(1, 12 * game.k)):
        uncovered = [vertex for vertex in state.offline if point[vertex] not in state.online]
        vertex = rng.choice(state.offline)
        if not uncovered or rng.random() < 0.02:
            plays = [game.move(state, vertex, rng.choice(game.next_to(vertex) or [vertex]))]
        elif game.rides and vertex not in uncovered:
            lift, goal = game.lift(state, vertex), rng.choice(uncovered)
            for _ in range(rng.choice([1, 1, 1, 2, 3])):
                goal = rng.choice(game.next_to(goal) or [goal])
            plays = [lift, game.drop(lift.state, goal)]
        else:
            plays = [game.request(state, rng.choice(uncovered))]
        if plays[0].kind != "move" or plays[0].offline_cost:
            yield from plays
            state = plays[-1].state
    yield from _way_home(game, state, home)


def _way_home(game: Game, state: State, home: State) -> Iterator[Play]:
    """Stops short if the taxis do not settle soon; the walk so far is still a real one."""
    point = game.order.point
    for _ in range(40 * game.k):
        uncovered = [vertex for vertex in state.offline if point[vertex] not in state.online]
        astray = [
            vertex for vertex in state.offline if state.offline.count(vertex) > home.offline.count(vertex)
        ]
        empty = [
            vertex for vertex in home.offline if home.offline.count(vertex) > state.offline.count(vertex)
        ]
        if uncovered:
            play = game.request(state, uncovered[0])
        elif not astray:
            return
        elif game.rides:
            yield (lift := game.lift(state, astray[0]))
            play = game.drop(lift.state, empty[0])
        else:
            towards = min(game.next_to(astray[0]), key=lambda vertex: game.order.distance(vertex, empty[0]))
            play = game.move(state, astray[0], towards)
        yield play
        state = play.state
