"""Edits of the tree and the taxis. Each returns a new session."""

import random
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, groupby
from string import ascii_lowercase

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_REQUESTS, check_count
from dctaxi.engine.model.session import Request, Session, relabelled
from dctaxi.engine.model.tree import Tree, checked_length, preorder


def free_name(tree: Tree, parent: str) -> str:
    """A name for a new child, after the pattern r, a, a1, a12."""
    letters = ascii_lowercase if parent == tree.root else ""
    stem = parent if len(parent) < 6 and parent != tree.root else "v"
    names = (letters[n] if n < len(letters) else f"{stem}{n - len(letters) + 1}" for n in count())
    return next(name for name in names if name not in tree)


def add_child(session: Session, parent: str, name: str) -> Session:
    """The new edge is as long as its siblings, so that an HST stays one."""
    tree = session.tree
    siblings = tree.children(parent)
    length = tree.length(siblings[0]) if siblings else 1
    return replace(session, tree=Tree(tree.root, [*tree.edges, (parent, name, length)]))


def set_length(session: Session, vertex: str, length: int) -> Session:
    length = checked_length(length)
    edges = [(u, v, length if v == vertex else w) for u, v, w in session.tree.edges]
    return replace(session, tree=Tree(session.tree.root, edges))


def rename(session: Session, old: str, new: str) -> Session:
    if not new:
        raise DctaxiError("a vertex needs a name")
    if new != old and new in session.tree:
        raise DctaxiError(f"there is a vertex {brief(new)} already; choose another name")

    def name(vertex: str) -> str:
        return new if vertex == old else vertex

    def renamed(request: Request) -> Request:
        moves = tuple((name(start), name(goal)) for start, goal in request.adversary)
        return Request(name(request.at), request.to and name(request.to), request.note, moves, request.extra)

    return replace(
        session,
        tree=Tree(name(session.tree.root), [(name(u), name(v), w) for u, v, w in session.tree.edges]),
        taxis=tuple(map(name, session.taxis)),
        requests=tuple(map(renamed, session.requests)),
        metric=session.metric and replace(session.metric, names=tuple(map(name, session.metric.names))),
        breakpoints=tuple(
            point._replace(value=new) if (point.kind, point.value) == ("vertex", old) else point
            for point in session.breakpoints
        ),
    )


def delete_subtree(session: Session, vertex: str) -> Session:
    """Taxis inside move to the parent; requests that name a deleted vertex are dropped."""
    tree, order = session.tree, preorder(session.tree)
    parent = tree.parent(vertex)
    if parent is None:
        raise DctaxiError("the root cannot be deleted; start a new tree instead")
    gone = set(order.names[order.number[vertex] : order.end[order.number[vertex]]])
    if session.outline or session.breakpoints:  # These follow the requests only through `splice`.
        stop = len(session.requests)
        for kept, run in groupby(gone.isdisjoint(request.trip) for request in reversed(session.requests)):
            start = stop - len(list(run))
            if not kept:
                session = session.splice(start, stop)
            stop = start
    return replace(
        session,
        tree=Tree(tree.root, [(u, v, w) for u, v, w in tree.edges if v not in gone]),
        taxis=tuple(parent if taxi in gone else taxi for taxi in session.taxis),
        requests=tuple(
            r._replace(adversary=tuple(m for m in r.adversary if gone.isdisjoint(m))) if r.adversary else r
            for r in session.requests
            if r.at not in gone and r.end not in gone
        ),
        breakpoints=tuple(p for p in session.breakpoints if p.kind != "vertex" or p.value not in gone),
    )


def add_taxi(session: Session, vertex: str) -> Session:
    return replace(session, taxis=(*session.taxis, vertex))


def remove_taxi(session: Session, taxi: int) -> Session:
    """Remove the taxi with that number. The requests go with the last one."""
    if session.k == 1:
        session = session.splice(0, len(session.requests))
    return relabelled(session, taxis=session.taxis[: taxi - 1] + session.taxis[taxi:])


def delete_request(session: Session, number: int) -> Session:
    """The adversary still makes the moves that came before it."""
    moves, session = session.requests[number - 1].adversary, session.splice(number - 1, number)
    if not moves or number > len(session.requests):
        return session
    heir = session.requests[number - 1]
    return session.splice(number - 1, number, [heir._replace(adversary=moves + heir.adversary)])


def swap_requests(session: Session, number: int) -> Session:
    """Swap the request with that number and the next; their breakpoints go with them."""
    swapped = session.splice(number - 1, number + 1, session.requests[number - 1 : number + 1][::-1])
    other: dict[object, int] = {number: number + 1, number + 1: number}
    points = tuple(point._replace(value=other.get(point.value, point.value)) for point in session.breakpoints)
    return relabelled(swapped, breakpoints=points)


def random_requests(places: Sequence[str], requests: int, seed: int, rides: float = 0.5) -> list[Request]:
    """Seeded uniform requests, of which about the share `rides` have a drop-off."""
    check_count(requests, MAX_REQUESTS, "requests")
    rng = random.Random(seed)
    return [
        Request(rng.choice(places), rng.choice(places) if rng.random() < rides else None)
        for _ in range(requests)
    ]
