"""All that a panel may see: one instant of the debugger, frozen."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from dctaxi.engine.model.session import Session
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.inspection import Inspection
from dctaxi.tui.debugger.figures import Known
from dctaxi.tui.debugger.selection import Selection
from dctaxi.tui.debugger.status import Status
from dctaxi.tui.debugger.view import View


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
    selection: Selection
    view: View
    status: Status
    known: Known
    frame: Frame | None
    """None while the dual is being rebuilt."""
    inspection: Inspection | None
    """Only while a view needs it."""
    best_ratio: Fraction | None
    """During the challenge."""

    @property
    def position(self) -> int:
        return self.moment.position

    @property
    def tape(self) -> Tape:
        return self.known.tape

    def moment_after(self, request: int) -> Moment:
        return self.moment_at(self.tape.totals_after(request).position)
