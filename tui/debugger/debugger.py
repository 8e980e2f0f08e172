"""The session being edited, the position in it, and what the screen should say. It needs no screen."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Request, Session, shared_requests
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.proof.analysis import Choice, default_analysis
from dctaxi.engine.proof.ledger import Frame
from dctaxi.saved.document import Document
from dctaxi.tui.debugger.figures import Figures, Solve, run_now, solve_here
from dctaxi.tui.debugger.history import Anchor, History, Home, State
from dctaxi.tui.debugger.jobs import Job

if TYPE_CHECKING:
    from dctaxi.tui.debugger.challenge import Challenge
    from dctaxi.tui.debugger.tour import Tour

SPEEDS = (1, 2, 4, 8, 16, 32, 128, 1024)
"""Events a second."""


@dataclass
class View:
    mountain: bool = False
    optimum: bool = False
    inspector: bool = False
    zoom: str | None = None
    follow_cursor: bool = True
    """Whether the picture of the tree follows the cursor, or else the taxis."""


class Debugger:
    def __init__(
        self,
        session: Session,
        document: Document | None = None,
        choice: Choice | None = None,
        solve: Solve = solve_here,
    ) -> None:
        self.choice, self._solve = choice or Choice(), solve
        self.figures = Figures(session, self.choice, solve)
        self.home = Home(document or Document(), session, session)
        self.view = View()
        self.cursor = session.tree.root
        self.pickup: str | None = None
        """Set while the user chooses a ride's drop-off."""
        self.position = 0
        self.playing = False
        self.stop_after: int | None = None
        """The request after which playing stops."""
        self.speed = 4
        self.message = ""
        self.alarm = False
        self.working = ""
        """How far the simulation or the dual has got."""
        self.busy = ""
        """What the user's own long task is doing."""
        self.before: tuple[int | None, int | None, int | None] | None = None
        """Cost, D and OPT before the last what-if edit."""
        self.tour: Tour | None = None
        self.challenge: Challenge | None = None
        self._history = History()
        self._heading_for: Anchor | None = None
        self._moment = lru_cache(maxsize=64)(Tape.at)
        self._frame: tuple[Moment, object, Frame | None] | None = None

    @property
    def session(self) -> Session:
        return self.figures.session

    @property
    def tape(self) -> Tape:
        return self.figures.tape

    @property
    def document(self) -> Document:
        """A session with no file goes by its title."""
        document = self.home.document
        return (
            document._replace(name=self.session.title)
            if document == Document() and self.session.title
            else document
        )

    @property
    def unsaved(self) -> bool:
        return self.session is not self.home.saved

    @property
    def moment(self) -> Moment:
        return self.moment_at(self.position)

    def moment_at(self, position: int) -> Moment:
        return self._moment(self.tape, position)

    @property
    def frame(self) -> Frame | None:
        """None while the dual is being rebuilt."""
        moment, proved = self.moment, self.figures.proved
        if not (self._frame and self._frame[0] is moment and self._frame[1] is proved and self._frame[2]):
            self._frame = (moment, proved, self.figures.frame(moment))
        return self._frame[2]

    def position_after(self, request: int) -> int:
        return self.tape.totals_after(request)[0]

    @property
    def request_done(self) -> bool:
        request = self.moment.request
        return request <= self.tape.served and self.position == self.position_after(request)

    def outdates(self, note: str) -> bool:
        """Whether a note came with the file, and the run up to here has been edited since."""
        opened = self.home.opened
        if self.session is opened or note not in self.home.notes:
            return False
        return (
            shared_requests(opened, self.session) < self.moment.request
            or opened.analysis != self.session.analysis
        )

    def say(self, message: str, alarm: bool = False) -> None:
        self.message, self.alarm = message, alarm

    def go(self, position: int) -> None:
        self.position = min(max(position, 0), self.tape.end)
        self.playing, self._heading_for, self.view.follow_cursor = False, None, False

    def seek(self, request: int, events: int | None = None) -> None:
        """Go to a request. If the simulation has not got that far, go there when it has."""
        request = min(max(request, 0), len(self.session.requests))
        end = self.position_after(request)
        self.go(end if events is None or not request else min(self.position_after(request - 1) + events, end))
        self._heading_for = (request, events) if request > self.tape.served else None

    def point_at(self, vertex: str) -> None:
        self.cursor, self.view.follow_cursor = vertex, True

    def _state(self, edit: str = "") -> State:
        request = self.moment.request
        events = None if self.request_done else self.position - self.position_after(request - 1)
        return State(self.session, self.home, self._heading_for or (request, events), self.cursor, edit)

    def edit(
        self, session: Session, what: str, anchor: Anchor | None = None, home: Home | None = None
    ) -> None:
        """Move on to an edited session, or with `home` to another one altogether."""
        state, same_run = self._state(what), self._same_run(session)
        self._history.record(state, session.tree is not self.session.tree)
        totals = self.figures.totals() if self.session.requests and home is None and not same_run else None
        self._restore(State(session, home or self.home, anchor or state.anchor, self.cursor, what))
        self.before = totals

    def load(self, session: Session, document: Document | None, what: str, saved: bool = True) -> None:
        self.edit(session, what, (0, None), Home(document or Document(), session if saved else None, session))
        self.cursor = session.tree.root

    def issue(self, request: Request, after: int | None = None, drop_future: bool = False) -> None:
        """Add a request, at the end unless `after` says otherwise, and play it."""
        count = len(self.session.requests)
        place = count if after is None else after
        session = self.session.splice(place, count if drop_future else place, [request])
        self.edit(session, f"request {request}")
        self.playing, self.view.follow_cursor = True, False
        self.stop_after = place + 1
        if place == count:
            self.before = None

    def undo(self, backwards: bool = True) -> None:
        word = "undo" if backwards else "redo"
        if (state := self._history.travel(self._state(), backwards)) is None:
            raise DctaxiError(f"nothing to {word}")
        self._restore(state)
        self.before = None
        self.say(f"{word.capitalize()}ne: {state.edit}. {self.message}")

    def _same_run(self, session: Session) -> bool:
        old = self.session
        return all(
            getattr(session, part) is getattr(old, part) for part in ("tree", "taxis", "requests", "analysis")
        )

    def _restore(self, state: State) -> None:
        session, earlier, following = state.session, self.figures, self.view.follow_cursor
        if self._same_run(session):
            self.figures.session = session
        else:
            self.figures = Figures(
                session, self.choice, self._solve, earlier if state.home is self.home else None
            )
            self._moment.cache_clear()
        self.say(_analysis_change(earlier, self.figures) if state.home is self.home else "")
        if (state.home, session.tree, session.taxis) != (
            self.home,
            earlier.session.tree,
            earlier.session.taxis,
        ):
            self.challenge = None
        if state.home is not self.home:
            self.tour = None
        self.home, self.pickup = state.home, None
        self.cursor = state.cursor if state.cursor in session.tree else session.tree.root
        self.seek(*state.anchor)
        self.view.follow_cursor = following

    def jobs(self) -> Iterator[Job]:
        if self._heading_for:
            playing = self.playing
            self.seek(*self._heading_for)
            self.playing = playing
        # Asking for what the screen will show makes a job of whatever is too slow.
        _ = self.frame
        if self.view.mountain or self.view.inspector:
            self.figures.inspection(self.moment)
        return self.figures.jobs(self.moment.request)

    def settle(self) -> Debugger:
        """Do all waiting work here and now."""
        with suppress(StopIteration):
            while True:
                run_now(next(self.jobs()))
        return self


def _analysis_change(old: Figures, new: Figures) -> str:
    if not (old.analysis and new.analysis) or old.analysis.name == new.analysis.name:
        return ""
    name, why = default_analysis(new.session)
    return f"The analysis is now {new.analysis.name}: {why if name == new.analysis.name else 'it is forced'}."
