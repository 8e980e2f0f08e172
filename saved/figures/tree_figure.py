"""The tree as geometry. Its size depends on the session alone, and its labels on no taxi."""

import re
from collections.abc import Iterator
from functools import lru_cache
from math import atan2, cos, dist, log, sin
from textwrap import wrap

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.model.tree import Tree, decode, preorder
from dctaxi.engine.numbers import short
from dctaxi.engine.pictures.folding import Folding, Node
from dctaxi.engine.pictures.scene import Scene, is_long_path
from dctaxi.engine.words.facts import named
from dctaxi.engine.words.printable import cells, cut_to, printable
from dctaxi.saved.figures.free_room import Room, around
from dctaxi.saved.figures.geometry import (
    MARGIN,
    NORMAL,
    SMALL,
    Box,
    Figure,
    Line,
    Place,
    Shape,
    Text,
    between,
    text_width,
)
from dctaxi.saved.figures.taxi_marks import BADGE, MOST_LISTED, RING, badge, taxi_marks

CELL, FEWEST_CELLS, MOST_CELLS = 8, 44, 116
LEVELS, LEVELS_SIDEWAYS, SHORTEST_EDGE = 7, 12, 38
NAME_CELLS, LONGEST_WORD, TICK_GAP = 11, 16, 12


@lru_cache(maxsize=1024)
def name_lines(name: str) -> list[str]:
    """A name of several words is set on several lines."""
    name = printable(name[:100])
    words = name if cells(name) <= LONGEST_WORD else re.sub("([/_])", r"\1 ", name)
    lines = wrap(words, NAME_CELLS, max_lines=3, placeholder="..", break_long_words=False)
    return [cut_to(re.sub("([/_]) ", r"\1", line), LONGEST_WORD) for line in lines] or [""]


def _name_cells(name: str) -> int:
    return max(map(cells, name_lines(name)))


@lru_cache(maxsize=4)
def _columns(tree: Tree) -> int:
    needed = sum(_name_cells(leaf) + 5 for leaf in tree.leaves[:MOST_CELLS])
    return min(max(needed, FEWEST_CELLS), MOST_CELLS)


def _levels(tree: Tree) -> int:
    return LEVELS_SIDEWAYS if is_long_path(tree) else LEVELS


def tree_figure(scene: Scene) -> Figure:
    tree, order = scene.tree, scene.order
    folding = Folding(
        order, scene.wanted, _columns(tree), _levels(tree), lambda v: _name_cells(order.names[v])
    )
    layout = _layout(tree, folding.top, len(scene.points))

    def locate(point: int) -> Place:
        edge = order.edge_of(point)
        shown = folding.nearest(edge)
        if shown is None or point < order.point[folding.root]:
            return layout.beyond
        if shown != edge:
            return layout.stubs[shown]
        return layout.on_edge(edge, order.point[edge] - point)

    driven = [edge for edge in layout.places if edge in scene.route and edge != folding.root]
    route = [Line("route", layout.ends(edge), "route", 4) for edge in driven]
    room = Room(layout.width, layout.height, layout.taken, layout.lines)
    shapes = [*layout.edges, *route, *layout.marks, *taxi_marks(scene, locate, room)]
    places = (f"taxi {taxi} at {named(decode(order, p))}" for taxi, p in enumerate(scene.points[:12], 1))
    return Figure("tree", layout.width, layout.height, shapes, printable(f"The tree: {', '.join(places)}."))


def _depths(order: Preorder, top: Node, extent: float) -> dict[Node, float]:
    """Edges are to scale. If the shortest would then be too short, the scale is logarithmic."""
    edges = [(node, child) for node in top.walk() for child in node.children]
    lengths = {n: order.length[order.children[n.vertex][0] if n.hidden else n.vertex] for _, n in edges}
    shortest = min(lengths.values(), default=1)
    linear, logarithmic = {top: 0.0}, {top: 0.0}
    for parent, node in edges:
        linear[node] = linear[parent] + lengths[node] / shortest
        logarithmic[node] = logarithmic[parent] + log(lengths[node] / shortest)
    if (unit := extent / max(*linear.values(), 1)) >= SHORTEST_EDGE:
        return {node: unit * depth for node, depth in linear.items()}
    unit = (extent - SHORTEST_EDGE * max(node.level for node in linear)) / max(logarithmic.values())
    return {node: SHORTEST_EDGE * node.level + unit * depth for node, depth in logarithmic.items()}


