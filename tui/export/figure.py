"""One step as plain geometry, for the SVG and TikZ writers. Lengths are in points, y downwards."""

from collections.abc import Iterator
from typing import NamedTuple

from rich.cells import cell_len

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import short
from dctaxi.engine.proof.ledger import Frame, Ledger
from dctaxi.tui.drawing.folding import Folding, Node
from dctaxi.tui.drawing.glyphs import printable
from dctaxi.tui.drawing.scene import Scene
from dctaxi.tui.panels.story import story
from dctaxi.tui.panels.tree import moment_scene

CELL, LEVEL, MARGIN, CAPTION_LINE = 7, 64, 30, 17
MOST_CELLS, MOST_LEVELS, LEAST_WIDTH = 130, 9, 420
COLOURS = {
    "ink": "1D2330",
    "edge": "8A93A6",
    "route": "D99000",
    "taxi": "FFE9A0",
    "moving": "FFC61A",
    "pickup": "C0177A",
    "dropoff": "137A38",
    "offline": "C2410C",
}


class Stroke(NamedTuple):
    start: tuple[float, float]
    end: tuple[float, float]
    colour: str
    dashed: bool = False


class Mark(NamedTuple):
    kind: str
    """One of dot, box and text. A text starts at the place; a box is centred on it."""
    x: float
    y: float
    colour: str
    text: str = ""


class Figure(NamedTuple):
    width: float
    height: float
    strokes: list[Stroke]
    marks: list[Mark]


def figure(ledger: Ledger, position: int, offline: tuple[int, ...] = ()) -> Figure:
    tape, session = ledger.tape, ledger.tape.session
    moment, order = tape.at(position), preorder(session.tree)
    scene = moment_scene(session, moment, tape.at(tape.position_after(max(moment.request - 1, 0))), offline)
    cells = min(
        MOST_CELLS,
        max(
            LEAST_WIDTH // CELL,
            len(session.tree.leaves) * (4 + min(max(map(cell_len, order.names[:500])), 16)),
        ),
    )
    folding = Folding(
        order, scene.wanted, cells, MOST_LEVELS, lambda vertex: min(cell_len(order.names[vertex]), 16) + 1
    )
    nodes = list(folding.top.walk())
    width = cells * CELL + 2 * MARGIN

    def place(node: Node) -> tuple[float, float]:
        return MARGIN + node.x * CELL - 10, MARGIN + node.level * LEVEL

    strokes, marks = [], []
    ends = {}
    for node in nodes:
        for child in node.children:
            used = not child.hidden and child.vertex in scene.route
            strokes.append(Stroke(place(node), place(child), "route" if used else "edge", bool(child.hidden)))
            ends[child.vertex, bool(child.hidden)] = (place(node), place(child))
        x, y = place(node)
        colour = (
            "edge"
            if node.hidden
            else {scene.dropoff: "dropoff", scene.pickup: "pickup"}.get(node.vertex, "ink")
        )
        name = f"+{node.hidden}" if node.hidden else printable(order.names[node.vertex][:32])
        marks += [Mark("dot", x, y, colour), Mark("text", x + 8, y - 1, colour, name)]
        if node.level and not node.hidden and session.tree.longest_edge > 1:
            (x0, y0), length = ends[node.vertex, False][0], short(order.length[node.vertex], 9)
            marks.append(
                Mark("text", 0.3 * x0 + 0.7 * x + 6, 0.3 * y0 + 0.7 * y - 4 * (x > x0), "edge", length)
            )
    ends[folding.root, False] = (place(folding.top), place(folding.top))
    marks += _taxis(scene, folding, ends)
    y = MARGIN + max(node.level for node in nodes) * LEVEL + 46
    caption = list(_caption(session, ledger, ledger.frame(moment), int(width - 2 * MARGIN) // 6))
    marks += [Mark("text", MARGIN, y + n * CAPTION_LINE, "ink", text) for n, text in enumerate(caption)]
    return Figure(width, y + len(caption) * CAPTION_LINE, strokes, marks)


Place = tuple[float, float]


def _taxis(
    scene: Scene, folding: Folding, ends: dict[tuple[int, bool], tuple[Place, Place]]
) -> Iterator[Mark]:
    order = scene.order
    groups: dict[Place, tuple[list[int], list[int]]] = {}
    points = [(point, 0, taxi) for taxi, point in enumerate(scene.points, 1)]
    for point, side, taxi in points + [(order.point[vertex], 1, 0) for vertex in scene.offline]:
        edge = order.edge_of(point)
        shown = folding.nearest(edge)
        (x0, y0), (x, y) = ends[(folding.root, False) if shown is None else (shown, shown != edge)]
        share = (order.point[edge] - point) / order.length[edge] if shown == edge and edge else 0
        spot = (x + share * (x0 - x), y + share * (y0 - y)) if share else (x, y + 17)
        groups.setdefault((x, y - 18) if shown is None else spot, ([], []))[side].append(taxi)
    for (x, y), (taxis, offline) in groups.items():
        text = "".join(piece.text for piece in scene.badge(taxis)).strip("[]")
        if taxis:
            moving = any(taxi in scene.up or taxi in scene.down or taxi == scene.jumped for taxi in taxis)
            yield Mark("box", x, y, "moving" if moving else "taxi", text)
        if offline:
            yield Mark(
                "text",
                x + (3.5 * len(text) + 8 if taxis else -4),
                y + 4,
                "offline",
                "◇" * min(len(offline), 5),
            )


def _caption(session: Session, ledger: Ledger, frame: Frame, characters: int) -> Iterator[str]:
    from textwrap import wrap

    moment = frame.moment
    where = f"Request {moment.request}, step {short(moment.step)}. " * bool(moment.request)
    yield from wrap(printable(where + story(session, moment)), characters, max_lines=4)
    potential = f"Ψ = {short(frame.potential, 15)}, " * ledger.analysis.upward
    verdict = "" if frame.check.holds else " The check fails."
    yield (
        f"cost = {short(moment.cost, 15)}, {potential}D = {short(frame.dual, 15)}, "
        f"c = {short(ledger.analysis.c, 15)}.{verdict}"
    )
