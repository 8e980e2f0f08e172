"""Graphviz's DOT, parsed from its grammar.

No library serves: pygraphviz needs a compiler, and pydot refuses ordinary files and takes a minute for 1 MB.
"""

from __future__ import annotations

import html
import re
from collections import ChainMap
from collections.abc import Collection, Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import networkx as nx

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_VERTICES, check_count
from dctaxi.saved.disk.json_text import MAX_NESTING
from dctaxi.saved.readers.graphs.attributes import MAX_EDGES, Graph
from dctaxi.saved.readers.reading import Reading

_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_TOKEN = re.compile(
    r"(?s)(?:[ \t\n\r\f]|(?://|#)[^\n]*|/\*.*?\*/)*+"
    r"(?:(?P<word>-?[0-9.]++[eE][+-][0-9]+|(?:-(?=[0-9.]))?[\w.\x80-\U0010ffff]+)"
    r'|(?P<quoted>"(?:[^"\\]|\\.)*+")|(?P<mark>->|--|.|\Z))'
)
_ANGLES = re.compile("[<>]")


class _Html(str):
    """A text that stood in angle brackets."""


class _Token(NamedTuple):
    kind: str
    """A keyword, a mark such as "{", "name" for any other text, or "" at the end."""
    text: str
    start: int


def _tokens(text: str) -> Iterator[_Token]:
    end = 0
    while found := _TOKEN.match(text, end):
        group = found.lastgroup or ""
        word, (start, end) = found[group], found.span(group)
        if group == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "name", word, start)
        elif group == "quoted":
            plain = re.sub(r"(?s)\\.", lambda m: {'\\"': '"', "\\\n": ""}.get(m[0], m[0]), word[1:-1])
            yield _Token("name", plain, start)
        elif word == "<" and (closed := _closing(text, start)):
            end = closed
            yield _Token("name", _Html(text[start + 1 : end - 1]), start)
        else:
            yield _Token("--" if word == "->" else word, word, start)


def _closing(text: str, start: int) -> int:
    """Just past the > that closes a <, or 0."""
    depth = 0
    for angle in _ANGLES.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return 0


class _Scope:
    """A graph or subgraph. One that is opened again still has its nodes and defaults."""

    def __init__(self, outer: _Scope | None = None) -> None:
        self.nodes: dict[str, None] = {}
        self.subgraphs: dict[str, _Scope] = {}
        self.defaults: dict[str, ChainMap[str, str]] = {
            kind: outer.defaults[kind].new_child() if outer else ChainMap()
            for kind in ("graph", "node", "edge")
        }


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, _tokens(text)
        self.next = next(self._tokens)

    def _take(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        token, self.next = self.next, next(self._tokens)
        return token

    def _expect(self, *kinds: str) -> _Token:
        if token := self._take(*kinds):
            return token
        start = self.next.start
        line, column = self._text.count("\n", 0, start) + 1, start - self._text.rfind("\n", 0, start)
        wanted = "a name, in quotes if it is no plain word or number," if "name" in kinds else repr(kinds[0])
        found = brief(self._text[start : start + 30].partition("\n")[0]) if self.next.kind else "the end"
        raise DctaxiError(f"line {line}, column {column}: broken DOT: {wanted} must come before {found}")

    def _name(self) -> str:
        name = self._expect("name").text
        while self._take("+"):
            name += self._expect("name").text
        return name

    def graph(self) -> Graph:
        self._strict, self._edges = self._take("strict") is not None, 0
        directed = self._expect("graph", "digraph").kind == "digraph"
        self._graph: nx.MultiGraph[Any] = nx.MultiDiGraph() if directed else nx.MultiGraph()
        title = self._name() if self.next.kind == "name" else ""
        self._block(_Scope(), 1)
        self._take(";")
        for name, data in self._graph.nodes(data=True):
            data["label"] = _shown(data, name, title).strip() or name
        return self._graph

    def _block(self, scope: _Scope, depth: int) -> None:
        check_count(depth, MAX_NESTING, "levels of braces")
        self._expect("{")
        while self.next.kind not in ("}", ""):
            if keyword := self._take("graph", "node", "edge"):
                scope.defaults[keyword.kind].update(self._attributes())
            else:
                self._statement(scope, depth)
            self._take(";")
        self._expect("}")

    def _statement(self, scope: _Scope, depth: int) -> None:
        ends = [self._end(scope, depth)]
        while self._take("--"):
            ends.append(self._end(scope, depth))
        given = self._attributes()
        if len(ends) == 1 and isinstance(ends[0], list):
            for name in ends[0]:
                self._graph.nodes[name].update(given)
        for tails, heads in pairwise(ends):
            self._edges += len(tails) * len(heads)
            check_count(self._edges, MAX_EDGES, "edges")
            for tail, head in product(tails, heads):
                # An edge is met again by its key or, in a strict graph, by its ends alone.
                key: Any = "" if self._strict else given.get("key")
                if key is None or not self._graph.has_edge(tail, head, key):
                    key = self._graph.add_edge(tail, head, key)
                    self._graph[tail][head][key].update(scope.defaults["edge"])
                self._graph[tail][head][key].update(given)

    def _end(self, scope: _Scope, depth: int) -> Collection[str]:
        """A subgraph's nodes, or a list of nodes. A setting such as rankdir=LR has none."""
        if self.next.kind in ("subgraph", "{"):
            inner = _Scope(scope)
            if self._take("subgraph") and self.next.kind == "name":
                inner = scope.subgraphs.setdefault(self._name(), inner)
            self._block(inner, depth + 1)
            scope.nodes |= inner.nodes
            return inner.nodes
        names: list[str] = []
        while not names or self._take(","):
            names.append(name := self._name())
            if self._take("="):
                self._name()
                return names[:-1]
            while self._take(":"):  # A port.
                self._name()
            if name not in self._graph:
                self._graph.add_nodes_from([(name, dict(scope.defaults["node"]))])
                check_count(len(self._graph), MAX_VERTICES, "vertices or more")
            scope.nodes[name] = None
        return names

    def _attributes(self) -> dict[str, str]:
        found = {}
        while self._take("["):
            while not self._take("]"):
                name = self._name()
                if self.next.kind == "=" or not name.isalpha():  # Old files have bare flags.
                    self._expect("=")
                    found[name] = self._name()
                self._take(",", ";")
        return found


def _shown(attributes: dict[str, str], name: str, title: str) -> str:
    """The text that Graphviz draws for a node, on one line."""
    label = attributes.get("label", name if isinstance(name, _Html) else r"\N")
    if isinstance(label, _Html):
        label = re.sub(r"(?i)</?(b|i|u|o|s|sub|sup|font)\b[^<>]*>", "", label)
        return html.unescape(re.sub(r"<[^<>]*>", " ", label))
    if attributes.get("shape") in ("record", "Mrecord"):
        label = re.sub(r"(\\.)|<[^<>]*>|[{|}]", lambda found: found[1] or " ", label)
    escapes = {"N": name, "G": title, "n": " ", "l": " ", "r": " "}
    label = re.sub(r"\\(.)", lambda found: escapes.get(found[1], found[1]), label)
    return re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), label)


def read_dot(text: str, reading: Reading) -> Graph:
    parser = _Parser(text)
    graph, count = parser.graph(), 1
    while parser.next.kind:
        parser.graph()
        count += 1
    reading.note_first(count, "graphs")
    if reading.length is None and any(data.get("len") for *_, data in graph.edges(data=True)):
        for *_, data in graph.edges(data=True):
            data.pop("weight", None)  # To Graphviz that is an edge's stiffness.
    return graph
