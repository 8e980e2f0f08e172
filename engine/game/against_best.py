"""The game in which the algorithm, too, plays as well as it can."""

from collections.abc import Sequence
from fractions import Fraction

from dctaxi.engine.adversary.script import Script
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.game.plays import Game
from dctaxi.engine.game.states import State
from dctaxi.engine.game.strategy import Strategy
from dctaxi.engine.model.session import Request
from dctaxi.engine.online.algorithms.best import Best
from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.best_play import BestPlay


class SolvedForBest:
    def __init__(self, game: Game, taxis: Sequence[str], max_states: int, progress: Progress) -> None:
        rules = game.tree, game.k, game.leaves, game.rides
        self._play, self.game = BestPlay(*rules, game.merge, max_states, progress), game
        game.algorithm = Best({rules: self._play})
        self.ratio, self.states, self._taxis = self._play.value.ratio, self._play.states, taxis

    def potential(self, state: State) -> Fraction:
        raise DctaxiError("the best algorithm's potential is one of the work function, not of two fleets")

    def strategy(self, state: State, progress: Progress) -> Strategy:
        if not self.ratio:
            return Strategy(self.game, state, [], [])
        return _Attack(self.game, state, self._play, self._taxis, progress)


class _Attack(Strategy):
    """The adversary's strategy against the algorithm that was found, until a state comes round.

    The adversary has no taxis of its own here: it pays what OPT does.
    """

    def __init__(
        self, game: Game, start: State, play: BestPlay, taxis: Sequence[str], progress: Progress
    ) -> None:
        self.game, self.ratio, names = game, play.value.ratio, play.tables.places
        fleet = [play.tables.place[taxi] for taxi in taxis]
        function, last, pickup = play.start(fleet), 0, fleet[0]
        met: dict[tuple[int, ...], int] = {}
        self._requests: list[Request] = []
        while (state := (function, last, pickup, *fleet)) not in met:
            progress("playing the cycle out", len(met), 0)
            met[state] = len(met)
            function, last = play.serve(function, fleet, last, pickup)
            fleet[last], following = play.attack(function, fleet[:last] + fleet[last + 1 :])
            dropoff = None if fleet[last] == pickup else names[fleet[last]]
            self._requests.append(Request(names[pickup], dropoff))
            pickup = following
        self._lap_start = met[state]

    def _script(self, laps: int, progress: Progress) -> Script:
        script, lap = Script(progress), self._requests[self._lap_start :]
        parts = {"lead-in": self._requests[: self._lap_start]}
        parts |= {f"cycle, lap {number}": lap for number in range(1, laps + 1)}
        for label, requests in parts.items():
            with script.section(label):
                for request in requests:
                    script.request(request.at, request.to)
        return script
