"""A randomised algorithm's game against an adaptive online adversary.

That adversary sees every draw so far, but names each request, and serves it, before the next draw.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf
from typing import NoReturn

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.game.plays import Answer, Game, Play
from dctaxi.engine.game.solving import Nodes, expected_states, no_potential
from dctaxi.engine.game.states import State
from dctaxi.engine.limits import TooManyStates
from dctaxi.engine.numbers import Exact
from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.decisions import Action, solve_decisions

STATES_PER_BATCH = 64
WEIGHT = 200
"""A state with exact chances takes as long as so many without."""
FEWEST_STATES, PLAYS_PER_STATE = 5_000, 40
Draw = Sequence[tuple[Exact, Play]]
"""One choice of the adversary's, and what may come of it."""


class SolvedWithChance:
    def __init__(self, game: Game, taxis: Sequence[str], max_states: int, progress: Progress) -> None:
        self.game, self._states = game, game.layout.numbering()
        self._states.number(game.layout.forms(game.layout.rows([game.matched(taxis)])))
        cap = max(max_states // WEIGHT, min(max_states, FEWEST_STATES))
        try:
            expected_states(game, cap)
            choices = self._explore(cap, progress)
        except TooManyStates:
            raise TooManyStates(
                f"the game has over {cap:,} states, the cap for a randomised algorithm"
            ) from None
        self.states = int(game.layout.is_whole(self._states.rows).sum())
        self._nodes = Nodes(game, self._states.rows)
        self.ratio, self._values = solve_decisions(choices, progress)

    def _explore(self, cap: int, progress: Progress) -> list[list[Action]]:
        layout, choices, plays = self.game.layout, list[list[Action]](), 0
        while len(rows := self._states.rows[len(choices) : len(choices) + STATES_PER_BATCH]):
            progress("exploring states", len(choices), 0)
            batch = [list(_draws(self.game, state)) for state in layout.states(rows)]
            after = [play.state for draws in batch for draw in draws for _, play in draw]
            nodes = iter(self._states.number(layout.forms(layout.rows(after))).tolist())
            choices += [[_action(draw, nodes) for draw in draws] for draws in batch]
            plays += len(after)
            whole = layout.is_whole(self._states.rows).sum()
            if whole > cap or plays > PLAYS_PER_STATE * max(cap, FEWEST_STATES):
                raise TooManyStates
        return choices

    def potential(self, state: State) -> Fraction:
        if self.ratio == inf:
            raise no_potential(self.game)
        return Fraction(self._values[self._nodes.of(state)] - self._values[0])

    def strategy(self, *_: object) -> NoReturn:
        raise DctaxiError(
            f"{self.game.algorithm.label} is randomised, and its adversary picks each request by the draws "
            f"so far, so no one sequence is a witness of its ratio, {self.ratio}"
        )


def _action(draw: Draw, nodes: Iterator[int]) -> Action:
    chances: dict[int, Fraction] = {}
    for (probability, _), node in zip(draw, nodes, strict=False):
        chances[node] = chances.get(node, Fraction(0)) + probability
    cost = Fraction(sum(probability * play.cost for probability, play in draw))
    return Action(max(cost, Fraction(0)), max(-int(cost), 0), chances)


def _draws(game: Game, state: State) -> Iterator[Draw]:
    certain: Exact = 1
    if state.is_lifted:
        yield from ([(certain, game.drop(state, goal))] for goal in game.places)
        return
    for vertex in dict.fromkeys(state.offline):
        goals = (goal for goal in game.next_to(vertex) if goal != vertex)
        yield from ([(certain, game.move(state, vertex, goal))] for goal in goals)
        answers = game.answers(state.online, state.memory, vertex)
        yield [(answer.probability, game.request(state, vertex, answer)) for answer in answers]
        if not game.rides:
            continue
        lifts = [(answer.probability, game.lift(state, vertex, answer)) for answer in answers]
        if len(lifts) == 1:
            yield lifts
        elif not all(_then_idles(game, answer, vertex) for answer in answers):
            # The drop-off is named before the draw, so the two halves of the ride cannot be split.
            for goal in game.places:
                yield [(p, lift._replace(state=game.drop(lift.state, goal).state)) for p, lift in lifts]


def _then_idles(game: Game, answer: Answer, pickup: int) -> bool:
    """If so, a ride is the same as its request and then a free ride."""
    return game.answers(answer.online, answer.memory, pickup) == [answer._replace(probability=1, cost=0)]
