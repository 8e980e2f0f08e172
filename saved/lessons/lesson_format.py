"""The lesson file, format version 1. docs/course.md describes it. It is data, and never runs code."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import fields
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

from dctaxi.engine.course.lesson import FLEETS, PANELS, Lesson, Page, Part
from dctaxi.engine.course.quantities import FIGURES, PLACEHOLDER, named_in
from dctaxi.engine.course.questions.kinds import KINDS, question_class
from dctaxi.engine.course.questions.question import Question
from dctaxi.engine.errors import DctaxiError, brief, some, suggestion
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.shapes import shape
from dctaxi.engine.words.printable import cells
from dctaxi.saved.disk.atomic import SHIPPED_FOLDER
from dctaxi.saved.disk.json_text import check_header
from dctaxi.saved.sessions.session_files import load, shipped
from dctaxi.saved.sessions.session_format import session_from_json

VERSION = 1
MOST_TEXT, MOST_HINT, MOST_PAGES, MOST_BESIDE = 340, 200, 60, 2
"""In cells: what the lesson's box holds at 80×24, with room left for an answer and its reason."""
MAX_VERTICES, MAX_TAXIS, MAX_REQUESTS, MAX_LENGTH = 20, 4, 120, 20
BOARD_ROWS, BOARD_WIDTH = 8, 30
_INHERITED = ("session", "show", "score", "board", "fleet")
_TOLERATED = ("figure", "ahead", "rides", "leaves", "adversary")
"""The first lesson files could give these to a question of any kind."""
_TYPES = {
    str: "text in quotes",
    int: "a whole number",
    bool: "true or false",
    list: "a list in [ ]",
    dict: "an object in { }",
}
Value = TypeVar("Value")


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except DctaxiError as error:
        head, found, _ = str(error).partition(": ")
        raise DctaxiError(f"{place}{'.' if found and ' ' not in head else ': '}{error}") from None


def _typed(value: object, kind: type[Value]) -> Value:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise DctaxiError(f"expected {_TYPES[kind]}, found {'nothing' if value is None else brief(value)}")
    return value


def _field(data: dict[str, Any], key: str, kind: type[Value], default: Value | None = None) -> Value:
    with _at(key):
        return _typed(data.get(key, default), kind)


def _one_of(word: object, known: Collection[str], what: str) -> str:
    if _typed(word, str) not in known:
        raise DctaxiError(
            f"no {what} {brief(word)}{suggestion(str(word), known) or f'; choose from {some(known, 12)}'}"
        )
    return str(word)


def _words(data: dict[str, Any], key: str, known: Collection[str], what: str) -> tuple[str, ...]:
    words = _field(data, key, list, [])
    with _at(key):
        return tuple(_one_of(word, known, what) for word in words)


def _text(value: object, most: int) -> str:
    text = _typed(value, str)
    if cells(text) > most:
        raise DctaxiError(
            f"this is {cells(text)} characters long, and {most} fit on the screen; split the page"
        )
    for name in PLACEHOLDER.findall(text):
        _one_of(name, FIGURES, "figure")
    return text


def _keys(data: object, known: Collection[str]) -> dict[str, Any]:
    found = _typed(data, dict)
    for key in found:
        _one_of(key, known, "key")
    return found


def fingerprint(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:12]


def lesson_from_json(raw: Any, name: str, folder: Path | None = None) -> Lesson:
    """Its pages may name the session files in `folder`."""
    data = dict(check_header(raw, "lesson", VERSION))
    title, items = _field(data, "title", str), _field(data, "pages", list)
    if not 1 <= len(items) <= MOST_PAGES:
        raise DctaxiError(f"pages: a lesson has 1 to {MOST_PAGES} pages, not {len(items)}")
    pages, inherited = [], dict[str, Any](show=["tree"])
    for index, item in enumerate(items):
        with _at(f"pages[{index}]"):
            given = inherited | _keys(item, [*_INHERITED, "text", "at", "light", "ask", "hints", "after"])
            pages.append(_page(given, folder))
        inherited = {key: given[key] for key in _INHERITED if key in given}
    with _at("key_words"):
        words = tuple(_typed(word, str) for word in _typed(data.get("key_words", []), list))
    begins = None
    if "begins_part" in data:
        with _at("begins_part"):
            part = _keys(data["begins_part"], Part._fields)
            begins = Part(_field(part, "title", str), _field(part, "minutes", int))
    return Lesson(name, title, tuple(pages), words, begins)


