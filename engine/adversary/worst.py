"""DoubleCoverage's exact competitive ratio on one tree."""

from collections.abc import Sequence
from fractions import Fraction

from dctaxi.engine.adversary.cycles import Arc, best_cycle
from dctaxi.engine.adversary.game import Game
from dctaxi.engine.adversary.search import search
from dctaxi.engine.adversary.strategy import StateGraph, Strategy
from dctaxi.engine.errors import DctaxiError, TooLarge
from dctaxi.engine.limits import MAX_STATES, MAX_TAXIS, check_count
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.shapes import spread, starting_places
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.online.tape import simulate
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.progress import Progress, silent

CODES_PER_STATE = 16
STATE_TAXIS = 5
"""With more taxis a state is larger, and the cap falls in proportion."""


class TooManyStates(TooLarge):
    """The game is too large to explore, but can still be searched."""


class WorstCase:
    """The best cycle of the adversary's game. Unless `exact`, `ratio` is only a lower bound."""

    def __init__(self, strategy: Strategy, taxis: Sequence[str], exact: bool) -> None:
        self._strategy, self._taxis = strategy, taxis
        self.ratio: Fraction = strategy.ratio
        self.exact = exact
        self.states = strategy.graph.whole_states

    def witness(self, *, progress: Progress = silent) -> Session:
        """A lead-in and then the cycle, repeated until the measured cost/OPT is within 5% of the ratio."""
        return self._strategy.witness(self._taxis, progress)

    def __repr__(self) -> str:
        return f"<WorstCase: ratio {'' if self.exact else 'at least '}{self.ratio}, {self.states} states>"


def _game(tree: Tree, k: int, leaves: bool, rides: bool, merge: bool = True) -> tuple[Game, tuple[str, ...]]:
    if k < 1:
        raise DctaxiError("the game needs at least one taxi")
    check_count(k, MAX_TAXIS, "taxis")
    taxis = spread(tree.leaves, k) if leaves else starting_places(tree, k)
    if not rides:  # Without rides taxis may never meet again, so start with all of them together.
        taxis = (tree.leaves[0],) * k
    return Game(tree, k, leaves, rides, merge), taxis


def worst_case(
    tree: Tree,
    k: int,
    *,
    leaves: bool = False,
    rides: bool = True,
    merge: bool = True,
    max_states: int = MAX_STATES,
    progress: Progress = silent,
) -> WorstCase:
    """The exact ratio on this tree: the largest online/offline cost ratio of a reachable cycle.

    `leaves` keeps requests to the leaves; `merge` merges symmetric states. Raises TooLarge past `max_states`.

    >>> from dctaxi.engine import shape
    >>> worst_case(shape("star:3"), 3)
    <WorstCase: ratio 5, 86 states>
    """
    game, taxis = _game(tree, k, leaves, rides, merge)
    graph, cap = StateGraph(game), max_states * STATE_TAXIS // max(k, STATE_TAXIS)
    graph.number(game.matched(taxis))
    for node, state in enumerate(graph.states):
        arcs: dict[Arc, None] = {}
        for count, play in enumerate(game.plays(state)):
            arcs[graph.arc(play)] = None
            if graph.whole_states > cap:
                raise TooManyStates(f"the game on this tree has over {cap:,} states, the cap for k={k}")
            if game.subtree_codes > cap * CODES_PER_STATE + len(tree):
                raise TooManyStates(f"this tree is so deep that {graph.whole_states:,} states fill the cap")
            if count % 64 == 0:
                progress("exploring states", node, 0)
        graph.arcs[node] = list(arcs)
    return WorstCase(Strategy(graph, best_cycle(graph.arcs, progress)), taxis, exact=True)


def search_worst_case(
    tree: Tree,
    k: int,
    seconds: float,
    *,
    seed: int = 0,
    leaves: bool = False,
    rides: bool = True,
    progress: Progress = silent,
) -> WorstCase:
    """A lower bound on the ratio, by a seeded search of about that many seconds."""
    if not seconds >= 0:
        raise DctaxiError(f"a search takes 0 seconds or more, not {seconds}")
    game, taxis = _game(tree, k, leaves, rides)
    return WorstCase(search(game, game.matched(taxis), seconds, seed, progress), taxis, exact=False)


def hint(case: WorstCase, session: Session) -> list[Request]:
    """The best way to go on from the end of a session, for an adversary whose taxis are the optimum's."""
    online = event_of((trace := simulate(session)).at(trace.end)).after
    offline = Itinerary.of_schedule(session, optimum(session).servers).vertices(len(session.requests), True)
    return case._strategy.advice(case._strategy.graph.game.state(online, offline))
