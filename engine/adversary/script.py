"""Writing down an adversary's sequence: its requests, its own moves, its outline and the tree it needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from dctaxi.engine.errors import DctaxiError, brief, whole
from dctaxi.engine.limits import MAX_REQUESTS, MAX_TAXIS, MAX_VERTICES, check_count
from dctaxi.engine.model.outline import Outline, Section
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Edge, Tree
from dctaxi.engine.progress import Progress

SMALLER = "choose smaller numbers"


class Script:
    def __init__(self, progress: Progress) -> None:
        self.requests: list[Request] = []
        self._sections: list[Section] = []
        self._moves: list[tuple[str, str]] = []
        self._progress = progress

    def move(self, start: str, goal: str) -> None:
        """The adversary pays to move a taxi of its own, just before the next request."""
        for origin, reached in self._moves[-1:]:
            if reached == start:
                start = origin
                self._moves.pop()
        if start != goal:
            self._moves.append((start, goal))

    def request(self, at: str, to: str | None = None, note: str = "") -> None:
        self.requests.append(Request(at, to, note, tuple(self._moves)))
        self._moves = []
        if len(self.requests) % 1024 == 0:
            check_count(len(self.requests), MAX_REQUESTS, "requests", SMALLER)
            self._progress("writing the sequence", len(self.requests), 0)

    def relocate(self, pairs: Sequence[str], goals: Sequence[str], note: str) -> None:
        """Carry matched pairs to the goals. That is free for both sides."""
        leaving, missing = Counter(pairs) - Counter(goals), Counter(goals) - Counter(pairs)
        for start, goal in zip(leaving.elements(), missing.elements(), strict=True):
            self.request(start, goal, note)

    @contextmanager
    def section(self, label: str, note: str = "") -> Iterator[None]:
        place, first = len(self._sections), len(self.requests) + 1
        self._sections.append(Section(label, first, 0, note))
        yield
        self._sections[place] = Section(label, first, len(self.requests), note)

    def session(self, tree: Tree, taxis: Sequence[str], title: str, note: str) -> Session:
        outline = Outline(section for section in self._sections if section.first <= section.last)
        return Session(tree, taxis, self.requests, title=title, note=note, outline=outline)


class GrowingTree:
    """A regular tree of which only the vertices that are asked for exist. r.2.1 is child 1 of child 2."""

    def __init__(self, lengths: Sequence[int]) -> None:
        self._lengths = lengths
        self._edges: dict[tuple[str, int], Edge] = {}
        self.height = {"r": len(lengths)}
        self.parent: dict[str, str] = {}

    def child(self, parent: str, number: int) -> str:
        if (parent, number) not in self._edges:
            check_count(len(self._edges) + 2, MAX_VERTICES, "vertices or more", SMALLER)
            name = f"{parent}.{number}" if len(self._lengths) <= 6 else f"v{len(self._edges) + 1}"
            self._edges[parent, number] = (parent, name, self._lengths[-self.height[parent]])
            self.height[name], self.parent[name] = self.height[parent] - 1, parent
        _, child, _ = self._edges[parent, number]
        return child

    def first_leaf(self, vertex: str) -> str:
        while self.height[vertex]:
            vertex = self.child(vertex, 1)
        return vertex

    def grown(self) -> Tree:
        top_down = sorted((-self.height[parent], parent, number) for parent, number in self._edges)
        return Tree("r", [self._edges[parent, number] for _, parent, number in top_down])


def check_parameters(k: int, least_k: int, d: int, rounds: int) -> tuple[int, int, int]:
    """(k, d, rounds) as ints."""
    k, d, rounds = whole(k, "k"), whole(d, "d"), whole(rounds, "the number of rounds")
    for name, value, least in (("k", k, least_k), ("d", d, 1), ("the number of rounds", rounds, 1)):
        if value < least:
            raise DctaxiError(f"{name} must be at least {least} for this adversary, not {brief(value)}")
    check_count(k, MAX_TAXIS, "taxis")
    check_count(d + 1, MAX_VERTICES, "vertices or more", SMALLER)
    return k, d, rounds
