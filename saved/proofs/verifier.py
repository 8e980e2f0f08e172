"""Checks a dctaxi certificate in exact arithmetic. It needs only Python: `python verifier.py FILE`.

It knows nothing of DoubleCoverage or of how the dual was found. It checks that the schedule serves every
request at the stated cost, and that the altitudes A, divided by `scale`, are a solution of this LP:

    max  Σ_taxis A(start, 0) + Σ_t [A(at_t, t) − A(at_t, t−1)] + Σ_t [A(to_t, t) − A(at_t, t)]
         A(u, T) = 0,   A(u, t) ≥ A(u, t−1),   −w_u ≤ A(u, t) − A(parent u, t) ≤ w_u

with 0 in place of −w_u if `upward`. Any schedule pays at least that value: follow the sum of its taxis'
altitudes. `rises[t]` maps a vertex to what its whole subtree gains at request t.
"""

import json
import re
import sys
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple


class Refused(Exception):
    """The certificate breaks the constraint that the message names."""


class Verdict(NamedTuple):
    cost: int
    lower_bound: Fraction
    """On OPT, and on OPT_up too if `upward`."""
    upward: bool

    @property
    def ratio(self) -> Fraction | None:
        """cost / OPT is at most this."""
        return self.cost / self.lower_bound if self.lower_bound > 0 else None


def require(condition: object, constraint: str) -> None:
    if not condition:
        raise Refused(constraint)


