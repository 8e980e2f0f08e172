"""An algorithm's exact competitive ratio on one tree, and DoubleCoverage's on every tree of a depth.

The solver needs NumPy, and so is imported only when a game is played.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import inf
from numbers import Real
from time import monotonic
from typing import TYPE_CHECKING, Any

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, require, whole
from dctaxi.engine.limits import MAX_STATES, MAX_TAXIS, MAX_VERTICES, QUICK_STATES, check_count
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.shapes import shape, spread, starting_places
from dctaxi.engine.model.tree import Point, Tree, as_point
from dctaxi.engine.numbers import counted
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.online.algorithms.registry import AlgorithmLike, as_algorithm
from dctaxi.engine.online.tape import simulate
from dctaxi.engine.progress import Progress, silent

if TYPE_CHECKING:
    from dctaxi.engine.game.exact_ratio import AnySolved
    from dctaxi.engine.game.plays import Game
    from dctaxi.engine.game.strategy import Strategy

DOUBLE_COVERAGE = "double_coverage"


class WorstCase:
    """The best cycle of the adversary's game. Unless `exact`, `ratio` is only a lower bound.

    `ratio` is a Fraction, or `math.inf` for an algorithm that is not competitive. It is that of
    `algorithm`, which `run_algorithm` and `compare` take.
    """

    def __init__(
        self,
        game: Game,
        taxis: Sequence[str],
        states: int,
        *,
        solved: AnySolved | None = None,
        strategy: Strategy | None = None,
        depth: int | None = None,
    ) -> None:
        self._game, self._taxis, self._solved, self._strategy = game, taxis, solved, strategy
        self.ratio: Any = solved.ratio if solved else strategy_in(self).ratio
        self.exact, self.states = solved is not None, states
        self.tree, self.k, self.depth = game.tree, game.k, depth
        """With `depth`, the tree is the one that holds every state on any tree of that depth."""
        self.algorithm = game.algorithm
        self.randomised = game.has_drawn or not game.algorithm.deterministic
        """If so, the ratio is one of expected costs, against an adaptive online adversary."""
        self.assumes_symmetry = False
        """Whether the ratio rests on a rule's `symmetric = True`, which was too much work to check."""

    def witness(self, *, progress: Progress = silent) -> Session:
        """A lead-in and then the cycle, repeated until the measured cost/OPT is within 5% of the ratio."""
        return strategy_in(self, progress).witness(self._taxis, self.depth is not None, progress)

    def potential(
        self, online: Iterable[Point | str], offline: Iterable[str], tree: Tree | None = None
    ) -> Fraction:
        """Φ of a state. Every play has online cost + ΔΦ ≤ ratio · offline cost, and Φ is 0 at the start.

        After `worst_case_of_depth`, `tree` may be any tree of unit edges and at most that depth.
        Raises DctaxiError for a state that the game cannot reach.

        >>> from dctaxi.engine import shape
        >>> worst_case(shape("star:3"), 3).potential(["a", "b", "c"], ["a", "b", "r"])
        Fraction(5, 1)
        """
        solved, game = solution_in(self, "a potential"), self._game
        require(tree := self.tree if tree is None else tree, Tree, "tree")
        fleets = [_fleet(tree, online, game.k, "online"), _fleet(tree, offline, game.k, "offline")]
        if tree != self.tree:
            fleets = self._carried_over(tree, fleets)
        online_spots, offline_spots = (map(game.spot, fleet) for fleet in fleets)
        return solved.potential(game.layout.state(online_spots, offline_spots))

    def _carried_over(self, tree: Tree, fleets: list[list[Point]]) -> list[list[Point]]:
        if self.depth is None or tree.depth > self.depth or tree.longest_edge > 1:
            wanted = "its own tree" if self.depth is None else f"unit edges and depth at most {self.depth}"
            raise DctaxiError(f"this potential is for {wanted}, not for {tree!r}")
        images = {tree.root: self.tree.root}

        def image(vertex: str) -> str:
            if vertex not in images:
                room = self.tree.children(image(tree.parent(vertex) or vertex))
                images[vertex] = next(child for child in room if child not in images.values())
            return images[vertex]

        return [[Point(image(point.vertex)) for point in fleet] for fleet in fleets]

    def __repr__(self) -> str:
        whose = "" if self._game.is_double_coverage else f" of {self.algorithm.name}"
        bound = "" if self.exact else "at least "
        return f"<WorstCase{whose}: ratio {bound}{self.ratio}, {self.states} states>"


def _fleet(tree: Tree, taxis: Iterable[Point | str], k: int, name: str) -> list[Point]:
    is_list = isinstance(taxis, Iterable) and not isinstance(taxis, str | Point)
    if not is_list or len(points := [as_point(tree, taxi) for taxi in taxis]) != k:
        raise DctaxiError(f"{name} must list the places of {counted(k, 'taxi')}, not {brief(taxis)}")
    return points


def solution_in(case: WorstCase, wanted: str) -> AnySolved:
    """For dctaxi's own code, as is `strategy_in`."""
    if case._solved is None:
        raise DctaxiError(f"a search gives only a lower bound; {wanted} needs the exact game")
    return case._solved


def strategy_in(case: WorstCase, progress: Progress = silent) -> Strategy:
    if case._strategy is None:
        case._strategy = solution_in(case, "a strategy").strategy(case._game.matched(case._taxis), progress)
    return case._strategy


def _taxi_count(k: int) -> int:
    if (k := whole(k, "k")) < 1:
        raise DctaxiError("the game needs at least one taxi")
    check_count(k, MAX_TAXIS, "taxis")
    return k


