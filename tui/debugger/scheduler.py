"""Computing from one session: what is quick is done at once, and the rest is asked for as jobs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar, cast

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import Schedule, optimum
from dctaxi.engine.offline.prefixes import prefix
from dctaxi.engine.offline.small_optimum import quick_plan
from dctaxi.engine.online.real_costs import real_costs
from dctaxi.engine.online.score import Score, score
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.pictures.fleet_history import FleetHistory, Span
from dctaxi.engine.pictures.history import History, window
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.descent import descent
from dctaxi.engine.proof.ledger import LEAST_STRIDE, Ledger, ledger_of
from dctaxi.engine.proof.rewrites import find_rewrite
from dctaxi.engine.words.facts import Facts, facts_at
from dctaxi.tui.debugger.fleet_proofs import FleetProofs
from dctaxi.tui.debugger.jobs import Job, Stopped, budget, run_now
from dctaxi.tui.debugger.known import QUICK_BLOCKS, Known, Proved, Rival
from dctaxi.tui.debugger.view import View

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm

QUICK_REWINDS = 2
Solve = Callable[[Session, bool, Progress], Schedule]
Result = TypeVar("Result")
Question = TypeVar("Question", bound=Hashable)


def solve_here(session: Session, upward: bool, progress: Progress) -> Schedule:
    return optimum(session, upward=upward, progress=progress)


class Scheduler:
    def __init__(self, session: Session, choice: Choice, solve: Solve, earlier: Known | None = None) -> None:
        self._session, self._choice, self._solve = session, choice, solve
        self._late: dict[str, Job] = {}
        """By lane, the answer that was too slow to wait for."""
        self._charted = range(0)
        self._score: tuple[object, Score] | None = None
        self._details: dict[object, tuple[object, Any]] = {}
        """The last question and answer of each kind."""
        self.fleets = FleetProofs(lambda: self._known)
        tape = Tape(session, earlier.tape if earlier else None)
        optima = {(0, False): 0, (0, True): 0}
        self._known = Known(tape, MappingProxyType(optima))
        if earlier is not None:
            optima |= {(n, up): cost for (n, up), cost in earlier.optima.items() if n <= tape.shared}
            self._learn(stale=earlier.proved or earlier.stale, last_score=earlier.last_score)
        try:
            self._learn(analysis=choose_analysis(session, choice))
        except DctaxiError as error:
            self._learn(failure=str(error))
        with suppress(Stopped):
            tape.record(budget(QUICK_BLOCKS))
        if tape.complete and len(tape.blocks) <= 1 and choice.potential is None:
            for job in list(self._proof_jobs()):
                run_now(job)
        self._solve_if_small()

    def _solve_if_small(self) -> None:
        """So that OPT is there in the first frame, and at every step."""
        if (plan := quick_plan(self._session)) is None:
            return
        optima = {(requests, False): cost for requests, cost in enumerate(plan.costs)}
        if upward := quick_plan(self._session, upward=True):
            optima[len(self._session.requests), True] = upward.costs[-1]
        optimal = Itinerary.of_schedule(self._session, plan.servers)
        self._learn(optima=MappingProxyType({**self._known.optima, **optima}), optimal=optimal)

    @property
    def known(self) -> Known:
        return self._known

    def _learn(self, **news: Any) -> None:
        self._known = self._known._replace(**news)

    def score(self, served: int) -> Score:
        optima = self._known.optima
        asked, found = self._score or (None, None)
        if found is None or asked != (served, len(optima)):
            found = score(self._known.tape, served, self._optimum_of)
            self._score = ((served, len(optima)), found)
        if found.optimum is not None and found is not self._known.last_score:
            self._learn(last_score=found)
        return found

    def _optimum_of(self, requests: int) -> int | None:
        return self._known.optima.get((requests, False))

    def series(self, view: View, request: int) -> History | None:
        """Of all requests, or of the window around one."""
        tape = self._known.tape
        requests = range(len(self._session.requests)) if view.whole_session else window(tape, request)
        has_jumped = requests.start > self._charted.stop or requests.stop < self._charted.start
        # In a long session a jump shows its figures first, and its charts a moment later.
        can_wait = len(tape.blocks) > QUICK_BLOCKS and (has_jumped or view.fleets is not None)
        self._charted = requests
        if view.fleets is None:
            return self.detail(History, requests, "chart", can_wait)
        found = self.fleets.findings(view)
        if found.ledger is None:
            return None
        return self.detail(FleetHistory, Span(found.ledger, requests, found.violation), "chart", can_wait)

    def facts(self, moment: Moment, inspected: bool) -> Facts | None:
        learnt = (len(self._known.optima), self._known.descent is not None)  # More of these asks again.
        return self.detail(self._facts, (moment, inspected, learnt))

    def _facts(self, ledger: Ledger, question: tuple[Moment, bool, Hashable], progress: Progress) -> Facts:
        moment, inspected, _ = question
        return facts_at(ledger, moment, self._optimum_of, self._known.descent, progress, inspected)

    def detail(
        self,
        work: Callable[[Ledger, Question, Progress], Result],
        question: Question,
        lane: str = "detail",
        can_wait: bool = False,
    ) -> Result | None:
        """The answer if it is quick. Otherwise None, and a job that finds it."""
        if self._known.proved is None:
            return None
        asked, answer = self._details.get(work, (None, None))
        if asked == question:
            return cast(Result, answer)

        def is_late() -> bool:
            return lane in self._late and self._late[lane].key == key

        def keep(result: Result) -> Result:
            self._details[work] = (question, result)
            if is_late():
                del self._late[lane]
            return result

        ledger = self._known.proved.ledger
        task, key = partial(work, ledger, question), (self, work, question)
        try:
            with suppress(Stopped):
                if not (can_wait or is_late()):
                    return keep(task(budget(LEAST_STRIDE if ledger.is_light else QUICK_REWINDS)))
        except DctaxiError as error:
            self._fail(str(error))
            return None
        # A job that has run leaves the ledger able to answer nearby questions at once, so it may finish.
        self._late.setdefault(lane, Job(lane, key, task, keep, self._fail))
        return None

    def jobs(self, served: int, view: View) -> Iterator[Job]:
        """What is still missing, with so many requests finished on the screen."""
        yield from self._proof_jobs()
        yield from self._late.values()
        yield from self.fleets.jobs(view)
        known, count = self._known, len(self._session.requests)
        if view.rival and not (known.rival and known.rival.algorithm is view.rival):
            yield self._rival_job(view.rival)
        if view.map and known.tape.complete and known.real_fleet is None:
            yield Job("map", self, self._real_fleet, lambda found: self._learn(real_fleet=found), self._fail)
        has_solver_finished = known.optimal or known.optimum_failure
        if view.why == "dual" and known.proved and not known.descent and has_solver_finished:
            work = partial(descent, known.proved.ledger, known.optimal)
            yield Job("descent", self, work, lambda found: self._learn(descent=found), self._fail)
        wanted = [(requests, False) for requests in (*self.score(served).prefixes, count)]
        wanted.append((count, bool(known.analysis and known.analysis.upward)))
        for key in wanted if not known.optimum_failure else ():
            if key not in known.optima or (key == (count, False) and known.optimal is None):
                solve, solved = partial(self._optimum, *key), partial(self._solved, key)
                yield Job("optimum", (self, key), solve, solved, lambda why: self._learn(optimum_failure=why))
                return

    def _proof_jobs(self) -> Iterator[Job]:
        known = self._known
        if self._session.has_adversary and known.adversary is None:
            follow = partial(Itinerary.of_adversary, self._session)
            yield Job("adversary", self, follow, lambda found: self._learn(adversary=found), self._fail)
        if not known.tape.complete:
            yield Job("proof", known.tape, known.tape.record, lambda _: None, self._fail)
        elif known.proved is None and not known.failure:
            yield Job("proof", self, self._prove, lambda new: self._learn(proved=new, stale=None), self._fail)

    def _prove(self, progress: Progress) -> Proved:
        known = self._known
        ledger = ledger_of(known.tape, self._choice, progress)
        rewrite = find_rewrite(known.stale.ledger, ledger, progress) if known.stale else None
        real = real_costs(known.tape, progress)
        return Proved(ledger, rewrite, None if real is None else [0, *accumulate(real)])

    def _rival_job(self, algorithm: Algorithm) -> Job:
        from dctaxi.engine.online.algorithm_run import run_algorithm

        return Job(
            "rival",
            (self, algorithm),
            lambda progress: run_algorithm(self._session, algorithm, progress=progress),
            lambda run: self._learn(rival=Rival(algorithm, run)),
            lambda why: self._learn(rival=Rival(algorithm, None, why)),
        )

    def _real_fleet(self, progress: Progress) -> Itinerary:
        servers = [taxi + 1 for taxi, _ in self._known.tape.outcomes(progress)]
        return Itinerary.of_schedule(self._session, servers, progress)

    def _fail(self, message: str) -> None:
        self._learn(failure=message, proved=None, stale=None)
        self._late = {}

    def _optimum(self, requests: int, upward: bool, progress: Progress) -> tuple[int, Itinerary | None]:
        part = prefix(self._session, requests)
        best = self._solve(part, upward, progress) if requests else Schedule(0, ())
        whole = requests == len(self._session.requests) and not upward
        return best.cost, Itinerary.of_schedule(part, best.servers, progress) if whole else None

    def _solved(self, key: tuple[int, bool], result: tuple[int, Itinerary | None]) -> None:
        cost, itinerary = result
        optima = MappingProxyType({**self._known.optima, key: cost})
        self._learn(optima=optima, optimal=itinerary or self._known.optimal)
