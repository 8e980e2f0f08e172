"""The proof over a trace: the dual built backwards, with the inequality checked at every step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.online.double_coverage import Phase, remainder
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.packing import pack, unpack
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import SHORT_EDGE, Analysis
from dctaxi.engine.proof.potentials import Changes
from dctaxi.engine.proof.runs import PhaseSlopes, RunSlopes, overlay
from dctaxi.engine.proof.slopes import Gains, Slopes, UnitSlopes

MAX_UNIT_SLOPES = 4_000_000
MAX_CUSTOM_STEPS = 1_000_000
MAX_DUAL_BYTES = 4 * 10**9
SNAPSHOT_BYTES = 64 * 10**6


class Check(NamedTuple):
    """One instance of the inequality `charged + potential_change ≤ factor · dual_change`."""

    charged: int
    potential_change: Exact
    dual_change: int
    slack: Exact
    holds: bool
    """Also false for a relocation that changes Ψ, and for a slope outside its band."""


class Piece(NamedTuple):
    """Consecutive events of one phase that are all alike."""

    first: int
    """The position after the first of them."""
    events: int
    phase: Phase
    potential_change: Exact
    dual_change: int
    """Under the phase grain, a phase's whole gain comes with its last step."""
    check: Check


@dataclass(frozen=True)
class Frame:
    """The proof at a position. Under the phase grain, `check` and `total` take the current phase whole."""

    moment: Moment
    potential: Exact
    potential_change: Exact
    dual: int
    dual_change: int
    check: Check
    total: Check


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
        stride = max(8, len(blocks) * size // SNAPSHOT_BYTES)
        self.violation: int | None = None
        self._out_of_band: set[int] = set()
        self._snapshots: dict[int, Slopes] = {len(blocks): flat_slopes(tape.session, analysis)}
        """The slopes at the start of some blocks."""
        self._gains: dict[int, bytes] = {}
        self._recent: dict[int, list[Gains]] = {}
        self._recent_slopes: dict[int, Slopes] = {}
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
        """Take the slopes back over a block and check it. This is the hot loop; `pieces` is the plain one."""
        block, analysis = self.tape.blocks[place], self.analysis
        phases = block.phases()
        changes = list(analysis.potential.changes(block.start.points, phases))
        factor, upward, by_step = analysis.factor, analysis.upward, analysis.grain == "step"
        position, gained = block.end.position, 0
        all_gains: list[Gains] = []
        for phase, change in zip(reversed(phases), reversed(changes), strict=True):
            _, steps, ups, down = phase
            position -= steps or 1
            gains = slopes.rewind(phase) if steps else [(1, 0)]
            all_gains.append(gains)
            if not slopes.feasible:
                self._out_of_band.add(position)
                self.violation, slopes.feasible = position + 1, True
            most = change[0][1]
            for count, each in change:
                potential_change -= count * each
                most = each if each > most else most
            least = gains[0][1]
            for count, gain in gains:
                gained += gain if count == 1 else count * gain  # Even times 1, a huge number is copied.
                least = gain if gain < least else least
            charged = len(ups) + (not upward and down is not None)
            # The worst ΔΨ against the worst ΔD settles nearly every phase without a look at its steps.
            paid = factor * least if upward else least
            surely = (charged + most) * (1 if by_step else steps) <= paid if steps else most == 0
            if not surely:
                pieces = self._pieces(position, phase, change, gains)
                self.violation = next((p.first for p in pieces if not p.check.holds), self.violation)
        if potential_change:  # The steps' ΔΨ do not add up to what Ψ's definition gives.
            self.violation = min(block.end.position, self.violation or block.end.position)
        return all_gains[::-1], gained

    def check(self, charged: int, change: Exact, gain: int, sound: bool = True) -> Check:
        slack = self.analysis.factor * gain - charged - change
        return Check(charged, change, gain, slack, sound and slack >= 0)

    def _pieces(self, start: int, phase: Phase, changes: Changes, gains: Gains) -> Iterator[Piece]:
        _, steps, ups, down = phase
        charged = len(ups) + bool(steps and down and not self.analysis.upward)
        sound = start not in self._out_of_band and (steps > 0 or changes[0][1] == 0)
        whole = None
        if self.analysis.grain == "phase" and steps > 1:
            whole = self.check(charged * steps, sum(n * each for n, each in changes), gains[0][1], sound)
            gains = [*gains, (steps - 1, 0)]
        both: Sequence[Sequence[tuple[int, Exact]]] = [changes, gains[::-1]]
        for count, (change, gain) in overlay(both):
            check = whole or self.check(charged, change, int(gain), sound)
            yield Piece(start + 1, count, phase, change, int(gain), check)
            start += count

    def gains(self, place: int, progress: Progress = silent) -> list[Gains]:
        """The gains of each phase of a block."""
        if place in self._gains:
            return unpack(self._gains[place])
        slopes = self._slopes_after(place, progress)
        phases = reversed(self.tape.blocks[place].phases())
        return [slopes.rewind(phase) if phase[1] else [(1, 0)] for phase in phases][::-1]

    def pieces(self, place: int, progress: Progress = silent) -> list[Piece]:
        """A block, event by event."""
        block = self.tape.blocks[place]
        phases, start = block.phases(), block.start.position
        changes = self.analysis.potential.changes(block.start.points, phases)
        pieces: list[Piece] = []
        for phase, change, gains in zip(phases, changes, self.gains(place, progress), strict=True):
            pieces += self._pieces(start, phase, change, gains)
            start += phase[1] or 1
        return pieces

    def frame(self, moment: Moment, progress: Progress = silent) -> Frame:
        position, event = moment.position, event_of(moment)
        potential = self.analysis.potential.value(event.after)
        if position == 0:
            return Frame(moment, potential, 0, 0, 0, self.check(0, 0, 0), self.check(0, 0, 0))
        place = self.tape.block_of(position)
        block, dual = self.tape.blocks[place], self.duals[place]
        start, (_, steps, ups, down) = position - event.offset, event.phase
        here = block.start.position
        for phase, gains in zip(block.phases(), self._frame_gains(place, progress), strict=True):
            if here == start:
                break
            here += phase[1] or 1
            for count, gain in gains:
                dual += count * gain
        before = self.tape.at(start) if event.offset > 1 else None
        points = event_of(before).after if before else event.before
        changes = next(self.analysis.potential.changes(points, [event.phase]))
        pieces = list(self._pieces(start, event.phase, changes, gains))
        piece = next(piece for piece in reversed(pieces) if piece.first <= position)
        charged = moment.cost_up if self.analysis.upward else moment.cost
        changed, gained = _through(pieces, position)
        total_change, total_gain = potential - self.potentials[0], dual + gained
        if self.analysis.grain == "phase" and event.offset < steps:
            charged += (steps - event.offset) * (len(ups) + bool(down and not self.analysis.upward))
            total_change += piece.check.potential_change - changed
            total_gain += piece.check.dual_change
        total = self.check(charged, total_change, total_gain)
        dual += gained
        return Frame(moment, potential, piece.potential_change, dual, piece.dual_change, piece.check, total)

    def _frame_gains(self, place: int, progress: Progress) -> list[Gains]:
        if (gains := self._recent.get(place)) is None:
            gains = self.gains(place, progress)
            self._recent = {**dict(list(self._recent.items())[-3:]), place: gains}
        return gains

    def _slopes_after(self, place: int, progress: Progress) -> Slopes:
        """A copy of the slopes at the end of a block, from the nearest later snapshot."""
        known = {**self._snapshots, **self._recent_slopes}
        nearest = min(later for later in known if later > place)
        slopes = known[nearest].copy()
        for later in range(nearest - 1, place, -1):
            progress("rewinding the dual", nearest - later, nearest - place)
            for phase in reversed(self.tape.blocks[later].phases()):
                if phase[1]:
                    slopes.rewind(phase)
        self._recent_slopes = {place + 1: slopes}
        return slopes.copy()

    def slopes_at(self, moment: Moment, progress: Progress = silent, *, after_phase: bool = False) -> Slopes:
        """The slopes at a moment, or at the end of its phase."""
        if not self.tape.blocks:
            return self._snapshots[0].copy()
        event, position = event_of(moment), moment.position
        if after_phase:
            position += max(event.phase[1] - event.offset, 0)
        elif self.analysis.grain == "phase" and event.offset < event.phase[1]:
            position -= event.offset
        place = self.tape.block_of(position)
        slopes, here = self._slopes_after(place, progress), self.tape.blocks[place].end.position
        for phase in reversed(self.tape.blocks[place].phases()):
            if here <= position:
                break
            here -= phase[1] or 1
            if phase[1]:
                slopes.rewind(phase if here >= position else remainder(phase, position - here))
        return slopes


def _through(pieces: list[Piece], position: int) -> tuple[Exact, int]:
    """ΔΨ and ΔD of the pieces, up to a position."""
    counts = [(min(piece.events, max(position - piece.first + 1, 0)), piece) for piece in pieces]
    return sum(n * p.potential_change for n, p in counts), sum(n * p.dual_change for n, p in counts)


def flat_slopes(session: Session, analysis: Analysis) -> Slopes:
    order = preorder(session.tree)
    if analysis.grain == "phase":
        return PhaseSlopes(order, analysis.bands)
    short_edges = session.tree.longest_edge <= SHORT_EDGE and order.point[-1] <= MAX_UNIT_SLOPES
    return (UnitSlopes if short_edges else RunSlopes)(order, analysis.bands)
