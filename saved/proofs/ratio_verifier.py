"""Checks a certificate of DoubleCoverage's ratio. It needs only Python: `python ratio_verifier.py FILE`.

A state is k online points and k offline vertices. The adversary may move an offline taxi and pay the
distance, request a vertex where it has one, or carry a matched pair for free. For the ratio p/q:

    at least:  a cycle of such plays, reached from the start, costs DoubleCoverage p/q times the adversary;
    at most:   the listed states hold the start, no play leaves them, and every play has
               q·(online cost) + Φ(after) − Φ(before) ≤ p·(offline cost).

The second adds up to cost ≤ (p/q)·OPT + a constant on every sequence. A state stands for all that a symmetry
of the tree maps it to. Forms are compared whole, never by a digest, and all arithmetic is in integers.
"""

import bz2
import gzip
import json
import lzma
import re
import sys
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

Point = tuple[int, int]
"""(vertex, how far above it)"""
State = tuple[tuple[Point, ...], tuple[int, ...]]
Form = tuple[Any, ...]


class Refused(Exception):
    """The certificate breaks the constraint that the message names."""


class Verdict(NamedTuple):
    ratio: Fraction
    k: int
    depth: int | None
    """If set, the ratio is the greatest over all trees of unit edges and at most this depth."""
    vertices: int
    leaves: bool
    rides: bool
    states: int
    plays: int
    cycle_cost: int
    cycle_adversary_cost: int


def require(condition: object, constraint: str) -> None:
    if not condition:
        raise Refused(constraint)


def integers(values: Any) -> list[int]:
    require(
        isinstance(values, list) and set(map(type, values)) <= {int}, "form: a list of integers is not one"
    )
    return list(values)


class Tree:
    """Vertices are numbered in preorder, so the subtree of v is v to end[v] − 1."""

    def __init__(self, root: str, edges: list[tuple[str, str, int]]) -> None:
        self.names = [root, *(child for _, child, _ in edges)]
        number, self.size = {name: v for v, name in enumerate(self.names)}, len(self.names)
        self.parent = [-1, *(number[parent] for parent, _, _ in edges)]
        self.length = [1, *integers([length for _, _, length in edges])]
        require(len(number) == self.size and min(self.length) > 0, "tree: names differ, lengths are positive")
        self.children: list[list[int]] = [[] for _ in self.names]
        self.depth, self.end, path = [0] * self.size, [self.size] * self.size, [0]
        for v in range(1, self.size):
            while path and path[-1] != self.parent[v]:
                self.end[path.pop()] = v
            require(path, "tree: the edges are listed in preorder")
            self.children[path[-1]].append(v)
            self.depth[v] = self.depth[path[-1]] + self.length[v]
            path.append(v)
        # A symmetry maps one vertex to another just when the subtrees on their ways down look alike.
        shape, self.orbit, known = [0] * self.size, [-1] * self.size, dict[Form, int]()
        for v in reversed(range(self.size)):
            below = sorted(shape[child] for child in self.children[v])
            shape[v] = known.setdefault(("shape", self.length[v], *below), len(known))
        for v in range(1, self.size):
            self.orbit[v] = known.setdefault(("orbit", self.orbit[self.parent[v]], shape[v]), len(known))

    def holds(self, top: int, vertex: int) -> bool:
        return top <= vertex < self.end[top]

    def lca(self, first: int, second: int) -> int:
        while not first <= second < self.end[first]:
            first = self.parent[first]
        return first

    def child_towards(self, top: int, vertex: int) -> int:
        return self.children[top][bisect_right(self.children[top], vertex) - 1]

    def distance(self, first: Point, second: Point) -> int:
        (u, above_u), (v, above_v) = first, second
        one, other = self.depth[u] - above_u, self.depth[v] - above_v
        return one + other - 2 * min(one, other, self.depth[self.lca(u, v)])


def double_coverage(tree: Tree, online: tuple[Point, ...], pickup: int) -> tuple[tuple[Point, ...], int]:
    """Until a taxi is there, all with no other on their way move towards the pickup at one speed."""
    taxis, goal, cost = list(online), (pickup, 0), 0

    def obstructs(other: int, taxi: int) -> bool:
        here, there = taxis[taxi], taxis[other]
        on_the_way = tree.distance(here, there) + tree.distance(there, goal) == tree.distance(here, goal)
        return other < taxi if here == there else on_the_way

    while goal not in taxis:
        movers = {}  # Each with its edge, its height in it, and 1 for up or −1 for down.
        for taxi, (vertex, above) in enumerate(taxis):
            if any(obstructs(other, taxi) for other in range(len(taxis))):
                continue
            if not tree.holds(vertex, pickup):
                movers[taxi] = (vertex, above, 1)
            else:
                edge = vertex if above else tree.child_towards(vertex, pickup)
                movers[taxi] = (edge, above or tree.length[edge], -1)
        # Who is obstructed changes only when a taxi reaches a vertex. On unit edges this is 1.
        steps = min(tree.length[edge] - above if way > 0 else above for edge, above, way in movers.values())
        for taxi, (edge, above, way) in movers.items():
            above += way * steps
            taxis[taxi] = (tree.parent[edge], 0) if above == tree.length[edge] else (edge, above)
        cost += steps * len(movers)
    return tuple(taxis), cost


