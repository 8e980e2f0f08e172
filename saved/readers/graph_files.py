"""GraphML, GML, DOT and JSON, as graphs with the file's own attributes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import accumulate, product
from typing import Any
from xml.etree import ElementTree

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.numbers import decimal
from dctaxi.saved.disk.json_text import MAX_NESTING, check_nesting, parse_json
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.sessions.session_format import session_from_json

MAX_EDGES = 1_000_000
MAX_DOT_NESTING = 8
_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_LIBRARY_FAULTS = (nx.NetworkXError, ValueError, LookupError, TypeError, AttributeError, RecursionError)
_DOT_STRING = r'"(?:[^"\\]|\\.)*"'


def read_graphml(text: str, reading: Reading) -> nx.Graph[Any]:
    if "<!ENTITY" in text:
        raise DctaxiError("XML entities are not read; remove the <!ENTITY> declarations")
    check_count(len(re.findall(r"<(?:\w+:)?node[\s>/]", text)), MAX_VERTICES, "vertices")
    check_count(text.count("<edge"), MAX_EDGES, "edges")
    tags = re.finditer(r"<(/?)[^!?<>][^<>]*>", text)
    depths = accumulate(-1 if tag[1] else not tag[0].endswith("/>") for tag in tags)
    check_count(max(depths, default=0), MAX_NESTING, "levels of nested elements")
    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*\?>", lambda m: "\n" * m[0].count("\n"), text))
        groups = _flatten(root, reading)
        graph: nx.Graph[Any] = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    except (ElementTree.ParseError, *_LIBRARY_FAULTS) as error:
        raise DctaxiError(f"broken GraphML: {error}") from None
    if boxes := [node for node in groups if node in graph and not graph.degree(node)]:
        reading.note(f"left out, as boxes that only hold a nested graph: {some(map(brief, boxes))}")
        graph.remove_nodes_from(boxes)
    for *_, data in graph.edges(data=True):
        data |= graph.graph["edge_default"] | data
    graph.graph.clear()
    return graph


def _flatten(root: ElementTree.Element, reading: Reading) -> list[str | None]:
    """Rewrite what networkx would drop: nested graphs and keys for all. Returns the nodes with a graph."""
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else _GRAPHML + element.tag
    for key in root.findall(f"{_GRAPHML}key"):
        key.attrib.setdefault("attr.name", key.get("id", ""))
        if key.get("for", "all") == "all":
            key.set("for", "edge")  # Only the defaults go by this.
        key[:] = [default for default in key if (default.text or "").strip()]
    graphs = root.findall(f"{_GRAPHML}graph")
    if not graphs:
        raise ValueError("it has no <graph>")
    if len(graphs) > 1:
        reading.note(f"the file holds {len(graphs)} graphs; the first was read")
    parts = [part for kind in ("node", "edge", "hyperedge") for part in graphs[0].iter(_GRAPHML + kind)]
    groups = []
    for part in parts:
        part.attrib.pop("yfiles.foldertype", None)
        for inner in part.findall(f"{_GRAPHML}graph"):
            groups.append(part.get("id"))
            part.remove(inner)
    graphs[0][:] = parts
    return groups


def read_gml(text: str, _: Reading) -> nx.Graph[Any]:
    def plain(found: re.Match[str]) -> str:
        """networkx would read 1e-05 as 1 and a key e, and takes only ASCII on one line for a string."""
        if found[1]:
            return f"{found[1]}.0"
        return " ".join(found[0].split()).encode("ascii", "xmlcharrefreplace").decode() * (found[0][0] != "#")

    text = re.sub(r'"[^"]*"|#.*|(?<![\w.])([0-9]+)(?=[eE][+-]?[0-9])', plain, text)
    # Without this, networkx refuses the parallel edges that real files have.
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    try:
        graph: nx.Graph[Any] = nx.parse_gml(text, label="id")
    except _LIBRARY_FAULTS as error:
        raise DctaxiError(f"broken GML: {error!s:.200}") from None
    graph.graph.clear()
    return graph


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
    except _LIBRARY_FAULTS as error:
        raise DctaxiError(f"broken DOT: {error!s:.200}") from None
    if len(graphs) > 1:
        reading.note(f"the file holds {len(graphs)} graphs; the first was read")
    graph: nx.Graph[Any] = nx.MultiDiGraph() if graphs[0].get_type() == "digraph" else nx.MultiGraph()
    _add_dot(graph, graphs[0].obj_dict, {})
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
