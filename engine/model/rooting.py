"""Rooting a networkx graph."""

from __future__ import annotations

from itertools import islice
from typing import Any

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief, describe_cycle, suggestion
from dctaxi.engine.limits import MAX_VERTICES, check_count


def rooted_edges(graph: nx.Graph[Any], root: object = None) -> tuple[Any, list[tuple[Any, Any, Any]]]:
    """The root and the (parent, child, attributes) edges of a graph that is a tree."""
    check_count(len(graph), MAX_VERTICES, "vertices")
    if not len(graph):
        raise DctaxiError("the graph has no vertices")
    plain: nx.Graph[Any] = nx.Graph(graph)
    _require_tree(graph, plain)
    if root is None:
        root = _natural_root(graph, plain)
    elif root not in plain:
        raise DctaxiError(f"no vertex {brief(root)} for a root{suggestion(str(root), list(map(str, plain)))}")
    return root, [(u, v, plain[u][v]) for u, v in nx.bfs_edges(plain, root)]


def _require_tree(graph: nx.Graph[Any], plain: nx.Graph[Any]) -> None:
    cycle = next(([u, v] for u, v in plain.edges if graph.number_of_edges(u, v) > 1), None)
    if cycle is None and plain.number_of_edges() > len(plain) - nx.number_connected_components(plain):
        cycle = [start for start, *_ in nx.find_cycle(plain)]
    if cycle is not None:
        raise DctaxiError(
            f"this graph is not a tree: it has the cycle {describe_cycle(cycle)}; "
            "`dctaxi embed` takes any connected graph"
        )
    require_connected(plain)


def require_connected(graph: nx.Graph[Any]) -> None:
    parts = list(islice(nx.connected_components(graph), 2))
    if len(parts) > 1:
        first, second = (next(node for node in graph if node in part) for part in parts)
        raise DctaxiError(f"no path joins {brief(first)} and {brief(second)}; add an edge or remove a part")


def _natural_root(graph: nx.Graph[Any], plain: nx.Graph[Any]) -> Any:
    if isinstance(graph, nx.DiGraph):
        for degrees in (graph.in_degree, graph.out_degree):
            ends = [node for node, degree in degrees if degree == 0]
            if len(ends) == 1:
                return ends[0]
    # The middle of a longest path gives the least depth, and so the best bound.
    end = next(iter(plain))
    for _ in range(2):
        start, end = end, list(nx.single_source_shortest_path_length(plain, end))[-1]
    path = nx.shortest_path(plain, start, end)
    middles = {path[(len(path) - 1) // 2], path[len(path) // 2]}
    return min(middles, key=str)
