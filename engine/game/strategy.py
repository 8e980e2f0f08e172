"""A best cycle in the graph of merged states, played out on real vertices."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

from dctaxi.engine.adversary.script import Script
from dctaxi.engine.game.exploring import Explored
from dctaxi.engine.game.plays import Game, Play
from dctaxi.engine.game.states import State
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.online.algorithm_run import run_algorithm
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.solvers.cycles import paid, ratio_of, shortest_walk

FREE_LAPS = 10
"""How often a witness repeats a lap that costs the adversary nothing."""


class Step(NamedTuple):
    """A play, up to symmetry: its cost and any state like the one that it leads to."""

    cost: int
    state: State


class Strategy:
    """From `start`, a lead-in and then a lap.

    The lap ends in a state like the one it began in, or in one from which free rides lead back there.
    """

    def __init__(
        self, game: Game, start: State, lead_in: Sequence[Step | Play], lap: Sequence[Step | Play]
    ) -> None:
        self.game, self.start, self.lead_in, self.lap = game, start, lead_in, lap
        self.ratio = ratio_of(step.cost for step in lap)
        self._laps: dict[State, list[Play]] = {}

    def plays(self, progress: Progress) -> Iterator[list[Play]]:
        """The real plays of the lead-in, and then of one lap after another."""
        yield (plays := self._followed(self.start, self.lead_in, progress))
        while True:
            state = plays[-1].state if plays else self.start
            if state not in self._laps:
                self._laps[state] = lap = self._followed(state, self.lap, progress)
                if lap and self.game.carries_freely and state.online == state.offline:
                    lap += self.game.way_home(lap[-1].state, state)
            yield (plays := self._laps[state])

    def _followed(self, state: State, steps: Sequence[Step | Play], progress: Progress) -> list[Play]:
        plays: list[Play] = []
        for step in steps:
            progress("playing the cycle out", len(plays), len(steps))
            plays.append(self.game.play_like(state, step.cost, step.state))
            state = plays[-1].state
        return plays

    def _write(self, script: Script, plays: Sequence[Play]) -> None:
        names, remembers = self.game.order.names, not self.game.algorithm.memoryless
        for before, play in zip([*plays[-1:], *plays], plays, strict=False):
            if play.kind == "move":
                script.move(names[play.start], names[play.goal])
            elif play.kind == "drop" and play.goal != before.start:
                script.request(names[before.start], names[play.goal])
            elif play.kind == "request" or (play.kind == "drop" and (before.cost or remembers)):
                script.request(names[play.goal])

    def _script(self, laps: int, progress: Progress) -> Script:
        script, parts = Script(progress), self.plays(progress)
        with script.section("lead-in"):
            self._write(script, next(parts))
        online, offline = paid(step.cost for step in self.lap)
        note = f"Each lap costs {self.game.algorithm.label} {online} and the adversary {offline}."
        for lap in range(1, laps + 1):
            with script.section(f"cycle, lap {lap}", note):
                self._write(script, next(parts))
        return script

    def advice(self) -> list[Request]:
        """The next requests of the best play."""
        return self._script(1 + 200 // len(self.lap), silent).requests if self.lap else []

    def witness(self, taxis: Sequence[str], cropped: bool, progress: Progress) -> Session:
        """Laps are doubled until the measured cost/OPT is within 5% of the ratio."""
        game, whose, laps = self.game, self.game.algorithm.label, 2
        title = f"DoubleCoverage's ratio of {self.ratio} with k={game.k}"
        if not game.is_double_coverage:
            title = f"DoubleCoverage on a sequence made against {whose}"

        def session_of(script: Script, note: str) -> Session:
            session = script.session(game.tree, taxis, title, note)
            return _cropped(session) if cropped else session

        if not self.ratio:
            note = f"No cycle found costs {whose} anything: its cost stops growing."
            return session_of(self._settling(progress), note)
        if self.ratio == inf:
            note = f"After a lead-in, each lap costs {whose} more and the adversary nothing."
            return session_of(self._script(FREE_LAPS, progress), note)
        note = f"After a lead-in, the adversary repeats a lap on which {whose}'s ratio is {self.ratio}."
        while True:
            session = session_of(self._script(laps, progress), note)
            cost = run_algorithm(session, game.algorithm, progress=progress).cost
            best = optimum(session, progress=progress).cost
            # A cycle found by search may be cheaper for the optimum than it was for the adversary.
            ceiling = self.ratio * Fraction(21, 20) if laps < 256 else cost
            if best and self.ratio * Fraction(19, 20) <= Fraction(cost, best) <= ceiling:
                return session
            laps *= 2

    def _settling(self, progress: Progress) -> Script:
        """Rounds of requests at k of the places, until one is free."""
        game, script, online, memory = self.game, Script(progress), self.start.online, 0
        for round_ in range(1, 100):
            before = online
            with script.section(f"round {round_}"):
                for vertex in game.places[: game.k]:
                    script.request(game.order.names[vertex])
                    _, online, memory, _, _ = game.answer(online, memory, vertex)
            if online == before:
                break
        return script


def _cropped(session: Session) -> Session:
    """The session on only the vertices that it uses and those above them."""
    tree, used = session.tree, set(session.taxis)
    for request in session.requests:
        used.update(request.trip, *request.adversary)
    for parent, child, _ in reversed(tree.edges):  # A shape lists its edges from the top down.
        if child in used:
            used.add(parent)
    edges = [(parent, child, length) for parent, child, length in tree.edges if child in used]
    return replace(session, tree=Tree(tree.root, edges))


def strategy_of(
    game: Game, start: State, explored: Explored, cycle: list[int], progress: Progress, node: int = 0
) -> Strategy:
    """The way from a state, which is like that node's, to a cycle and round it."""
    rows, graph, _ = explored
    lead_in = shortest_walk(graph, node, graph.source(cycle[0]), progress) if cycle else []

    def steps(arcs: list[int]) -> list[Step]:
        return list(map(Step, graph.cost[arcs].tolist(), game.layout.states(rows[graph.target[arcs]])))

    return Strategy(game, start, steps(lead_in), steps(cycle))
