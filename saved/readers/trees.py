"""A user's tree file as a dctaxi tree: named, rooted, and scaled to integer lengths."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, some
from dctaxi.engine.limits import MAX_LENGTH, MAX_VERTICES, check_count
from dctaxi.engine.model.graphs import rooted_edges
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.numbers import common_unit, counted, decimal
from dctaxi.saved.disk.text import naming
from dctaxi.saved.readers.edge_tables import COLUMNS, table_graph
from dctaxi.saved.readers.networks import network_format, read_network
from dctaxi.saved.readers.reading import Places, Reading
from dctaxi.saved.readers.table import open_table


class ImportedTree(NamedTuple):
    tree: Tree
    unit: Fraction
    places: Places


def read_tree(
    path: Path,
    reading: Reading,
    root: str | None = None,
    levels: Sequence[str] = (),
    lengths: Sequence[Fraction] = (),
) -> ImportedTree:
    with naming(path):
        text = reading.text(path)
        if form := network_format(path, text):
            graph = read_network(form, text, reading)
        elif path.suffix.lower() == ".inst":
            raise DctaxiError("an .inst file holds points, not a tree; use `dctaxi embed`")
        else:
            graph = table_graph(open_table(text, COLUMNS, reading), reading, levels, lengths)
        named, aliases, fallbacks = tidy(graph, reading)
        top, edges = rooted_edges(named, root and Places(aliases, fallbacks).require(root, "--root"))
        if root is None and not named.is_directed():
            reading.note(f"rooted at its centre, {brief(top)}; --root chooses another vertex")
        heir, kept = _contracted(top, edges, {name for _, name in aliases}, reading)
        unit = common_unit(length for _, _, length in kept)
        if (longest := max((length for _, _, length in kept), default=0)) / unit > MAX_LENGTH:
            places = len(str(int(MAX_LENGTH / longest))) - 1
            cure = (
                f"`dctaxi import --round {places}` rounds them"
                if longest <= MAX_LENGTH
                else "use a larger unit"
            )
            raise TooLarge(f"scaled exactly to integers, the lengths pass the limit of 10^12; {cure}")
        if unit != 1:
            reading.note(f"lengths were scaled to integers: one unit is {decimal(unit)}")
        tree = Tree(heir[top], [(u, v, int(length / unit)) for u, v, length in kept])
        aliases, fallbacks = (
            [(alias, heir[name]) for alias, name in group] for group in (aliases, fallbacks)
        )
        return ImportedTree(tree, unit, Places(aliases, fallbacks))


Aliases = list[tuple[str, str]]


def tidy(graph: nx.Graph[Any], reading: Reading) -> tuple[nx.Graph[Any], Aliases, Aliases]:
    """The graph on unique names with a length on every edge, and what else each vertex may be called.

    The file's own ids and labels come first; the names given here are a fallback.
    """
    check_count(len(graph), MAX_VERTICES, "vertices")
    names = _unique_names(graph, reading)
    named: nx.Graph[Any] = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    named.add_nodes_from(names.values())
    seen, missing = set(), 0
    for u, v, data in graph.edges(data=True):
        length = data["length"]
        if length is not None and length < 0:
            raise DctaxiError(f"the edge from {brief(names[u])} to {brief(names[v])} has a negative length")
        if (edge := (frozenset((u, v)), length)) not in seen:
            seen.add(edge)
            missing += length is None
            named.add_edge(names[u], names[v], length=Fraction(1) if length is None else length)
    if repeats := graph.number_of_edges() - len(seen):
        reading.note(f"{counted(repeats, 'repeated edge')} read only once")
    if missing:
        reading.note(f"{counted(missing, 'edge')} without a length got length 1")
    labels = [(data["label"], names[node]) for node, data in graph.nodes(data=True) if data["label"]]
    ids = [(node, name) for node, name in names.items() if isinstance(node, str)]
    taken = {alias for alias, _ in ids}
    inner = {names[node] for node in graph if isinstance(node, tuple) and graph.degree(node) > 1}
    first = [(label, name) for label, name in labels if label not in taken and name not in inner]
    return named, ids + first, [(name, name) for name in names.values()]


def _unique_names(graph: nx.Graph[Any], reading: Reading) -> dict[Any, str]:
    labels: dict[Any, str] = dict(graph.nodes(data="label"))
    uses, taken = Counter(labels.values()), set(labels.values())
    fresh = (name for number in count(1) if (name := f"n{number}") not in taken)
    names, seen = {}, Counter[str]()
    for node, label in labels.items():
        seen[label] += 1
        name = label or (node if isinstance(node, str) and node not in taken else next(fresh))
        if label and uses[label] > 1:
            name = f"{label} ({node if isinstance(node, str) else seen[label]})"
            while name in taken:
                name += "'"
        taken.add(name)
        names[node] = name
    if uses[""]:
        reading.note(f"{counted(uses[''], 'unnamed vertex', 'unnamed vertices')} got names such as n1")
    if repeated := [brief(label) for label, times in uses.items() if label and times > 1]:
        reading.note(f"repeated names got their id or a number in brackets: {some(repeated)}")
    return names


def _contracted(
    top: str, edges: list[tuple[str, str, Any]], labelled: set[str], reading: Reading
) -> tuple[dict[str, str], list[tuple[str, str, Fraction]]]:
    """Merge the ends of zero-length edges, which keeps every distance. A name from the file is preferred."""
    group, name = {top: top}, {top: top}
    for parent, child, data in edges:
        group[child] = group[parent] if data["length"] == 0 else child
        if name.setdefault(group[child], child) not in labelled and child in labelled:
            name[group[child]] = child
    heir = {vertex: name[head] for vertex, head in group.items()}
    kept = [(heir[parent], heir[child], data["length"]) for parent, child, data in edges if data["length"]]
    if merged := len(edges) - len(kept):
        reading.note(
            f"the ends of {counted(merged, 'zero-length edge')} were merged; either name finds the vertex"
        )
    return heir, kept
