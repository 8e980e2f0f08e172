"""A user's own algorithm: `rule(tree, taxis, pickup)`, or `rule(tree, taxis, pickup, memory)`."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from itertools import islice
from typing import Any

from dctaxi.engine.errors import AlgorithmError, DctaxiError, brief, some, users_fault
from dctaxi.engine.model.tree import Point, Tree, as_point
from dctaxi.engine.numbers import counted, simplest
from dctaxi.engine.online.algorithms.interface import (
    Algorithm,
    Outcome,
    Service,
    Taxis,
    Trial,
    moving_cost,
    sent,
)

RuleFunction = Callable[..., Iterable[Point | str]]


class Rule(Algorithm):
    """`memory` is a dict, empty at the start of each run. `rule.symmetric = True` declares symmetry."""

    def __init__(self, function: RuleFunction, name: str | None = None) -> None:
        self._function = function
        self.name = self.label = name or str(getattr(function, "__name__", "rule"))
        self.symmetric = getattr(function, "symmetric", False) is True
        self.memoryless = self._takes(3) and "memory" not in inspect.signature(function).parameters
        if inspect.isclass(function) or not (self.memoryless or self._takes(3, memory={})):
            raise AlgorithmError(
                f"your rule {self.name}{self._line} must be a function of (tree, taxis, pickup), "
                "or of (tree, taxis, pickup, memory)"
            )

    def _takes(self, count: int, **named: object) -> bool:
        try:
            inspect.signature(self._function).bind(*range(count), **named)
        except (TypeError, ValueError):
            return False
        return True

    @property
    def _line(self) -> str:
        code = getattr(inspect.unwrap(self._function), "__code__", None)
        return f" ({code.co_filename}, line {code.co_firstlineno})" if code else ""

    def services(self, trial: Trial) -> Iterator[Service]:
        tree, requests = trial.session.tree, trial.session.requests
        taxis = tuple(map(Point, trial.session.taxis))
        memory: dict[str, Any] = {} if self.memoryless else {"memory": {}}
        for done, request in enumerate(requests):
            trial.progress(self.label, done, len(requests))
            after = self._ask(tree, taxis, request.at, f"request {done + 1:,} ({request})", memory)
            server, cost = after.index(Point(request.at)), simplest(moving_cost(tree, taxis, after))
            before, taxis = taxis, sent(after, server, request.end)
            yield Service(server, cost, {i: point for i, point in enumerate(taxis) if point != before[i]})

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str) -> list[Outcome]:
        if not self.memoryless:
            raise DctaxiError(self.why_no_game)
        after = self._ask(tree, taxis, pickup, f"the request {pickup}", {})
        for point in after:
            if point.above.denominator != 1:
                raise AlgorithmError(
                    f"your rule {self.name}{self._line} has no finite game: on the request {pickup}, with "
                    f"the taxis at {some(taxis, 8)}, it stops one at {point}; keep to whole units"
                )
        return [Outcome(1, after)]

    def _ask(self, tree: Tree, taxis: Taxis, pickup: str, request: str, memory: Mapping[str, Any]) -> Taxis:
        def fault(cause: str) -> AlgorithmError:
            return AlgorithmError(
                f"your rule {self.name} failed on {request}, with the taxis at {some(taxis, 8)}: {cause}"
            )

        try:
            result: object = self._function(tree, tuple(taxis), pickup, **memory)
            if isinstance(result, Iterator):  # A generator runs the user's code only now.
                result = list(islice(result, len(taxis) + 1))
        except (Exception, SystemExit) as error:
            raise fault(users_fault(error)) from error
        try:
            return _checked(tree, result, len(taxis), pickup)
        except DctaxiError as error:
            raise fault(f"{error}{self._line}") from None


def _checked(tree: Tree, result: object, k: int, pickup: str) -> Taxis:
    points = None
    if isinstance(result, Iterable) and not isinstance(result, str | Point | Set | Mapping):
        with suppress(TypeError):
            points = list(result)
    if points is None or len(points) != k:
        raise DctaxiError(f"it returned {brief(result)}; return {counted(k, 'Point')}, in taxi order")
    after = tuple(as_point(tree, point) for point in points)
    if Point(pickup) not in after:
        raise DctaxiError(f"it left them at {some(after, 8)}; one must be at the pickup")
    return after
