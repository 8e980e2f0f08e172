"""The figures that a lesson may name in its text, its score panel and its goals. The engine computes each."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.planner import best_schedules
from dctaxi.engine.debug.conditions import Comparison, comparisons, holds, parse_condition
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.online.score import Lap
from dctaxi.engine.paper.s4_hsts import hst_ratio
from dctaxi.engine.paper.s5_trees import tree_ratio
from dctaxi.engine.paper.s6_lower_bounds import tree_lower_bound
from dctaxi.engine.proof.descent import Descent
from dctaxi.engine.proof.inspection import inspect

PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Figure(NamedTuple):
    label: str
    value: Callable[[Attempt], Exact | None]
    """None where it has none yet."""


def _optimum(now: Attempt, upward: bool = False) -> int:
    return best_schedules(now.session, upward)[-1].cost


def _nearest(now: Attempt) -> int:
    return sum(drive.distance for drive in now.nearest_drives)


def _over_optimum(cost: int, now: Attempt) -> Fraction | None:
    return Fraction(cost, _optimum(now)) if _optimum(now) else None


def _of_lap(part: Callable[[Lap], Exact | None], now: Attempt) -> Exact | None:
    lap = now.score.lap
    return part(lap) if lap and lap.settled else None


def _of_descent(part: Callable[[Descent], int], now: Attempt) -> int | None:
    return part(now.facts.descent) if now.facts.descent else None


def _of_size(formula: Callable[[int, int], int], now: Attempt) -> int | None:
    k, d = now.session.k, now.session.tree.depth
    return formula(k, d) if k > 1 and d else None


def _of_band(end: Callable[[tuple[int, int]], int], now: Attempt) -> int | None:
    """Of the edges at the root."""
    return end(now.ledger.analysis.bands[1]) if now.session.tree.depth else None


def _gained(now: Attempt) -> int:
    """The altitude that DoubleCoverage's taxis gain in all its small steps."""
    ledger, tape = now.ledger, now.ledger.tape
    return sum(sum(inspect(ledger, tape.at(position)).step.taxi_rises) for position in range(tape.end + 1))


def _rate(taxis: int, layer: int, now: Attempt) -> int:
    return hst_ratio(taxis, layer)


FIGURES = {
    "k": Figure("taxis", lambda now: now.session.k),
    "requests": Figure("requests", lambda now: len(now.session.requests)),
    "par": Figure("requests allowed", lambda now: now.par),
    "you": Figure("you have driven", lambda now: sum(drive.distance for drive in now.drives)),
    "walked": Figure("and walked down", lambda now: sum(now.walked_down(now.drives))),
    "nearest": Figure("nearest taxi pays", _nearest),
    "nearest_ratio": Figure("nearest ÷ OPT", lambda now: _over_optimum(_nearest(now), now)),
    "opt_total": Figure("OPT, for all requests", _optimum),
    "opt_so_far": Figure("OPT so far", lambda now: now.optimum_of(now.served)),
    "opt_up": Figure("OPT↑, least climbing", partial(_optimum, upward=True)),
    "cost": Figure("DoubleCoverage has paid", lambda now: now.frame.moment.cost),
    "cost_up": Figure("DoubleCoverage climbs", lambda now: now.frame.moment.cost_up),
    "final_cost": Figure("DoubleCoverage pays in all", lambda now: now.ledger.tape.cost),
    "ratio": Figure("cost ÷ OPT", lambda now: now.score.ratio),
    "lap_length": Figure("requests in the lap", partial(_of_lap, lambda lap: lap.length)),
    "lap_cost": Figure("one lap costs", partial(_of_lap, lambda lap: lap.cost)),
    "lap_opt": Figure("and adds to OPT", partial(_of_lap, lambda lap: lap.added)),
    "lap_ratio": Figure("lap ratio", partial(_of_lap, lambda lap: lap.ratio)),
    "up": Figure("taxis that climb", lambda now: len(now.frame.moment.up)),
    "down": Figure("taxis that descend", lambda now: len(now.frame.moment.down)),
    "relocation": Figure("this is a ride", lambda now: int(now.frame.moment.kind == "relocation")),
    "violated": Figure("a check fails", lambda now: int(not now.frame.check.holds)),
    "dual_total": Figure("D, by the end", lambda now: now.ledger.dual),
    "dual_so_far": Figure("D so far", lambda now: now.frame.dual),
    "start": Figure("start altitudes", partial(_of_descent, lambda found: sum(found.starts))),
    "lifts": Figure("lifts at pickups", partial(_of_descent, lambda found: found.total.lift)),
    "rides": Figure("gained on rides", partial(_of_descent, lambda found: found.total.ride)),
    "gained": Figure("gained in steps", _gained),
    "bound": Figure("so OPT is at least", lambda now: now.ledger.analysis.lower_bound(now.ledger.dual)),
    "ddual": Figure("D gains, ΔD", lambda now: now.frame.dual_change),
    "delta": Figure("dug by δ", lambda now: now.inspection.delta),
    "forced": Figure("descent forced", lambda now: sum(played.descent for played in now.rounds)),
    "driven": Figure(
        "any taxi must drive",
        lambda now: sum(now.session.tree.distance(one.left_at, one.called_to) for one in now.rounds),
    ),
    "psi": Figure("Ψ", lambda now: now.frame.potential),
    "dpsi": Figure("ΔΨ", lambda now: now.frame.potential_change),
    "slack": Figure("coins left over", lambda now: now.frame.check.slack),
    "c": Figure("c", lambda now: now.ledger.analysis.c),
    "band_low": Figure("least slope", partial(_of_band, min)),
    "band_high": Figure("greatest slope", partial(_of_band, max)),
    "matching": Figure("the matching", lambda now: now.matching.cost),
    "at_least": Figure("Theorem 14: at least", partial(_of_size, tree_lower_bound)),
    "at_most": Figure("Theorem 12: at most", partial(_of_size, tree_ratio)),
    **{
        f"c_{i}_{layer}": Figure(f"c({i},{layer})", partial(_rate, i, layer))
        for i in range(6)
        for layer in range(5)
    },
}
# The first lesson files use these. In a breakpoint the same two words mean "so far".
FIGURES |= {"opt": FIGURES["opt_total"], "dual": FIGURES["dual_total"]}


def shown(name: str, now: Attempt) -> str:
    value = FIGURES[name].value(now)
    return "–" if value is None else short(value, 9)


def filled(text: str, now: Attempt) -> str:
    """The text with each {figure} replaced by its value."""
    return PLACEHOLDER.sub(lambda found: shown(found.group(1), now), text)


def named_in(goal: str) -> list[str]:
    parts = comparisons(parse_condition(goal, FIGURES))
    return list(dict.fromkeys(name for comparison in parts for name in comparison.names))


def meets(goal: str, now: Attempt) -> bool:
    """A comparison with a figure that has no value is false."""

    def is_true(comparison: Comparison) -> bool:
        values = {name: value for name in comparison.names if (value := FIGURES[name].value(now)) is not None}
        return values.keys() == set(comparison.names) and comparison.sign(values) in comparison.signs

    return holds(parse_condition(goal, FIGURES), is_true)
