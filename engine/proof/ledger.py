"""Building the dual over a trace, backwards. `step_checks` checks it, and `frames` reads it at a position."""

from __future__ import annotations

from itertools import count

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.online.phases import Phase
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import event_of, pack, unpack
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import DEFAULT, SHORT_EDGE, Analysis, Choice, choose_analysis
from dctaxi.engine.proof.run_slopes import PhaseSlopes, RunSlopes
from dctaxi.engine.proof.slopes import Gains, Slopes, UnitSlopes
from dctaxi.engine.proof.step_checks import Checker, Piece

MAX_UNIT_SLOPES = 4_000_000
MAX_CUSTOM_STEPS = 1_000_000
MAX_DUAL_BYTES = 4 * 10**9
SNAPSHOT_BYTES = 64 * 10**6
RECENT_BYTES = 10**6
LEAST_STRIDE = 8
"""Blocks between two snapshots, unless memory needs more."""
NO_GAIN: Gains = [(1, 0)]


class Ledger:
    """The work behind a Proof. It keeps totals between blocks and enough to rebuild any block."""

    def __init__(self, tape: Tape, analysis: Analysis, progress: Progress = silent) -> None:
        self.tape, self.analysis = tape, analysis
        blocks, potential = tape.blocks, analysis.potential
        if analysis.name == "custom":
            check_count(tape.small_steps, MAX_CUSTOM_STEPS, "small steps", "your potential is called at each")
        slope_bytes = 0 if analysis.upward else self._slope_bytes()
        slopes = flat_slopes(tape.session, analysis)
        size = min(slopes.tree.point[-1], 16 * len(slopes.tree)) * (8 + slope_bytes)
        stride = max(LEAST_STRIDE, len(blocks) * size // SNAPSHOT_BYTES)
        self.checker = Checker(analysis)
        self._snapshots: dict[int, Slopes] = {len(blocks): flat_slopes(tape.session, analysis)}
        """The slopes at the start of some blocks."""
        self._gains: dict[int, bytes] = {}
        self._recent: dict[int, list[Gains]] = {}
        self._recent_slopes: dict[int, Slopes] = {}
        self._recent_room = max(RECENT_BYTES // max(size, 1), 1)
        self.potentials = [potential.value(event_of(tape.at(tape.end)).after)]
        to_come = [0]
        for place in reversed(range(len(blocks))):
            progress("building the dual", len(blocks) - place, len(blocks))
            self.potentials.append(potential.value(blocks[place].start.points))
            gains, gained = self._rewind_block(place, slopes, self.potentials[-2] - self.potentials[-1])
            to_come.append(to_come[-1] + gained)
            if slope_bytes <= 64:  # Huge gains are cheaper to work out again than to keep.
                self._gains[place] = pack(gains)
            if place % stride == 0:
                self._snapshots[place] = slopes.copy()
        self.potentials.reverse()  # Ψ at the start of each block, and at the end.
        self.dual = to_come[-1]
        self.duals = [self.dual - rest for rest in reversed(to_come)]
        """D at the start of each block, and at the end."""
        self.violation = self.checker.violation

    @property
    def is_light(self) -> bool:
        """Whether the slopes are so small that rewinding from a snapshot is quicker than starting a job."""
        return self._recent_room >= LEAST_STRIDE

    def _slope_bytes(self) -> int:
        """The size of one slope under `tree`, once it is clear that all of them fit in memory."""
        order = preorder(self.tape.session.tree)
        each = self.analysis.c.numerator.bit_length() // 8
        if 3 * each * min(self.tape.cost, order.point[-1], 16 * len(order)) > MAX_DUAL_BYTES:
            raise TooLarge(
                f"on a tree this deep c is {short(self.analysis.c)}, and the exact dual would need over "
                f"{MAX_DUAL_BYTES // 10**9} GB; use at most 2 taxis, no rides or a shallower tree"
            )
        return each

    def _rewind_block(self, place: int, slopes: Slopes, potential_change: Exact) -> tuple[list[Gains], int]:
        """Take the slopes back over a block and have it checked. Gives each phase's gains, and their sum."""
        block, checker = self.tape.blocks[place], self.checker
        phases, position = block.phases(), block.end.position
        gains: list[Gains] = []
        for phase in reversed(phases):
            _, steps, _, _ = phase
            position -= steps or 1
            gains.append(slopes.rewind(phase) if steps else NO_GAIN)
            if not slopes.feasible:
                checker.out_of_band(position)
                slopes.feasible = True
        gains.reverse()
        changes = list(self.analysis.potential.changes(block.start.points, phases))
        changed, gained = checker.review(position, phases, changes, gains)
        if changed != potential_change:  # The steps' ΔΨ do not add up to what Ψ's definition gives.
            checker.fail(block.end.position)
        return gains, gained

    def gains(self, place: int, progress: Progress = silent) -> list[Gains]:
        """The gains of each phase of a block."""
        if (gains := self._recent.get(place)) is None:
            if place in self._gains:
                gains = unpack(self._gains[place])
            else:
                gains = _rewound(self.slopes_after(place, progress), self.tape.blocks[place].phases())
            self._recent = {**dict(list(self._recent.items())[-3:]), place: gains}
        return gains

    def pieces(self, place: int, progress: Progress = silent) -> list[Piece]:
        """A block, event by event."""
        block = self.tape.blocks[place]
        phases, start = block.phases(), block.start.position
        changes = self.analysis.potential.changes(block.start.points, phases)
        pieces: list[Piece] = []
        for phase, change, gains in zip(phases, changes, self.gains(place, progress), strict=True):
            pieces += self.checker.pieces(start, phase, change, gains)
            start = pieces[-1].first + pieces[-1].events - 1
        return pieces

    def slopes_after(self, place: int, progress: Progress = silent) -> Slopes:
        """A copy of the slopes at the end of a block, from the nearest later snapshot."""
        recent = dict(self._recent_slopes)
        nearest = next(at for at in count(place + 1) if at in recent or at in self._snapshots)
        slopes = (recent.get(nearest) or self._snapshots[nearest]).copy()
        for later in range(nearest - 1, place, -1):
            progress("rewinding the dual", nearest - later, nearest - place)
            _rewound(slopes, self.tape.blocks[later].phases())
            if later - place <= self._recent_room:  # Stepping forwards will need these next.
                recent[later] = slopes.copy()
                self._recent_slopes = dict(list(recent.items())[-self._recent_room :])
        return slopes


def ledger_of(run: Session | Tape, choice: Choice = DEFAULT, progress: Progress = silent) -> Ledger:
    """Choose the analysis, simulate what is not yet simulated, and build and check the dual."""
    tape = run if isinstance(run, Tape) else Tape(run)
    analysis = choose_analysis(tape.session, choice)
    return Ledger(tape if tape.complete else tape.record(progress), analysis, progress)


def _rewound(slopes: Slopes, phases: list[Phase]) -> list[Gains]:
    gains = []
    for phase in reversed(phases):
        _, steps, _, _ = phase
        gains.append(slopes.rewind(phase) if steps else NO_GAIN)
    return gains[::-1]


def flat_slopes(session: Session, analysis: Analysis) -> Slopes:
    order = preorder(session.tree)
    if analysis.grain == "phase":
        return PhaseSlopes(order, analysis.bands)
    short_edges = session.tree.longest_edge <= SHORT_EDGE and order.point[-1] <= MAX_UNIT_SLOPES
    return (UnitSlopes if short_edges else RunSlopes)(order, analysis.bands)
