"""A session: a tree, where the taxis start, and the requests. It holds inputs only."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, described, listed, require, whole
from dctaxi.engine.limits import MAX_REQUESTS, MAX_TAXIS, check_count
from dctaxi.engine.model.metric import Metric
from dctaxi.engine.model.outline import Outline
from dctaxi.engine.model.tree import Tree, preorder, require_vertex

ANALYSES = ("server", "hst", "tree")


class Request(NamedTuple):
    """A simple request at `at` or, with `to`, a ride.

    `adversary` lists the (from, to) moves that the adversary's own taxis make just before it.
    """

    at: str
    to: str | None = None
    note: str = ""
    adversary: tuple[tuple[str, str], ...] = ()
    extra: dict[str, Any] | None = None

    @property
    def end(self) -> str:
        """Where the taxi that serves it is left."""
        return self.at if self.to is None else self.to

    @property
    def trip(self) -> tuple[str, str]:
        """(pickup, drop-off): all of it that the taxis see."""
        return self.at, self.end

    @property
    def is_ride(self) -> bool:
        return self.to is not None and self.to != self.at

    def __str__(self) -> str:
        return f"{self.at} → {self.to}" if self.is_ride else self.at


class Breakpoint(NamedTuple):
    """Stops at a `request` (by number), a `vertex` (a taxi arrives) or a `condition` (it becomes true)."""

    kind: str
    value: int | str
    enabled: bool = True
    extra: dict[str, Any] | None = None

    def __str__(self) -> str:
        return str(self.value) if self.kind == "condition" else f"{self.kind} {self.value}"


class _Counts(NamedTuple):
    rides: int
    off_leaves: int
    adversary_moves: int


RequestLike = Request | str | tuple[str, str]


@dataclass(frozen=True, init=False, repr=False)
class Session:
    """An immutable session. A request is a vertex, a (pickup, drop-off) pair or a Request.

    Raises DctaxiError for an unknown vertex or requests with no taxi, and TooLarge past a limit.

    >>> from dctaxi.engine import shape
    >>> Session(shape("star:3"), ["a", "b"], ["c", ("a", "c")])
    <Session of 4 vertices, 2 taxis, 2 requests>
    """

    tree: Tree
    taxis: tuple[str, ...]
    requests: tuple[Request, ...]
    title: str = ""
    note: str = ""
    analysis: str | None = None
    """An analysis that is forced, unless the caller forces another."""
    unit: Fraction = Fraction(1)
    """What a length of 1 stands for in the user's own measure."""
    metric: Metric | None = None
    """The real distances, when the tree is an embedding."""
    outline: Outline = field(default_factory=Outline)
    breakpoints: tuple[Breakpoint, ...] = ()
    extra: Mapping[str, Any] = field(default_factory=dict)
    """Keys of a file that dctaxi does not know."""

    def __init__(
        self,
        tree: Tree,
        taxis: Iterable[str] = (),
        requests: Iterable[RequestLike] = (),
        *,
        title: str = "",
        note: str = "",
        analysis: str | None = None,
        unit: Fraction = Fraction(1),
        metric: Metric | None = None,
        outline: Outline | None = None,
        breakpoints: Iterable[Breakpoint] = (),
        extra: Mapping[str, Any] | None = None,
    ) -> None:
        require(tree, Tree, "tree")
        require(title, str, "title")
        require(note, str, "note")
        if metric is not None:
            require(metric, Metric, "metric")
        require(outline or Outline(), Outline, "outline")
        require(extra or {}, Mapping, "extra")
        vars(self).update(
            tree=tree,
            taxis=_several(tree, taxis, "taxis"),
            requests=tuple(map(as_request, _several(tree, requests, "requests"))),
            title=title,
            note=note,
            analysis=analysis,
            unit=_checked_unit(unit),
            metric=metric,
            outline=outline or Outline(),
            breakpoints=listed(breakpoints, "breakpoints", "those of another session"),
            extra=extra or {},
        )
        check_count(self.k, MAX_TAXIS, "taxis")
        for place, vertex in enumerate(self.taxis):
            require_vertex(tree, vertex, f"taxis[{place}]")
        if analysis is not None and analysis not in ANALYSES:
            raise DctaxiError(f"analysis: {brief(analysis)} is none of {', '.join(ANALYSES)}")
        self._check_requests(self.requests, 0)
        self.outline.check(len(self.requests))

    @property
    def k(self) -> int:
        return len(self.taxis)

    @property
    def has_rides(self) -> bool:
        return self._counts.rides > 0

    @property
    def only_leaves(self) -> bool:
        """Whether every pickup and drop-off is a leaf."""
        return self._counts.off_leaves == 0

    @property
    def has_adversary(self) -> bool:
        """Whether the requests carry moves of the adversary's own taxis."""
        return self._counts.adversary_moves > 0

    def request(self, at: str, to: str | None = None, note: str = "") -> Session:
        """This session with one more request at the end."""
        return self.splice(len(self.requests), len(self.requests), [Request(at, to, note)])

    def splice(self, start: int, stop: int, requests: Iterable[RequestLike] = ()) -> Session:
        """This session with requests[start:stop] replaced. The outline and breakpoints follow."""
        ends = (None if end is None else whole(end, "a request's index") for end in (start, stop))
        start, stop, _ = slice(*ends).indices(len(self.requests))
        stop = max(start, stop)
        added = tuple(map(as_request, _several(self.tree, requests, "requests")))
        growth = len(added) - (stop - start)
        edited = relabelled(
            self,
            requests=self.requests[:start] + added + self.requests[stop:],
            outline=self.outline.spliced(start, stop, len(added)),
            breakpoints=_shifted(self.breakpoints, start, stop, growth) if growth else self.breakpoints,
        )
        edited._check_requests(added, start)
        # An edit need not read a million requests to choose the analysis again.
        counts = zip(self._counts, self._count(self.requests[start:stop]), self._count(added), strict=True)
        vars(edited)["_counts"] = _Counts(*(old - gone + new for old, gone, new in counts))
        return edited

    def _check_requests(self, requests: Sequence[Request], first: int) -> None:
        check_count(len(self.requests), MAX_REQUESTS, "requests")
        if self.requests and not self.taxis:
            raise DctaxiError("taxis: there are requests but no taxi to serve them; add one")
        known = preorder(self.tree).number
        for place, (at, to, _, moves, _) in enumerate(requests, first):
            try:
                fits = at in known and (to is None or to in known)
            except TypeError:  # A list, say, where a name belongs.
                fits = False
            if not fits:
                require_vertex(self.tree, at, f"requests[{place}].at")
                require_vertex(self.tree, to, f"requests[{place}].to")
            for move in moves:
                for vertex in move:
                    require_vertex(self.tree, vertex, f"requests[{place}].adversary")

    @cached_property
    def _counts(self) -> _Counts:
        return self._count(self.requests)

    def _count(self, requests: Sequence[Request]) -> _Counts:
        order = preorder(self.tree)
        number, children = order.number, order.children
        rides = off_leaves = moves = 0
        for at, to, _, adversary, _ in requests:
            rides += to is not None and to != at
            off_leaves += bool(children[number[at]] or (to is not None and children[number[to]]))
            moves += len(adversary)
        return _Counts(rides, off_leaves, moves)

    def __hash__(self) -> int:
        return hash((self.tree, self.taxis, len(self.requests)))

    def __repr__(self) -> str:
        return f"<Session of {len(self.tree)} vertices, {self.k} taxis, {len(self.requests)} requests>"


