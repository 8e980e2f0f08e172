"""The linear programs of §3, with a free final configuration, and Lemma 8 between the two duals.

Time runs over simple requests and relocations: a ride takes two time units. An edge of length w is not cut
into unit edges; it has weight w instead.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, described, require
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.numbers import Exact
from dctaxi.engine.offline.linear_program import Constraint, Key, LinearProgram, Solution

MAX_LP_SIZE = 30_000


class Time(NamedTuple):
    t: int
    source: str
    destination: str | None
    """None for a simple request."""


def times(session: Session) -> list[Time]:
    """Raises TooLarge if the programs would be too large."""
    require(session, Session, "session")
    count = len(session.requests) + sum(request.is_ride for request in session.requests)
    if (size := count * len(session.tree)) > MAX_LP_SIZE:
        raise TooLarge(
            f"this LP is too large: {len(session.tree):,} vertices × {count:,} time steps = {size:,}, "
            f"over the limit of {MAX_LP_SIZE:,}; `dctaxi run` finds the same optimum by a flow"
        )
    found: list[Time] = []
    for request in session.requests:
        found.append(Time(len(found) + 1, request.at, None))
        if request.is_ride:
            found.append(Time(len(found) + 1, request.at, request.to))
    return found


def _edges_above(tree: Tree, vertex: str) -> Iterator[str]:
    while (parent := tree.parent(vertex)) is not None:
        yield vertex
        vertex = parent


def _taxis_below(session: Session) -> Counter[str]:
    """x_u0."""
    return Counter(u for taxi in session.taxis for u in _edges_above(session.tree, taxi))


def _xi(tree: Tree, time: Time) -> Counter[str]:
    """ξ_ut: how a relocation changes the number of taxis in each subtree."""
    change = Counter(_edges_above(tree, time.destination or time.source))
    change.subtract(_edges_above(tree, time.source))
    return change


def _sum(terms: Iterable[tuple[Key, int]]) -> dict[Key, int]:
    total: dict[Key, int] = {}
    for key, weight in terms:
        total[key] = total.get(key, 0) + weight
    return {key: weight for key, weight in total.items() if weight}


def primal_lp(session: Session, *, upward: bool = False) -> LinearProgram:
    """x counts the taxis in a subtree; y and z count those that leave and enter it."""
    all_times, tree, program = times(session), session.tree, LinearProgram(maximise=False)
    start = _taxis_below(session) if all_times else Counter()
    for time in all_times:
        t, xi, simple = time.t, _xi(tree, time), time.destination is None
        for u in tree.vertices:
            own = {} if u == tree.root else {("x", u, t): 1}
            need = (simple and u == time.source) - (session.k if u == tree.root else 0)
            below = {("x", v, t): -1 for v in tree.children(u)}
            if own or below:
                program.constraints.append(Constraint(("lambda", u, t), own | below, need, None))
        for _, u, w in tree.edges:
            program.variables["x", u, t] = False
            terms = {("x", u, t): 1} | ({("x", u, t - 1): -1} if t > 1 else {})
            if simple:
                program.variables["y", u, t] = program.variables["z", u, t] = True
                program.objective |= {("y", u, t): w} | ({} if upward else {("z", u, t): w})
                terms |= {("y", u, t): 1, ("z", u, t): -1}
            change = xi[u] + (start[u] if t == 1 else 0)
            program.constraints.append(Constraint(("b", u, t - 1), terms, change, change))
    return program


def dual_lp(session: Session, *, upward: bool = False) -> LinearProgram:
    """The altitude dual of §3.1, its sum of D_t telescoped: A is a vertex's altitude at a time."""
    all_times, tree, program = times(session), session.tree, LinearProgram(maximise=True)
    end = len(all_times)
    program.variables = {("A", u, t): False for t in range(end + 1) for u in tree.vertices}
    program.constraints = [Constraint(("flat", u, end), {("A", u, end): 1}, 0, 0) for u in tree.vertices]
    gains = [(("A", taxi, 0), 1) for taxi in session.taxis]
    for t, source, destination in all_times:
        gains += [(("A", destination, t - 1) if destination else ("A", source, t), 1)]
        gains += [(("A", source, t - 1), -1)]
        for u in tree.vertices:
            rise = {("A", u, t): 1, ("A", u, t - 1): -1}
            program.constraints.append(Constraint(("rise", u, t), rise, 0, None))
        for parent, u, w in tree.edges if destination is None else ():
            slope = {("A", u, t - 1): 1, ("A", parent, t - 1): -1}
            program.constraints.append(Constraint(("slope", u, t - 1), slope, 0 if upward else -w, w))
    program.objective = _sum(gains)
    return program


