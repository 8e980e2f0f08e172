"""Why an answer is wrong, worked out from the state. A reason gives the parts, and leaves the sum to do."""

from collections.abc import Callable, Iterable
from itertools import groupby

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.quantities import FIGURES, full_prices, named_in, shown
from dctaxi.engine.course.step_account import movers
from dctaxi.engine.debt.prices import debt_prices
from dctaxi.engine.errors import some
from dctaxi.engine.numbers import counted, signed
from dctaxi.engine.offline.small_optimum import best_plan
from dctaxi.engine.paper.s4_hsts import hst_potential, lemma_11
from dctaxi.engine.words import why_dual
from dctaxi.engine.words.facts import Term, facts_at, told
from dctaxi.engine.words.story import story


def _listed(terms: Iterable[Term]) -> str:
    return "; ".join(f"{what} ({signed(value)})" for what, value in terms)


def _to_full_stop(items: Iterable[object]) -> str:
    text = some(items, 8)
    return text if text.endswith("...") else f"{text}."


def for_figure(name: str, now: Attempt) -> str:
    return working(name, now) or story(now.session, now.moment)


def working(name: str, now: Attempt) -> str:
    """The parts of a figure, or nothing if it has none."""
    if FIGURES[name].value(now) is None:
        return ""
    family, *numbers = name.split("_")
    if numbers and all(map(str.isdigit, numbers)):
        return (
            _of_rate(*map(int, numbers))
            if family in ("c", "rate")
            else _of_price(family, int(numbers[0]), now)
        )
    return _WORKINGS[name](now) if name in _WORKINGS else ""


def _of_rate(rank: int, layer: int) -> str:
    if not (layer and rank):
        return "No taxi can drive in to meet it."
    paid, *saved = lemma_11(rank, layer)
    rates = ", ".join(f"rate({j},{layer - 1}) = {rate}" for j, rate in enumerate(saved))
    return f"It pays 1 for each of {counted(paid, 'taxi')}, and what each of them saves: {rates}."


def _of_price(way: str, level: int, now: Attempt) -> str:
    k, depth = now.session.k, now.session.tree.depth

    def debts(count: int, way: str, level: int) -> str:
        return f"{counted(count, 'debt')} at {way}({level}) = {shown(f'{way}_{level}', now)}"

    if level >= min(depth, 4) or (way, level) == ("out", 0) or k < 2:
        return ""
    if way == "out":
        left = debts(k - 1, "out", level - 1)
    elif level == depth - 1:
        left = debts(k - 1, "out", level)
    else:
        left = f"{debts(1, 'in', level + 1)} and {debts(k - 2, 'out', level)}"
    return f"The worst step moves {k} taxis, and leaves {left}."


def _of_later_debts(now: Attempt) -> str:
    prices = debt_prices(now.session.k, now.session.tree.depth)
    levels = (f"level {level}: {some(row[:-1])}" for level, row in enumerate(prices.outward))
    return f"The first debts out cost, at {'; at '.join(levels)}."


def _of_spare(now: Attempt) -> str:
    before, after = (when.debt(full_prices(now)) for when in (now.earlier, now))
    return f"The debts are worth {before} before and {after} afterwards. Take off the moves."


def _of_starts(now: Attempt) -> str:
    return f"The taxis start at altitudes {_to_full_stop(now.altitude(at, 0) for at in now.session.taxis)}"


def _of_rides(now: Attempt) -> str:
    rides = [
        f"from altitude {now.altitude(request.at, served)} to {now.altitude(request.end, served)}"
        for served, request in enumerate(now.session.requests, 1)
        if request.is_ride
    ]
    return f"A ride goes {_to_full_stop(rides)}" if rides else ""


def _of_dual(now: Attempt) -> str:
    parts = (Term(FIGURES[name].label, FIGURES[name].value(now) or 0) for name in ("start", "lifts", "rides"))
    return f"All that is given must be walked off. Add up: {_listed(parts)}."


def _of_dual_change(now: Attempt) -> str:
    terms = why_dual.change_terms(facts_at(now.ledger, now.moment, now.optimum_of, None))
    return f"Add up: {_listed(terms)}." if terms else ""


def _of_delta(now: Attempt) -> str:
    limits = "; ".join(why_dual.slack_in_words(one) for one in now.inspection.crossings)
    return limits and f"Digging stops at the first limit. On {limits}."


