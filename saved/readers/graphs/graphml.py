"""GraphML, as a graph with the file's own attributes."""

import re
from itertools import accumulate
from xml.etree import ElementTree

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.saved.disk.json_text import MAX_NESTING
from dctaxi.saved.readers.graphs.attributes import LIBRARY_FAULTS, MAX_EDGES, Graph
from dctaxi.saved.readers.reading import Reading

_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


def read_graphml(text: str, reading: Reading) -> Graph:
    if "<!ENTITY" in text:
        raise DctaxiError("XML entities are not read; remove the <!ENTITY> declarations")
    check_count(len(re.findall(r"<(?:\w+:)?node[\s>/]", text)), MAX_VERTICES, "vertices")
    check_count(text.count("<edge"), MAX_EDGES, "edges")
    tags = re.finditer(r"<(/?)[^!?<>][^<>]*>", text)
    depths = accumulate(-1 if tag[1] else 1 for tag in tags if not tag[0].endswith("/>"))
    check_count(max(depths, default=0), MAX_NESTING, "levels of nested elements")
    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*\?>", lambda m: "\n" * m[0].count("\n"), text))
        groups = _flatten(root, reading)
        graph: Graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    except (ElementTree.ParseError, *LIBRARY_FAULTS) as error:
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
    reading.note_first(len(graphs), "graphs")
    parts = [part for kind in ("node", "edge", "hyperedge") for part in graphs[0].iter(_GRAPHML + kind)]
    groups = []
    for part in parts:
        part.attrib.pop("yfiles.foldertype", None)
        for inner in part.findall(f"{_GRAPHML}graph"):
            groups.append(part.get("id"))
            part.remove(inner)
    graphs[0][:] = parts
    return groups
