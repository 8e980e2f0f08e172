"""The session file, format version 1. docs/files.md describes it."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.limits import MAX_REQUESTS, MAX_TAXIS, MAX_VERTICES, check_count
from dctaxi.engine.model.metric import Metric
from dctaxi.engine.model.outline import Outline, Section
from dctaxi.engine.model.session import Breakpoint, Request, Session, relabelled
from dctaxi.engine.model.tree import Edge, Tree, require_vertex
from dctaxi.engine.numbers import decimal
from dctaxi.saved.disk.json_text import Keys, Rows, check_header, check_nesting, parse_json

VERSION = 1
_OPTIONAL = ("title", "note", "analysis", "unit", "metric", "outline", "breakpoints")
_KNOWN = {"format", "version", "tree", "taxis", "requests", *_OPTIONAL}
_REQUEST_KEYS = {"at", "to", "note", "adversary"}
_BREAKPOINT_KINDS = ("request", "vertex", "condition")


def parse_session(text: str) -> Session:
    # Counting first refuses too many requests before they fill the memory.
    if text.count('"at"') > MAX_REQUESTS:
        check_count(sum(1 for _ in re.finditer(r'"at"\s*:', text)), MAX_REQUESTS, "requests")
    return session_from_json(parse_json(text))


def session_from_json(raw: Any) -> Session:
    data = check_header(raw, "session", VERSION)
    tree = _object(data.get("tree"), "tree", '{"root": "r", "edges": [["r", "a", 1]]}')
    edges, taxis = _list(tree.get("edges"), "tree.edges"), _list(data.get("taxis"), "taxis")
    check_count(len(edges) + 1, MAX_VERTICES, "vertices")
    check_count(len(taxis), MAX_TAXIS, "taxis")
    extra = _unknown(data, _KNOWN) or {}
    for key, known in (("tree", {"root", "edges"}), ("metric", {"kind", "unit", "points"})):
        if isinstance(data.get(key), dict) and (unknown := _unknown(data[key], known)):
            extra[key] = unknown
    session = Session(
        Tree(_name(tree.get("root"), "tree.root"), [_edge(edge, n) for n, edge in enumerate(edges)]),
        [_name(taxi, f"taxis[{n}]") for n, taxi in enumerate(taxis)],
        [_request(request, n) for n, request in enumerate(_list(data.get("requests"), "requests"))],
        title=_text(data.get("title"), "title"),
        note=_text(data.get("note"), "note"),
        analysis=_text(data.get("analysis"), "analysis") or None,
        unit=_unit(data.get("unit", 1), "unit"),
        metric=None if data.get("metric") is None else _metric(data["metric"]),
        outline=Outline(_section(item, place) for place, item in _items(data, "outline")),
        extra=extra,
    )
    points = tuple(_breakpoint(item, place, session) for place, item in _items(data, "breakpoints"))
    return relabelled(session, breakpoints=points)


def _object(value: Any, place: str, example: str) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise DctaxiError(f"{place}: expected an object such as {example}, found {_found(value)}")
    return value


def _list(value: Any, place: str) -> list[Any]:
    if value is not None and not isinstance(value, list):
        raise DctaxiError(f"{place}: expected a list in [ ], found {_found(value)}")
    return value or []


def _items(data: Mapping[str, Any], key: str) -> Iterator[tuple[str, Any]]:
    return ((f"{key}[{n}]", item) for n, item in enumerate(_list(data.get(key), key)))


def _found(value: Any) -> str:
    return {dict: "an object", list: "a list", type(None): "nothing"}.get(type(value)) or brief(value)


def _unknown(data: Mapping[str, Any], known: set[str]) -> dict[str, Any] | None:
    if data.keys() <= known:
        return None
    unknown = {key: value for key, value in data.items() if key not in known}
    check_nesting(unknown)
    return unknown


def _text(value: Any, place: str) -> str:
    if isinstance(value, dict | list | bool):
        raise DctaxiError(f"{place}: expected text in quotes, found {_found(value)}")
    whole = isinstance(value, float) and value.is_integer()
    return "" if value is None else str(int(value) if whole else value)


def _name(value: Any, place: str) -> str:
    if not (name := _text(value, place)):
        raise DctaxiError(f"{place}: the name of a vertex is missing")
    return name


def _whole(value: Any, place: str) -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*-?[0-9]{1,30}\s*", value):
        return int(value)
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return int(value)
    raise DctaxiError(f"{place}: expected a whole number, found {_found(value)}")


def _unit(value: Any, place: str) -> Fraction:
    text = _text(value, place)
    number = r"[0-9]{1,60}(/[1-9][0-9]{0,60}|(\.[0-9]{1,60})?(e-?[0-9]{1,2})?)"
    if not re.fullmatch(number, text) or not Fraction(text):
        raise DctaxiError(f'{place}: expected a positive number such as "0.001", found {_found(value)}')
    return Fraction(text)


def _edge(edge: Any, n: int) -> Edge:
    place = f"tree.edges[{n}]"
    if not isinstance(edge, list) or len(edge) != 3:
        raise DctaxiError(f"{place}: an edge is [parent, child, length], not {brief(edge)}")
    # Tree explains what is wrong with a length.
    return _name(edge[0], place), _name(edge[1], place), edge[2]


def _request(item: Any, n: int) -> Request:
    place = f"requests[{n}]"
    data = _object(item, place, '{"at": "a"} or {"at": "a", "to": "b"}')
    at, to = data.get("at"), data.get("to")
    at = at if type(at) is str else _name(at, f"{place}.at")
    to = to if to is None or type(to) is str else _name(to, f"{place}.to")
    if len(data) == 1 + (to is not None):
        return Request(at, to)
    moves = _list(data.get("adversary"), where := f"{place}.adversary")
    if not all(isinstance(move, list) and len(move) == 2 for move in moves):
        raise DctaxiError(f'{where}: expected moves such as [["a", "b"]]')
    pairs = tuple((_name(start, where), _name(goal, where)) for start, goal in moves)
    return Request(at, to, _text(data.get("note"), f"{place}.note"), pairs, _unknown(data, _REQUEST_KEYS))


def _section(item: Any, place: str) -> Section:
    data = _object(item, place, '{"label": "round 1", "first": 1, "last": 9}')
    first, last = (_whole(data.get(key), f"{place}.{key}") for key in ("first", "last"))
    label, note = (_text(data.get(key), f"{place}.{key}") for key in ("label", "note"))
    return Section(label, first, last, note, _unknown(data, {"label", "first", "last", "note"}))


def _breakpoint(item: Any, place: str, session: Session) -> Breakpoint:
    data = _object(item, place, '{"condition": "cost >= 20"}')
    kinds = [kind for kind in _BREAKPOINT_KINDS if kind in data]
    if len(kinds) != 1 or not isinstance(enabled := data.get("enabled", True), bool):
        raise DctaxiError(
            f"{place}: give one of {', '.join(_BREAKPOINT_KINDS)}, and true or false for enabled"
        )
    kind, place = kinds[0], f"{place}.{kinds[0]}"
    value = _whole(data[kind], place) if kind == "request" else _text(data[kind], place)
    if isinstance(value, int) and not 1 <= value <= len(session.requests):
        raise DctaxiError(
            f"{place}: no request {brief(value)}; the requests are 1 to {len(session.requests)}"
        )
    if kind == "vertex":
        require_vertex(session.tree, value, place)
    if kind == "condition":
        try:
            parse_condition(str(value))
        except DctaxiError as error:
            raise DctaxiError(f"{place}: {error}") from None
    return Breakpoint(kind, value, enabled, _unknown(data, {kind, "enabled"}))


def _metric(item: Any) -> Metric:
    data = _object(item, "metric", '{"kind": "manhattan", "points": [["a", 0, 0]]}')
    names, rows = [], []
    for place, point in _items(data, "points"):
        name, *numbers = _list(point, f"metric.{place}") or [None]
        names.append(_name(name, f"metric.{place}"))
        rows.append(tuple(x if type(x) is int else _whole(x, f"metric.{place}") for x in numbers))
    kind, unit = _text(data.get("kind"), "metric.kind"), _unit(data.get("unit", 1), "metric.unit")
    try:
        return Metric(kind, tuple(names), tuple(rows), unit)
    except DctaxiError as error:
        raise DctaxiError(f"metric: {error}") from None


def session_to_json(session: Session) -> Keys:
    """For `json_lines`."""
    extra, metric = dict(session.extra), session.metric
    data = Keys(format="dctaxi-session", version=VERSION)
    data |= _present(title=session.title, note=session.note, analysis=session.analysis)
    if session.unit != 1:
        data["unit"] = decimal(session.unit)
    data["tree"] = Keys(
        {"root": session.tree.root, "edges": Rows(session.tree.edges), **extra.pop("tree", {})}
    )
    data["taxis"] = session.taxis
    data["requests"] = Rows(
        {"at": r.at} | _present(to=r.to, note=r.note, adversary=r.adversary) | (r.extra or {})
        for r in session.requests
    )
    if session.outline:
        data["outline"] = Rows(
            {"label": s.label, "first": s.first, "last": s.last} | _present(note=s.note) | (s.extra or {})
            for s in session.outline.sections
        )
    if session.breakpoints:
        data["breakpoints"] = Rows(
            {p.kind: p.value, "enabled": p.enabled} | (p.extra or {}) for p in session.breakpoints
        )
    more = extra.pop("metric", {})
    if metric is not None:
        points = Rows([name, *row] for name, row in zip(metric.names, metric.rows, strict=True))
        data["metric"] = Keys({"kind": metric.kind, "unit": decimal(metric.unit), "points": points, **more})
    data |= extra
    return data


def _present(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}
