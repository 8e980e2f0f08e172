"""Loading and saving sessions, by path or by the name of a shipped one."""

import os
from pathlib import Path

from dctaxi.engine.errors import DctaxiError, require, suggestion
from dctaxi.engine.model.session import Session
from dctaxi.saved.disk.atomic import SHIPPED_FOLDER, write_atomic
from dctaxi.saved.disk.decoding import MAX_FILE_BYTES, naming, read_text, require_path, user_path
from dctaxi.saved.disk.json_text import json_lines
from dctaxi.saved.sessions.session_format import parse_session, session_to_json

_IN_TEACHING_ORDER = (
    "two-districts",
    "line",
    "weighted-tree",
    "broken-potential",
    "no-forward-dual",
    "tree-adversary",
    "hst-adversary",
    "nearest-loses",
    "broken-matching",
)


def shipped() -> tuple[str, ...]:
    """The names of the sessions that ship with dctaxi."""
    return _IN_TEACHING_ORDER


def locate(source: str | os.PathLike[str]) -> Path:
    """A file of that name, or else a shipped session, or else the name with the .json that saving adds."""
    path = user_path(source)
    if os.path.isfile(path):
        return path
    if source in shipped():
        return SHIPPED_FOLDER / f"{source}.json"
    return Path(f"{path}.json") if os.path.isfile(f"{path}.json") else path


def load(source: str | os.PathLike[str]) -> Session:
    """The session at a path, or the shipped one of that name. Raises DctaxiError, naming the place.

    >>> load("two-districts")
    <Session of 7 vertices, 2 taxis, 3 requests>
    """
    require_path(source)
    with naming(source):
        path = locate(source)
        if not path.exists():
            nearby = [str(other) for other in path.parent.glob("*.json")][:1000]
            cure = suggestion(str(source), [*shipped(), *nearby]) or "; `dctaxi list` shows the shipped ones"
            raise DctaxiError(f"no such file or shipped session{cure}")
        return parse_session(read_text(path))


def save(session: Session, path: str | os.PathLike[str]) -> None:
    """Write atomically. Raises DctaxiError with the reason, and then an old file is as it was."""
    if isinstance(path, Session):
        raise DctaxiError("the session comes first: write save(session, path)")
    require(session, Session, "session")
    write_atomic(user_path(path), json_lines(session_to_json(session)), MAX_FILE_BYTES)
