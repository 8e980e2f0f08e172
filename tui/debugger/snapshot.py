"""All that a panel may see: one instant of the debugger, frozen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.engine.online.score import Score
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.pictures.history import History
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.inspection import Ground, Inspection
from dctaxi.engine.words.facts import Facts
from dctaxi.tui.debugger.known import Known
from dctaxi.tui.debugger.selection import Selection
from dctaxi.tui.debugger.status import Status
from dctaxi.tui.debugger.teaching import Teaching
from dctaxi.tui.debugger.view import View


class Mountain(NamedTuple):
    event: Inspection
    """The event that led here or, backwards, the one just taken back."""
    limits: tuple[Ground, Ground]


@dataclass(frozen=True)
class Snapshot:
    session: Session
    name: str
    unsaved: bool
    note_outdated: bool
    moment: Moment
    moment_at: Callable[[int], Moment]
    request_done: bool
    playing: bool
    backwards: bool
    selection: Selection
    view: View
    status: Status
    known: Known
    frame: Frame | None
    """None while the dual is being rebuilt."""
    score: Score
    series: History | None
    facts: Facts | None
    """While a number is being explained."""
    mountain: Mountain | None
    best_ratio: Fraction | None
    """During the challenge."""
    teaching: Teaching | None = None

    @property
    def position(self) -> int:
        return self.moment.position

    @property
    def tape(self) -> Tape:
        return self.known.tape

    def moment_after(self, request: int) -> Moment:
        return self.moment_at(self.tape.totals_after(request).position)
