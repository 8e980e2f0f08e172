"""One step as a figure: the tree, perhaps the mountain beside it, and a caption."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from textwrap import wrap

from dctaxi.engine.limits import check_count
from dctaxi.engine.numbers import short
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.pictures.folding import Folding, Node
from dctaxi.engine.pictures.scene import Scene, is_long_path, moment_scene
from dctaxi.engine.pictures.skyline import places_of_request, stretch_of
from dctaxi.engine.proof.frames import Frame, frame_at
from dctaxi.engine.proof.inspection import grounds_around, inspect
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.words.printable import cells, cut_to, printable
from dctaxi.engine.words.story import ground_story, inequality, story
from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.saved.figures.geometry import CAPTION_LINE, MARGIN, Area, Figure, Mark, Place, Stroke
from dctaxi.saved.figures.mountain_figure import mountain_figure

CELL, LEVEL = 7, 64
MOST_CELLS, MOST_LEVELS, LEAST_WIDTH, LONGEST_NAME = 130, 9, 420, 18
MAX_FIGURES = 300


def figures(excerpt: Excerpt) -> Iterator[Figure]:
    ledger, _, positions, mountain, progress = excerpt
    check_count(positions.stop - positions.start, MAX_FIGURES, "figures", "choose a shorter range")
    tape = ledger.tape
    own = Itinerary.of_adversary(tape.session, progress) if tape.session.has_adversary else None
    for done, position in enumerate(positions):
        progress("drawing", done, len(positions))
        request = tape.at(position).request
        finished = position == tape.position_after(request)
        yield figure(
            ledger, position, own.vertices(request, finished) if own and own.void_at is None else (), mountain
        )


def figure(ledger: Ledger, position: int, offline: tuple[int, ...] = (), mountain: bool = False) -> Figure:
    tape, session = ledger.tape, ledger.tape.session
    moment = tape.at(position)
    start = tape.at(tape.position_after(max(moment.request - 1, 0)))
    scene = moment_scene(session, moment, start, offline)
    drawing = _Drawing(scene)
    strokes, marks = list(drawing.strokes()), [*drawing.vertices(), *drawing.taxis()]
    width, y, told, areas = (
        drawing.width,
        drawing.bottom + 4 * CAPTION_LINE,
        story(session, moment),
        list[Area](),
    )
    if mountain:
        found = inspect(ledger, moment)
        wanted = places_of_request(session, tape.at(min(start.position + 1, tape.end)))
        limits = grounds_around(ledger, stretch_of(session, moment.request))
        beside = mountain_figure(scene._replace(wanted=wanted), found, limits, left=width - MARGIN)
        strokes, marks, areas = strokes + beside.strokes, marks + beside.marks, beside.areas
        width, y = beside.width, max(y, beside.height + CAPTION_LINE)
        told += " " + ground_story(session, found, ledger.analysis.grain, backwards=False, raised="(yellow)")
    caption = list(_caption(told, ledger, frame_at(ledger, moment), int(width - 2 * MARGIN) // 6))
    marks += [Mark("start", MARGIN, y + n * CAPTION_LINE, "ink", text) for n, text in enumerate(caption)]
    return Figure(width, y + len(caption) * CAPTION_LINE, strokes, marks, areas)


class _Drawing:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._order = scene, scene.order
        self._sideways = is_long_path(scene.tree)
        leaves = scene.tree.leaves[:MOST_CELLS]
        needed = sum(min(cells(leaf), LONGEST_NAME) + 5 for leaf in leaves)
        columns = min(MOST_CELLS, max(LEAST_WIDTH // CELL, needed))
        self._folding = Folding(
            scene.order, scene.wanted, columns, MOST_LEVELS, lambda v: cells(self._name(v))
        )
        top = self._folding.top
        self._edges = [(top, top), *((node, child) for node in top.walk() for child in node.children)]
        right, self.bottom = map(max, zip(*(self._place(node) for _, node in self._edges), strict=True))
        self.width = max(columns * CELL + MARGIN, right) + MARGIN

    def _name(self, vertex: int) -> str:
        return cut_to(printable(self._order.names[vertex][:100]), LONGEST_NAME)

    def _place(self, node: Node) -> Place:
        if self._sideways:
            return MARGIN + node.level * LEVEL, MARGIN + CAPTION_LINE
        return MARGIN + node.x * CELL, MARGIN + node.level * LEVEL

    def strokes(self) -> Iterator[Stroke]:
        for parent, node in self._edges[1:]:
            colour = "route" if not node.hidden and node.vertex in self._scene.route else "edge"
            yield Stroke(self._place(parent), self._place(node), colour, bool(node.hidden))

    def vertices(self) -> Iterator[Mark]:
        """Leaves are named below; other names and the lengths go on the side that faces outwards."""
        scene = self._scene
        for parent, node in self._edges:
            (x0, y0), (x, y) = self._place(parent), self._place(node)
            side, anchor = (-1, "end") if x < x0 else (1, "start")
            colour = {scene.dropoff: "dropoff", scene.pickup: "pickup"}.get(node.vertex, "ink")
            colour, name = ("edge", f"+{node.hidden}") if node.hidden else (colour, self._name(node.vertex))
            yield Mark("dot", x, y, colour)
            if node.children and not self._sideways:
                yield Mark(anchor, x + 9 * side, y - 2, colour, name)
            else:
                yield Mark("middle", x, y + 19, colour, name)
            if node.level and not node.hidden and scene.tree.longest_edge > 1:
                length = short(self._order.length[node.vertex], 9)
                inside = [
                    p
                    for p in scene.points
                    if self._order.top[node.vertex] < p < self._order.point[node.vertex]
                ]
                if not inside:
                    yield Mark(
                        anchor, 0.35 * x0 + 0.65 * x + 6 * side, 0.35 * y0 + 0.65 * y - 5, "edge", length
                    )

    def _spot(self, point: int) -> Place:
        order, edge = self._order, self._order.edge_of(point)
        shown = self._folding.nearest(edge)
        if shown is None or point < order.point[self._folding.root]:
            x, _ = self._place(self._folding.top)
            return x, MARGIN - 18
        parent, node = next(
            (upper, lower)
            for upper, lower in self._edges
            if (lower.vertex, bool(lower.hidden)) == (shown, shown != edge)
        )
        (x0, y0), (x, y) = self._place(parent), self._place(node)
        if node.hidden or point == order.point[edge]:
            # Never on an edge, where it would seem to be inside it.
            if self._sideways or not node.level:
                return x, y - 18
            return (x + (24 if x < x0 else -24), y + 2) if node.children else (x, y + 34)
        share = (order.point[edge] - point) / order.length[edge]
        return x + share * (x0 - x), y + share * (y0 - y)

    def taxis(self) -> Iterator[Mark]:
        scene = self._scene
        online: dict[Place, list[int]] = {}
        for point, taxis in scene.taxis_by_point().items():
            online.setdefault(self._spot(point), []).extend(taxis)
            edge = self._order.edge_of(point)
            if (above := self._order.point[edge] - point) and self._folding.nearest(edge) == edge:
                x, y = self._spot(point)
                yield Mark(
                    "middle", x, y - 11, "ink", f"{short(above, 9)}/{short(self._order.length[edge], 9)}"
                )
        offline = Counter(self._spot(self._order.point[vertex]) for vertex in scene.offline)
        for x, y in {**online, **offline}:
            text = ""
            if taxis := online.get((x, y), []):
                text = scene.numbers(taxis)
                yield Mark("box", x, y, "moving" if scene.moving(taxis) else "taxi", text)
            if count := offline[x, y]:
                yield Mark(
                    "start", x + (3.5 * len(text) + 8 if text else -4), y + 4, "offline", "◇" * min(count, 5)
                )


def _caption(told: str, ledger: Ledger, frame: Frame, characters: int) -> Iterator[str]:
    moment = frame.moment
    where = f"Request {moment.request}, step {short(moment.step)}. " if moment.request else ""
    yield from wrap(printable(where + told), characters, max_lines=4)
    analysis, check = ledger.analysis, frame.check
    figures = {"cost": moment.cost, "Ψ": frame.potential, "D": frame.dual, "c": analysis.c}
    yield ", ".join(f"{n} = {short(v, 15)}" for n, v in figures.items() if analysis.upward or n != "Ψ")
    if moment.kind == "step":
        sides = "".join(text for text, _ in inequality(analysis, check, partial(short, width=15)))
        yield f"{analysis.inequality}: {sides}"
    elif not check.holds:
        yield f"The proof fails: this relocation has ΔΨ = {short(check.potential_change, 15)}, not 0."
