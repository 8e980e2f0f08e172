"""The paper's lower-bound sequences, laid onto a tree that holds theirs."""

from collections.abc import Callable, Iterator, Sequence

from dctaxi.engine.adversary.hst_adversary import hst_adversary, round_requests
from dctaxi.engine.adversary.tree_adversary import tree_adversary
from dctaxi.engine.game.bounds import EvenSubtree, lemma_17_alpha
from dctaxi.engine.game.plays import Game, Play
from dctaxi.engine.game.states import State
from dctaxi.engine.limits import MAX_VERTICES
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.paper.s6_lower_bounds import tree_lower_bound
from dctaxi.engine.progress import Progress

Round = tuple[State, Iterator[Play]]
TAXI_REQUESTS_PER_SECOND = 100_000
"""Requests × taxis, cautiously. A count picks the round, not the clock, so a busy machine picks the same."""


def known_rounds(game: Game, seconds: float, progress: Progress) -> Iterator[Round]:
    """One round of each that can be played in about that time, from a state where the fleets agree."""
    tree, k = game.tree, game.k
    most = min(seconds * TAXI_REQUESTS_PER_SECOND / max(k, 10), MAX_VERTICES)
    if game.rides and (alpha := lemma_17_alpha(tree, k)) and round_requests(k, tree.depth, alpha) <= most:
        session = hst_adversary(k, tree.depth, alpha, progress=progress)
        yield _laid(game, session, tree.root, lambda vertex, parent, level: tree.children(vertex))
    if game.rides and not game.leaves:
        even = EvenSubtree(tree, k)
        if depths := [d for d in range(1, even.depth + 1) if 3 * tree_lower_bound(k, d) // 2 <= most]:
            yield _laid(game, tree_adversary(k, max(depths), progress=progress), even.root, even.children)


def _laid(
    game: Game, session: Session, root: str, children: Callable[[str, str | None, int], Sequence[str]]
) -> Round:
    own = session.tree
    image: dict[str | None, str] = {own.root: root}
    for vertex, level in zip(own.vertices, preorder(own).level, strict=True):
        if below := own.children(vertex):
            room = children(image[vertex], image.get(own.parent(vertex)), level)
            image.update(zip(below, room, strict=False))
    start = game.matched([image[taxi] for taxi in session.taxis])
    numbers = {name: game.order.number[image[name]] for name in own.vertices}
    return start, _plays(game, start, session, numbers)


def _plays(game: Game, state: State, session: Session, image: dict[str, int]) -> Iterator[Play]:
    for request in session.requests:
        for start, goal in request.adversary:
            yield (play := game.move(state, image[start], image[goal]))
            state = play.state
        if request.is_ride:
            yield (play := game.lift(state, image[request.at]))
            yield (play := game.drop(play.state, image[request.end]))
        else:
            yield (play := game.request(state, image[request.at]))
        state = play.state
