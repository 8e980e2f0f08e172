"""What a picture of the tree shows, whichever way it is drawn."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, clipped, span

MOST_IN_A_BADGE = 3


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
    tag: Callable[[int], Line] | None = None
    """More to write beside each vertex."""

    @property
    def order(self) -> Preorder:
        return preorder(self.tree)

    def taxis_by_point(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for taxi, point in enumerate(self.points, 1):
            found.setdefault(point, []).append(taxi)
        return found

    def label(self, vertex: int, name: str) -> Line:
        """The name, between marks for the pickup, the cursor, the drop-off or a breakpoint."""
        marks, role = "  ", "strong" if vertex in self.stops else ""
        if vertex == self.pickup:
            marks, role = "►◄", "pickup-cursor" if vertex == self.cursor else "pickup"
        elif vertex == self.cursor:
            marks, role = "‹›", "cursor"
        elif vertex == self.dropoff:
            marks, role = "▸ ", "dropoff"
        text = Span(shown(marks[0].strip()) + name + shown(marks[1].strip()), role, ("vertex", vertex))
        return [text, span("●", "bad")] if vertex in self.stops else [text]

    def badge(self, taxis: Sequence[int], offline: int = 0, arrows: str = "↑↓", paired: bool = True) -> Line:
        """[1↑,3] for DoubleCoverage's taxis and a ◇ for each offline one. Matched pairs are green."""
        even = paired and len(taxis) == offline
        moving = [taxi for taxi in taxis if taxi in self.up or taxi in self.down or taxi == self.jumped]

        def told(taxi: int) -> str:
            return f"{taxi}{arrows[0] * (taxi in self.up)}{arrows[1] * (taxi in self.down)}"

        listed: Iterable[int] = taxis
        rest = ""
        if len(taxis) > MOST_IN_A_BADGE:
            listed, rest = (moving or taxis)[:1], f" +{len(taxis) - 1}"
        role = "moving" if moving else "matched" if even else "taxi"
        online = [span(f"[{','.join(map(told, listed))}{rest}]", role)] if taxis else []
        diamonds = "◇" * offline if offline <= MOST_IN_A_BADGE else f"◇×{offline}"
        return online + ([span(diamonds, "matched" if even else "offline")] if offline else [])


def short_name(order: Preorder, vertex: int, width: int) -> str:
    """A name such as r.2.1 that is too long loses its parent's part: .1"""
    name, parent = order.names[vertex], order.names[max(order.parent[vertex], 0)]
    if len(name) > width and name.startswith(parent + "."):
        name = name.removeprefix(parent)
    return clipped(shown(name[:200]), width)
