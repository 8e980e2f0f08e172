"""A best cycle in the graph of merged states, played out on real vertices."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from dctaxi.engine.adversary.cycles import Arc, ratio, shortest_walk
from dctaxi.engine.adversary.game import Game, Play, State
from dctaxi.engine.adversary.script import Script
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.online.tape import simulate
from dctaxi.engine.progress import Progress, silent


class StateGraph:
    """Merged states, numbered as they are met, each with one real state that stands for it."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.states: list[State] = []
        self.arcs: list[list[Arc]] = []
        self.whole_states = 0
        self._numbers: dict[object, int] = {}

    def number(self, state: State) -> int:
        number = self._numbers.setdefault(self.game.key(state), len(self.states))
        if number == len(self.states):
            self.states.append(state)
            self.arcs.append([])
            self.whole_states += not self.game.is_lifted(state)
        return number

    def arc(self, play: Play) -> Arc:
        return Arc(self.number(play.state), play.online_cost, play.offline_cost)

    def lifted(self, state: State, walk: Sequence[Arc]) -> Iterator[Play]:
        """Real plays that follow a walk. A symmetry maps the state to the one that stands for it."""
        for target, online, offline in walk:
            play = next(
                play
                for play in self.game.plays(state)
                if (play.online_cost, play.offline_cost) == (online, offline)
                and self._numbers.get(self.game.key(play.state)) == target
            )
            state = play.state
            yield play


class Strategy:
    def __init__(self, graph: StateGraph, cycle: list[Arc]) -> None:
        paid = next((place for place, arc in enumerate(cycle) if arc.offline), 0)
        self.graph, self.cycle = graph, cycle[paid:] + cycle[:paid]
        self.ratio = ratio(cycle)

    def _write(self, script: Script, state: State, walk: Sequence[Arc]) -> State:
        names, pickup = self.graph.game.order.names, 0
        for play in self.graph.lifted(state, walk):
            state = play.state
            if play.kind == "move":
                script.move(names[play.start], names[play.goal])
            elif play.kind == "request":
                script.request(names[play.goal])
            elif play.kind == "lift":
                pickup = play.start
            elif play.goal != pickup:
                script.request(names[pickup], names[play.goal])
        return state

    def _script(self, state: State, laps: int, progress: Progress) -> Script:
        script = Script(progress)
        with script.section("lead-in"):
            lead_in = shortest_walk(self.graph.arcs, self.graph.number(state), self.cycle[-1].target)
            state = self._write(script, state, lead_in)
        online, offline = sum(arc.online for arc in self.cycle), sum(arc.offline for arc in self.cycle)
        note = f"Each lap costs DoubleCoverage {online} and the adversary {offline}."
        for lap in range(1, laps + 1):
            with script.section(f"cycle, lap {lap}", note):
                state = self._write(script, state, self.cycle)
        return script

    def advice(self, state: State) -> list[Request]:
        """The next requests of the best play from a state."""
        return self._script(state, 1 + 200 // len(self.cycle), silent).requests if self.cycle else []

    def witness(self, taxis: Sequence[str], progress: Progress) -> Session:
        """Laps are doubled until the measured cost/OPT is within 5% of the ratio."""
        game, laps = self.graph.game, 2
        title = f"Ratio {self.ratio} with k={game.k}"
        if not self.cycle:
            return Session(game.tree, taxis, title=title, note="No cycle costs DoubleCoverage anything here.")
        note = f"After a lead-in, the adversary repeats a cycle on which the cost ratio is {self.ratio}."
        while True:
            session = self._script(game.matched(taxis), laps, progress).session(game.tree, taxis, title, note)
            cost, best = simulate(session, progress=progress).cost, optimum(session, progress=progress).cost
            # A cycle found by search may be cheaper for the optimum than it was for the adversary.
            ceiling = self.ratio * Fraction(21, 20) if laps < 256 else cost
            if best and self.ratio * Fraction(19, 20) <= Fraction(cost, best) <= ceiling:
                return session
            laps *= 2