def replaced(items: tuple[Any, ...], old: object, new: object) -> tuple[Any, ...]:
    place = items.index(old)
    return (*items[:place], new, *items[place + 1 :])


class Game:
    def __init__(self, tree: Tree, k: int, leaves: bool, rides: bool) -> None:
        self.tree, self.k, self.leaves, self.rides = tree, k, leaves, rides
        self.places = {v for v in range(tree.size) if not (leaves and tree.children[v])}
        self.marks = max(tree.length) + 1
        self.parts: dict[Form, int] = {}
        self.part = lru_cache(1 << 21)(
            lambda taxis: self.parts.setdefault(self._form(taxis), len(self.parts))
        )
        self.serve = lru_cache(1 << 20)(lambda online, pickup: double_coverage(tree, online, pickup))
        self.point = lru_cache(None)(self._point)

    def _point(self, spot: int) -> Point:
        above, vertex = divmod(spot, self.tree.size)
        require(0 <= above < self.tree.length[vertex], f"state: {spot} is no point of the tree")
        return vertex, above

    def read(self, spots: list[int]) -> State:
        require(len(spots) == 2 * self.k, f"k: a state does not have {self.k} taxis a side")
        require(self.places.issuperset(spots[self.k :]), "state: an offline taxi is where no request can be")
        return tuple(map(self.point, spots[: self.k])), tuple(spots[self.k :])

    def text(self, state: State) -> str:
        (online, offline), names = state, self.tree.names
        points = [f"{above} above {names[vertex]}" if above else names[vertex] for vertex, above in online]
        return f"online {points}, offline {[names[vertex] for vertex in offline]}"

    def form(self, state: State) -> Form:
        """Equal just for states that a symmetry of the rooted tree maps to each other."""
        (online, offline), marks = state, self.marks
        # A taxi is written as its vertex and a mark: 0 if it is offline, and otherwise 1 + how far above.
        taxis = [vertex * marks + 1 + above for vertex, above in online] + [v * marks for v in offline]
        return self._form(tuple(sorted(taxis)))

    def _form(self, taxis: tuple[int, ...]) -> Form:
        """The orbit of the lowest vertex over them all, the marks on it, and the parts under its children."""
        tree, marks, parts = self.tree, self.marks, []
        top = tree.lca(taxis[0] // marks, taxis[-1] // marks)
        here = start = bisect_left(taxis, (top + 1) * marks)
        while start < len(taxis):
            stop = bisect_left(taxis, tree.end[tree.child_towards(top, taxis[start] // marks)] * marks)
            parts.append(self.part(taxis[start:stop]))
            start = stop
        return tree.orbit[top], here, *[taxi % marks for taxi in taxis[:here]], *sorted(parts)

    def play(self, state: State, kind: str, start: int, goal: int) -> tuple[State, int, int]:
        """(the state after, the online cost, the offline cost)"""
        online, offline = state
        if kind == "move":
            return (online, replaced(offline, start, goal)), 0, self.tree.distance((start, 0), (goal, 0))
        online, cost = self.serve(online, start)
        if kind == "request":
            return (online, offline), cost, 0
        return (replaced(online, (start, 0), (goal, 0)), replaced(offline, start, goal)), cost, 0

    def plays(self, state: State) -> Iterator[tuple[str, int, int]]:
        """All others are made of these: a long move or ride of short ones, a ride of a request and a ride."""
        online, offline = state
        occupied = [*offline, *(vertex for vertex, _ in online)]
        for start in set(offline):
            is_matched = (start, 0) in online
            if not is_matched:
                yield "request", start, start
            for goal in self.places if self.leaves else self._neighbours(start, occupied):
                yield "move", start, goal
                if is_matched and self.rides:
                    yield "ride", start, goal

    def _neighbours(self, vertex: int, occupied: list[int]) -> list[int]:
        """Empty children of one orbit lead to states of one form, so one of them is enough."""
        tree = self.tree
        taken = {tree.child_towards(vertex, v) for v in occupied if vertex < v < tree.end[vertex]}
        empty = {tree.orbit[child]: child for child in tree.children[vertex] if child not in taken}
        return [*taken, *empty.values(), *([tree.parent[vertex]] if vertex else [])]


def replay(game: Game, state: State, plays: list[Any]) -> tuple[State, int, int]:
    online = offline = 0
    kinds = ("move", "request", "ride") if game.rides else ("move", "request")
    for kind, *ends in plays:
        start, goal = integers(ends)
        allowed = kind in kinds and (kind != "request" or start == goal)
        _, taxis = state
        require(allowed and start in taxis and goal in game.places, f"cycle: {kind} {ends} is not allowed")
        state, cost, adversary_cost = game.play(state, kind, start, goal)
        online, offline = online + cost, offline + adversary_cost
    return state, online, offline


def check_cycle(game: Game, start: State, ratio: Fraction, lead_in: Any, cycle: Any) -> tuple[int, int]:
    first, _, _ = replay(game, start, lead_in)
    last, online, offline = replay(game, first, cycle)
    require(game.form(last) == game.form(first), "cycle: it does not end in a state like its first")
    require(
        online == ratio * offline and (offline or not ratio),
        f"cycle: it costs DoubleCoverage {online} and the adversary {offline}, not a ratio of {ratio}",
    )
    return online, offline


def check_potential(
    game: Game, start: State, ratio: Fraction, rows: list[Any], progress: Callable[[str, int, int], None]
) -> int:
    """Returns the number of plays checked."""
    values: dict[Form, int] = {}
    for done, row in enumerate(rows):
        progress("reading the states", done, len(rows))
        *spots, value = integers(row)
        values[game.form(game.read(spots))] = value
        require(len(values) > done, f"state: row {done + 1} is like an earlier one")
    require(game.form(start) in values, "closure: the start is not among the states")
    p, q, count = ratio.numerator, ratio.denominator, 0
    for done, (*spots, value) in enumerate(rows):
        progress("checking every play", done, len(rows))
        state = game.read(spots)
        for kind, at, goal in game.plays(state):
            after, online, offline = game.play(state, kind, at, goal)
            reached, count = values.get(game.form(after)), count + 1
            if reached is None:
                raise Refused(f"closure: a {kind} leads to {game.text(after)}, which is not listed")
            if q * online + reached - value > p * offline:
                raise Refused(
                    f"potential: the {kind} from {game.text(state)} to {game.text(after)} breaks it"
                )
    return count


def check_depth(game: Game, depth: int) -> None:
    """2k taxis fill at most 2k children of a vertex, so play on any tree of the depth has its like here."""
    tree = game.tree
    require(max(tree.length) == 1 and not game.leaves, "depth: edges are 1 long, and requests go anywhere")
    for level, below in zip(tree.depth, tree.children, strict=True):
        is_full = len(below) >= 2 * game.k if level < depth else level == depth and not below
        require(is_full, f"depth: the tree is not complete to depth {depth}, with 2k children to a vertex")


def verify(certificate: Any, progress: Callable[[str, int, int], None] = lambda *_: None) -> Verdict:
    """Raises Refused unless everything that the certificate states is true."""
    try:
        header = (certificate["format"], certificate["version"])
        require(header == ("dctaxi-ratio-certificate", 1), "form: only version 1 is read")
        k, depth, leaves, rides = (certificate[key] for key in ("k", "depth", "leaves", "rides"))
        require(type(k) is int and k > 0, "k: it is a positive integer")
        require({type(leaves), type(rides)} == {bool}, "form: leaves and rides are true or false")
        require(re.fullmatch(r"[0-9]+(/[1-9][0-9]*)?", certificate["ratio"]), 'form: ratio is as "11/2"')
        ratio, rows = Fraction(certificate["ratio"]), certificate["states"]
        game = Game(Tree(certificate["tree"]["root"], certificate["tree"]["edges"]), k, leaves, rides)
        start = game.read(2 * integers(certificate["start"]))
        if depth is not None:
            check_depth(game, *integers([depth]))
        costs = check_cycle(game, start, ratio, certificate["lead_in"], certificate["cycle"])
        plays = check_potential(game, start, ratio, rows, progress)
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise Refused(f"form: a part is missing, unknown or of the wrong kind ({error!r:.80})") from None
    return Verdict(ratio, k, depth, game.tree.size, leaves, rides, len(rows), plays, *costs)


OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open, b"BZ": bz2.open}
"""By a file's first two bytes."""
BROKEN_PACKING = (OSError, EOFError, zlib.error, lzma.LZMAError)

if __name__ == "__main__":
    try:
        with Path(sys.argv[1]).open("rb") as file:
            opener = OPENERS.get(file.peek(2)[:2])
            found = json.load(opener(file) if opener else file)
        verdict = verify(found)
    except Refused as refusal:
        sys.exit(f"refused: {refusal}")
    except (IndexError, ValueError, RecursionError, *BROKEN_PACKING) as error:
        print(f"usage: python ratio_verifier.py FILE, with FILE in JSON ({error})", file=sys.stderr)
        sys.exit(2)
    where = "its tree" if verdict.depth is None else f"unit trees of depth at most {verdict.depth}"
    rules = (", leaves only" if verdict.leaves else "") + ("" if verdict.rides else ", no rides")
    print(f"ratio exactly {verdict.ratio} with k={verdict.k} on {where}{rules}; {verdict.states} states")