class _Layout:
    """Where the vertices, the edges and their labels go."""

    def __init__(self, tree: Tree, top: Node, k: int) -> None:
        self._order, self._sideways, self._top = preorder(tree), is_long_path(tree), top
        self.places: dict[int, Place] = {}
        self.stubs: dict[int, Place] = {}
        """By the vertex under which the rest is folded."""
        self._set_out(tree)
        edges = list(self.places)[1:]
        self.edges = [Line("edge", self.ends(edge), "edge", 2) for edge in edges]
        for vertex, stub, _ in self._folded():
            self.edges.append(Line("folded", [self.places[vertex], stub], "edge", 1.5, (3, 4)))
        self.lines = [(line.points[0], line.points[1]) for line in self.edges]
        dots = list(self._dots())
        # Labels leave each vertex room for the pickup's ring, and names for a full badge too.
        widest = badge(range(1, min(k, MOST_LISTED) + 1), (0, 0)).width + RING - BADGE
        kept = [dot._replace(width=RING, height=RING) for dot in dots]
        self._room = Room(self.width, self.height, kept, self.lines)
        self.marks: list[Shape] = [*dots, *self._names(widest)]
        self.marks += [mark for edge in edges if tree.longest_edge > 1 for mark in self._length(edge)]
        self.taken = [*dots, *self._room.taken[len(dots) :]]

    def _set_out(self, tree: Tree) -> None:
        extent = (SHORTEST_EDGE + 10) * min(tree.depth, _levels(tree)) + 110
        start = 2 * MARGIN + (SHORTEST_EDGE if tree.depth >= _levels(tree) else 0)

        def place(node: Node, depth: float) -> Place:
            along = start + depth
            return (along, 3.5 * MARGIN) if self._sideways else (MARGIN + node.x * CELL, along)

        for node, depth in _depths(self._order, self._top, extent).items():
            (self.stubs if node.hidden else self.places)[node.vertex] = place(node, depth)
        self.beyond = place(self._top, -SHORTEST_EDGE)
        """The stub for all that lies past the picture's root."""
        names = RING + 17 * max(len(name_lines(vertex)) for vertex in tree.vertices[:1000])
        if self._sideways:
            self.width, self.height = start + extent + 2 * MARGIN, 4.5 * MARGIN + names
        else:
            self.width, self.height = _columns(tree) * CELL + 2 * MARGIN, start + extent + names

    def ends(self, edge: int) -> list[Place]:
        return [self.places[self._order.parent[edge]], self.places[edge]]

    def on_edge(self, edge: int, units_in: int) -> Place:
        if not units_in:
            return self.places[edge]
        inner = self.places[self._order.parent[edge]]
        return between(self.places[edge], inner, units_in / self._order.length[edge])

    def _folded(self) -> Iterator[tuple[int, Place, int]]:
        """(vertex, its stub, how many vertices that stands for)."""
        yield from ((n.vertex, self.stubs[n.vertex], n.hidden) for n in self._top.walk() if n.hidden)
        if root := self._top.vertex:
            yield root, self.beyond, len(self._order) - (self._order.end[root] - root)

    def _dots(self) -> Iterator[Box]:
        for vertex, place in self.places.items():
            yield Box("vertex", place, 9, 9, "ink", about=printable(self._order.names[vertex][:100]))
        for _, stub, count in self._folded():
            yield Box("stub", stub, 9, 9, "paper", "faint", about=f"{count:,} more vertices")

    def _names(self, clearance: float) -> Iterator[Text]:
        """An end of the tree is named below, and a fork on the side that faces outwards."""
        order = self._order
        names = [(place, name_lines(order.names[v]), "ink", v) for v, place in self.places.items()]
        names += [(stub, [short(count, 7), "more"], "faint", -1) for _, stub, count in self._folded()]
        forks = set() if self._sideways else {vertex for vertex in self.places if order.children[vertex]}
        for (x, y), lines, colour, vertex in sorted(names, key=lambda name: name[-1] in forks):
            size = NORMAL if colour == "ink" and max(map(cells, lines)) <= 7 and len(lines) == 1 else SMALL
            width, height = max(text_width(line, size) for line in lines), len(lines) * size * 1.2
            side = (clearance + width + 4) / (2 if x > self.width / 2 - 1 else -2)
            drop = (RING + height + 4) / 2
            places = [(x, y + drop), (x, y - drop)] if self._sideways else [(x, y + drop)]
            if vertex in forks:
                places = [(x + side, y - 4), (x - side, y - 4), (x + side / 2, y - drop), (x, y - drop)]
            box = Box("", (x, y), width, height)
            if found := self._room.take(box, places) or self._room.take(box, around((x, y), 40)):
                for row, line in enumerate(lines):
                    at = found.middle[0], found.middle[1] + (row - (len(lines) - 1) / 2) * size * 1.2
                    yield Text("name", at, line, colour, size)

    def _length(self, edge: int) -> Iterator[Shape]:
        """A tick for each unit, where they have room, and the number far enough aside for a taxi to pass."""
        length, (inner, outer) = self._order.length[edge], self.ends(edge)
        if length * TICK_GAP <= dist(inner, outer):
            yield from (Box("tick", self.on_edge(edge, unit), 5, 5, "faint") for unit in range(1, length))
        text, angle = short(length, 9), atan2(outer[1] - inner[1], outer[0] - inner[0])
        box = Box("", outer, text_width(text, SMALL), SMALL)
        off = (abs(sin(angle)) * (box.width + BADGE + 4) + abs(cos(angle)) * (SMALL + BADGE + 4)) / 2
        outwards = off if outer[0] >= inner[0] else -off
        places = [
            (x + side * sin(angle), y - side * cos(angle))
            for side in (outwards, -outwards, 1.3 * outwards)
            for x, y in (between(inner, outer, share) for share in (0.65, 0.5, 0.8))
        ]
        if found := self._room.take(box, places):
            yield Text("length", found.middle, text, "faint", SMALL)


_layout = lru_cache(maxsize=4)(_Layout)
