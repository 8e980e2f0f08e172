"""Graphviz's DOT, as a graph with the file's own attributes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import accumulate, product
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import check_count
from dctaxi.saved.readers.graphs.attributes import LIBRARY_FAULTS, MAX_EDGES
from dctaxi.saved.readers.reading import Reading

MAX_DOT_NESTING = 8
_DOT_STRING = r'"(?:[^"\\]|\\.)*"'


def read_dot(text: str, reading: Reading) -> nx.Graph[Any]:
    from pydot.dot_parser import GraphParser
    from pyparsing import ParseBaseException

    braces = re.findall(r"[{}]", re.sub(_DOT_STRING, "", text))
    depths = accumulate(1 if brace == "{" else -1 for brace in braces)
    check_count(
        max(depths, default=0), MAX_DOT_NESTING, "levels of braces"
    )  # Each doubles the parser's time.
    try:
        graphs = GraphParser.parser.parse_string(text, parse_all=True)
    except ParseBaseException as error:
        raise DctaxiError(
            f"line {error.lineno}, column {error.column}: broken DOT near {brief(error.line)}"
        ) from None
    except LIBRARY_FAULTS as error:
        raise DctaxiError(f"broken DOT: {error!s:.200}") from None
    if len(graphs) > 1:
        reading.note(f"the file holds {len(graphs)} graphs; the first was read")
    graph: nx.Graph[Any] = nx.MultiDiGraph() if graphs[0].get_type() == "digraph" else nx.MultiGraph()
    _add_dot(graph, graphs[0].obj_dict, {})
    if reading.length is None and any("len" in data for *_, data in graph.edges(data=True)):
        for *_, data in graph.edges(data=True):
            data.pop("weight", None)  # To Graphviz that is an edge's stiffness.
    return graph


def _add_dot(graph: nx.Graph[Any], block: Mapping[str, Any], defaults: dict[str, str]) -> list[str]:
    """Add a block's statements in order, since `edge [len=2]` holds from there on. Returns its nodes."""
    statements = (
        each for kind in ("nodes", "edges", "subgraphs") for all_ in block[kind].values() for each in all_
    )
    nodes: list[str] = []

    def add(end: str | Mapping[str, Any]) -> list[str]:
        names = [_dot_id(end)] if isinstance(end, str) else _add_dot(graph, end, defaults)
        graph.add_nodes_from(names)
        nodes.extend(names)
        return names

    for statement in sorted(statements, key=lambda each: each["sequence"]):
        given = {_dot_text(name): _dot_text(value or "") for name, value in statement["attributes"].items()}
        if statement["type"] == "edge":
            starts, ends = map(add, statement["points"])
            check_count(len(starts) * len(ends), MAX_EDGES, "edges")
            graph.add_edges_from((u, v, defaults | given) for u, v in product(starts, ends))
        elif statement["type"] != "node":
            add(statement)
        elif statement["name"].lower() == "edge":
            defaults = defaults | given
        elif statement["name"].lower() not in ("node", "graph"):
            (name,) = add(statement["name"])
            if "label" in given:
                graph.nodes[name]["label"] = re.sub(r"\\[nlr]", " ", given["label"].replace(r"\N", name))
    return list(dict.fromkeys(nodes))


def _dot_id(text: str) -> str:
    """Without the port of a:north."""
    found = re.match(rf"{_DOT_STRING}|<.*>|[^:]*", text, re.DOTALL)
    return _dot_text(found[0] if found else text)


def _dot_text(text: str) -> str:
    if text.startswith("<"):
        return re.sub(r"<[^<>]*>", " ", text[1:-1]).strip()
    return text[1:-1].replace(r"\"", '"').replace("\\\n", "") if text.startswith('"') else text
