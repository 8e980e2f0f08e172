"""A user's tree file as a dctaxi tree: named, rooted, and scaled to integer lengths."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.model.rooting import rooted_edges
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.numbers import common_unit, counted, decimal
from dctaxi.saved.readers.formats import contents
from dctaxi.saved.readers.graphs.attributes import fit_lengths, labelled_and_measured
from dctaxi.saved.readers.graphs.edge_tables import table_graph
from dctaxi.saved.readers.graphs.vertex_names import tidy
from dctaxi.saved.readers.reading import Places, Reading
from dctaxi.saved.readers.tables.table import Table


def read_tree(path: Path, reading: Reading) -> tuple[Tree, Fraction, Places, str]:
    """The tree, its unit, its places and its title."""
    with contents(path, reading) as (title, found):
        if isinstance(found, Table):
            graph = table_graph(found, reading)
        elif isinstance(found, nx.Graph):
            graph = labelled_and_measured(found, reading)
        else:
            raise DctaxiError("this file holds points, not a tree; use `dctaxi embed`")
        named, places, labelled = tidy(graph, reading)
        fit_lengths(named, reading)
        top, edges = rooted_edges(named, reading.root and places.require(reading.root, "--root"))
        if reading.root is None and not named.is_directed():
            reading.note(f"rooted at its centre, {brief(top)}; --root chooses another vertex")
        heir, kept = _contracted(top, edges, labelled, reading)
        unit = common_unit(length for _, _, length in kept)
        if unit != 1:
            reading.note(f"lengths were scaled to integers: one unit is {decimal(unit)}")
        tree = Tree(heir[top], [(u, v, int(length / unit)) for u, v, length in kept])
        places.merge(heir)
        return tree, unit, places, title


def _contracted(
    top: str, edges: list[tuple[str, str, Any]], labelled: set[str], reading: Reading
) -> tuple[dict[str, str], list[tuple[str, str, Fraction]]]:
    """Merge the ends of zero-length edges, which keeps every distance. A name from the file is preferred."""
    group, name = {top: top}, {top: top}
    for parent, child, data in edges:
        group[child] = group[parent] if data["length"] == 0 else child
        if name.setdefault(group[child], child) not in labelled and child in labelled:
            name[group[child]] = child
    heir = {vertex: name[head] for vertex, head in group.items()}
    kept = [(heir[parent], heir[child], data["length"]) for parent, child, data in edges if data["length"]]
    if merged := len(edges) - len(kept):
        reading.note(
            f"the ends of {counted(merged, 'zero-length edge')} were merged; either name finds the vertex"
        )
    return heir, kept
