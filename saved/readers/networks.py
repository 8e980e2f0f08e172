"""Newick, GraphML and node-link JSON, each read into one kind of graph.

A node may have a "label", and an edge a "length", an exact number. The graph is directed if the file
says where its root is.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import accumulate
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import newick

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.engine.numbers import decimal
from dctaxi.saved.disk.json_text import MAX_NESTING, check_nesting, parse_json
from dctaxi.saved.readers.reading import Reading
from dctaxi.saved.readers.table import key
from dctaxi.saved.readers.values import plain_number
from dctaxi.saved.sessions.format import session_from_json

MAX_NEWICK_CHARACTERS, MAX_NEWICK_NESTING = 10 * 10**6, 400
MAX_GRAPH_CHARACTERS, MAX_EDGES = 50 * 10**6, 1_000_000
LENGTH_KEYS = ("length", "weight", "distance", "dist", "len", "branchlength", "cost", "w", "km")
_NEWICK_WORD = r"\[[^]]*\]?|'[^']*'(?:'[^']*')*|(?P<bare>[^][(),:;'\s][^][(),:;\n]*)"


def network_format(path: Path, text: str) -> str | None:
    """By what the text looks like, since endings vary. None for a table."""
    start = text.lstrip()[:2000]
    if start.startswith("<") and path.suffix.lower() not in (".csv", ".tsv"):
        return "graphml"
    if path.suffix.lower() == ".json" or re.match(r'\{\s*"', start):
        return "json"
    if start.upper().startswith("#NEXUS"):
        raise DctaxiError("this is a NEXUS file; export its tree as Newick")
    if path.suffix.lower() in (".newick", ".nwk", ".tre", ".nhx"):
        return "newick"
    return "newick" if re.match(r"(\[[^]]*\]\s*)*\(", start) and path.suffix.lower() != ".csv" else None


def read_network(form: str, text: str, reading: Reading) -> nx.Graph[Any]:
    limit = MAX_NEWICK_CHARACTERS if form == "newick" else MAX_GRAPH_CHARACTERS
    check_count(len(text), limit, "characters")
    if form == "newick":
        return _newick(text, reading)
    raw = _graphml(text) if form == "graphml" else _node_link(parse_json(text))
    graph: nx.Graph[Any] = nx.MultiDiGraph() if raw.is_directed() else nx.MultiGraph()
    for node, data in raw.nodes(data=True):
        graph.add_node(str(node), label=" ".join(str(_attribute(data, ("label", "name")) or node).split()))
    if len(graph) < len(raw):
        raise DctaxiError("two nodes have the same id, once as a number and once as text; write it one way")
    defaults = raw.graph.get("edge_default") if form == "graphml" else {}
    names = {str(name): None for _, _, data in raw.edges(data=True) for name in {**(defaults or {}), **data}}
    chosen = length_name(list(names), reading)
    for u, v, data in raw.edges(data=True):
        given = _attribute({**(defaults or {}), **data}, (key(chosen),) if chosen else ())
        graph.add_edge(
            str(u), str(v), length=_length(given, f"the edge from {brief(u)} to {brief(v)}", reading)
        )
    return graph


def length_name(names: list[str], reading: Reading) -> str | None:
    """Which of an edge's attributes or columns is its length. It may carry a unit, as in "dist (km)"."""
    by_key = {key(name): name for name in names}
    if reading.length is not None:
        if key(reading.length) not in by_key:
            raise DctaxiError(
                f"--length: edges have no {brief(reading.length)}, only {some(map(brief, names)) or 'ends'}"
            )
        return by_key[key(reading.length)]
    likely = [*LENGTH_KEYS, *(name for name in by_key if name.startswith(("length", "weight", "dist")))]
    chosen = next((by_key[name] for name in likely if name in by_key), None)
    if others := [brief(name) for name in names if name != chosen and key(name) not in ("id", "key")]:
        source = f"lengths come from {brief(chosen)}" if chosen else "no lengths were found"
        reading.note(f"{source}; --length can choose from {some(others)}")
    return chosen


def _attribute(data: Mapping[str, Any], keys: tuple[str, ...]) -> Any:
    found = {key(str(name)): value for name, value in data.items() if value is not None and value != ""}
    return next((found[name] for name in keys if name in found), None)


def _length(given: object, place: str, reading: Reading) -> object:
    if given is None:
        return None
    if (length := plain_number(str(given).strip())) is None:
        raise DctaxiError(f"{place}: the length {brief(given)} is not a number such as 1.5")
    return length if reading.places is None else round(length, reading.places)


