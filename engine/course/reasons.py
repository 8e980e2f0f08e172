"""Why an answer is wrong, worked out from the state. A reason gives the parts, and leaves the sum to do."""

from collections.abc import Iterable

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.planner import best_schedules
from dctaxi.engine.course.quantities import FIGURES, named_in, shown
from dctaxi.engine.errors import some
from dctaxi.engine.numbers import counted, signed
from dctaxi.engine.paper.s4_hsts import hst_potential, lemma_11
from dctaxi.engine.words import why_dual
from dctaxi.engine.words.facts import Term, told
from dctaxi.engine.words.story import story


def _listed(terms: Iterable[Term]) -> str:
    return "; ".join(f"{what} ({signed(value)})" for what, value in terms)


def _to_full_stop(items: Iterable[object]) -> str:
    text = some(items, 8)
    return text if text.endswith("...") else f"{text}."


def for_figure(name: str, now: Attempt) -> str:
    facts, moment, session = now.facts, now.frame.moment, now.session
    if name == "dpsi":
        return _potential_change(now)
    if name == "ddual" and moment.kind == "step":
        return f"Add up: {_listed(why_dual.change_terms(facts))}."
    if name == "delta" and facts.inspection and facts.inspection.crossings:
        found = facts.inspection
        return (
            "Digging stops at the first limit. On the edge "
            f"{'; '.join(why_dual.slack_in_words(found, c) for c in found.crossings)}."
        )
    if name in ("dual", "dual_total"):
        return f"All that is given must be walked off. Add up: {_listed(_parts_of_dual(now))}."
    if name == "bound":
        steepest = "1" if facts.analysis.upward else told(facts.analysis.c)
        return (
            f"There is {told(now.ledger.dual)} to walk off, and one unit of driving loses at most {steepest}."
        )
    if name == "slack":
        check = now.frame.check
        return (
            f"The income is {told(facts.analysis.factor)}×{told(check.dual_change)}. Take off "
            f"{check.charged} spent and {told(check.potential_change)} saved."
        )
    if name.startswith("c_"):
        i, layer = map(int, name.split("_")[1:])
        paid, *saved = lemma_11(i, layer)
        rates = ", ".join(f"c({j},{layer - 1}) = {rate}" for j, rate in enumerate(saved))
        return (
            f"It pays 1 for each of {counted(paid, 'taxi')}, and what each of them saves: {rates}."
            if layer
            else "Nothing climbs below layer 0."
        )
    if name == "matching":
        pairs = (
            f"{moment.taxis[taxi]} with {now.offline[partner]}"
            for taxi, partner in sorted(now.matching.pairs)
        )
        return f"The best pairs are {some(pairs)}. Add up their distances."
    if name in ("opt", "opt_total"):
        return (
            f"The best plan sends these taxis, in turn: {_to_full_stop(best_schedules(session)[-1].servers)} "
            "What do they drive?"
        )
    if name in ("final_cost", "cost", "lap_cost"):
        costs = now.ledger.tape.costs(range(len(session.requests)))
        return f"The requests cost, in turn: {_to_full_stop(costs)}"
    return story(session, moment)


def _parts_of_dual(now: Attempt) -> list[Term]:
    return [Term(FIGURES[name].label, FIGURES[name].value(now) or 0) for name in ("start", "lifts", "rides")]


def _potential_change(now: Attempt) -> str:
    moment, tree = now.frame.moment, now.session.tree
    earlier = now.at(max(now.position - 1, 0))
    if now.ledger.analysis.name == "server":
        return (
            f"The length of their common paths to the root is {-earlier.frame.potential} before, "
            f"and {-now.frame.potential} afterwards. Ψ is minus that."
        )
    if now.ledger.analysis.name != "hst":
        return "This proof has no Ψ."
    if moment.kind != "step":
        heights = (
            sorted(tree.weighted_depth(tree.leaves[0]) - tree.weighted_depth(p) for p in m.taxis)
            for m in (earlier.frame.moment, moment)
        )
        return "The taxis' heights are {} before, and {} afterwards. Ψ sees nothing else.".format(
            *map(some, heights)
        )
    before, after = (hst_potential(tree, m.taxis) for m in (earlier.frame.moment, moment))
    moves = [
        (
            f"a taxi with {new.rank} below it {'climbs' if new.climbed > old.climbed else 'descends'} "
            f"in layer {new.layer}, where its rate is {new.rate}"
        )
        for old, new in zip(before, after, strict=True)
        if old.climbed != new.climbed
    ]
    return f"Here {'; '.join(moves)}."


def lacks_a_lap(goal: str, now: Attempt) -> bool:
    about_laps = any(name.startswith("lap_") for name in named_in(goal))
    return about_laps and FIGURES["lap_cost"].value(now) is None


def for_goal(goal: str, now: Attempt) -> str:
    """The figures that the goal names, as they stand."""
    names = [name for name in named_in(goal) if name not in ("relocation", "violated")]
    if "relocation" in named_in(goal) and now.frame.moment.kind != "relocation":
        return "The last event was no ride."
    return "Here: " + "; ".join(f"{FIGURES[name].label} {shown(name, now)}" for name in names) + "."
