"""Trees and graphs in JSON: nested children, or nodes and links."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.numbers import decimal
from dctaxi.saved.disk.json_text import check_nesting, parse_json
from dctaxi.saved.readers.graphs.attributes import MAX_EDGES
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.sessions.session_format import session_from_json


def read_json(text: str, _: Reading) -> nx.Graph[Any]:
    data = parse_json(text)
    tops = data if isinstance(data, list) else [data]
    if any(isinstance(top, dict) and "children" in top and "nodes" not in top for top in tops):
        return _nested(tops[0] if len(tops) == 1 else {"name": "all", "children": tops})
    return _node_link(data)


def _nested(top: object) -> nx.Graph[Any]:
    """{"name": ..., "children": [...]}, in which a vertex has the attributes of the edge above it."""
    graph: nx.DiGraph[Any] = nx.DiGraph(numbered=True)
    for number, (parent, node) in enumerate(_descend(top)):
        check_count(number + 1, MAX_VERTICES, "vertices or more")
        name = next((node[key] for key in ("name", "label", "title", "id") if node.get(key) is not None), "")
        also = {"id": str(node["id"])} if "id" in node else {}
        graph.add_node(number, label=" ".join(str(name).split()), also=also)
        if parent is not None:
            own = {
                key: value for key, value in node.items() if key not in ("name", "label", "title", "children")
            }
            graph.add_edges_from([(parent, number, own)])
    return graph


def _descend(top: object) -> Iterator[tuple[int | None, dict[str, Any]]]:
    """Each vertex in preorder, after its parent's number."""
    stack: list[tuple[int | None, object]] = [(None, top)]
    number = 0
    while stack:
        parent, item = stack.pop()
        node = {"name": item} if isinstance(item, str | int) else item
        if not isinstance(node, dict) or not isinstance(children := node.get("children") or [], list):
            raise DctaxiError(f'{brief(item)} is no vertex such as {{"name": "a", "children": [...]}}')
        yield parent, node
        stack += [(number, child) for child in reversed(children)]
        number += 1


def _node_link(data: Any) -> nx.Graph[Any]:
    if isinstance(data, dict) and data.get("format") == "dctaxi-session":
        session = session_from_json(data)
        graph: nx.DiGraph[Any] = nx.DiGraph()
        graph.add_node(session.tree.root)
        graph.add_edges_from((u, v, {"length": decimal(w * session.unit)}) for u, v, w in session.tree.edges)
        return graph
    edges = next((name for name in ("edges", "links") if isinstance(data, dict) and name in data), None)
    if edges is None or not isinstance(data.get("nodes"), list) or not isinstance(data[edges], list):
        raise DctaxiError(
            'a graph in JSON needs lists of "nodes" and of "edges" or "links", or nested "children"'
        )
    check_count(len(data["nodes"]), MAX_VERTICES, "vertices")
    check_count(len(data[edges]), MAX_EDGES, "edges")
    check_nesting(data)
    try:
        found: nx.Graph[Any] = nx.node_link_graph({**data, "multigraph": True, "graph": {}}, edges=edges)
    except (nx.NetworkXError, KeyError, TypeError, AttributeError, ValueError) as error:
        cure = 'a node is {"id": ...} and an edge {"source": ..., "target": ...}'
        raise DctaxiError(f"broken node-link JSON ({error!r:.80}): {cure}") from None
    return found
