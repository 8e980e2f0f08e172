"""The figures that a lesson may name in its text, its score panel and its goals. The engine computes each."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.step_account import movers
from dctaxi.engine.debt.prices import Prices, band_prices, debt_ratio
from dctaxi.engine.debug.conditions import Comparison, comparisons, holds, parse_condition
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.offline.small_optimum import best_plan
from dctaxi.engine.online.score import Lap
from dctaxi.engine.paper.s4_hsts import hst_potential, hst_ratio
from dctaxi.engine.paper.s5_trees import tree_ratio
from dctaxi.engine.paper.s6_lower_bounds import tree_lower_bound

PLACEHOLDER = re.compile(r"\{(\w+)\}")


class Figure(NamedTuple):
    label: str
    value: Callable[[Attempt], Exact | None]
    """None where it has none yet."""
    words: str = ""
    """The glossary's entries that explain it."""


def _nearest(now: Attempt) -> int:
    return sum(drive.distance for drive in now.nearest_drives)


def _nearest_ratio(now: Attempt) -> Fraction | None:
    least = best_plan(now.session).costs[-1]
    return Fraction(_nearest(now), least) if least else None


def _driven(now: Attempt) -> int:
    return sum(now.session.tree.distance(one.left_at, one.called_to) for one in now.rounds)


def _need(now: Attempt) -> Exact:
    return now.frame.check.charged + now.frame.check.potential_change


def _of_lap(part: Callable[[Lap], Exact | None], now: Attempt) -> Exact | None:
    lap = now.score.lap
    return part(lap) if lap and lap.settled else None


def _of_size(formula: Callable[[int, int], int], now: Attempt) -> int | None:
    k, d = now.session.k, now.session.tree.depth
    return formula(k, d) if k > 1 and d else None


def _of_band(end: Callable[[tuple[int, int]], int], now: Attempt) -> int | None:
    """Of the edges at the root."""
    return end(now.ledger.analysis.bands[1]) if now.session.tree.depth else None


def _gained(now: Attempt) -> int:
    """The altitude that DoubleCoverage's taxis gain in all its small steps."""
    return sum(sum(now.at(at).inspection.step.taxi_rises) for at in range(now.ledger.tape.end + 1))


def _innermost_layer(way: str, now: Attempt) -> int | None:
    return max((one.layer for one in movers(now) if one.way == way), default=None)


def _saved(now: Attempt) -> int | None:
    if now.session.tree.level_lengths is None:
        return None
    return sum(term.rate * term.climbed for term in hst_potential(now.session.tree, now.moment.taxis))


def _rate(rank: int, layer: int, now: Attempt) -> int:
    return hst_ratio(rank, layer)


def full_prices(now: Attempt) -> Prices:
    return band_prices(now.session.k, now.session.tree.depth)


def _price(way: str, level: int, now: Attempt) -> int | None:
    if level >= now.session.tree.depth:
        return None
    return full_prices(now).inward[level] if way == "in" else full_prices(now).outward[level][0]


def _spare(now: Attempt) -> int:
    freed = now.earlier.debt(full_prices(now)) - now.debt(full_prices(now))
    return freed - (now.moment.cost - now.earlier.moment.cost)


