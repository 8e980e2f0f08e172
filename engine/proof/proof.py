"""A proof, as the library shows it."""

from __future__ import annotations

from dctaxi.engine.errors import require, whole
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.online.trace import Trace
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Choice, bounds_upward_only
from dctaxi.engine.proof.frames import Frame, frame_at, slopes_at
from dctaxi.engine.proof.ledger import Ledger, ledger_of
from dctaxi.engine.proof.potentials import PotentialFunction


class Proof:
    """A checked proof of DoubleCoverage's ratio on one session; `prove` makes one."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.trace: Trace = ledger.tape
        self.analysis = ledger.analysis.name
        self.grain = ledger.analysis.grain
        self.c = ledger.analysis.c
        self.potential_start = ledger.potentials[0]
        self.potential = ledger.potentials[-1]
        self.dual = ledger.dual
        self.violation = ledger.violation
        """The first position at which a check fails, if any."""
        self.certified = ledger.violation is None

    @property
    def lower_bound(self) -> Exact:
        """What the dual proves about the optimum: D, or D/c under `tree`."""
        return self._ledger.analysis.lower_bound(self.dual)

    @property
    def upward_only(self) -> bool:
        """Whether `c` bounds only the upward cost, because rides change the taxis' heights."""
        return bounds_upward_only(self.trace.session, self._ledger.analysis)

    def at(self, position: int) -> Frame:
        return frame_at(self._ledger, self.trace.at(whole(position, "a position")))

    def altitudes(self, position: int) -> dict[str, int]:
        """Every vertex's altitude. Under the phase grain they change only between phases."""
        order = preorder(self.trace.session.tree)
        moment = self.trace.at(whole(position, "a position"))
        heights = slopes_at(self._ledger, moment).altitudes(list(range(len(order))), {})
        return {name: heights[vertex] for vertex, name in enumerate(order.names)}

    def __repr__(self) -> str:
        verdict = "certified" if self.certified else f"fails at position {self.violation}"
        if self.certified and self.upward_only:
            verdict += " for the upward cost only"
        figures = f"cost {self.trace.cost}, c {short(self.c)}, D {short(self.dual)}"
        return f"<Proof {self.analysis}: {figures}, {verdict}>"


def prove(
    session: Session,
    analysis: str | None = None,
    grain: str | None = None,
    *,
    potential: PotentialFunction | None = None,
    c: Exact | None = None,
    progress: Progress = silent,
) -> Proof:
    """Simulate, build the dual backwards, and check every step (§4 and §5 of the paper).

    `analysis` is "server", "hst" or "tree"; `grain` is "step" or "phase". A `potential(tree, points)` of
    your own, with its `c` (k by default), takes the place of the analysis. A failed check is reported
    in the result, not raised. The time grows with the moves, and under "step" with the slopes crossed.

    >>> from dctaxi.engine import Session, shape
    >>> prove(Session(shape("hst:2,2,2"), ["a1", "b1"], [("a2", "b2"), "a1", "b1"]))
    <Proof hst: cost 11, c 3, D 4, certified>
    """
    require(session, Session, "session")
    return Proof(ledger_of(session, Choice(analysis, grain, potential, c), progress))
