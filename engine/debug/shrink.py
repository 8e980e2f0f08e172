"""Shrinking a session while a condition still holds somewhere in it.

Simpler means fewer requests, rides, taxis or vertices, or shorter edges. Each pass offers reductions of one
kind, and the passes repeat until none of them keeps the condition.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from dctaxi.engine.debug.breakpoints import next_hit
from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.errors import DctaxiError, PotentialError, brief, require
from dctaxi.engine.model.session import Breakpoint, Request, Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.offline.prefixes import PrefixOptima, prefix
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import CLAIMED_C, Choice
from dctaxi.engine.proof.ledger import ledger_of

Reduction = Callable[[], Session]
Pass = Callable[[Session], list[Reduction]]


def shrink(
    session: Session, keep: str, analysis: str | None = None, *, progress: Progress = silent
) -> Session:
    """A session on which the condition `keep` holds at some position, and after no single reduction.

    Raises DctaxiError if the condition is mistaken or holds nowhere in the session.

    >>> from dctaxi.engine import Session, shape
    >>> shrink(Session(shape("hst:2,2,5"), ["a1", "b1"], ["a2", "b2", "a1"]), "up >= 2")
    <Session of 3 vertices, 2 taxis, 1 requests>
    """
    require(session, Session, "session")
    require(keep, str, "the condition to keep")
    return shrink_under(session, keep, Choice(analysis), progress)


def shrink_under(session: Session, keep: str, choice: Choice, progress: Progress = silent) -> Session:
    parse_condition(keep)
    stop = Breakpoint("condition", keep)
    current = Session(
        session.tree,
        session.taxis,
        [Request(request.at, request.to if request.is_ride else None) for request in session.requests],
        title=f"Shrunk to keep {keep}",
        analysis=choice.analysis or session.analysis,
        unit=session.unit,
        breakpoints=[stop],
        extra={key: value for key, value in session.extra.items() if key == CLAIMED_C},
    )

    def report(what: str, done: int, total: int) -> None:
        progress(f"shrinking: {len(current.requests):,} requests, {len(current.tree):,} vertices", 0, 0)

    def first_holding(candidate: Session) -> Session | None:
        """The candidate up to the request in which the condition first holds."""
        report("", 0, 0)
        ledger = ledger_of(candidate, choice, report)
        optima = PrefixOptima(candidate, lambda part: optimum(part, progress=report).cost)
        hit = next_hit(ledger, [stop], optima, 0, True, report)
        return hit and prefix(candidate, ledger.tape.at(hit.position).request)

    def keeps(reduction: Reduction) -> Session | None:
        try:
            candidate = reduction()
            return candidate if first_holding(candidate) else None
        except PotentialError:
            raise
        except DctaxiError:  # Such as a forced hst analysis on what is no longer an HST.
            return None

    head = first_holding(current)
    if head is None:
        raise DctaxiError(f"{brief(keep)} holds nowhere in this session, so there is nothing to keep")
    # Later requests shape the dual, so even this cut has to be tried.
    current = keeps(lambda: replace(head, breakpoints=(stop,))) or current
    settled = None
    while settled is not current:
        settled = current
        for reductions_of in PASSES:
            place, reductions = 0, reductions_of(current)
            while place < len(reductions):
                if smaller := keeps(reductions[place]):
                    current, reductions = smaller, reductions_of(smaller)
                else:
                    place += 1
    return current


def _halvings(size: int) -> Iterator[int]:
    while size > 0:
        yield size
        size //= 2


def _drop_requests(session: Session) -> list[Reduction]:
    count = len(session.requests)
    cuts = [(start, start + size) for size in _halvings(count // 2 or 1) for start in range(0, count, size)]
    return [partial(session.splice, start, stop) for start, stop in cuts]


def _drop_relocations(session: Session) -> list[Reduction]:
    rides = [(place, request) for place, request in enumerate(session.requests) if request.is_ride]
    return [partial(session.splice, place, place + 1, [request.at]) for place, request in rides]


def _drop_taxis(session: Session) -> list[Reduction]:
    taxis = session.taxis
    return [
        partial(replace, session, taxis=taxis[:i] + taxis[i + 1 :]) for i in range(session.k) if session.k > 1
    ]


def _used(session: Session) -> set[str]:
    return {*session.taxis, *(vertex for request in session.requests for vertex in (request.at, request.end))}


def _drop_vertices(session: Session) -> list[Reduction]:
    tree, used = session.tree, _used(session)
    needed = set(used)
    for vertex in reversed(tree.vertices[1:]):
        if vertex in needed:
            needed.add(tree.parent(vertex) or vertex)
    spare = [vertex for vertex in tree.vertices if vertex not in needed]
    passing = [v for v in tree.vertices[1:] if v not in used and len(tree.children(v)) == 1]
    return [
        *(partial(_without, session, set(group), False) for group in [spare] if group),
        *(partial(_without, session, set(group), True) for group in [passing] if len(group) > 1),
        *(partial(_without, session, {vertex}, False) for vertex in reversed(tree.vertices[1:])),
        *(partial(_without, session, {vertex}, True) for vertex in passing),
    ]


def _without(session: Session, gone: set[str], keep_distances: bool) -> Session:
    """Merge vertices into their parents. What stood or was asked there moves up with them."""
    tree = session.tree
    heir, carried = {tree.root: tree.root}, {tree.root: 0}
    edges = []
    for vertex in tree.vertices[1:]:
        parent = tree.parent(vertex) or vertex
        length = tree.length(vertex) + carried[parent]
        heir[vertex] = heir[parent] if vertex in gone else vertex
        carried[vertex] = length if vertex in gone and keep_distances else 0
        if vertex not in gone:
            edges.append((heir[parent], vertex, length))
    trips = [(heir[request.at], heir[request.end]) for request in session.requests]
    return replace(
        session,
        tree=Tree(tree.root, edges),
        taxis=tuple(heir[taxi] for taxi in session.taxis),
        requests=tuple(Request(at, None if end == at else end) for at, end in trips),
    )


def _shorten_edges(session: Session) -> list[Reduction]:
    """All edges at once, then those of one length (an HST's level), then each alone."""
    edges = session.tree.edges
    by_length: dict[int, set[str]] = {}
    for _, child, length in edges:
        by_length.setdefault(length, set()).add(child)
    groups = [({child for _, child, _ in edges}, session.tree.longest_edge)]
    groups += [(children, length) for length, children in by_length.items() if len(children) > 1]
    groups += [({child}, length) for _, child, length in edges]

    def shortened(children: set[str], amount: int) -> Session:
        shorter = [(u, v, max(1, w - amount) if v in children else w) for u, v, w in edges]
        return replace(session, tree=Tree(session.tree.root, shorter))

    def divided(divisor: int) -> Session:
        return replace(session, tree=Tree(session.tree.root, [(u, v, -(-w // divisor)) for u, v, w in edges]))

    scalings = [partial(divided, divisor) for divisor in _halvings(session.tree.longest_edge) if divisor > 1]
    cuts = [partial(shortened, group, amount) for group, length in groups for amount in _halvings(length - 1)]
    return [*scalings, *cuts]


PASSES: list[Pass] = [_drop_requests, _drop_taxis, _drop_vertices, _drop_relocations, _shorten_edges]
