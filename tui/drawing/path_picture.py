"""A path, drawn left to right from the root and wrapped like text."""

from collections import Counter

from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.drawing import marks
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.lines import Line, line, span
from dctaxi.tui.drawing.marks import short_name


def path_picture(scene: Scene, width: int, height: int) -> list[Line]:
    """On a path, a vertex's number is its distance in edges from the root."""
    order, canvas, size = scene.order, Canvas(width, height), len(scene.tree)
    longest = min(max(len(order.names[-1]), len(order.names[scene.focus // 64 * 64])), 9)
    across = max(width // max(longest + 2, 4), 1)
    pitch = width // min(across, size)
    band = 4
    page = across * max((height - 1) // band, 1)
    first = scene.focus // page * page
    shown = range(first, min(first + page, size))
    top = max((height - (-(-len(shown) // across) * band - 1)) // 2, 1 if first else 0)

    def place(vertex: int) -> tuple[int, int]:
        row, column = divmod(vertex - first, across)
        return column * pitch + pitch // 2, top + row * band + 1

    for vertex in shown:
        x, y = place(vertex)
        for edge, start, cells in (
            (vertex, x - pitch // 2, pitch // 2),
            (vertex + 1, x + 1, (pitch - 1) // 2),
        ):
            if 0 < edge < size:
                role = marks.edge_role(scene, edge)
                canvas.stroke(start, y, ("─" if role == "edge" else "━") * cells, role)
        canvas.centred(x, y, [span("○", "", ("vertex", vertex))])
        canvas.centred(
            x, y + 1, marks.label(scene, vertex, short_name(order, vertex, max(pitch - 3, 2))), slide=1
        )
        if vertex and scene.tree.longest_edge > 1:
            canvas.centred(x - pitch // 2 - 1, y, line(short(order.length[vertex], pitch - 2), "dim"))

    offline, online = Counter[Exact](order.point[vertex] for vertex in scene.offline), scene.with_rivals()
    before: list[int] = []
    after: list[int] = []
    for point in sorted({*online, *offline}):
        edge, taxis = order.edge_of(point), online.get(point, [])
        if edge in shown:
            (x, y), above = place(edge), order.point[edge] - point
            x -= max(above * pitch // order.length[edge], 1) if above else 0
            canvas.centred(x, y - 1, marks.badge(scene, taxis, offline[point], "←→"), slide=width)
        else:
            (before if edge < first else after).extend(taxis)
    if first:
        canvas.label(0, 0, line(f"← {first:,} more ", "dim") + marks.badge(scene, sorted(before), 0, "←→"))
    if shown.stop < size:
        rest = marks.badge(scene, sorted(after), 0, "←→") + line(f" {size - shown.stop:,} more →", "dim")
        canvas.label(width, height - 1, rest)
    return canvas.lines()