def _page(data: dict[str, Any], folder: Path | None) -> Page:
    with _at("session"):
        session = _session(data.get("session"), folder)
    with _at("text"):
        text = _text(data.get("text"), MOST_TEXT)
    with _at("after"):
        after = _text(data.get("after", ""), MOST_TEXT)
    with _at("hints"):
        hints = tuple(_text(hint, MOST_HINT) for hint in _typed(data.get("hints", []), list))
    with _at("board"):
        board = tuple(_text(row, MOST_HINT) for row in _typed(data.get("board", []), list))
        if len(board) > BOARD_ROWS or any(cells(PLACEHOLDER.sub("0", row)) > BOARD_WIDTH for row in board):
            raise DctaxiError(f"it holds {BOARD_ROWS} lines of {BOARD_WIDTH} characters")
    with _at("fleet"):
        fleet = _one_of(data.get("fleet", FLEETS[0]), FLEETS, "fleet")
    show, score = _words(data, "show", PANELS, "panel"), _words(data, "score", FIGURES, "figure")
    if not {"tree", "mountain"} & set(show):
        raise DctaxiError('show: a page needs a picture; add "tree" or "mountain"')
    if len(set(show) - {"tree", "mountain", "optimum"}) > MOST_BESIDE or len(score) > 5:
        raise DctaxiError(
            f"show: at 80×24 there is room for {MOST_BESIDE} panels beside the picture, and 5 figures"
        )
    light = _words(data, "light", [*show, *session.tree.vertices], "shown panel or vertex")
    page = Page(text, session, 0, show, score, light, fleet, None, hints, after, board)
    with _at("session"):
        end = page.start.ledger.tape.end
    position = end if data.get("at") == "end" else _field(data, "at", int, 0)
    if not 0 <= position <= end:
        raise DctaxiError(f'at: the positions of this session are 0 to {end}, or "end"')
    trips = [(*request.trip, request.adversary) for request in session.requests]
    asked = [session.tree.edges, session.taxis, trips, session.analysis, position, data.get("ask", text)]
    page = page._replace(position=position, fingerprint=fingerprint(asked))
    if "ask" not in data:
        return page
    with _at("ask"):
        page = page._replace(question=(question := _question(data["ask"])))
        question.validate(page.start)
    return page


def _session_file(name: str, folder: Path | None) -> Path:
    """A shipped session, or else a file beside the lesson."""
    beside = {path.name: path for path in folder.glob("*") if path.is_file()} if folder else {}
    known = beside | {each: SHIPPED_FOLDER / f"{each}.json" for each in shipped()}
    if name not in known:
        raise DctaxiError(
            f"no shipped session {brief(name)}, and no such file beside the lesson{suggestion(name, known)}"
        )
    return known[name]


def _session(value: object, folder: Path | None) -> Session:
    if isinstance(value, str):
        session = load(_session_file(value, folder))
    else:
        data: dict[str, Any] = {"format": "dctaxi-session", "version": 1} | _typed(value, dict)
        if isinstance(data.get("tree"), str):
            with _at("tree"):
                tree = shape(data["tree"])
            data["tree"] = {"root": tree.root, "edges": list(map(list, tree.edges))}
        requests = _field(data, "requests", list, [])
        data["requests"] = [{"at": item} if isinstance(item, str) else item for item in requests]
        session = session_from_json(data)
    cure = "a lesson's session is small"
    check_count(len(session.tree), MAX_VERTICES, "vertices", cure)
    check_count(session.k, MAX_TAXIS, "taxis", cure)
    check_count(len(session.requests), MAX_REQUESTS, "requests", cure)
    check_count(session.tree.longest_edge, MAX_LENGTH, "units on one edge", cure)
    if not session.taxis:
        raise DctaxiError("taxis: a lesson needs at least one")
    return session


def _question(value: object) -> Question:
    data = _typed(value, dict)
    with _at("kind"):
        kind = question_class(_one_of(data.get("kind"), KINDS, "kind of question"))
    defaults: dict[str, Any] = {field.name: field.default for field in fields(kind)}
    _keys(data, ["kind", *defaults, *_TOLERATED])
    question = kind(**{key: _field(data, key, type(default), default) for key, default in defaults.items()})
    for key in question.needs:
        if not data.get(key):
            raise DctaxiError(f"{key}: this question needs one")
    with _at("goal"):
        if question.goal:
            named_in(question.goal)
    with _at("figure"):
        if data.get("figure"):
            _one_of(data["figure"], FIGURES, "figure")
    if not 0 <= question.par <= MAX_REQUESTS:
        raise DctaxiError(f"par: it may be 1 to {MAX_REQUESTS}, not {question.par}")
    return question
