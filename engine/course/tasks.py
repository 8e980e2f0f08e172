"""The kinds of question. Each judges an attempt by the engine, and can work out a right one."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, islice, product
from typing import NamedTuple

from dctaxi.engine.course import guessing_game, reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.planner import best_schedules
from dctaxi.engine.course.quantities import FIGURES, meets, named_in
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.session import Request
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import exact
from dctaxi.engine.paper.s2_double_coverage import Turn, small_step
from dctaxi.engine.progress import Progress

MOST_TRIES = 20_000


class Verdict(NamedTuple):
    passed: bool
    reason: str = ""


class Task(ABC):
    prompt = ""
    """Beside what has been entered."""

    @abstractmethod
    def judge(self, now: Attempt) -> Verdict: ...

    @abstractmethod
    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        """Raises DctaxiError if it finds none."""

    def entered(self, now: Attempt, key: str) -> Attempt:
        """After a key that is meant for the answer."""
        return now

    def answer(self, now: Attempt) -> str:
        return now.typed

    def is_complete(self, now: Attempt) -> bool:
        """Whether to judge it without being asked."""
        return False

    def revealed(self, now: Attempt) -> int:
        """The position to show once it is answered."""
        return now.position + now.question.ahead


def _asked(now: Attempt) -> Attempt:
    return replace(now, position=now.position + now.question.ahead)


class Number(Task):
    prompt = "Your number"

    def entered(self, now: Attempt, key: str) -> Attempt:
        typed = now.typed[:-1] if key == "backspace" else now.typed + key
        return replace(now, typed=typed) if re.fullmatch(r"-?([0-9]{1,9}(/[0-9]{0,9})?)?", typed) else now

    def judge(self, now: Attempt) -> Verdict:
        if not re.fullmatch(r"-?[0-9]+(/0*[1-9][0-9]*)?", now.typed):
            return Verdict(False, "Type a number first, with - if it is negative.")
        if Fraction(now.typed) == FIGURES[now.question.figure].value(_asked(now)):
            return Verdict(True)
        return Verdict(False, f"Not {now.typed}. {reasons.for_figure(now.question.figure, _asked(now))}")

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        if (value := FIGURES[start.question.figure].value(_asked(start))) is None:
            raise DctaxiError(f"the figure {start.question.figure} has no value here")
        return replace(start, typed=exact(value))

    def revealed(self, now: Attempt) -> int:
        return now.position - 1 if now.question.figure == "delta" else super().revealed(now)


class Movers(Task):
    prompt = "The taxis that move"

    def _turns(self, now: Attempt) -> list[Turn]:
        pickup = now.session.requests[_asked(now).frame.moment.request - 1].at
        return small_step(now.session.tree, now.frame.moment.taxis, pickup)

    def entered(self, now: Attempt, key: str) -> Attempt:
        if key == "backspace":
            return replace(now, picks=now.picks[:-1])
        chosen = {taxi for taxi in range(1, now.session.k + 1) if str(taxi) == key}
        return replace(now, picks=tuple(sorted(chosen ^ set(now.picks))))

    def answer(self, now: Attempt) -> str:
        return some(now.picks)

    def judge(self, now: Attempt) -> Verdict:
        if not now.picks:
            return Verdict(False, "Press the number of each taxi that moves; again takes it back.")
        for taxi, start, _, _, blocker in self._turns(now):
            if blocker and taxi in now.picks:
                beside = now.frame.moment.taxis[blocker - 1] == start
                why = (
                    "stands at the same place and has the lower number"
                    if beside
                    else "stands between it and the pickup"
                )
                return Verdict(False, f"Taxi {taxi} waits: taxi {blocker} {why}.")
            if not blocker and taxi not in now.picks:
                return Verdict(
                    False, f"Follow taxi {taxi} from {start} to the pickup: no taxi is in its way."
                )
        return Verdict(True)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return replace(start, picks=tuple(turn.taxi for turn in self._turns(start) if not turn.blocker))


class Dig(Task):
    prompt = "Marked"

    def _component(self, now: Attempt) -> set[str]:
        found, names = now.facts.inspection, now.session.tree.vertices
        return {name for vertex, name in enumerate(names) if found and found.in_component(vertex)}

    def answer(self, now: Attempt) -> str:
        return some((name for name in now.session.tree.vertices if name in now.marks), 12)

    def judge(self, now: Attempt) -> Verdict:
        component, order = self._component(now), preorder(now.session.tree)
        pickup = now.session.requests[now.frame.moment.request - 1].at
        if not now.marks:
            return Verdict(False, "Move with the arrows, and press `Space` on each vertex to mark it.")
        for name in sorted(now.marks - component):
            crossings = now.facts.inspection.crossings if now.facts.inspection else []
            cut = next(c for c in crossings if order.holds(c.edge, order.number[name]) == c.up)
            return Verdict(
                False, f"{name} is cut off from {pickup}: taxi {cut.taxi} just crossed the edge between them."
            )
        for name in sorted(component - now.marks):
            why = (
                "it is the pickup itself"
                if name == pickup
                else f"no edge between it and {pickup} was just crossed"
            )
            return Verdict(False, f"{name} belongs too: {why}.")
        return Verdict(True)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return replace(start, marks=frozenset(self._component(start)))


class Find(Task):
    prompt = "Your choice"

    def answer(self, now: Attempt) -> str:
        moment = now.frame.moment
        return (
            f"step {moment.step}"
            if moment.kind == "step"
            else f"request {moment.request}"
            if moment.request
            else ""
        )

    def judge(self, now: Attempt) -> Verdict:
        if meets(now.question.goal, now):
            return Verdict(True)
        return Verdict(False, f"Not this one. {reasons.for_goal(now)}")

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return _first_passing(
            self, (replace(start, position=at) for at in range(start.ledger.tape.end + 1)), progress
        )


class Dispatch(Task):
    prompt = "Taxis sent"

    def _count(self, now: Attempt) -> int:
        return now.question.par if now.question.adversary else len(now.session.requests)

    def entered(self, now: Attempt, key: str) -> Attempt:
        if key == "backspace" and now.picks:
            now = replace(now, picks=now.picks[:-1])
        elif key in map(str, range(1, now.session.k + 1)) and not self.is_complete(now):
            now = replace(now, picks=(*now.picks, int(key)))
        else:
            return now
        return self._with_next_call(now) if now.question.adversary else now

    def _with_next_call(self, now: Attempt) -> Attempt:
        """The adversary calls at the leaf that is furthest from any taxi."""
        session, tree = (
            now.session.splice(max(len(now.picks), 1), len(now.session.requests)),
            now.session.tree,
        )
        if now.picks and not self.is_complete(now):
            places = now.drives[-1].places
            session = session.request(
                max(tree.leaves, key=lambda leaf: min(tree.distance(leaf, at) for at in places))
            )
        return replace(now, session=session)

    def answer(self, now: Attempt) -> str:
        return some(now.picks, 20)

    def is_complete(self, now: Attempt) -> bool:
        return len(now.picks) >= self._count(now)

    def judge(self, now: Attempt) -> Verdict:
        if not self.is_complete(now):
            return Verdict(False, "A request is waiting. Press the number of the taxi to send.")
        if not now.question.goal or meets(now.question.goal, now):
            return Verdict(True)
        best = best_schedules(now.session)[-1].cost
        for number in range(1, len(now.picks) + 1):
            done = now.drives[:number]
            rest = replace(now.session.splice(0, number), taxis=done[-1].places)
            if sum(drive.distance for drive in done) + best_schedules(rest)[-1].cost > best:
                told = (
                    f"Sending taxi {done[-1].taxi} to request {number} lost "
                    "the best plan: see what is asked for later."
                )
                return Verdict(False, f"{reasons.for_goal(now)} {told} `R` starts again.")
        return Verdict(False, reasons.for_goal(now))

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        while start.question.adversary and not self.is_complete(start):
            start = self.entered(start, str(start.nearest_drives[-1].taxi))
        best = replace(start, picks=start.picks or best_schedules(start.session)[-1].servers)
        return _first_passing(self, iter([best]), progress)


class Shape(Task):
    prompt = "Kept low"

    def entered(self, now: Attempt, key: str) -> Attempt:
        if key == "backspace":
            return replace(now, picks=now.picks[:-1])
        return (
            replace(now, picks=(*now.picks, int(key)))
            if key in ("1", "2", "3") and not self.is_complete(now)
            else now
        )

    def answer(self, now: Attempt) -> str:
        return some(((*now.session.tree.leaves, "both")[pick - 1] for pick in now.picks), 20)

    def is_complete(self, now: Attempt) -> bool:
        return len(now.picks) >= guessing_game.count(now)

    def judge(self, now: Attempt) -> Verdict:
        if not self.is_complete(now):
            return Verdict(False, "There are more rounds. Press `1`, `2` or `3`.")
        if not now.question.goal or meets(now.question.goal, now):
            return Verdict(True)
        missed = [(n, played) for n, played in enumerate(guessing_game.rounds(now), 1) if played.descent < 1]
        told = [
            f"In round {n} the call came from {played.called_to}, which was not the low leaf."
            for n, played in missed
        ]
        return Verdict(False, " ".join([reasons.for_goal(now), *told[:1], "`R` starts again."]))

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        plans = product((1, 2, guessing_game.LEVEL), repeat=guessing_game.count(start))
        return _first_passing(self, (replace(start, picks=picks) for picks in plans), progress)


class Build(Task):
    prompt = "Your requests"

    def answer(self, now: Attempt) -> str:
        return some(now.session.requests[len(now.page.session.requests) :], 6)

    def is_complete(self, now: Attempt) -> bool:
        return now.added >= now.question.par or self.judge(now).passed

    def judge(self, now: Attempt) -> Verdict:
        question, tree = now.question, now.session.tree
        added = now.session.requests[len(now.page.session.requests) :]
        if not added:
            return Verdict(
                False,
                "Move the cursor with the arrows, and "
                + ("press `r` for a ride." if question.rides else "press `s` to call."),
            )
        if question.leaves and (
            inner := {end for request in added for end in request.trip} - set(tree.leaves)
        ):
            return Verdict(False, f"{min(inner)} is no leaf, and here only leaves count. `u` takes it back.")
        if len(added) > question.par:
            return Verdict(
                False, f"That is {len(added)} requests, over the par of {question.par}. `u` takes some back."
            )
        if meets(question.goal, now):
            return Verdict(True)
        cure = " `u` takes a request back." * (len(added) == question.par)
        why = f" {reasons.for_figure('dpsi', now).replace(' now,', ' before,')}" * (
            "dpsi" in named_in(question.goal)
        )
        return Verdict(False, f"Not yet. {reasons.for_goal(now)}{why}{cure}")

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        return _first_passing(self, self._candidates(start), progress)

    def _candidates(self, start: Attempt) -> Iterator[Attempt]:
        """Short patterns first, each as it is and then repeated."""
        question, tree, count = start.question, start.session.tree, len(start.session.requests)
        places = tree.leaves if question.leaves else tree.vertices
        options = [Request(at) for at in places]
        options += [Request(at, to) for at in places for to in places if to != at and question.rides]
        for length in range(1, question.par + 1):
            for pattern in product(options, repeat=length):
                for size in sorted({length, min(question.par, 6 * length)}):
                    session = start.session.splice(count, count, islice(cycle(pattern), size))
                    found = replace(start, session=session)
                    yield replace(found, position=found.ledger.tape.end)


def _first_passing(task: Task, candidates: Iterator[Attempt], progress: Progress) -> Attempt:
    for tries, candidate in enumerate(islice(candidates, MOST_TRIES)):
        progress("looking for a solution", tries, 0)
        if task.judge(candidate).passed:
            return candidate
    raise DctaxiError("no solution was found; the goal may be out of reach")


TASKS: dict[str, Task] = {
    "number": Number(),
    "movers": Movers(),
    "dig": Dig(),
    "find": Find(),
    "dispatch": Dispatch(),
    "shape": Shape(),
    "build": Build(),
}
