"""What a file's vertices are called: one name each, and the ids by which trips find them."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import count
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.numbers import counted
from dctaxi.saved.readers.graphs.attributes import Graph
from dctaxi.saved.readers.reading import Places, Reading

NEGLIGIBLE = Fraction(1, 1000)
"""Tree-building programs leave negative lengths up to about this share of the longest."""


def tidy(graph: Graph, reading: Reading) -> tuple[Graph, Places, set[str]]:
    """The graph on unique names with a length on every edge, its places, and the names from the file.

    The file's own ids and labels come first; the names given here are a fallback.
    """
    check_count(len(graph), MAX_VERTICES, "vertices")
    names = _unique_names(graph, reading)
    named: Graph = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    named.add_nodes_from(names.values())
    seen, missing, negatives = set(), 0, 0
    longest = max((data["length"] or 0 for *_, data in graph.edges(data=True)), default=0)
    for u, v, data in graph.edges(data=True):
        length = data["length"]
        if length is not None and length < 0:
            if -length > min(longest, 1) * NEGLIGIBLE:
                raise DctaxiError(
                    f"the edge from {brief(names[u])} to {brief(names[v])} has a negative length"
                )
            length, negatives = Fraction(0), negatives + 1
        if (edge := (frozenset((u, v)), length)) not in seen:
            seen.add(edge)
            missing += length is None
            named.add_edge(names[u], names[v], length=Fraction(1) if length is None else length)
    if repeats := graph.number_of_edges() - len(seen):
        reading.note(f"{counted(repeats, 'repeated edge')} read only once")
    if negatives:
        reading.note(f"{counted(negatives, 'tiny negative length')} rounded to 0")
    if missing:
        reading.note(f"{counted(missing, 'edge')} without a length got length 1")
    labels = [(data["label"], names[node]) for node, data in graph.nodes(data=True) if data["label"]]
    ids = [(node, name) for node, name in names.items() if isinstance(node, str)]
    taken = {alias for alias, _ in ids}
    inner = {names[node] for node in graph if isinstance(node, tuple) and graph.degree(node) > 1}
    first = [(label, name) for label, name in labels if label not in taken and name not in inner]
    places = Places((name, name) for name in names.values())
    places.add(ids + first)
    places.coarse = inner
    further: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    for node, data in graph.nodes(data=True):
        for title, alias in data.get("also", {}).items():
            further[title] += [(alias, names[node])] if alias else []
    places.by_column = {title: Places(aliases) for title, aliases in further.items()}
    return named, places, {name for _, name in ids + first}


def _unique_names(graph: Graph, reading: Reading) -> dict[Any, str]:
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
