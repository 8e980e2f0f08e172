"""Newick trees."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

import networkx as nx
import newick

from dctaxi.engine.errors import DctaxiError, TooLarge, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.saved.readers.graphs.attributes import Graph
from dctaxi.saved.readers.reading import Reading

MAX_NESTING = 400
# Real files leave names such as witches'-broom or Homo sapiens without quotes.
_WORD = re.compile(
    r"(?P<comment>\[(?:[^][]|\[[^][]*\])*+\]|\[[^]]*\])|'(?P<quoted>(?:[^']|'')*+)'|[^][(),:;'\s][^][(),:;\n]*"
)
_CURE = "put 'quotes' around names that hold ( ) [ ] , : or ;"


def read_newick(text: str, reading: Reading, names: Mapping[str, str] | None = None) -> Graph:
    """`names` are what the leaves' labels stand for."""
    words: list[str] = []

    def numbered(found: re.Match[str]) -> str:
        """The parser sees only a number for each word, since it takes a backslash for an escape."""
        if found["comment"]:
            return ""
        words.append(found[0].strip() if found["quoted"] is None else found["quoted"].replace("''", "'"))
        return f"w{len(words) - 1}"

    trees = [tree for tree in "".join(_WORD.sub(numbered, text).split()).split(";") if tree]
    # Rich Newick has length:support:probability, and the parser would run the three together.
    first, supports = re.subn(r"(:[^:,()]*):[^,()]*", r"\1", trees[0] if trees else "")
    _check(first)
    try:
        top = newick.loads(first)[0]
    except (ValueError, IndexError, AssertionError) as error:
        raise DctaxiError(f"broken Newick: {error}; {_CURE}") from None
    reading.note_first(len(trees), "trees")
    if supports:
        reading.note("of length:support:probability, only the lengths were read")

    def word(token: str | None) -> str:
        parts = [words[int(number)] for number in (token or "").split("w")[1:]]
        if len(parts) > 1:
            raise DctaxiError(
                f"broken Newick: nothing separates {brief(parts[0])} and {brief(parts[1])}; {_CURE}"
            )
        return "".join(parts)

    unrooted = text.lstrip().upper().startswith("[&U]")
    graph: Graph = nx.MultiGraph(numbered=True) if unrooted else nx.MultiDiGraph(numbered=True)
    stack: list[tuple[int | None, Any]] = [(None, top)]
    while stack:
        parent, node = stack.pop()
        number, label = len(graph), word(node.name)
        graph.add_node(number, label=names.get(label, label) if names and node.is_leaf else label)
        if parent is not None:
            # The public `length` is a float, and 0 where there is none.
            graph.add_edge(parent, number, length=word(node._length))
        stack += [(number, child) for child in reversed(node.descendants)]
    hybrids = Counter(found[0] for word in words if (found := re.search(r"#(H|R|LGT)[0-9]+$", word)))
    for tag in (tag for tag, uses in hybrids.items() if uses > 1):
        raise DctaxiError(
            f"{tag} joins two branches, so this is a network; give it to `dctaxi embed` as an edge list"
        )
    return graph


def _check(tree: str) -> None:
    check_count(tree.count(",") + tree.count("(") + 1, MAX_VERTICES, "vertices")
    depths = list(accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", tree)))
    if max(depths, default=0) > MAX_NESTING:
        raise TooLarge(f"brackets are nested deeper than the limit of {MAX_NESTING}; use an edge list")
    if not tree:
        raise DctaxiError("broken Newick: there is no tree")
    if re.search(r"['\[\]]", tree) or (depths and (depths[-1] or min(depths) < 0)):
        raise DctaxiError(f"broken Newick: a bracket or a quote is not closed; {_CURE}")
    if (
        re.search(r"[^(,]\(", tree)
        or 0 in depths[:-1]
        or "," in tree.partition("(")[0] + tree.rpartition(")")[2]
    ):
        raise DctaxiError(f"broken Newick: a comma, a semicolon or the outer brackets are missing; {_CURE}")
