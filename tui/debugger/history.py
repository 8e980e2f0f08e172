"""Undo and redo. Sessions are immutable, so a state is just a reference to one."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.saved.document import Document

MAX_WEIGHT = 40_000_000
"""Roughly in references held: thousands of small sessions, or a few dozen of the largest."""

Anchor = tuple[int, int | None]
"""A place in time that survives edits: (request, events done in it), with None for all of them."""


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


class History:
    def __init__(self) -> None:
        self._past: list[tuple[State, int]] = []
        self._future: list[tuple[State, int]] = []
        self._weight = 0

    def record(self, state: State, new_tree: bool) -> None:
        weight = 100 + len(state.session.requests) + 40 * len(state.session.tree) * new_tree
        self._weight += weight - sum(weight for _, weight in self._future)
        self._past.append((state, weight))
        self._future.clear()
        while self._weight > MAX_WEIGHT and len(self._past) > 1:
            self._weight -= self._past.pop(0)[1]

    def travel(self, present: State, backwards: bool) -> State | None:
        source, sink = (self._past, self._future) if backwards else (self._future, self._past)
        if not source:
            return None
        state, weight = source.pop()
        sink.append((present._replace(edit=state.edit), weight))
        return state