def _of_bound(now: Attempt) -> str:
    steepest = "1" if now.ledger.analysis.upward else told(now.ledger.analysis.c)
    return f"There is {told(now.ledger.dual)} to walk off, and one unit of driving loses at most {steepest}."


def _of_slack(now: Attempt) -> str:
    check = now.frame.check
    return (
        f"The income is {told(now.ledger.analysis.factor)}×{told(check.dual_change)}. Take off "
        f"{check.charged} spent and {told(check.potential_change)} saved."
    )


def _of_potential_change(now: Attempt) -> str:
    tree, earlier = now.session.tree, now.earlier
    if now.ledger.analysis.name == "server":
        return (
            f"The length of their common paths to the root is {-earlier.frame.potential} before, "
            f"and {-now.frame.potential} afterwards. Ψ is minus that."
        )
    if now.ledger.analysis.name != "hst":
        return "This proof has no Ψ."
    if now.moment.kind != "step":
        leaf = tree.weighted_depth(tree.leaves[0])
        before, after = (
            some(sorted(leaf - tree.weighted_depth(taxi) for taxi in when.moment.taxis))
            for when in (earlier, now)
        )
        return f"The taxis are {before} from the leaves before, and {after} afterwards. Ψ sees nothing else."
    moves = (
        f"rank {one.rank} drives {one.way}, in layer {one.layer}, at rate {abs(one.saves)}"
        for one in movers(now)
    )
    return f"Here {'; '.join(moves)}."


def _of_savings(now: Attempt) -> str:
    terms = (term for term in hst_potential(now.session.tree, now.moment.taxis) if term.climbed)
    held = (
        f"rank {rank} holds {' + '.join(f'{term.rate}×{term.climbed}' for term in layers)}"
        for rank, layers in groupby(terms, key=lambda term: term.rank)
    )
    return f"As rate × units, from layer 0 on: {'; '.join(held) or 'nothing'}."


def _of_matching(now: Attempt) -> str:
    taxis = now.moment.taxis
    pairs = (f"{taxis[taxi]} with {now.offline[partner]}" for taxi, partner in sorted(now.matching.pairs))
    return f"The best pairs are {some(pairs)}. Add up their distances."


def _of_optimum(now: Attempt) -> str:
    servers = best_plan(now.session).servers
    return (
        f"The best plan sends these taxis, in turn: {_to_full_stop(servers)} Add up their drives."
        if servers
        else ""
    )


def _of_costs(now: Attempt) -> str:
    costs = now.ledger.tape.costs(range(len(now.session.requests)))
    return f"The requests cost, in turn: {_to_full_stop(costs)}" if costs else ""


def _of_cost_so_far(now: Attempt) -> str:
    if now.position == now.ledger.tape.end:
        return _of_costs(now)
    steps = counted(now.moment.step, "small step")
    return f"Count just the first {steps}, and 1 for each taxi that moves in one."


_WORKINGS: dict[str, Callable[[Attempt], str]] = {
    "start": _of_starts,
    "rides": _of_rides,
    "gained": lambda now: f"{_of_starts(now)} They end at 0. {_of_rides(now)}",
    "ddual": _of_dual_change,
    "delta": _of_delta,
    "bound": _of_bound,
    "slack": _of_slack,
    "dpsi": _of_potential_change,
    "need": lambda now: f"It spends {now.frame.check.charged}. {_of_potential_change(now)}",
    "saved": _of_savings,
    "spare": _of_spare,
    "matching": _of_matching,
    "debt_bound": _of_later_debts,
    "band_low": lambda now: "A band begins at minus the price of a drive out at its level.",
    **dict.fromkeys(("dual", "dual_total"), _of_dual),
    **dict.fromkeys(("opt", "opt_total"), _of_optimum),
    **dict.fromkeys(("final_cost", "lap_cost"), _of_costs),
    "cost": _of_cost_so_far,
}


def lacks_a_lap(goal: str, now: Attempt) -> bool:
    about_laps = any(name.startswith("lap_") for name in named_in(goal))
    return about_laps and FIGURES["lap_cost"].value(now) is None


def for_goal(goal: str, now: Attempt) -> str:
    """The figures that the goal names, as they stand."""
    names = [name for name in named_in(goal) if name not in ("relocation", "violated")]
    if "relocation" in named_in(goal) and now.moment.kind != "relocation":
        return "The last event was no ride."
    return "Here: " + "; ".join(f"{FIGURES[name].label} {shown(name, now)}" for name in names) + "."
