"""What a picture of the tree shows, whichever way it is drawn."""

from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.trace import Moment, event_of

MOST_WANTED = 12
SHALLOW = 4


class Lit(NamedTuple):
    """What an explanation or a lesson points at."""

    edges: Collection[int] = ()
    vertices: Mapping[int, str] = MappingProxyType({})
    """Each with a figure to write beside it, or with nothing."""
    taxis: Mapping[int, str] = MappingProxyType({})
    """A rival's have negative numbers."""


class Note(NamedTuple):
    text: str
    role: str = "potential"


class Stretch(NamedTuple):
    """A part of an edge, between two distances from its inner end."""

    edge: int
    start: int
    stop: int
    role: str = "potential"


class Scene(NamedTuple):
    tree: Tree
    wanted: tuple[int, ...]
    """The vertices that matter, most important first. The picture follows the first."""
    points: Sequence[int]
    up: Collection[int] = ()
    down: Collection[int] = ()
    jumped: int | None = None
    route: Collection[int] = ()
    """The edges that this step uses."""
    cursor: int | None = None
    pickup: int | None = None
    dropoff: int | None = None
    offline: Sequence[int] = ()
    stops: Collection[int] = ()
    lit: Lit = Lit()
    rivals: Sequence[Exact] = ()
    """The points of another algorithm's taxis, which may stand between two units."""
    edge_notes: Mapping[int, Note] = MappingProxyType({})
    """A few words to write beside an edge, by the vertex below it."""
    stretches: Sequence[Stretch] = ()
    """Lit, each in its own colour."""

    @property
    def order(self) -> Preorder:
        return preorder(self.tree)

    @property
    def focus(self) -> int:
        return self.wanted[0]

    @property
    def marked(self) -> tuple[int | None, ...]:
        """The vertices whose names come first when there is little room."""
        return self.pickup, self.cursor, self.dropoff

    def moving(self, taxis: Sequence[int]) -> list[int]:
        return [taxi for taxi in taxis if taxi in self.up or taxi in self.down or taxi == self.jumped]


def is_long_path(tree: Tree) -> bool:
    """Such a tree is drawn sideways."""
    return len(tree) > 5 and tree.depth == len(tree) - 1


def moment_scene(session: Session, moment: Moment, start: Moment, offline: Sequence[int] = ()) -> Scene:
    """`start` is the moment before this request: a picture that shows its taxis stays still meanwhile."""
    order, event = preorder(session.tree), event_of(moment)
    _, steps, ups, down = event.phase
    movers = [*([down] if down else []), *ups]
    request = session.requests[moment.request - 1] if moment.request else None
    pickup = request and order.number[request.at]
    dropoff = order.number[request.end] if request and request.is_ride else None
    here = [order.edge_of(event.after[taxi]) for _, taxi, _ in movers[:MOST_WANTED]]
    starts = event_of(start).after
    wanted = [
        *(here[:1] if session.tree.depth > SHALLOW or not steps else []),
        *(vertex for vertex in (pickup, dropoff) if vertex is not None),
        *(order.edge_of(starts[taxi]) for _, taxi, _ in (movers[:MOST_WANTED] if session.k > 4 else [])),
        *map(order.edge_of, starts[:MOST_WANTED]),
        *offline[:MOST_WANTED],
    ]
    return Scene(
        session.tree,
        tuple(dict.fromkeys(wanted)) or (0,),
        event.after,
        up=set(moment.up),
        down=moment.down,
        jumped=event.stopped_taxi,
        route={edge for _, _, edge in movers} if steps else (),
        pickup=pickup,
        dropoff=dropoff,
        offline=offline,
    )
