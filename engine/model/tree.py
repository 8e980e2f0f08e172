"""Rooted trees with positive integer edge lengths (§2 of the paper)."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from numbers import Rational, Real
from typing import TYPE_CHECKING, Any, NamedTuple

from dctaxi.engine.errors import (
    DctaxiError,
    TooLarge,
    brief,
    describe_cycle,
    listed,
    require,
    some,
    suggestion,
)
from dctaxi.engine.limits import MAX_LENGTH, MAX_VERTICES, check_count
from dctaxi.engine.model.length_names import ANY_LENGTH, length_attribute
from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.numbers import Exact, short, simplest

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[str, str, int]
_ROOT_KEY = "dctaxi_root"
"""Marks a graph from `to_networkx`, whose vertices are in the order of the tree's edges."""


class Point(NamedTuple):
    """A place in the tree: `above` units from `vertex` towards its parent."""

    vertex: str
    above: int = 0

    def __str__(self) -> str:
        above = short(self.above, 9) if isinstance(self.above, Fraction) else self.above
        return f"{above} above {self.vertex}" if above else self.vertex


class Tree:
    """An immutable rooted tree, from (parent, child, length) edges in any order.

    Raises DctaxiError for a cycle, two parents, a loose part or a bad length. Takes O(n) time.

    >>> tree = Tree("r", [("r", "a", 2), ("a", "a1", 1), ("r", "b", 2)])
    >>> tree.depth, tree.leaves, tree.distance("a1", Point("b", 1))
    (2, ('a1', 'b'), 4)
    """

    def __init__(self, root: str, edges: Iterable[Edge] = ()) -> None:
        edges = listed(edges, "edges", '[("r", "a", 1)]')
        check_count(len(edges) + 1, MAX_VERTICES, "vertices")
        if not isinstance(root, str) or not root:
            raise DctaxiError(f"tree.root: a vertex needs a name, not {brief(root)}")
        self.root = root
        self.edges = tuple(_checked(edge, place) for place, edge in enumerate(edges))
        below: dict[str, list[tuple[str, int]]] = {}
        parents: dict[str, str] = {}
        for place, (parent, child, length) in enumerate(self.edges):
            if child == root or child in parents:
                raise DctaxiError(f"tree.edges[{place}]: {_why_not(parent, child, parents)}")
            parents[child] = parent
            below.setdefault(parent, []).append((child, length))
        self._order = Preorder(root, below)
        if len(self._order) <= len(self.edges):
            raise self._loose_part(parents)

    def _loose_part(self, parents: dict[str, str]) -> DctaxiError:
        place, vertex = next((i, u) for i, (u, child, _) in enumerate(self.edges) if child not in self)
        seen: dict[str, None] = {}
        while vertex in parents and vertex not in seen:
            seen[vertex] = None
            vertex = parents[vertex]
        if vertex in seen:
            cycle = list(seen)[list(seen).index(vertex) :]
            cause = f"the edges form a cycle, {describe_cycle(cycle[::-1])}; remove one of them"
        else:
            cure = suggestion(vertex, self.vertices) or "; give it a parent"
            cause = f"{brief(vertex)} is not connected to the root {brief(self.root)}{cure}"
        return DctaxiError(f"tree.edges[{place}]: {cause}")

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph[Any], root: object = None, weight: str | None = ANY_LENGTH
    ) -> Tree:
        """The graph as a tree, with `str(node)` for names and 1 for missing lengths.

        Without `root`, an arborescence keeps its root and any other tree is rooted at its centre. Without
        `weight`, lengths come from "weight" or else an attribute such as "length"; None makes them all 1.
        Raises DctaxiError if no edge has the attribute that `weight` names.
        """
        import networkx as nx

        from dctaxi.engine.model.rooting import rooted_edges

        require(graph, nx.Graph, "graph")
        ours = graph.graph.get(_ROOT_KEY)
        top, edges = rooted_edges(graph, ours if root is None and ours in graph else root)
        if top == ours:
            places = {vertex: place for place, vertex in enumerate(graph)}
            edges = sorted(edges, key=lambda edge: places[edge[1]])
        name = length_attribute([data for _, _, data in edges], weight)
        return cls(str(top), [(str(u), str(v), data.get(name, 1)) for u, v, data in edges])

    def to_networkx(self) -> nx.DiGraph[str]:
        """Edges lead from parent to child, with their length as "weight". `from_networkx` undoes it.

        >>> Tree("r", [("r", "a", 2)]).to_networkx().edges["r", "a"]
        {'weight': 2}
        """
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.graph[_ROOT_KEY] = self.root
        graph.add_nodes_from([self.root, *(child for _, child, _ in self.edges)])
        graph.add_weighted_edges_from(self.edges)
        return graph

    @cached_property
    def vertices(self) -> tuple[str, ...]:
        """Every vertex, in preorder."""
        return tuple(self._order.names)

    @cached_property
    def leaves(self) -> tuple[str, ...]:
        order = self._order
        return tuple(name for name, below in zip(order.names, order.children, strict=True) if not below)

    @cached_property
    def depth(self) -> int:
        """The number of edges on a longest path down from the root."""
        return max(self._order.level)

    @cached_property
    def longest_edge(self) -> int:
        return max(self._order.length)

    @cached_property
    def level_lengths(self) -> tuple[int, ...] | None:
        """An HST's edge lengths from the root down. None unless all leaves are level and each level even."""
        order = self._order
        lengths: dict[int, int] = {}
        for level, length, below in zip(order.level, order.length, order.children, strict=True):
            if lengths.setdefault(level, length) != length or (not below and level != self.depth):
                return None
        return tuple(lengths.values())[1:]

    def parent(self, vertex: str) -> str | None:
        number = self._number(vertex)
        return self._order.names[self._order.parent[number]] if number else None

    def children(self, vertex: str) -> tuple[str, ...]:
        return tuple(self._order.names[child] for child in self._order.children[self._number(vertex)])

    def length(self, vertex: str) -> int:
        """The length of the edge above the vertex; 0 at the root."""
        return self._order.length[self._number(vertex)]

    def weighted_depth(self, point: Point | str) -> int:
        return self._order.depth_of(encode(self, point))

    def lca(self, first: Point | str, second: Point | str) -> Point:
        """The lowest common ancestor of two points."""
        order, one, other = self._order, encode(self, first), encode(self, second)
        fork = order.point[order.lca(order.edge_of(one), order.edge_of(other))]
        return decode(order, min(fork, one, other))

    def distance(self, first: Point | str, second: Point | str) -> int:
        order, one, other = self._order, encode(self, first), encode(self, second)
        return order.depth_of(one) + order.depth_of(other) - 2 * order.meeting_depth(one, other)

    def towards(self, start: Point | str, goal: Point | str, distance: Exact = 1) -> Point:
        """The point that far from `start` on the way to `goal`, or the goal if that is nearer.

        >>> Tree("r", [("r", "a", 2), ("r", "b", 4)]).towards("a", "b", 3)
        Point(vertex='b', above=3)
        """
        order, one, other = self._order, encode(self, start), encode(self, goal)
        way = distance if type(distance) is int else _rational(distance, "a distance")
        if way < 0:
            raise DctaxiError(f"a distance must be at least 0, not {brief(way)}")
        here, fork = order.depth_of(one), order.meeting_depth(one, other)
        if way <= here - fork:
            return self._ancestor(one, here - way)
        return self._ancestor(other, min(way - here + 2 * fork, order.depth_of(other)))

    def _ancestor(self, point: int, depth: Any) -> Point:
        """The point at a weighted depth on the way up from another, by bisection over the levels."""
        order, edge = self._order, self._order.edge_of(point)

        def at_level(level: int) -> int:
            return order.rows[level][bisect_right(order.rows[level], edge) - 1]

        levels = range(order.level[edge] + 1)
        vertex = at_level(bisect_left(levels, depth, key=lambda level: order.weighted_depth[at_level(level)]))
        above: Any = simplest(order.weighted_depth[vertex] - depth)
        return Point(order.names[vertex], above)

    def unobstructed(self, taxis: Sequence[Point | str], goal: Point | str) -> list[int]:
        """The indexes of the taxis with no other on their way to the goal. At one point, the first leads.

        >>> Tree("r", [("r", "a", 2), ("r", "b", 4)]).unobstructed(["a", "r", "r"], "b")
        [1]
        """
        ways = [self.distance(taxi, goal) for taxi in taxis]
        free: list[int] = []
        for taxi in sorted(range(len(ways)), key=ways.__getitem__):
            if all(self.distance(taxis[taxi], taxis[ahead]) + ways[ahead] > ways[taxi] for ahead in free):
                free.append(taxi)
        return sorted(free)

    def _number(self, vertex: str) -> int:
        require_vertex(self, vertex)
        return self._order.number[vertex]

    def __len__(self) -> int:
        return len(self._order)

    def __contains__(self, vertex: object) -> bool:
        return isinstance(vertex, str) and vertex in self._order.number

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return self is other or (self.root, self.edges) == (other.root, other.edges)

    def __hash__(self) -> int:
        return hash((self.root, len(self)))

    def __repr__(self) -> str:
        return f"<Tree of {len(self)} vertices, depth {self.depth}, root {self.root!r}>"