def _quoted(found: re.Match[str]) -> str:
    """Real files leave names such as witches'-broom or Homo sapiens without quotes; the parser needs them."""
    name = (found["bare"] or "").strip()
    return "'" + name.replace("'", "''") + "'" if re.search(r"['\s]", name) else found[0]


def _newick(text: str, reading: Reading) -> nx.Graph[Any]:
    text = re.sub(_NEWICK_WORD, _quoted, text)
    first = re.sub(r"'[^']*'|\[[^]]*\]", "", text).partition(";")[0]
    check_count(first.count(",") + first.count("(") + 1, MAX_VERTICES, "vertices")
    try:
        trees = [
            tree for tree in newick.NewickString(text.strip()).iter_subtrees(strip_comments=True) if tree
        ]
        if max((token.level for token in trees[0]), default=0) > MAX_NEWICK_NESTING:
            raise TooLarge(
                f"brackets are nested deeper than the limit of {MAX_NEWICK_NESTING}; use an edge list"
            )
        if first.count("(") != first.count(")"):
            raise ValueError("a bracket is not closed")
        top = trees[0].to_node()
    except TooLarge:
        raise
    except (ValueError, IndexError, AssertionError) as error:
        raise DctaxiError(
            f"broken Newick: {error}; put 'quotes' around names that hold ( ) [ ] , : or ;"
        ) from None
    if len(trees) > 1:
        reading.note(f"the file holds {len(trees)} trees; the first was read")
    unrooted = text.lstrip().upper().startswith("[&U]")
    graph: nx.Graph[Any] = nx.MultiGraph() if unrooted else nx.MultiDiGraph()
    stack: list[tuple[int | None, Any]] = [(None, top)]
    while stack:
        parent, node = stack.pop()
        number, label = len(graph), node.unquoted_name if node.name else ""
        graph.add_node(number, label=label)
        if parent is not None:
            # The public `length` is a float, and 0 where there is none.
            graph.add_edge(parent, number, length=_length(node._length, f"above {brief(label)}", reading))
        stack += [(number, child) for child in reversed(node.descendants)]
    return graph


def _graphml(text: str) -> nx.Graph[Any]:
    if "<!ENTITY" in text:
        raise DctaxiError("XML entities are not read; remove the <!ENTITY> declarations")
    check_count(len(re.findall(r"<(?:\w+:)?node[\s>/]", text)), MAX_VERTICES, "vertices")
    check_count(text.count("<edge"), MAX_EDGES, "edges")
    tags = re.finditer(r"<(/?)[^!?<>][^<>]*>", text)
    depths = accumulate(-1 if tag[1] else not tag[0].endswith("/>") for tag in tags)
    check_count(max(depths, default=0), MAX_NESTING, "levels of nested elements")
    try:
        body = re.sub(r"\A\s*<\?xml[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
        graph: nx.Graph[Any] = nx.parse_graphml(body, force_multigraph=True)
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise DctaxiError(f"broken GraphML: {error}") from None
    return graph


def _node_link(data: Any) -> nx.Graph[Any]:
    if isinstance(data, dict) and data.get("format") == "dctaxi-session":
        session = session_from_json(data)
        graph: nx.DiGraph[Any] = nx.DiGraph()
        graph.add_node(session.tree.root)
        graph.add_edges_from((u, v, {"length": decimal(w * session.unit)}) for u, v, w in session.tree.edges)
        return graph
    edges = next((name for name in ("edges", "links") if isinstance(data, dict) and name in data), None)
    if edges is None or not isinstance(data.get("nodes"), list) or not isinstance(data[edges], list):
        raise DctaxiError('node-link JSON needs a list of "nodes" and a list of "edges" or "links"')
    check_count(len(data["nodes"]), MAX_VERTICES, "vertices")
    check_count(len(data[edges]), MAX_EDGES, "edges")
    check_nesting(data)
    try:
        found: nx.Graph[Any] = nx.node_link_graph({**data, "multigraph": True, "graph": {}}, edges=edges)
    except (nx.NetworkXError, KeyError, TypeError, AttributeError, ValueError) as error:
        cure = 'a node is {"id": ...} and an edge {"source": ..., "target": ...}'
        raise DctaxiError(f"broken node-link JSON ({error!r:.80}): {cure}") from None
    return found
