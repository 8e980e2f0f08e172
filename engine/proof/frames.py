"""Reading a ledger at one position."""

from dataclasses import dataclass

from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.phases import remainder
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.slopes import Gains, Slopes
from dctaxi.engine.proof.step_checks import Check, Piece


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


def frame_at(ledger: Ledger, moment: Moment, progress: Progress = silent) -> Frame:
    analysis, check = ledger.analysis, ledger.checker.check
    position, event = moment.position, event_of(moment)
    potential = analysis.potential.value(event.after)
    if position == 0:
        return Frame(moment, potential, 0, 0, 0, check(0, 0, 0), check(0, 0, 0))
    start = position - event.offset
    dual, gains = _before_phase(ledger, start, progress)
    points = event_of(ledger.tape.at(start)).after if event.offset > 1 else event.before
    changes = next(analysis.potential.changes(points, [event.phase]))
    pieces = list(ledger.checker.pieces(start, event.phase, changes, gains))
    piece = next(piece for piece in reversed(pieces) if piece.first <= position)
    charged = moment.cost_up if analysis.upward else moment.cost
    changed, gained = _through(pieces, position)
    total_change, total_gain = potential - ledger.potentials[0], dual + gained
    if analysis.grain == "phase" and event.steps_left:
        charged += event.steps_left * (len(moment.up) + (0 if analysis.upward else len(moment.down)))
        total_change += piece.check.potential_change - changed
        total_gain += piece.check.dual_change
    total = check(charged, total_change, total_gain)
    return Frame(
        moment, potential, piece.potential_change, dual + gained, piece.dual_change, piece.check, total
    )


def _before_phase(ledger: Ledger, start: int, progress: Progress) -> tuple[int, Gains]:
    """D at the position where a phase begins, and that phase's gains."""
    place = ledger.tape.block_of(start + 1)
    block, dual = ledger.tape.blocks[place], ledger.duals[place]
    here = block.start.position
    for (_, steps, _, _), gains in zip(block.phases(), ledger.gains(place, progress), strict=True):
        if here == start:
            break
        here += steps or 1
        for count, gain in gains:
            dual += count * gain
    return dual, gains


def _through(pieces: list[Piece], position: int) -> tuple[Exact, int]:
    """ΔΨ and ΔD of the pieces, up to a position."""
    counts = [(min(piece.events, max(position - piece.first + 1, 0)), piece) for piece in pieces]
    return sum(n * p.potential_change for n, p in counts), sum(n * p.dual_change for n, p in counts)


def slopes_at(
    ledger: Ledger, moment: Moment, progress: Progress = silent, *, after_phase: bool = False
) -> Slopes:
    """The slopes at a moment, or at the end of its phase."""
    tape, event, position = ledger.tape, event_of(moment), moment.position
    if not tape.blocks:
        return ledger.slopes_after(-1)
    if after_phase:
        position += event.steps_left
    elif ledger.analysis.grain == "phase" and event.steps_left:
        position -= event.offset
    place = tape.block_of(position)
    slopes, here = ledger.slopes_after(place, progress), tape.blocks[place].end.position
    for phase in reversed(tape.blocks[place].phases()):
        if here <= position:
            break
        _, steps, _, _ = phase
        here -= steps or 1
        if steps:
            slopes.rewind(phase if here >= position else remainder(phase, position - here))
    return slopes
