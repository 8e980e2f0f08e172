"""A user's own algorithm: `rule(tree, taxis, pickup)`, or `rule(tree, taxis, pickup, memory)`."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import partial
from itertools import islice
from random import Random
from typing import Any

from dctaxi.engine.errors import AlgorithmError, DctaxiError, TooLarge, accepts, some, users_fault
from dctaxi.engine.limits import MAX_TAXIS
from dctaxi.engine.model.tree import Point, Tree
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.online.algorithms import chance, shared_dice
from dctaxi.engine.online.algorithms.interface import (
    Algorithm,
    Costs,
    Outcome,
    Service,
    Taxis,
    Trial,
    chances_of,
    moving_cost,
    sent,
)
from dctaxi.engine.online.algorithms.memory import Memory
from dctaxi.engine.online.algorithms.returned import checked_outcomes

RuleFunction = Callable[..., Iterable[Any]]
Question = tuple[Tree, Taxis, str, Memory | None]
ANSWERS_KEPT = 1000
SLOWNESS = 10
"""Of a user's rule, against a built-in algorithm."""
RETURN_CHANCES = "return a list of (probability, taxis) pairs"


class Erratic(AlgorithmError):
    """A rule's answer depends on more than its arguments."""


class NotLazy(Exception):
    """A rule that was taken for lazy moved a taxi that does not serve."""


