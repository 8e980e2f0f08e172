"""GML, as a graph with the file's own attributes."""

import re

import networkx as nx

from dctaxi.engine.errors import DctaxiError
from dctaxi.saved.readers.graphs.attributes import LIBRARY_FAULTS, Graph
from dctaxi.saved.readers.reading import Reading


def read_gml(text: str, _: Reading) -> Graph:
    def plain(found: re.Match[str]) -> str:
        """networkx would read 1e-05 as 1 and a key e, and takes only ASCII on one line for a string."""
        if found[1]:
            return f"{found[1]}.0"
        if found[0].startswith("#"):
            return ""
        return " ".join(found[0].split()).encode("ascii", "xmlcharrefreplace").decode()

    text = re.sub(r'"[^"]*"|#.*|(?<![\w.])([0-9]+)(?=[eE][+-]?[0-9])', plain, text)
    # Without this, networkx refuses the parallel edges that real files have.
    text = re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)
    try:
        graph: Graph = nx.parse_gml(text, label="id")
    except LIBRARY_FAULTS as error:
        raise DctaxiError(f"broken GML: {error!s:.200}") from None
    graph.graph.clear()
    return graph
