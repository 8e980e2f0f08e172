"""A scene's vertices and taxis as styled text."""

from collections.abc import Sequence

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.pictures.scene import MOST_IN_A_BADGE, Scene
from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, clipped, line, span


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


def badge(
    scene: Scene, taxis: Sequence[int], offline: int = 0, arrows: str = "↑↓", paired: bool = True
) -> Line:
    """[1↑,3] for DoubleCoverage's taxis and a ◇ for each offline one. Matched pairs are green.

    A rival's taxis have negative numbers, and are written {1,3}.
    """
    rivals, taxis = sorted(-taxi for taxi in taxis if taxi < 0), [taxi for taxi in taxis if taxi > 0]
    even = paired and len(taxis) == offline
    role = "moving" if scene.moving(taxis) else "matched" if even else "taxi"
    online = [span(f"[{scene.numbers(taxis, arrows)}]", role)] if taxis else []
    online += _figures(scene, taxis)
    if rivals:
        online += [
            span(f"{{{scene._replace(up=(), down=(), jumped=None).numbers(rivals)}}}", "rival"),
            *_figures(scene, [-taxi for taxi in rivals]),
        ]
    diamonds = "◇" * offline if offline <= MOST_IN_A_BADGE else f"◇×{offline}"
    return online + ([span(diamonds, "matched" if even else "offline")] if offline else [])


def _figures(scene: Scene, taxis: Sequence[int]) -> Line:
    figures = [scene.lit.taxis[taxi] for taxi in taxis[:MOST_IN_A_BADGE] if taxi in scene.lit.taxis]
    return line(f" {','.join(figures)} ", "lit") if figures else []


def short_name(order: Preorder, vertex: int, width: int) -> str:
    """A name such as r.2.1 that is too long loses its parent's part: .1"""
    name, parent = order.names[vertex], order.names[max(order.parent[vertex], 0)]
    if len(name) > width and name.startswith(parent + "."):
        name = name.removeprefix(parent)
    return clipped(shown(name[:200]), width)


def edge_role(scene: Scene, edge: int) -> str:
    return "potential" if edge in scene.lit.edges else "route" if edge in scene.route else "edge"
