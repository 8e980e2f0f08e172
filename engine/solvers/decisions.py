"""The greatest ratio of expected costs that an adversary can keep up against chance, in exact fractions.

For a ratio c, let the adversary gain online cost − c · offline cost, and stop when it likes. Improve its
policy state by state. A policy that never stops is gainful, and its ratio is the next c. One that cannot be
improved gives the potential: every action has E[online cost + ΔΦ] ≤ c · offline cost.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import count
from math import inf
from typing import Any, NamedTuple

from dctaxi.engine.progress import Progress

STOP = -1
ROUGH_ROUNDS, ROUGH_SLACK = 1_000, 1e-9


class Action(NamedTuple):
    online: Any
    """Expected."""
    offline: Any
    chances: dict[int, Any]
    """Of each next state."""


Choices = Sequence[Sequence[Action]]
Policy = list[int]
"""For each state the number of its action, or STOP."""


class _Endless(Exception):
    """A policy keeps coming back to a state. The arguments are both sides' expected costs in between."""

    @property
    def ratio(self) -> Any:
        online, offline = self.args
        return online / offline if offline else inf if online else 0


def solve_decisions(choices: Choices, progress: Progress) -> tuple[Fraction | float, list[Fraction]]:
    """The ratio and the potential. Floats only find good policies to start from."""
    rough = [
        [Action(float(a.online), a.offline, {v: float(p) for v, p in a.chances.items()}) for a in actions]
        for actions in choices
    ]
    slack = ROUGH_SLACK * max((action.offline for actions in rough for action in actions), default=0)
    idle = [STOP] * len(choices)
    _, _, policy, endless = _improve(rough, idle, idle, range(ROUGH_ROUNDS), slack, progress)
    ratio, values, _, _ = _improve(choices, policy, endless, count(), 0, progress)
    return ratio if ratio == inf else Fraction(ratio), values


def _improve(
    choices: Choices, policy: Policy, endless: Policy, rounds: Iterable[int], slack: float, progress: Progress
) -> tuple[Any, list[Any], Policy, Policy]:
    """(ratio, potential, the policy that stops, the one that forces the ratio)"""
    ratio, values = 0, []
    try:
        _totals(choices, endless, progress)
    except _Endless as found:
        ratio = found.ratio
    totals = _totals(choices, policy, progress)
    for _ in rounds:
        if ratio == inf:
            break
        values = [online - ratio * offline for online, offline in totals]
        better = policy.copy()
        for state, actions in enumerate(choices):
            progress("improving the adversary's strategy", state, len(choices))
            gains = {
                number: online - ratio * offline + sum(p * values[after] for after, p in chances.items())
                for number, (online, offline, chances) in enumerate(actions)
            } | {STOP: 0}
            if gains[best := max(gains, key=gains.__getitem__)] > values[state] + slack * (1 + ratio):
                better[state] = best
        if better == policy:
            break
        try:
            totals, policy = _totals(choices, better, progress), better
        except _Endless as found:
            ratio, endless = found.ratio, better
    return ratio, values, policy, endless


def _totals(choices: Choices, policy: Policy, progress: Progress) -> list[tuple[Any, Any]]:
    """Both sides' expected costs from each state until the policy stops. Raises _Endless if it may not.

    States are taken out of the chain one by one, the least entangled first, and then solved in reverse.
    """
    stop = Action(0, 0, {STOP: 1})
    taken = [
        stop if number == STOP else actions[number] for actions, number in zip(choices, policy, strict=True)
    ]
    rows = [dict(action.chances) for action in taken]
    totals = [(online, offline) for online, offline, _ in taken]
    sources: defaultdict[int, set[int]] = defaultdict(set)
    for state, row in enumerate(rows):
        for after in row:
            sources[after].add(state)

    def add(state: int, share: Any, other: int) -> None:
        (online, offline), (more_online, more_offline) = totals[state], totals[other]
        totals[state] = online + share * more_online, offline + share * more_offline

    def tangle(state: int) -> int:
        return len(sources[state]) * (len(rows[state]) - 1)

    heapify(waiting := [(tangle(state), state) for state in range(len(rows))])
    order: list[int] = []
    while waiting:
        progress("weighing the adversary's strategy", len(order), len(rows))
        known, state = heappop(waiting)
        if tangle(state) > known:
            heappush(waiting, (tangle(state), state))
            continue
        order.append(state)
        if staying := rows[state].pop(state, 0):
            if not (leaving := sum(rows[state].values())):
                raise _Endless(*totals[state])
            add(state, staying / leaving, state)
            rows[state] = {after: p / leaving for after, p in rows[state].items()}
        for after in rows[state]:
            sources[after].discard(state)
        for source in sources.pop(state) - {state}:
            add(source, share := rows[source].pop(state), state)
            for after, p in rows[state].items():
                rows[source][after] = rows[source].get(after, 0) + share * p
                sources[after].add(source)
    for state in reversed(order):
        for after, p in rows[state].items():
            if after != STOP:
                add(state, p, after)
    return totals