def first_dual_lp(session: Session, *, upward: bool = False) -> LinearProgram:
    """The dual that §3 derives from the primal, with variables λ and b."""
    all_times, tree, program = times(session), session.tree, LinearProgram(maximise=True)
    end, edges = len(all_times), tree.vertices[1:]
    program.variables = {("b", u, t): False for t in range(end + 1) for u in edges}
    program.constraints = [Constraint(("free", u, end), {("b", u, end): 1}, 0, 0) for u in edges]
    gains = [(("b", u, 0), count) for u, count in _taxis_below(session).items()]
    for time in all_times:
        t, simple = time.t, time.destination is None
        program.variables |= {("lambda", u, t): True for u in tree.vertices}
        gains += [(("lambda", tree.root, t), -session.k), (("lambda", time.source, t), simple)]
        gains += [(("b", u, t - 1), change) for u, change in _xi(tree, time).items()]
        for parent, u, w in tree.edges:
            terms = {("lambda", u, t): 1, ("lambda", parent, t): -1, ("b", u, t): -1, ("b", u, t - 1): 1}
            program.constraints.append(Constraint(("x", u, t), terms, 0, 0))
            if simple:
                slope = {("b", u, t - 1): 1}
                program.constraints.append(Constraint(("y", u, t), slope, 0 if upward else -w, w))
    program.objective = _sum(gains)
    return program


class _Values(dict[Key, Exact]):
    """A user's solution of a program, with NumPy's integers made ints and a word for a missing variable."""

    def __init__(self, solution: Solution, program: str) -> None:
        self._cure = f"give a solution of this session's program, such as {program}(session).solve()"
        if not isinstance(solution, Mapping):
            raise DctaxiError(f"a solution is a dict, not {described(solution)}; {self._cure}")
        self._solution = solution

    def __missing__(self, key: Key) -> Exact:
        try:
            value = self._solution[key]
        except KeyError:
            raise DctaxiError(f"the solution has no {brief(key)}; {self._cure}") from None
        return int(value) if issubclass(type(value), Integral) else value


def to_first_dual(session: Session, altitudes: Solution) -> dict[Key, Exact]:
    """Lemma 8: λ_ut = A_ut − A_u,t−1 and b_ut = A_ut − A_p(u),t."""
    end, tree, altitudes = len(times(session)), session.tree, _Values(altitudes, "dual_lp")
    solution: dict[Key, Exact] = {}
    for t in range(end + 1):
        for parent, u, _ in tree.edges:
            solution["b", u, t] = altitudes["A", u, t] - altitudes["A", parent, t]
        for u in tree.vertices if t else ():
            solution["lambda", u, t] = altitudes["A", u, t] - altitudes["A", u, t - 1]
    return solution


def to_altitudes(session: Session, first_dual: Solution) -> dict[Key, Exact]:
    """Lemma 8, the other way, shifted so that the last altitudes are 0."""
    end, vertices = len(times(session)), session.tree.vertices
    first_dual = _Values(first_dual, "first_dual_lp")
    altitudes: dict[Key, Exact] = {("A", u, end): 0 for u in vertices}
    for t in range(end, 0, -1):
        for u in vertices:
            altitudes["A", u, t - 1] = altitudes["A", u, t] - first_dual["lambda", u, t]
    return altitudes
