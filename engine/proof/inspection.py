"""One small step taken apart: who blocks whom, the slopes crossed, δ, and the paper's case."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from dctaxi.engine.model.preorder import Preorder
from dctaxi.engine.numbers import Exact
from dctaxi.engine.online.double_coverage import Move
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.paper.dual import Crossing, ReverseStep, reverse_step
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.frames import slopes_at
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.slopes import Slopes


class Inspection(NamedTuple):
    slopes: Slopes
    """Just after the step, which is where reverse time comes from."""
    crossings: list[Crossing]
    altitudes: dict[int, int]
    """Those that have been asked for."""

    def altitude(self, vertex: int) -> int:
        return self.slopes.altitudes([vertex], self.altitudes)[vertex]

    @property
    def step(self) -> ReverseStep:
        return reverse_step(self.crossings)

    @property
    def delta(self) -> int:
        return self.step.delta

    def lowers(self, vertex: int) -> bool:
        """Whether the vertex is in the request's component once the crossed edges are cut."""
        tree = self.slopes.tree
        return self.delta > 0 and all(tree.holds(c.edge, vertex) != c.up for c in self.crossings)


def inspect(ledger: Ledger, moment: Moment, progress: Progress = silent) -> Inspection:
    (_, steps, ups, down), offset, _, _ = event_of(moment)
    whole = ledger.analysis.grain == "phase"
    slopes = slopes_at(ledger, moment, progress, after_phase=whole)
    span = (0, steps - 1) if whole else (offset - 1, offset - 1)

    def crossing(move: Move, direction: int) -> Crossing:
        unit, taxi, edge = move
        first, last = sorted(unit + direction * done for done in span)
        bottom, top = (end * (last - first + 1) for end in ledger.analysis.bands[edge])
        return Crossing(taxi + 1, direction < 0, edge, slopes.total(edge, first, last), bottom, top)

    crossings = sorted(crossing(move, -1) for move in ups)
    return Inspection(slopes, crossings + ([crossing(down, 1)] if down and steps else []), {})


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


def potential_shares(analysis: Analysis, moment: Moment) -> list[tuple[int, Exact]]:
    """ΔΨ split among the movers, by moving them one after another."""
    _, _, before, after = event_of(moment)
    points, shares = list(before), []
    value = analysis.potential.value(points)
    movers: Sequence[int] = [taxi for taxi in range(len(points)) if before[taxi] != after[taxi]]
    for taxi in movers:
        points[taxi] = after[taxi]
        value, old = analysis.potential.value(points), value
        shares.append((taxi + 1, value - old))
    return shares


def paper_case(analysis: Analysis, moment: Moment) -> str:
    if moment.kind != "step":
        return "Observation 10, relocation: ΔΨ must be 0" if analysis.upward else "§5.1, relocation: 0 ≤ 0"
    case = "case 2 (B = {j})" if moment.down else "case 1 (B = ∅)"
    places = {"server": "Lemma 9 and §4.2", "hst": "Lemma 9 and §4.3", "tree": "§5.1"}
    return f"{places.get(analysis.name, 'Lemma 9 and Observation 10')}, {case}"
