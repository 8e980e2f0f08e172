"""What has been computed from one session so far."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.online.score import Score
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.descent import Descent
from dctaxi.engine.proof.frames import Frame, frame_at
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.rewrites import Rewrite
from dctaxi.tui.debugger.jobs import Stopped, budget

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithm_run import Run
    from dctaxi.engine.online.algorithms.interface import Algorithm

QUICK_BLOCKS = 4


class Proved(NamedTuple):
    ledger: Ledger
    rewrite: Rewrite | None
    real: list[int] | None
    """The real distance driven through each request."""


class Sums(NamedTuple):
    """Of the whole session, as far as they are known."""

    cost: int | None
    dual: int | None
    optimum: int | None


class Rival(NamedTuple):
    algorithm: Algorithm
    run: Run | None
    failure: str = ""


class Known(NamedTuple):
    """What has been computed so far."""

    tape: Tape
    optima: Mapping[tuple[int, bool], int]
    """By (requests, upward)."""
    analysis: Analysis | None = None
    proved: Proved | None = None
    stale: Proved | None = None
    """The last proof there was, shown as out of date until this one is ready."""
    last_score: Score | None = None
    """The last one that had its OPT, shown as out of date until the next has."""
    descent: Descent | None = None
    optimal: Itinerary | None = None
    adversary: Itinerary | None = None
    real_fleet: Itinerary | None = None
    """The lazy taxis, which drive in the real metric."""
    rival: Rival | None = None
    failure: str = ""
    optimum_failure: str = ""

    @property
    def sums(self) -> Sums:
        return Sums(
            self.tape.cost if self.tape.complete else None,
            self.proved and self.proved.ledger.dual,
            self.optima.get((len(self.tape.session.requests), False)),
        )

    def offline(self, prefer_optimum: bool) -> tuple[str, Itinerary | None]:
        """Whose taxis the ◇ are, and their ways if those are known yet."""
        is_void = self.adversary is not None and self.adversary.void_at is not None
        if self.tape.session.has_adversary and not (prefer_optimum or is_void):
            return "adversary", self.adversary
        return "optimum", self.optimal

    def quick_frame(self, moment: Moment) -> Frame | None:
        with suppress(Stopped, DctaxiError):
            return self.proved and frame_at(self.proved.ledger, moment, budget(2 * QUICK_BLOCKS))
        return None

    def earlier_gain(self, frame: Frame) -> int | None:
        """What this step's ΔD was before the last edit, if that changed it."""
        rewrite = self.proved and self.proved.rewrite
        if rewrite and rewrite.touches(frame.moment.request, frame.moment.request):
            with suppress(Stopped):
                old = frame_at(rewrite.earlier, frame.moment, budget(2 * QUICK_BLOCKS)).dual_change
                return old if old != frame.dual_change else None
        return None
