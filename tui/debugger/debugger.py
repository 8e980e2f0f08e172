"""The parts behind the screen, and the edits that concern them all. It needs no screen."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from dctaxi.engine.both_fleets.fleet_potentials import BUILT_IN, shown_by
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.pictures.skyline import stretch_of
from dctaxi.engine.proof.analysis import Choice, FleetChoice, default_analysis
from dctaxi.engine.proof.frames import frame_at
from dctaxi.engine.proof.inspection import grounds_around, inspect
from dctaxi.saved.sessions.document import Document
from dctaxi.tui.debugger.editor import Editor, Home, State
from dctaxi.tui.debugger.jobs import Job, run_now
from dctaxi.tui.debugger.known import Known
from dctaxi.tui.debugger.playback import Anchor, Playback
from dctaxi.tui.debugger.scheduler import Scheduler, Solve, solve_here
from dctaxi.tui.debugger.selection import Selection
from dctaxi.tui.debugger.snapshot import Mountain, Snapshot
from dctaxi.tui.debugger.view import Status, View

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm
    from dctaxi.tui.debugger.challenge import Challenge


class Debugger:
    def __init__(
        self,
        session: Session,
        document: Document | None = None,
        choice: Choice | None = None,
        solve: Solve = solve_here,
    ) -> None:
        self.choice, self.solve = choice or Choice(), solve
        self.editor = Editor(session, document or Document())
        self.scheduler = Scheduler(session, self.choice, solve)
        self.playback = Playback(self.known.tape, self._follow_the_taxis)
        self.selection = Selection(session.tree.root)
        self.view = View(fleets=self.choice.fleets or shown_by(session))
        self.status = Status()
        self.challenge: Challenge | None = None
        self.own_rule: Algorithm | None = None
        """What --algorithm named. It stays on offer when another rival is chosen."""

    @property
    def session(self) -> Session:
        return self.editor.session

    @property
    def known(self) -> Known:
        return self.scheduler.known

    @property
    def moment(self) -> Moment:
        return self.playback.moment

    @property
    def cursor(self) -> str:
        return self.selection.cursor

    def snapshot(self) -> Snapshot:
        """Whatever is too slow to work out now is left out, and becomes a job."""
        moment, editor, playback, view = self.moment, self.editor, self.playback, self.view
        frame = None if view.fleets and not view.why else self.scheduler.detail(frame_at, moment)
        score = self.scheduler.score(playback.served)
        facts = self.scheduler.facts(moment, inspected=view.why == "change") if frame and view.why else None
        mountain = self._mountain() if view.mountain else None
        fleets = self.scheduler.fleets.frame(view, moment, playback.between)
        return Snapshot(
            session=self.session,
            name=editor.document.name,
            unsaved=editor.unsaved,
            note_outdated=editor.outdates_note(moment.request),
            moment=moment,
            moment_at=playback.moment_at,
            request_done=playback.request_done,
            playing=playback.playing,
            backwards=self._digging,
            selection=self.selection,
            view=view,
            status=self.status,
            known=self.known,
            frame=frame,
            score=score,
            series=self.scheduler.series(view, moment.request),
            fleets=fleets,
            fleet_findings=self.scheduler.fleets.findings(view),
            facts=facts,
            mountain=mountain,
            best_ratio=self.challenge.case.ratio if self.challenge else None,
        )

    def _mountain(self) -> Mountain | None:
        moment = self.playback.moment_at(self.playback.position + self._digging)
        event = self.scheduler.detail(inspect, moment)
        limits = self.scheduler.detail(grounds_around, stretch_of(self.session, moment.request))
        return Mountain(event, limits) if event and limits else None

    @property
    def _digging(self) -> bool:
        """An explanation is of the step that led here, and the mountain beside it must agree."""
        return self.playback.backwards and not self.view.why

    def step(self, way: int) -> None:
        """Under a proof over both fleets, an offline move is a stop of its own."""
        playback, start = self.playback, self.playback.position
        if way > 0 and not playback.between and self._offline_moves_next():
            playback.go(start)
            playback.between = True
        elif way < 0 and playback.between:
            playback.go(start)
        else:
            playback.step(way)
            playback.between = playback.position < start and self._offline_moves_next()

    def _offline_moves_next(self) -> bool:
        ledger = self.scheduler.fleets.findings(self.view).ledger
        return ledger is not None and ledger.moves_next(self.moment)

    def next_potential(self) -> None:
        """From the paper's proof through those over both fleets, and back."""
        given = self.choice.fleets or shown_by(self.session)
        by_name = {name: FleetChoice(name) for name in BUILT_IN} | ({given.name: given} if given else {})
        order = [None, *by_name.values(), None]
        shown = order[order.index(self.view.fleets) + 1] if self.view.fleets in order else None
        self.view, self.playback.between = self.view._replace(fleets=shown), False

    def say(self, message: str, alarm: bool = False) -> None:
        self.status = self.status._replace(message=message, alarm=alarm)

    def forget_comparison(self) -> None:
        self.status = self.status._replace(before=None)

    def point_at(self, vertex: str) -> None:
        self.selection = self.selection.at(vertex)

    def _follow_the_taxis(self) -> None:
        self.selection = self.selection._replace(in_focus=False)

    def edit(
        self, session: Session, what: str, anchor: Anchor | None = None, home: Home | None = None
    ) -> None:
        """Move on to an edited session, or with `home` to another one altogether."""
        old = self._state(what)
        comparable = old.session.requests and home is None and not _same_run(old.session, session)
        before = self.known.sums if comparable else None
        self.editor.edit(old, session, home or old.home)
        self._arrive(old, anchor or old.anchor, old.cursor)
        self.status = self.status._replace(before=before)

    def load(self, session: Session, document: Document | None, what: str, saved: bool = True) -> None:
        self.edit(session, what, (0, None), Home(document or Document(), session if saved else None, session))
        self.selection = self.selection._replace(cursor=session.tree.root)
        self.view = self.view._replace(fleets=shown_by(session) or self.view.fleets)

    def issue(self, request: Request, after: int | None = None, drop_future: bool = False) -> None:
        """Add a request, at the end unless `after` says otherwise, and play it."""
        count = len(self.session.requests)
        place = count if after is None else after
        stop = count if drop_future else place
        self.edit(self.session.splice(place, stop, [request]), f"request {request}")
        self.playback.play(through=place + 1)
        if place == count:
            self.forget_comparison()

    def undo(self, backwards: bool = True) -> None:
        word, old = "undo" if backwards else "redo", self._state("")
        if (state := self.editor.travel(old, backwards)) is None:
            raise DctaxiError(f"nothing to {word}")
        self._arrive(old, state.anchor, state.cursor)
        self.forget_comparison()
        self.say(f"{word.capitalize()}ne: {state.edit}. {self.status.message}")

    def _state(self, edit: str) -> State:
        return State(self.session, self.editor.home, self.playback.anchor, self.cursor, edit)

    def _arrive(self, old: State, anchor: Anchor, cursor: str) -> None:
        """Bring the other parts up to date with the editor."""
        session, same_home, earlier = self.session, self.editor.home is old.home, self.known
        if not _same_run(old.session, session):
            self.scheduler = Scheduler(session, self.choice, self.solve, earlier if same_home else None)
            self.playback.follow(self.known.tape)
        self.say(_analysis_change(earlier, self.known, session) if same_home else "")
        if not same_home or (session.tree, session.taxis) != (old.session.tree, old.session.taxis):
            self.challenge = None
        in_focus = self.selection.in_focus
        self.playback.seek(*anchor)
        self.selection = Selection(cursor if cursor in session.tree else session.tree.root, None, in_focus)

    def jobs(self) -> Iterator[Job]:
        self.playback.catch_up()
        self.snapshot()
        return self.scheduler.jobs(self.playback.served, self.view)

    def settle(self) -> Self:
        """Do all waiting work here and now."""
        with suppress(StopIteration):
            while True:
                run_now(next(self.jobs()))
        return self


def _same_run(old: Session, new: Session) -> bool:
    return all(getattr(new, part) is getattr(old, part) for part in ("tree", "taxis", "requests", "analysis"))


def _analysis_change(old: Known, new: Known, session: Session) -> str:
    if not (old.analysis and new.analysis) or old.analysis.name == new.analysis.name:
        return ""
    name, why = default_analysis(session)
    return f"The analysis is now {new.analysis.name}: {why if name == new.analysis.name else 'it is forced'}."