class Rule(Algorithm):
    """`memory` is a dict, empty at the start of each run. `rule.symmetric = True` declares symmetry."""

    is_built_in = False

    def __init__(self, function: RuleFunction, name: str | None = None) -> None:
        self._function = function
        self.name = self.label = name or str(getattr(function, "__name__", "rule"))
        self.memoryless = accepts(function, 3) and "memory" not in inspect.signature(function).parameters
        # A memory may hold names and numbers, which no symmetry would move along.
        self.symmetric = self.memoryless and getattr(function, "symmetric", False) is True
        if inspect.isclass(function) or not (self.memoryless or accepts(function, 3, memory={})):
            raise AlgorithmError(
                f"your rule {self.name}{self._line} must be a function of (tree, taxis, pickup), "
                "or of (tree, taxis, pickup, memory)"
            )
        self._answers: list[tuple[Question, list[Outcome]]] = []
        self._rng = Random(0)

    def as_lazy(self) -> "Rule":
        """The same rule, paying by a trial's distance. It raises NotLazy if it turns out not to be."""
        rule = copy(self)
        rule.lazy = True
        return rule

    @property
    def _line(self) -> str:
        code = getattr(inspect.unwrap(self._function), "__code__", None)
        return f" ({code.co_filename}, line {code.co_firstlineno})" if code else ""

    def services(self, trial: Trial) -> Iterator[Service]:
        services, _ = self._run(trial, 0)
        return iter(services)

    def costs(self, trial: Trial, seen: Sequence[Service] | None = None) -> Costs:
        """Exact only if a second run, from another seed, draws nothing and goes the same way."""
        services, has_drawn = self._run(trial, 1)
        cause = f"it does not answer by its arguments alone (for an exact figure, {RETURN_CHANCES})"
        if any(service.chances for service in services):
            start = tuple(map(Point, trial.session.taxis)), None
            placements = chance.Placements(start, partial(self._branching, trial), _dropped, SLOWNESS)
            try:
                return chance.expected_costs(trial, placements)
            except TooLarge as error:
                cause = str(error)
            except Erratic:
                pass
        elif not has_drawn and services == list(seen or self.services(trial)):
            return super().costs(trial, services)

        def run(number: int) -> list[Exact]:
            services, _ = self._run(trial, number)
            return [service.cost for service in services]

        return chance.sampled_costs(trial, run, cause, SLOWNESS)

    def _run(self, trial: Trial, number: int) -> tuple[list[Service], bool]:
        """Also whether it drew from a shared generator."""
        tree, requests, seed = trial.session.tree, trial.session.requests, f"{trial.seed} {number}"
        taxis, memory, services = tuple(map(Point, trial.session.taxis)), dict[str, Any](), []
        rng = Random(seed)
        with shared_dice.seeded(f"shared {seed}"):
            dice = shared_dice.state()
            for done, request in enumerate(requests):
                trial.progress(self.label, done, len(requests))
                outcomes = self._ask(tree, taxis, request.at, f"request {done + 1:,} ({request})", memory)
                (outcome,) = rng.choices(outcomes, [float(outcome.probability) for outcome in outcomes])
                server, cost = outcome.server(request.at), self._paid(trial, taxis, outcome, request.at)
                before, taxis = taxis, sent(outcome.taxis, server, request.end)
                moved = {taxi: point for taxi, point in enumerate(taxis) if point != before[taxi]}
                chances = chances_of(outcomes, request.at) if len(outcomes) > 1 else None
                services.append(Service(server, cost, moved, chances))
            return services, shared_dice.state() != dice

    def _paid(self, trial: Trial, taxis: Taxis, outcome: Outcome, pickup: str) -> Exact:
        if not self.lazy:
            return simplest(moving_cost(trial.session.tree, taxis, outcome.taxis))
        moved = [(old, new) for old, new in zip(taxis, outcome.taxis, strict=True) if old != new]
        if [new for _, new in moved] not in ([], [Point(pickup)]):
            raise NotLazy
        return sum(trial.distance(old.vertex, pickup) for old, _ in moved)

    def _branching(self, trial: Trial, placement: tuple[Taxis, Memory], pickup: str) -> chance.Branching:
        (taxis, memory), tree = placement, trial.session.tree
        branches = []
        for outcome in self._steady_answer((tree, taxis, pickup, memory)):
            server = outcome.server(pickup)
            rest = sent(outcome.taxis, server, tree.root), server, outcome.memory
            branches.append((rest, outcome.probability, self._paid(trial, taxis, outcome, pickup)))
        return chance.branching_of(branches)

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str, memory: Memory | None = None) -> list[Outcome]:
        outcomes = self._steady_answer((tree, taxis, pickup, memory))
        for point in (point for outcome in outcomes for point in outcome.taxis):
            if point.above.denominator != 1:
                raise AlgorithmError(
                    f"your rule {self.name}{self._line} has no finite game: on the request {pickup}, with "
                    f"the taxis at {some(taxis, 8)}, it stops one at {point}; keep to whole units"
                )
        return outcomes

    def _steady_answer(self, question: Question) -> list[Outcome]:
        """Each answer is followed by an earlier question, which a hidden state or generator gets wrong."""
        dice, outcomes = shared_dice.state(), self._answer(question)
        self._answers.append((question, outcomes))
        if len(self._answers) > ANSWERS_KEPT:
            self._answers.pop(self._rng.randrange(ANSWERS_KEPT))
        earlier, answer = self._rng.choice(self._answers)
        if (again := self._answer(earlier)) != answer:
            _, taxis, pickup, _ = earlier
            first, second = (some(found[0].taxis, 8) for found in (answer, again))
            ways = "" if first == second else f" ({first}; then {second})"
            raise self._erratic(
                f"answers the request {pickup}, with the taxis at {some(taxis, 8)}, in two ways{ways}"
            )
        if shared_dice.state() != dice:
            raise self._erratic("draws random numbers, so it can answer one question in two ways")
        return outcomes

    def _erratic(self, fault: str) -> Erratic:
        return Erratic(
            f"your rule {self.name}{self._line} {fault}. To leave a choice to chance, {RETURN_CHANCES}; "
            "to remember something, keep it in a fourth argument, `memory`"
        )

    def _answer(self, question: Question) -> list[Outcome]:
        tree, taxis, pickup, memory = question
        contents = memory.copy() if memory else {}
        outcomes = self._ask(tree, taxis, pickup, f"the request {pickup}", contents)
        try:
            memory = Memory(contents) if contents else None
        except (TypeError, RecursionError) as error:
            raise Erratic(
                f"your rule {self.name}{self._line} has a memory that cannot be copied and compared "
                f"({error}); keep numbers, names, lists and dicts in it"
            ) from None
        return [outcome._replace(memory=memory) for outcome in outcomes]

    def _ask(
        self, tree: Tree, taxis: Taxis, pickup: str, request: str, memory: dict[str, Any]
    ) -> list[Outcome]:
        def fault(cause: str) -> AlgorithmError:
            return AlgorithmError(
                f"your rule {self.name} failed on {request}, with the taxis at {some(taxis, 8)}: {cause}"
            )

        named = {} if self.memoryless else {"memory": memory}
        try:
            result: object = self._function(tree, tuple(taxis), pickup, **named)
            if isinstance(result, Iterator):  # A generator runs the user's code only now.
                result = list(islice(result, 10 * MAX_TAXIS))
        except (Exception, SystemExit) as error:
            raise fault(users_fault(error)) from error
        try:
            return checked_outcomes(tree, result, len(taxis), pickup)
        except DctaxiError as error:
            raise fault(f"{error}{self._line}") from None


def _dropped(rest: tuple[Taxis, int, Memory], vertex: str) -> tuple[Taxis, Memory]:
    taxis, server, memory = rest
    return sent(taxis, server, vertex), memory
