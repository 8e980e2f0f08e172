"""From the attributes that a file gives its vertices and edges to one kind of graph.

A node may have a "label", and an edge a "length", an exact number. The graph is directed if the file
says where its root is.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import networkx as nx

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, some
from dctaxi.engine.limits import MAX_LENGTH, MAX_VERTICES, check_count
from dctaxi.engine.model.length_names import likeliest_length
from dctaxi.engine.numbers import common_unit
from dctaxi.saved.readers.cells.titles import key
from dctaxi.saved.readers.cells.written_numbers import places_that_fit, plain_number
from dctaxi.saved.readers.reading import Reading

Graph: TypeAlias = "nx.Graph[Any]"
MAX_EDGES = 1_000_000
LIBRARY_FAULTS = (nx.NetworkXError, ValueError, LookupError, TypeError, AttributeError, RecursionError)


def labelled_and_measured(raw: Graph, reading: Reading) -> Graph:
    check_count(len(raw), MAX_VERTICES, "vertices")
    check_count(raw.number_of_edges(), MAX_EDGES, "edges")
    # In some formats a vertex has no id, and its node is only a number.
    numbered = raw.graph.get("numbered") is True
    ids = {node: node if numbered else str(node) for node in raw}
    graph: Graph = nx.MultiDiGraph() if raw.is_directed() else nx.MultiGraph()
    for node, data in raw.nodes(data=True):
        label = _attribute(data, ("label", "name"))
        if isinstance(ids[node], str):
            label = " ".join(str(node if label is None else label).split())
        graph.add_node(ids[node], label=label or "", also=data.get("also", {}) if numbered else {})
    if len(graph) < len(raw):
        raise DctaxiError("two nodes have the same id, once as a number and once as text; write it one way")
    names = {str(name): None for _, _, data in raw.edges(data=True) for name in data}
    chosen = length_name(list(names), reading)
    for u, v, data in raw.edges(data=True):
        given = _attribute(data, (key(chosen),) if chosen else ())
        ends = (brief(graph.nodes[ids[end]]["label"]) for end in (u, v))
        graph.add_edge(ids[u], ids[v], length=_length(given, ends, reading))
    return graph


def length_name(names: list[str], reading: Reading) -> str | None:
    """Which of an edge's attributes or columns is its length."""
    by_key = {key(name): name for name in names}
    if reading.length is not None:
        if key(reading.length) not in by_key:
            raise DctaxiError(
                f"--length: edges have no {brief(reading.length)}, only {some(map(brief, names)) or 'ends'}"
            )
        return by_key[key(reading.length)]
    chosen: str | None = likeliest_length(names)
    if others := [brief(name) for name in names if name != chosen and key(name) not in ("id", "key")]:
        source = f"lengths come from {brief(chosen)}" if chosen else "no lengths were found"
        reading.note(f"{source}; --length can choose from {some(others)}")
    return chosen


def _attribute(data: Mapping[str, Any], keys: tuple[str, ...]) -> Any:
    found = {key(str(name)): value for name, value in data.items() if value is not None and value != ""}
    return next((found[name] for name in keys if name in found), None)


def _length(given: object, ends: Iterable[str], reading: Reading) -> object:
    if given is None:
        return None
    if (length := plain_number(str(given).strip())) is None:
        raise DctaxiError(
            f"the edge from {' to '.join(ends)}: the length {brief(given)} is not a number such as 1.5"
        )
    return reading.rounded(length)


def fit_lengths(graph: Graph, reading: Reading) -> None:
    """Round the lengths if, scaled exactly to integers, they would pass the limit."""
    edges = [data for *_, data in graph.edges(data=True)]
    lengths = [data["length"] for data in edges]
    if max(lengths, default=0) / common_unit(lengths) <= MAX_LENGTH:
        return
    if (places := places_that_fit(lengths, MAX_LENGTH)) is None:
        raise TooLarge("a length is over the limit of 10^12; use a larger unit")
    for data in edges:
        data["length"] = round(data["length"], places)
    reading.note(
        f"lengths were rounded to {places} decimal places, to stay below 10^12 units; --round chooses fewer"
    )