def preorder(tree: Tree) -> Preorder:
    """The tree's arrays. They are for dctaxi's own code, and so are no attribute of the public class."""
    return tree._order


def encode(tree: Tree, point: Point | str) -> int:
    if isinstance(point, str):
        return tree._order.point[tree._number(point)]
    if not isinstance(point, tuple | list) or len(point) != 2:
        raise DctaxiError(f"a point is a vertex's name or a Point(vertex, above), not {brief(point)}")
    vertex, above = point
    number = tree._number(vertex)
    if type(above) is not int:
        above = _rational(above, "a Point's `above`")
    if above and not 0 < above < tree._order.length[number]:
        raise DctaxiError(f"no point {above} above {brief(vertex)}: that is outside its edge")
    return tree._order.point[number] - above


def as_point(tree: Tree, point: Point | str) -> Point:
    """A user's point, checked and in its one spelling."""
    return decode(tree._order, encode(tree, point))


def _rational(value: object, name: str) -> Any:
    """An int or a Fraction. It is typed Any because Points are whole everywhere but in a rival's run."""
    if type(value) is Fraction:
        return simplest(value)
    if isinstance(value, Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, float) and value.is_integer():
        return int(value)
    raise DctaxiError(f"{name} must be an int or a Fraction, not {brief(value)}")


