"""Which solver an algorithm's game takes."""

from collections.abc import Sequence
from contextlib import suppress

from dctaxi.engine.game.against_best import SolvedForBest
from dctaxi.engine.game.against_chance import SolvedWithChance
from dctaxi.engine.game.plays import Game, MetChance
from dctaxi.engine.game.solving import Solved
from dctaxi.engine.limits import TooManyStates
from dctaxi.engine.model.tree import Point
from dctaxi.engine.online.algorithms.best import Best
from dctaxi.engine.progress import Progress

AnySolved = Solved | SolvedWithChance | SolvedForBest


def solve(game: Game, taxis: Sequence[str], cap: int, progress: Progress) -> AnySolved:
    algorithm = game.algorithm
    if isinstance(algorithm, Best) and not algorithm.is_fixed:
        return SolvedForBest(game, taxis, cap, progress)
    # An algorithm without a game says so now, whatever the game's size.
    algorithm.outcomes(game.tree, tuple(map(Point, taxis)), taxis[0])
    try:
        if algorithm.deterministic:
            with suppress(MetChance):
                return Solved(game, taxis, cap, progress)
        return SolvedWithChance(game, taxis, cap, progress)
    except TooManyStates as error:
        if algorithm.is_built_in or len(game.memories) == 1:
            raise
        raise TooManyStates(f"{error}; the rule's memory has taken {len(game.memories):,} values") from None
