"""A session's proofs over both fleets: built when a view asks for one, and checked in the background."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from dctaxi.engine.both_fleets.fleet_ledger import FleetFrame, FleetLedger, Violation
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.online.trace import Moment
from dctaxi.tui.debugger.jobs import Job, run_now
from dctaxi.tui.debugger.known import Known
from dctaxi.tui.debugger.view import View

QUICK_SIZE = 2_000
"""Requests × taxis × depth. A session this small is done at once, unless it calls the user's function."""


class Findings(NamedTuple):
    ledger: FleetLedger | None = None
    is_checked: bool = False
    violation: Violation | None = None
    failure: str = ""


class FleetProofs:
    def __init__(self, known: Callable[[], Known]) -> None:
        self._known = known
        self._found: dict[object, Findings] = {}

    def findings(self, view: View) -> Findings:
        if view.fleets is None:
            return Findings()
        session = self._known().tape.session
        size = (len(session.requests) + 1) * session.k * session.tree.depth
        if size <= QUICK_SIZE and view.fleets.name != "custom":
            while job := next(self.jobs(view), None):
                run_now(job)
        return self._found.get(self._key(view), Findings())

    def frame(self, view: View, moment: Moment, between: bool) -> FleetFrame | None:
        if (ledger := self.findings(view).ledger) is None:
            return None
        try:
            return ledger.frame(moment, between and ledger.moves_next(moment))
        except DctaxiError as error:
            self.fail(view, str(error))
            return None

    def fail(self, view: View, why: str) -> None:
        self._found[self._key(view)] = Findings(failure=why)

    def _key(self, view: View) -> object:
        whose, _ = self._known().offline(view.optimum)
        return view.fleets, whose

    def jobs(self, view: View) -> Iterator[Job]:
        known, choice, key = self._known(), view.fleets, self._key(view)
        found, (whose, offline) = self._found.get(key, Findings()), known.offline(view.optimum)
        if choice is None or offline is None or found.failure or not known.tape.complete:
            return

        def learn(**news: Any) -> None:
            self._found[key] = found._replace(**news)

        failed = partial(self.fail, view)
        if found.ledger is None:
            build = partial(FleetLedger, known.tape, choice, offline, whose)
            yield Job("fleets", (self, key), lambda _: build(), lambda new: learn(ledger=new), failed)
        elif not found.is_checked:
            check = found.ledger.first_violation
            yield Job("fleets", found.ledger, check, lambda at: learn(is_checked=True, violation=at), failed)