def decode(order: Preorder, point: int) -> Point:
    edge = order.edge_of(point)
    return Point(order.names[edge], order.point[edge] - point)


def require_vertex(tree: Tree, vertex: object, place: str = "") -> None:
    if not isinstance(vertex, str) or vertex not in tree:
        names = tree.vertices
        cure = suggestion(str(vertex), names) or f"; the tree has {some(map(brief, names), 4)}"
        cause = f"no vertex {brief(vertex)}{cure}"
        raise DctaxiError(f"{place}: {cause}" if place else cause)


def _checked(edge: Edge, place: int) -> Edge:
    if not isinstance(edge, tuple | list) or len(edge) != 3:
        raise DctaxiError(f"tree.edges[{place}]: an edge is [parent, child, length], not {brief(edge)}")
    parent, child, length = edge
    for name in (parent, child):
        if not isinstance(name, str) or not name:
            raise DctaxiError(f"tree.edges[{place}]: a vertex needs a name, not {brief(name)}")
    if type(length) is int and 0 < length <= MAX_LENGTH:
        return parent, child, length
    return parent, child, checked_length(length, f"tree.edges[{place}]: ")


def checked_length(length: Any, place: str = "") -> int:
    is_number = isinstance(length, Real) and not isinstance(length, bool)
    if is_number and length > MAX_LENGTH:
        raise TooLarge(f"{place}the length {brief(length)} is over the limit of 10^12")
    if not is_number or not length >= 1 or length != int(length):
        raise DctaxiError(f"{place}a length must be a positive integer, not {brief(length)}")
    return int(length)


def _why_not(parent: str, child: str, parents: dict[str, str]) -> str:
    if child not in parents:
        return (
            f"the root {brief(child)} cannot be a child of {brief(parent)}: that makes a cycle or "
            "turns an edge upside down; write each edge as [parent, child, length]"
        )
    if parents[child] == parent:
        return f"the edge from {brief(parent)} to {brief(child)} is listed twice; remove one"
    return f"{brief(child)} has two parents, {brief(parents[child])} and {brief(parent)}; remove one edge"