def relabelled(session: Session, **changes: object) -> Session:
    """`dataclasses.replace` in O(1), for changes that need no checking."""
    edited = copy(session)
    if "requests" in changes:
        vars(edited).pop("_counts", None)
    vars(edited).update(changes)
    return edited


def shared_requests(first: Session, second: Session) -> int:
    """For how many requests the two sessions run alike."""
    if first.taxis != second.taxis or first.tree != second.tree:
        return 0
    old, new = first.requests, second.requests
    count = min(len(old), len(new))
    if old is new or old[:count] == new[:count]:  # Usually a request was added or taken back.
        return count
    chunk = 1024  # Whole slices compare at C speed.
    for start in range(0, count, chunk):
        stop = min(start + chunk, count)
        if old[start:stop] != new[start:stop]:
            for place in range(start, stop):
                if old[place].trip != new[place].trip:
                    return place
    return count


def _several(tree: Tree, values: Iterable[Any], name: str) -> tuple[Any, ...]:
    """Text passes only where each of its letters is a vertex, as "ab" does on a star."""
    if isinstance(values, str) and not all(letter in tree for letter in values):
        raise DctaxiError(f"{name} must be a list, not {brief(values)}; write [{brief(values)}]")
    return listed(values, name, f"[{brief(tree.root)}]")


def _checked_unit(unit: object) -> Fraction:
    if isinstance(unit, Fraction) and unit > 0:
        return unit
    if isinstance(unit, bool) or not isinstance(unit, Real) or not 0 < float(unit) < float("inf"):
        raise DctaxiError(f"unit must be a positive number such as Fraction(1, 1000), not {described(unit)}")
    return Fraction(str(unit))


def as_request(request: RequestLike) -> Request:
    if isinstance(request, Request):
        return request
    if isinstance(request, str):
        return Request(request)
    if isinstance(request, tuple | list) and len(request) == 2:
        return Request(*request)
    raise DctaxiError(f"a request is a vertex or a (pickup, drop-off) pair, not {brief(request)}")


def _shifted(breakpoints: Iterable[Breakpoint], start: int, stop: int, growth: int) -> tuple[Breakpoint, ...]:
    kept = []
    for point in breakpoints:
        if not isinstance(point.value, int) or point.value <= start:
            kept.append(point)
        elif point.value > stop:
            kept.append(point._replace(value=point.value + growth))
    return tuple(kept)
