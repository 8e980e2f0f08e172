"""A scene's vertices and taxis as styled text."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.numbers import Exact, counted, short
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, clipped, line, span

Arrows = tuple[str, str]
"""For a taxi that has just driven in, and for one that has driven out."""
NO_ARROWS: Arrows = ("", "")
MOST_IN_A_BADGE = 3
_DIGIT = re.compile("[0-9]")


@dataclass
class Crowd:
    """The taxis at one place of a picture. A rival's have negative numbers."""

    taxis: list[int] = field(default_factory=list)
    offline: int = 0
    points: set[Exact] = field(default_factory=set)

    def join(self, other: "Crowd") -> None:
        self.taxis += other.taxis
        self.offline += other.offline
        self.points |= other.points


class Drawn(NamedTuple):
    lines: list[Line]
    left_out: Line
    """What had no true place in the picture."""


class Picture:
    """A scene on a canvas. What finds no true place there is left out, and said to be."""

    def __init__(self, scene: Scene, width: int, height: int) -> None:
        self._scene, self._order, self._canvas = scene, scene.order, Canvas(width, height)
        self._left_out, self._lost_notes = Crowd(), 0

    def _place_crowd(self, crowd: Crowd, arrows: Arrows, *ways: Callable[[Line], bool]) -> bool:
        """In the first way that has room for one of its badges."""
        forms = badges(self._scene, crowd, arrows)
        badge = next((badge for put in ways for badge in forms if put(badge)), None)
        if badge is None:
            self._left_out.join(crowd)
        elif badge == forms[-1] != forms[0]:
            self._lost_notes += 1
        return badge is not None

    def _drawn(self, lost_marks: Sequence[Span] = ()) -> Drawn:
        parts = [*lost_marks, *badges(self._scene, self._left_out, NO_ARROWS)[-1]]
        if lost := self._lost_notes:
            parts += line(f" {counted(lost, 'note')}" if parts else counted(lost, "note"), "dim")
        return Drawn(self._canvas.lines(), [span("not drawn: ", "dim"), *parts] if parts else [])


def crowds(scene: Scene) -> dict[Exact, Crowd]:
    """By point, in order."""
    found: dict[Exact, Crowd] = {}
    rivals = ((-taxi, point) for taxi, point in enumerate(scene.rivals, 1))
    for taxi, point in (*enumerate(scene.points, 1), *rivals):
        found.setdefault(point, Crowd(points={point})).taxis.append(taxi)
    for point in (scene.order.point[vertex] for vertex in scene.offline):
        found.setdefault(point, Crowd(points={point})).offline += 1
    return dict(sorted(found.items()))


def label(scene: Scene, vertex: int, name: str) -> Line:
    """The name, between marks for the pickup, the cursor, the drop-off or a breakpoint."""
    left, right, role = "", "", "strong" if vertex in scene.stops else ""
    if vertex == scene.pickup:
        left, right, role = "►", "◄", "pickup-cursor" if vertex == scene.cursor else "pickup"
    elif vertex == scene.cursor:
        left, right, role = "‹", "›", "cursor"
    elif vertex == scene.dropoff:
        left, role = "▸", "dropoff"
    if vertex in scene.lit.vertices and not scene.lit.vertices[vertex]:
        left, right, role = f"{left}(", f"){right}", role if vertex == scene.cursor else "lit"
    text = [Span(shown(left) + name + shown(right), role, ("vertex", vertex))]
    if vertex in scene.stops:
        text += line("●", "bad")
    if figure := scene.lit.vertices.get(vertex):
        text += line(f" {figure} ", "lit")
    return text


def as_pickup(text: Line) -> Line:
    return [span("►", "pickup"), *text, span("◄", "pickup")]


def stand_in(scene: Scene, text: Line, stands_for: Callable[[int], bool]) -> Line:
    """What stands for unnamed vertices bears the mark of the pickup or the drop-off among them."""
    if scene.pickup is not None and stands_for(scene.pickup):
        return as_pickup(text)
    return [span("▸", "dropoff"), *text] if scene.dropoff is not None and stands_for(scene.dropoff) else text


