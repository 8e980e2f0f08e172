"""The learner places the taxis and the pickup, to make a small step that meets the goal."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from dctaxi.engine.course import reasons
from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.questions.question import Control, Question, Verdict
from dctaxi.engine.course.stage import Stage, scene_of
from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import counted
from dctaxi.engine.progress import Progress


def _placed(now: Attempt, taxis: tuple[str, ...], pickup: str) -> Attempt:
    return replace(now, session=replace(now.given, taxis=taxis, requests=(Request(pickup),)))


def _step(now: Attempt) -> tuple[str, ...]:
    """What tells one step from another: the taxis' numbers do not."""
    return (now.pickup, *sorted(now.session.taxis))


@dataclass(frozen=True)
class Place(Question):
    impossible: bool = False
    """Whether the point is that no step meets the goal. The learner then has `par` tries."""

    prompt = "Your step"
    controls = frozenset({Control.PLACE})

    @property
    def needs(self) -> tuple[str, ...]:
        return ("goal", "par") if self.impossible else ("goal",)

    def validate(self, start: Attempt) -> None:
        if len(start.session.requests) != 1 or start.position != 1 or start.session.has_adversary:
            raise DctaxiError(
                'it starts from one step; give the session one plain request, and the page "at": 1'
            )

    def entered(self, now: Attempt, character: str, cursor: str) -> Attempt:
        if not (moved := self.picked(now, character)):
            return now
        taxis = tuple(cursor if taxi == moved else at for taxi, at in enumerate(now.session.taxis, 1))
        return _placed(now, taxis, now.pickup)

    def marked(self, now: Attempt, vertex: str) -> Attempt:
        return _placed(now, now.session.taxis, vertex)

    def stage(self, now: Attempt, on_ground: bool) -> Stage:
        scene = scene_of(now, now.session.taxis, now.pickup)
        route = {crossing.edge for crossing in now.inspection.crossings}
        return Stage(scene._replace(route=route), "The next step uses the thick edges." if route else "")

    def answer(self, now: Attempt) -> str:
        return f"taxis at {some(now.session.taxis)}, pickup {now.pickup}"

    def _is_new(self, now: Attempt) -> bool:
        return now.moment.kind == "step" and _step(now) not in {
            *now.tried,
            _step(replace(now, session=now.given)),
        }

    def retried(self, now: Attempt) -> Attempt:
        return replace(now, tried=now.tried | {_step(now)}) if self._is_new(now) else now

    def judge(self, now: Attempt) -> Verdict:
        if now.moment.kind != "step":
            return Verdict(False, "A taxi stands on the pickup, so there is no step.")
        if self.meets_goal(now):
            return Verdict(True)
        if not self._is_new(now):
            return Verdict(False, "You have seen this step.", Control.PLACE)
        if not self.impossible:
            return Verdict(False, f"Not yet. {reasons.for_goal(self.goal, now)}")
        done = len(now.tried) + 1
        if done < self.par:
            return Verdict(False, f"Try {done} of {self.par} does not do it. Change the step.", expected=True)
        return Verdict(True)

    def _steps(self, start: Attempt) -> Iterator[Attempt]:
        vertices = start.session.tree.vertices
        for taxis in combinations_with_replacement(vertices, start.session.k):
            yield from (_placed(start, taxis, pickup) for pickup in vertices if pickup not in taxis)

    def solution(self, start: Attempt, progress: Progress) -> Attempt:
        if not self.impossible:
            return self.first_passing(self._steps(start), progress)
        fresh: list[Attempt] = []
        for count, step in enumerate(self._steps(start)):
            progress("trying every step", count, 0)
            if self.meets_goal(step):
                raise DctaxiError(f"the goal is called impossible, but is met by {self.answer(step)}")
            if len(fresh) < self.par and self._is_new(step):
                fresh.append(step)
        if len(fresh) < self.par:
            raise DctaxiError(f"there are only {counted(len(fresh), 'other step')} to try")
        return replace(fresh[-1], tried=frozenset(map(_step, fresh[:-1])))