def _game(
    tree: Tree, k: int, algorithm: AlgorithmLike, leaves: bool, rides: bool, merge: bool
) -> tuple[Game, tuple[str, ...]]:
    from dctaxi.engine.game.plays import Game

    require(tree, Tree, "tree")
    k, chosen = _taxi_count(k), as_algorithm(algorithm)
    taxis = spread(tree.leaves, k) if leaves else starting_places(tree, k)
    if not rides:  # Without rides taxis may never meet again, so start with all of them together.
        taxis = (tree.leaves[0],) * k
    return Game(tree, k, chosen, bool(leaves), bool(rides), bool(merge)), taxis


def _solve(
    game: Game, taxis: Sequence[str], max_states: int, progress: Progress, depth: int | None = None
) -> WorstCase:
    from dctaxi.engine.game.audits import check_memory, check_symmetry
    from dctaxi.engine.game.exact_ratio import solve

    if isinstance(max_states, float) and max_states >= 1:  # Such as 1e7, or inf for no cap.
        max_states = int(min(max_states, 2**31))
    cap = min(whole(max_states, "max_states", 1), 2**31 - 1)
    check_memory(game, taxis, cap, progress)
    solved = solve(game, taxis, cap, progress)
    case = WorstCase(game, taxis, solved.states, solved=solved, depth=depth)
    case.assumes_symmetry = not check_symmetry(game, progress)
    return case


def worst_case(
    tree: Tree,
    k: int,
    *,
    algorithm: AlgorithmLike = DOUBLE_COVERAGE,
    leaves: bool = False,
    rides: bool = True,
    merge: bool = True,
    max_states: int = QUICK_STATES,
    progress: Progress = silent,
) -> WorstCase:
    """The exact ratio on this tree: the largest online/offline cost ratio of a reachable cycle.

    `algorithm` is a built-in name or a rule of your own, or "best" for the least ratio of any
    deterministic algorithm. `leaves` keeps requests to the leaves. `merge` merges symmetric states, for your
    rule only if it has `symmetric = True`. Raises TooLarge past `max_states`, and DctaxiError for an
    algorithm with no finite game.

    >>> from dctaxi.engine import shape
    >>> worst_case(shape("star:3"), 3), worst_case(shape("path:3"), 2, algorithm="nearest_taxi").ratio
    (<WorstCase: ratio 5, 86 states>, inf)
    >>> worst_case(shape("kary:2,2"), 2, algorithm="best").ratio
    Fraction(4, 1)
    """
    return _solve(*_game(tree, k, algorithm, leaves, rides, merge), max_states, progress)


def worst_case_of_depth(
    k: int, d: int, *, rides: bool = True, max_states: int = MAX_STATES, progress: Progress = silent
) -> WorstCase:
    """DoubleCoverage's greatest ratio over all trees of unit edges and depth at most d.

    The two fleets occupy at most 2k children of a vertex and the empty ones are alike, so this is the game
    on the complete 2k-ary tree. The witness keeps only the vertices that it uses.

    >>> worst_case_of_depth(3, 2)
    <WorstCase: ratio 15, 3827 states>
    """
    k, d = _taxi_count(k), whole(d, "the depth", 1)
    if d > MAX_VERTICES.bit_length() or sum((2 * k) ** level for level in range(d + 1)) > MAX_VERTICES:
        raise TooLarge(
            f"with k={k}, depth {brief(d)} needs a tree of over the limit of {MAX_VERTICES:,} vertices; "
            "choose smaller numbers"
        )
    game, _ = _game(shape(f"kary:{2 * k},{d}"), k, DOUBLE_COVERAGE, False, rides, True)
    return _solve(game, (game.tree.root,) * k, max_states, progress, d)


def search_worst_case(
    tree: Tree,
    k: int,
    seconds: float,
    *,
    algorithm: AlgorithmLike = DOUBLE_COVERAGE,
    seed: int = 0,
    leaves: bool = False,
    rides: bool = True,
    progress: Progress = silent,
) -> WorstCase:
    """A lower bound on the ratio, by a seeded search of that many seconds from the paper's cycles."""
    began = monotonic()
    from dctaxi.engine.game.audits import check_memory
    from dctaxi.engine.game.plays import MetChance
    from dctaxi.engine.game.search import MOST_TAXIS_MERGED, Search

    require(tree, Tree, "tree")
    if not isinstance(seconds, Real) or not 0 <= float(seconds) < inf:
        raise DctaxiError(f"a search takes 0 seconds or more, not {brief(seconds)}")
    game, taxis = _game(tree, k, algorithm, leaves, rides, _taxi_count(k) <= MOST_TAXIS_MERGED)
    search = Search(game, game.matched(taxis), began, float(seconds), whole(seed, "seed"), progress)
    check_memory(game, taxis, 0, progress)
    try:
        if not game.algorithm.deterministic:
            raise MetChance
        search.run()
    except MetChance:
        raise DctaxiError(
            f"{game.algorithm.name} is randomised, and a search needs a deterministic algorithm"
        ) from None
    case = WorstCase(game, taxis, search.states, strategy=search.best)
    case.assumes_symmetry = game.rests_on_a_mark
    return case


def hint(case: WorstCase, session: Session) -> list[Request]:
    """The best way to go on from the end of a session, for an adversary whose taxis are the optimum's."""
    solved, game = solution_in(case, "a hint"), case._game
    offline = Itinerary.of_schedule(session, optimum(session).servers).vertices(len(session.requests), True)
    names = session.tree.vertices
    online = map(game.spot, simulate(session).taxis)
    state = game.layout.state(online, (game.spot(Point(names[vertex])) for vertex in offline))
    return solved.strategy(state, silent).advice()