def badges(scene: Scene, crowd: Crowd, arrows: Arrows) -> list[Line]:
    """[1↑,3] for DoubleCoverage's taxis, {1,3} for a rival's, and a ◇ for each offline one.

    The forms have the lit figures in words, as bare numbers, and not at all. Matched pairs are green.
    """
    taxis, rivals = sorted(t for t in crowd.taxis if t > 0), sorted(-t for t in crowd.taxis if t < 0)
    even = len(taxis) == crowd.offline and len(crowd.points) == 1
    role = "moving" if scene.moving(taxis) else "matched" if even else "taxi"
    arrow_of = dict.fromkeys(scene.up, arrows[0]) | dict.fromkeys(scene.down, arrows[1])
    ours = line(f"[{_numbers(taxis, scene.moving(taxis), arrow_of)}]", role) if taxis else []
    theirs = line(f"{{{_numbers(rivals, [], {})}}}", "rival") if rivals else []
    diamonds = "◇" * crowd.offline if crowd.offline <= MOST_IN_A_BADGE else f"◇×{crowd.offline}"
    offline = line(diamonds, "matched" if even else "offline") if diamonds else []
    lit = scene.lit.taxis
    bare = {taxi: next(filter(_DIGIT.search, text.split()), text) for taxi, text in lit.items()}
    return [
        ours + theirs + offline + _figures(texts, taxis) + _figures(texts, [-taxi for taxi in rivals])
        for texts in ((lit, bare, {}) if lit else (lit,))
    ]


def _numbers(taxis: list[int], moving: list[int], arrow_of: Mapping[int, str]) -> str:
    """As "1↑,3", or as "1↑ +4" if they are many."""
    named = taxis if len(taxis) <= MOST_IN_A_BADGE else (moving or taxis)[:1]
    text = ",".join(f"{taxi}{arrow_of.get(taxi, '')}" for taxi in named)
    return text if named is taxis else f"{text} +{len(taxis) - 1}"


def _figures(texts: Mapping[int, str], taxis: Sequence[int]) -> Line:
    """One for each taxi that the badge names, in its order."""
    if len(taxis) > MOST_IN_A_BADGE or texts.keys().isdisjoint(taxis):
        return []
    told = [texts.get(taxi, "–") for taxi in taxis]
    return line(f" {told[0]} each " if len(told) > 1 == len(set(told)) else f" {'; '.join(told)} ", "lit")


def distances(order: Preorder, crowd: Crowd) -> list[Line]:
    """How far taxis inside an edge are from its outer end, in shorter and shorter forms."""
    if len(crowd.points) > 1:
        return []
    (point,) = crowd.points
    edge = order.edge_of(point)
    far = short(order.point[edge] - point, 7)
    return [line(f"{far} from {short_name(order, edge, width)}", "dim") for width in (16, 5)]


def short_name(order: Preorder, vertex: int, width: int) -> str:
    """A name such as r.2.1 that is too long loses its parent's part: .1"""
    name, parent = order.names[vertex], order.names[max(order.parent[vertex], 0)]
    if len(name) > width and name.startswith(parent + "."):
        name = name.removeprefix(parent)
    return clipped(shown(name[:200]), width)


def from_the_middle(cells: range) -> list[int]:
    return sorted(cells, key=lambda cell: abs(2 * cell - cells[0] - cells[-1]))


def edge_role(scene: Scene, edge: int) -> str:
    return "potential" if edge in scene.lit.edges else "route" if edge in scene.route else "edge"


def edge_looks(scene: Scene, edge: int, cells: int, glyphs: str) -> list[tuple[str, str]]:
    """(glyph, role) for each cell from the inner end. The glyphs are for plain, used and lit parts."""
    (plain, used, lit), role, length = list(glyphs), edge_role(scene, edge), scene.order.length[edge]
    looks = [(plain if role == "edge" else used, role)] * cells
    for _, start, stop, its_role in (stretch for stretch in scene.stretches if stretch.edge == edge):
        for cell in range(start * cells // length, -(-stop * cells // length)):
            looks[cell] = (lit, its_role)
    return looks
