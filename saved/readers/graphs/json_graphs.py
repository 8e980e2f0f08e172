"""Trees and graphs in JSON: nested children, or nodes and links. Any other JSON is a table."""

from __future__ import annotations

import re
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.numbers import decimal
from dctaxi.saved.disk.archives import Source
from dctaxi.saved.disk.json_text import check_nesting, parse_json
from dctaxi.saved.readers.graphs.attributes import LIBRARY_FAULTS, MAX_EDGES, Graph
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.tables.json_records import JsonTable
from dctaxi.saved.sessions.session_format import session_from_json

_NAMES = ("name", "label", "title")


def read_json(text: str, reading: Reading, source: Source) -> Graph | JsonTable:
    """A graph, or else a table of records."""
    if re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text):  # JSON Lines, with an object on each line, are a list.
        text = "[" + re.sub(r"\}[ \t]*(?=\n\s*\{)", "},", text) + "]"
    top = data = parse_json(text)
    while isinstance(top, dict) and list(map(type, top.values())) == [dict]:  # As in {"tree": {...}}.
        (top,) = top.values()
    if isinstance(top, list) and _has_children([item for item in top if isinstance(item, dict)]):
        return _nested(top[0] if len(top) == 1 else {"name": "all", "children": top})
    if isinstance(top, dict) and not source.inner:
        if "children" in top and "nodes" not in top:
            return _nested(top)
        if top.get("format") == "dctaxi-session" or ("nodes" in top and top.keys() & {"edges", "links"}):
            return _node_link(top)
    check_nesting([data])
    return JsonTable(data, source, reading)


def _has_children(tops: list[dict[str, Any]]) -> bool:
    """Records may have a number of children too, or list their ids beside a parent's."""
    children = [child for top in tops if isinstance(top.get("children"), list) for child in top["children"]]
    has_parents = any("parent" in name.lower() for top in tops for name in top)
    return any(isinstance(child, dict) or not has_parents for child in children)


def _nested(top: object) -> Graph:
    """{"name": ..., "children": [...]}, in which a vertex has the attributes of the edge above it."""
    graph: nx.DiGraph[Any] = nx.DiGraph(numbered=True)
    stack: list[tuple[int | None, object]] = [(None, top)]
    while stack:
        parent, item = stack.pop()
        node = {"name": item} if isinstance(item, str | int) else item
        if not isinstance(node, dict) or not isinstance(children := node.get("children") or [], list):
            raise DctaxiError(f'{brief(item)} is no vertex such as {{"name": "a", "children": [...]}}')
        number = len(graph)
        check_count(number + 1, MAX_VERTICES, "vertices or more")
        name = next((node[key] for key in (*_NAMES, "id") if node.get(key) is not None), "")
        also = {"id": str(node["id"])} if "id" in node else {}
        graph.add_node(number, label=" ".join(str(name).split()), also=also)
        if parent is not None:
            own = {key: value for key, value in node.items() if key not in (*_NAMES, "children")}
            graph.add_edges_from([(parent, number, own)])
        stack += [(number, child) for child in reversed(children)]
    return graph


def _node_link(data: Any) -> Graph:
    if data.get("format") == "dctaxi-session":
        session = session_from_json(data)
        graph: nx.DiGraph[Any] = nx.DiGraph()
        graph.add_node(session.tree.root)
        graph.add_edges_from((u, v, {"length": decimal(w * session.unit)}) for u, v, w in session.tree.edges)
        return graph
    edges = "edges" if "edges" in data else "links"
    if not isinstance(data["nodes"], list) or not isinstance(data[edges], list):
        raise DctaxiError('a graph in JSON needs lists of "nodes" and of "edges" or "links"')
    check_count(len(data["nodes"]), MAX_VERTICES, "vertices")
    check_count(len(data[edges]), MAX_EDGES, "edges")
    check_nesting(data)
    try:
        found: Graph = nx.node_link_graph({**data, "multigraph": True, "graph": {}}, edges=edges)
    except LIBRARY_FAULTS as error:
        cure = 'a node is {"id": ...} and an edge {"source": ..., "target": ...}'
        raise DctaxiError(f"broken node-link JSON ({error!r:.80}): {cure}") from None
    return found
