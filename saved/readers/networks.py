"""Every format for graphs and trees, each read into one kind of graph.

A node may have a "label", and an edge a "length", an exact number. The graph is directed if the file
says where its root is.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.model.length_names import likeliest_length
from dctaxi.saved.readers.graph_files import MAX_EDGES, read_dot, read_gml, read_graphml, read_json
from dctaxi.saved.readers.phylogenies import read_newick, read_nexus
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.table import key
from dctaxi.saved.readers.values import plain_number

# Each reader, and how many megabytes it gets through in reasonable time and memory.
_READERS = {
    "newick": (read_newick, 10),
    "nexus": (read_nexus, 10),
    "graphml": (read_graphml, 50),
    "json": (read_json, 50),
    "gml": (read_gml, 20),
    "dot": (read_dot, 1),
}


def read_network(form: str, text: str, reading: Reading) -> nx.Graph[Any]:
    reader, megabytes = _READERS[form]
    check_count(len(text), megabytes * 10**6, "characters")
    with warnings.catch_warnings(action="ignore"):
        raw = reader(text, reading)
    check_count(len(raw), MAX_VERTICES, "vertices")
    check_count(raw.number_of_edges(), MAX_EDGES, "edges")
    # In some formats a vertex has no id, and its node is only a number.
    numbered = raw.graph.get("numbered") is True
    ids = {node: node if numbered else str(node) for node in raw}
    graph: nx.Graph[Any] = nx.MultiDiGraph() if raw.is_directed() else nx.MultiGraph()
    for node, data in raw.nodes(data=True):
        label = _attribute(data, ("label", "name"))
        if isinstance(ids[node], str):
            label = " ".join(str(node if label is None else label).split())
        graph.add_node(ids[node], label=label or "", also=data.get("also", {}) if numbered else {})
    if len(graph) < len(raw):
        raise DctaxiError("two nodes have the same id, once as a number and once as text; write it one way")
    names = {str(name): None for _, _, data in raw.edges(data=True) for name in data}
    if form == "dot" and "len" in names and reading.length is None:
        names.pop("weight", None)  # To Graphviz that is an edge's stiffness.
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
    return length if reading.places is None else round(length, reading.places)
