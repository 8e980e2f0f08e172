"""One small step taken apart: who blocks whom, the slopes crossed, δ, and the paper's case."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.online.phases import Move, remainder
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.frames import slopes_at
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.slope_rule import Crossing, ReverseStep, reverse_step
from dctaxi.engine.proof.slopes import Slopes


class Ground:
    """The altitude of every point at one time."""

    def __init__(self, slopes: Slopes) -> None:
        self._slopes = slopes
        self._vertices: dict[int, int] = {}

    def __call__(self, point: int) -> int:
        tree = self._slopes.tree
        edge = tree.edge_of(point)
        lower_end = self._slopes.altitudes([edge], self._vertices)[edge]
        return lower_end - (
            self._slopes.total(edge, point + 1, tree.point[edge]) if point < tree.point[edge] else 0
        )


class Inspection(NamedTuple):
    """Under the phase grain, of the step's whole phase."""

    moment: Moment
    before: Ground
    after: Ground
    crossings: list[Crossing]
    tree: Preorder

    @property
    def step(self) -> ReverseStep:
        return reverse_step(self.crossings)

    @property
    def delta(self) -> int:
        return self.step.delta

    def in_component(self, vertex: int) -> bool:
        """Whether the vertex is on the pickup's side once the crossed edges are cut."""
        return all(self.tree.holds(crossing.edge, vertex) != crossing.up for crossing in self.crossings)


def inspect(ledger: Ledger, moment: Moment, progress: Progress = silent) -> Inspection:
    phase, offset, _, _ = event_of(moment)
    if ledger.analysis.grain == "step" and moment.kind == "step":
        request, _, ups, down = remainder(phase, offset - 1)
        phase = (request, 1, ups, down)
    _, steps, ups, down = phase
    after = slopes_at(ledger, moment, progress, after_phase=ledger.analysis.grain == "phase")
    before = after.copy() if steps else after
    if steps:
        before.rewind(phase)

    def crossing(move: Move, direction: int) -> Crossing:
        unit, taxi, edge = move
        first, last = sorted((unit, unit + direction * (steps - 1)))
        bottom, top = (end * steps for end in ledger.analysis.bands[edge])
        return Crossing(taxi + 1, direction < 0, edge, after.total(edge, first, last), bottom, top)

    crossings = sorted(crossing(move, -1) for move in ups) + ([crossing(down, 1)] if down and steps else [])
    return Inspection(moment, Ground(before), Ground(after), crossings, after.tree)


def grounds_around(ledger: Ledger, requests: range, progress: Progress = silent) -> tuple[Ground, Ground]:
    """Before and after the requests with these indexes. In between, the ground lies between the two."""
    tape = ledger.tape
    moments = (tape.at(tape.totals_after(served).position) for served in (requests.stop, requests.start))
    last, first = (Ground(slopes_at(ledger, moment, progress)) for moment in moments)
    return first, last


def blockers(tree: Preorder, moment: Moment) -> Iterator[tuple[int, int]]:
    """(taxi, the mover that is in its way) for each taxi that waits in this step."""
    (_, steps, ups, _), _, before, _ = event_of(moment)
    if not steps:
        return
    moving = {*moment.up, *moment.down}
    for taxi, point in enumerate(before, 1):
        if taxi not in moving:
            above = (mover + 1 for _, mover, edge in ups if tree.top[edge] < point <= tree.last[edge])
            yield taxi, next(chain(above, moment.down))


def paper_case(analysis: Analysis, moment: Moment) -> str:
    if moment.kind != "step":
        return "Observation 10, relocation: ΔΨ must be 0" if analysis.upward else "§5.1, relocation: 0 ≤ 0"
    case = "case 2 (B = {j})" if moment.down else "case 1 (B = ∅)"
    places = {"server": "Lemma 9 and §4.2", "hst": "Lemma 9 and §4.3", "tree": "§5.1"}
    return f"{places.get(analysis.name, 'Lemma 9 and Observation 10')}, {case}"
