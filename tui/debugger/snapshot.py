"""All that a panel may see: one instant of the debugger, frozen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.both_fleets.fleet_ledger import FleetFrame
from dctaxi.engine.both_fleets.fleet_potentials import DEBT
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.score import Score
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.pictures.fleet_history import FleetHistory
from dctaxi.engine.pictures.history import History, Reading
from dctaxi.engine.proof.analysis import FleetChoice, proves_a_ratio
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.inspection import Ground, Inspection
from dctaxi.engine.words.facts import Facts
from dctaxi.tui.debugger.fleet_proofs import Findings
from dctaxi.tui.debugger.known import Known
from dctaxi.tui.debugger.selection import Selection
from dctaxi.tui.debugger.teaching import Teaching
from dctaxi.tui.debugger.view import Status, View


class Mountain(NamedTuple):
    event: Inspection
    """The event that led here or, backwards, the one just taken back."""
    limits: tuple[Ground, Ground]
    """The lowest and the highest ground that the scale must hold."""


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
    """None while the dual is being rebuilt, or is not shown."""
    score: Score
    series: History | None
    fleets: FleetFrame | None
    """Under `view.fleets`, once that proof is ready."""
    fleet_findings: Findings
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

    @property
    def present(self) -> Reading | None:
        """This instant, as the charts' history counts."""
        if isinstance(self.series, FleetHistory):
            return self.fleets and self.series.reading(self.moment, self.fleets.total)
        return self.series.present(self.frame) if self.series and self.frame else None

    @property
    def proven_c(self) -> Exact | None:
        """The ratio that a theorem gives for the proof on the screen, if one does."""
        if self.view.fleets:
            return self.fleets.ledger.c if self.fleets and self.view.fleets == FleetChoice(DEBT) else None
        analysis = self.known.analysis
        return analysis.c if analysis and proves_a_ratio(self.session, analysis) else None

    def moment_after(self, request: int) -> Moment:
        return self.moment_at(self.tape.totals_after(request).position)