def integer(value: Any) -> int:
    """Long integers are written as strings."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,1000000}", value):
        return int(Decimal(value))
    require(type(value) is int, f"form: {value!r:.40} is not an integer")
    return int(value)


class Tree:
    def __init__(self, root: str, edges: list[tuple[str, str, int]]) -> None:
        self.root, self.parent = root, {child: parent for parent, child, _ in edges}
        self.length = {child: integer(length) for _, child, length in edges}
        require(
            len(self.parent) == len(edges) and root not in self.parent, "tree: one parent for each vertex"
        )
        require(all(length > 0 for length in self.length.values()), "tree: lengths are positive")
        children: dict[str, list[str]] = {}
        for child, parent in self.parent.items():
            children.setdefault(parent, []).append(child)
        # Preorder: the subtree of v is ranks rank[v] to rank[v] + size[v] − 1.
        self.rank: dict[str, int] = {}
        stack = [root]
        while stack:
            self.rank[vertex := stack.pop()] = len(self.rank)
            stack += children.get(vertex, [])
        require(len(self.rank) == len(edges) + 1, "tree: every vertex hangs from the root")
        self.size = dict.fromkeys(self.rank, 1)
        for vertex in list(self.rank)[:0:-1]:
            self.size[self.parent[vertex]] += self.size[vertex]

    def holds(self, top: str, vertex: str) -> bool:
        return 0 <= self.rank[vertex] - self.rank[top] < self.size[top]

    def climb(self, start: str, goal: str) -> Iterator[str]:
        """The edges, named by their lower ends, that the way from start to goal goes up."""
        while not self.holds(start, goal):
            yield start
            start = self.parent[start]

    def distance(self, first: tuple[str, int], second: tuple[str, int]) -> int:
        (u, above_u), (v, above_v) = first, second
        if u == v:
            return abs(above_u - above_v)
        between = sum(self.length[edge] for edge in [*self.climb(u, v), *self.climb(v, u)])
        between += above_u if self.holds(u, v) else -above_u
        between += above_v if self.holds(v, u) else -above_v
        return between


def schedule_cost(tree: Tree, starts: list[str], trips: list[tuple[str, str]], schedule: list[Any]) -> int:
    require(len(schedule) == len(trips), "schedule: one row for each request")
    taxis, cost = [(vertex, 0) for vertex in starts], 0
    for t, ((at, to), moves) in enumerate(zip(trips, schedule, strict=True), 1):
        for number, vertex, above in moves:
            taxi, point = integer(number) - 1, (vertex, integer(above))
            require(0 <= taxi < len(taxis), f"schedule: request {t} moves a taxi that does not exist")
            require(0 <= point[1] < tree.length.get(vertex, 1), f"schedule: request {t} leaves the tree")
            cost += tree.distance(taxis[taxi], point)
            taxis[taxi] = point
        require((at, 0) in taxis, f"service: no taxi reaches {at!r} for request {t}")
        taxis[taxis.index((at, 0))] = (to, 0)
    return cost


def dual_value(
    tree: Tree, starts: list[str], trips: list[tuple[str, str]], rises: list[Any], scale: int, upward: bool
) -> int:
    require(len(rises) == len(trips), "dual: one row for each request")
    gap = dict.fromkeys(tree.rank, 0)  # A(u) − A(parent u), and at the root A itself. Time runs backwards.
    value = 0
    for t in range(len(trips), 0, -1):
        (at, to), row = trips[t - 1], {vertex: integer(amount) for vertex, amount in rises[t - 1].items()}
        value += sum(gap[edge] for edge in tree.climb(to, at)) - sum(gap[edge] for edge in tree.climb(at, to))
        value += sum(amount for vertex, amount in row.items() if tree.holds(vertex, at))
        above: list[tuple[str, int]] = []  # The row's vertices over this one, each with its whole gain.
        for vertex in sorted(row, key=tree.rank.__getitem__):
            while above and not tree.holds(above[-1][0], vertex):
                above.pop()
            above.append((vertex, row[vertex] + (above[-1][1] if above else 0)))
            require(above[-1][1] >= 0, f"monotonicity: the altitude of {vertex!r} falls at request {t}")
            gap[vertex] -= row[vertex]
            if vertex != tree.root:
                most = scale * tree.length[vertex]
                in_band = (0 if upward else -most) <= gap[vertex] <= most
                require(in_band, f"slope: the edge above {vertex!r} leaves its band before request {t}")
    altitude: dict[str, int] = {}
    for vertex in tree.rank:
        altitude[vertex] = gap[vertex] + (0 if vertex == tree.root else altitude[tree.parent[vertex]])
    return value + sum(altitude[vertex] for vertex in starts)


def verify(certificate: Any) -> Verdict:
    """Raises Refused unless everything that the certificate states is true."""
    try:
        header = certificate["format"], certificate["version"]
        require(header == ("dctaxi-certificate", 1), "form: only version 1 is read")
        session, dual = certificate["session"], certificate["dual"]
        require(isinstance(session, dict) and isinstance(dual, dict), "form: session and dual are objects")
        tree, starts = Tree(session["tree"]["root"], session["tree"]["edges"]), session["taxis"]
        trips = [(request["at"], request.get("to", request["at"])) for request in session["requests"]]
        named = {*starts, *(vertex for trip in trips for vertex in trip)}
        require(named <= tree.rank.keys(), "session: taxis and requests are on vertices of the tree")
        cost = schedule_cost(tree, starts, trips, certificate["schedule"])
        require(
            cost == integer(certificate["cost"]), f"cost: the schedule costs {Decimal(cost)}, not as stated"
        )
        scale, upward = integer(dual["scale"]), dual["upward"]
        require(scale > 0 and isinstance(upward, bool), "dual: scale is positive and upward is true or false")
        value = dual_value(tree, starts, trips, dual["rises"], scale, upward)
        require(value == integer(dual["value"]), f"value: the dual is worth {Decimal(value)}, not as stated")
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise Refused(f"form: a part is missing, unknown or of the wrong kind ({error!r:.80})") from None
    return Verdict(cost, Fraction(value, scale), upward)


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    try:
        verdict = verify(json.loads(Path(sys.argv[1]).read_bytes()))
    except Refused as refusal:
        sys.exit(f"refused: {refusal}")
    except (IndexError, OSError, ValueError, RecursionError) as error:
        print(f"usage: python verifier.py FILE, with FILE in JSON ({error})", file=sys.stderr)
        sys.exit(2)
    print(f"cost {verdict.cost}, OPT at least {verdict.lower_bound}, ratio at most {verdict.ratio}")
    print("whose schedule it is was not checked; `dctaxi verify` replays DoubleCoverage", file=sys.stderr)