FIGURES = {
    "k": Figure("taxis", lambda now: now.session.k),
    "requests": Figure("requests", lambda now: len(now.session.requests)),
    "par": Figure("requests allowed", lambda now: now.par),
    "you": Figure("you have driven", lambda now: sum(drive.distance for drive in now.drives)),
    "walked": Figure("and walked down", lambda now: sum(now.walked_down(now.drives))),
    "nearest": Figure("nearest taxi pays", _nearest),
    "nearest_ratio": Figure("nearest ÷ OPT", _nearest_ratio, "OPT"),
    "opt_total": Figure("OPT, for all requests", lambda now: best_plan(now.session).costs[-1], "OPT"),
    "opt_so_far": Figure("OPT so far", lambda now: now.optimum_of(now.served), "OPT"),
    "opt_up": Figure("OPT_in", lambda now: best_plan(now.session, upward=True).costs[-1], "OPT_in"),
    "cost": Figure("DoubleCoverage has paid", lambda now: now.moment.cost, "cost"),
    "cost_up": Figure("DoubleCoverage drove in", lambda now: now.moment.cost_up, "in"),
    "final_cost": Figure("DoubleCoverage pays in all", lambda now: now.ledger.tape.cost, "cost"),
    "ratio": Figure("cost ÷ OPT", lambda now: now.score.ratio, "ratio"),
    "lap_length": Figure("requests in the lap", partial(_of_lap, lambda lap: lap.length), "lap"),
    "lap_cost": Figure("one lap costs", partial(_of_lap, lambda lap: lap.cost), "lap"),
    "lap_opt": Figure("and adds to OPT", partial(_of_lap, lambda lap: lap.added), "settled"),
    "lap_ratio": Figure("lap ratio", partial(_of_lap, lambda lap: lap.ratio), "lap"),
    "up": Figure("taxis that drive in", lambda now: len(now.moment.up), "in"),
    "down": Figure("taxis that drive out", lambda now: len(now.moment.down), "out"),
    "layer_in": Figure("layer driven in", partial(_innermost_layer, "in"), "layer"),
    "layer_out": Figure("layer driven out", partial(_innermost_layer, "out"), "layer"),
    "relocation": Figure("this is a ride", lambda now: int(now.moment.kind == "relocation"), "ride"),
    "violated": Figure("a check fails", lambda now: int(not now.frame.check.holds)),
    "dual_total": Figure("D, by the end", lambda now: now.ledger.dual, "D"),
    "dual_so_far": Figure("D so far", lambda now: now.frame.dual, "D"),
    "start": Figure("start altitudes", lambda now: sum(now.descent.starts), "altitude"),
    "lifts": Figure("lifts at pickups", lambda now: now.descent.total.lift, "lift"),
    "rides": Figure("gained on rides", lambda now: now.descent.total.ride, "altitude"),
    "gained": Figure("gained in steps", _gained, "altitude"),
    "bound": Figure(
        "so OPT is at least", lambda now: now.ledger.analysis.lower_bound(now.ledger.dual), "D/c"
    ),
    "ddual": Figure("D gains, ΔD", lambda now: now.frame.dual_change, "ΔD gain δ slope component"),
    "delta": Figure("dug by δ", lambda now: now.inspection.delta, "δ slope band component"),
    "forced": Figure("descent forced", lambda now: sum(one.descent for one in now.rounds), "altitude"),
    "driven": Figure("any taxi must drive", _driven),
    "psi": Figure("Ψ", lambda now: now.frame.potential, "Ψ"),
    "saved": Figure("Ψ without its constant", _saved, "rank rate(i,ℓ)"),
    "dpsi": Figure("saved, ΔΨ", lambda now: now.frame.potential_change, "Ψ Δ"),
    "need": Figure("the step needs", _need, "U Ψ"),
    "slack": Figure("coins left over", lambda now: now.frame.check.slack, "slack"),
    "c": Figure("c", lambda now: now.ledger.analysis.c, "c"),
    "band_low": Figure("least slope", partial(_of_band, min), "band"),
    "band_high": Figure("greatest slope", partial(_of_band, max), "band"),
    "matching": Figure("the matching", lambda now: now.matching.cost, "matching"),
    "debt": Figure("the debts are worth", Attempt.debt, "debt price"),
    "spare": Figure("left of the price repaid", _spare, "debt price level"),
    "purse": Figure("coins left", lambda now: now.purse, "price"),
    "at_least": Figure("Theorem 14: at least", partial(_of_size, tree_lower_bound)),
    "at_most": Figure("Theorem 12: at most", partial(_of_size, tree_ratio)),
    "debt_bound": Figure("by debts, at most", partial(_of_size, debt_ratio), "debt price"),
}
for i, j in product(range(6), range(5)):
    FIGURES[f"c_{i}_{j}"] = Figure(f"c for k = {i}, d = {j}", partial(_rate, i, j), "c rate(i,ℓ)")
    FIGURES[f"rate_{i}_{j}"] = Figure(f"rate({i},{j})", partial(_rate, i, j), "rate(i,ℓ) rank layer")
for way, level in product(("in", "out"), range(5)):
    FIGURES[f"{way}_{level}"] = Figure(f"{way}({level})", partial(_price, way, level), "debt price level")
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
