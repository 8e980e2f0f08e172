"""The edited session, where it is saved, and its history. A state is a reference, never a copy."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dctaxi.engine.model.session import Session, shared_requests
from dctaxi.saved.sessions.document import Document
from dctaxi.tui.debugger.playback import Anchor

MAX_WEIGHT = 40_000_000
"""Roughly in references held: thousands of small sessions, or a few dozen of the largest."""


@dataclass(eq=False)
class Home:
    """Where a line of edits is saved, and which of its sessions is on disk."""

    document: Document
    saved: Session | None
    opened: Session
    """The session that the file's notes were written for."""

    @cached_property
    def notes(self) -> set[str]:
        return {request.note for request in self.opened.requests}


class State(NamedTuple):
    session: Session
    home: Home
    anchor: Anchor
    cursor: str
    edit: str
    """The edit that led away from this state."""


class Editor:
    def __init__(self, session: Session, document: Document) -> None:
        self._session, self._home = session, Home(document, session, session)
        self._past: list[tuple[State, int]] = []
        self._future: list[tuple[State, int]] = []
        self._weight = 0

    @property
    def session(self) -> Session:
        return self._session

    @property
    def home(self) -> Home:
        return self._home

    @property
    def document(self) -> Document:
        """A session with no file goes by its title."""
        document, title = self._home.document, self._session.title
        return document._replace(name=title) if document == Document() and title else document

    @property
    def unsaved(self) -> bool:
        return self._session is not self._home.saved

    def mark_saved(self, document: Document) -> None:
        self._home.document, self._home.saved = document, self._session

    def outdates_note(self, request: int) -> bool:
        """Whether the request's note came with the file, and the run up to it has been edited since."""
        opened, session = self._home.opened, self._session
        note = session.requests[request - 1].note if request else ""
        if session is opened or not note or note not in self._home.notes:
            return False
        return shared_requests(opened, session) < request or opened.analysis != session.analysis

    def edit(self, present: State, session: Session, home: Home) -> None:
        new_vertices = 0 if session.tree is self._session.tree else len(self._session.tree)
        weight = 100 + len(self._session.requests) + 40 * new_vertices
        self._weight += weight - sum(weight for _, weight in self._future)
        self._past.append((present, weight))
        self._future.clear()
        while self._weight > MAX_WEIGHT and len(self._past) > 1:
            _, forgotten = self._past.pop(0)
            self._weight -= forgotten
        self._session, self._home = session, home

    def travel(self, present: State, backwards: bool) -> State | None:
        source, sink = (self._past, self._future) if backwards else (self._future, self._past)
        if not source:
            return None
        state, weight = source.pop()
        sink.append((present._replace(edit=state.edit), weight))
        self._session, self._home = state.session, state.home
        return state
