"""All that is computed from one session. What is quick is done at once; the rest is asked for as jobs."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate
from typing import NamedTuple, TypeVar

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import Schedule, optimum
from dctaxi.engine.offline.prefixes import prefix
from dctaxi.engine.online.rivals import real_costs
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Analysis, Choice, choose_analysis
from dctaxi.engine.proof.inspection import Inspection, inspect
from dctaxi.engine.proof.ledger import Frame, Ledger
from dctaxi.engine.proof.rewrites import Rewrite, find_rewrite
from dctaxi.tui.debugger.jobs import Job, Stopped, budget
from dctaxi.tui.debugger.series import Series

QUICK_BLOCKS = 4
Solve = Callable[[Session, bool, Progress], Schedule]
Result = TypeVar("Result")


def solve_here(session: Session, upward: bool, progress: Progress) -> Schedule:
    return optimum(session, upward=upward, progress=progress)


class Proved(NamedTuple):
    ledger: Ledger
    series: Series
    rewrite: Rewrite | None
    real: list[int] | None
    """The real distance driven through each request."""


class Figures:
    def __init__(
        self, session: Session, choice: Choice, solve: Solve, earlier: Figures | None = None
    ) -> None:
        self.session, self._solve = session, solve
        self.tape: Tape = Tape(session, earlier.tape if earlier else None)
        self.proved: Proved | None = None
        self.stale: Proved | None = (earlier.proved or earlier.stale) if earlier else None
        """The last proof there was, shown as out of date until this one is ready."""
        self.failure = self.optimum_failure = ""
        self.analysis: Analysis | None = None
        self.optimal: Itinerary | None = None
        self.adversary: Itinerary | None = None
        self.optima: dict[tuple[int, bool], int] = {(0, False): 0, (0, True): 0}
        """By (requests, upward)."""
        self.last_optimum: int | None = earlier.last_optimum if earlier else None
        self._late: Job | None = None
        if earlier is not None:
            self.optima |= {key: cost for key, cost in earlier.optima.items() if key[0] <= self.tape.shared}
        try:
            self.analysis = choose_analysis(session, choice)
        except DctaxiError as error:
            self.failure = str(error)
        with suppress(Stopped):
            self.tape.record(budget(QUICK_BLOCKS))
        if self.tape.complete and len(self.tape.blocks) <= 1 and choice.potential is None:
            for job in list(self._proof_jobs()):
                run_now(job)

    def frame(self, moment: Moment, wait: bool = True) -> Frame | None:
        return self._detail(Ledger.frame, moment, wait)

    def inspection(self, moment: Moment) -> Inspection | None:
        return self._detail(inspect, moment, True)

    def earlier_gain(self, frame: Frame) -> int | None:
        """What this step's ΔD was before the last edit, if that changed it."""
        rewrite = self.proved and self.proved.rewrite
        if rewrite and rewrite.touches(frame.moment.request, frame.moment.request):
            with suppress(Stopped):
                old = rewrite.earlier.frame(frame.moment, budget(2 * QUICK_BLOCKS)).dual_change
                return old if old != frame.dual_change else None
        return None

    def _detail(
        self, work: Callable[[Ledger, Moment, Progress], Result], moment: Moment, wait: bool
    ) -> Result | None:
        """A job that has run once leaves the ledger able to answer at once."""
        if self.proved is None:
            return None
        task = partial(work, self.proved.ledger, moment)
        try:
            return task(budget(2 * QUICK_BLOCKS))
        except Stopped:
            if wait:
                key = (self, work, self.tape.block_of(moment.position))
                self._late = Job("detail", key, task, lambda _: setattr(self, "_late", None), self._fail)
        except DctaxiError as error:
            self._fail(str(error))
        return None

    def jobs(self, request: int) -> Iterator[Job]:
        """What is still missing, with the given request on screen."""
        yield from self._proof_jobs()
        if self._late:
            yield self._late
        count = len(self.session.requests)
        wanted = [(request, False), (count, False), (count, bool(self.analysis and self.analysis.upward))]
        for key in wanted if not self.optimum_failure else ():
            if key not in self.optima or (key == (count, False) and self.optimal is None):
                failed = partial(setattr, self, "optimum_failure")
                yield Job(
                    "optimum", (self, key), partial(self._optimum, *key), partial(self._solved, key), failed
                )
                return

    def _proof_jobs(self) -> Iterator[Job]:
        if self.session.has_adversary and self.adversary is None:
            follow = partial(Itinerary.of_adversary, self.session)
            yield Job("adversary", self, follow, partial(setattr, self, "adversary"), self._fail)
        if not self.tape.complete:
            yield Job("proof", self.tape, self.tape.record, lambda _: None, self._fail)
        elif self.proved is None and not self.failure:
            yield Job("proof", self, self._prove, self._accept, self._fail)

    def _prove(self, progress: Progress) -> Proved:
        assert self.analysis is not None
        ledger, stale = Ledger(self.tape, self.analysis, progress), self.stale
        rewrite = find_rewrite(stale.ledger, ledger, progress) if stale else None
        real = real_costs(self.tape, progress)
        return Proved(
            ledger, Series(ledger, progress), rewrite, None if real is None else [0, *accumulate(real)]
        )

    def _accept(self, proved: Proved) -> None:
        self.proved, self.stale = proved, None

    def _fail(self, message: str) -> None:
        self.failure, self.proved, self.stale, self._late = message, None, None, None

    def _optimum(self, requests: int, upward: bool, progress: Progress) -> tuple[int, Itinerary | None]:
        part = prefix(self.session, requests)
        best = self._solve(part, upward, progress) if requests else Schedule(0, ())
        whole = requests == len(self.session.requests) and not upward
        return best.cost, Itinerary.of_schedule(part, best.servers, progress) if whole else None

    def _solved(self, key: tuple[int, bool], result: tuple[int, Itinerary | None]) -> None:
        self.optima[key], self.optimal = result[0], result[1] or self.optimal

    def totals(self) -> tuple[int | None, int | None, int | None]:
        """Cost, D and OPT of the whole session, as far as they are known."""
        return (
            self.tape.cost if self.tape.complete else None,
            self.proved and self.proved.ledger.dual,
            self.optima.get((len(self.session.requests), False)),
        )


def run_now(job: Job) -> None:
    try:
        job.done(job.work(silent))
    except DctaxiError as error:
        job.failed(str(error))
