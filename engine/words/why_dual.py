"""What D is: for one step, and for the whole session."""

from collections.abc import Iterator

from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import counted
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.pictures.scene import Lit
from dctaxi.engine.proof.descent import Descent
from dctaxi.engine.proof.slope_rule import Crossing
from dctaxi.engine.words.facts import Explanation, Facts, Part, Sum, Term, folded, more, named, told

WORKING = "Still being worked out…"


def change(facts: Facts) -> Explanation:
    question, found, unit = "Where does ΔD come from?", facts.inspection, facts.analysis.grain
    words = (
        f"In each {unit} the ground may rise by δ around the pickup. D gains that lift, less what "
        "DoubleCoverage's own taxis rise. δ is found backwards, with hindsight: cut the edges just crossed, "
        "and dig the pickup's side until a slope hits the end of its band."
    )
    formula = ["ΔD = pickup's rise − Σ taxis' rises", "δ = the least slack of a crossed edge"]
    if found is None or not found.crossings:
        idle = "No taxi drives, so the ground stays and ΔD = 0."
        return Explanation(question, words, formula, [idle if found else WORKING])
    shown = sorted(sorted(found.crossings, key=lambda crossing: crossing.slack)[: facts.most])
    slacks = [Term(slack_in_words(crossing), crossing.slack) for crossing in shown]
    which = f" ({len(shown)} least)" if len(shown) < len(found.crossings) else ""
    working: list[Part] = [
        Sum(change_terms(facts), Term("ΔD", facts.frame.dual_change)),
        Sum(slacks, Term("δ, the least", found.delta), f"Backwards, the slacks{which}:"),
    ]
    rises = zip(found.crossings, found.step.taxi_rises, strict=True)
    lit = Lit(taxis={crossing.taxi: _rose(rise) for crossing, rise in rises})
    return Explanation(question, words, formula, working, lit)


def _rose(rise: int) -> str:
    return f"{'rose' if rise > 0 else 'sank'} {told(abs(rise))}" if rise else "level"


def slack_in_words(crossing: Crossing) -> str:
    way = f"may grow to {told(crossing.top)}" if crossing.up else f"may fall to {told(crossing.bottom)}"
    return f"taxi {crossing.taxi}'s edge: slope {told(crossing.slope)} {way}"


def change_terms(facts: Facts) -> list[Term]:
    """They add up to ΔD."""
    found = facts.inspection
    if found is None or not found.crossings:
        return []
    step, pickup = found.step, facts.session.requests[found.moment.request - 1].at
    rises = []
    for crossing, rise in zip(found.crossings, step.taxi_rises, strict=True):
        how = f"{'rises' if rise > 0 else 'sinks'} by {told(abs(rise))}" if rise else "keeps its altitude"
        rises.append(Term(f"taxi {crossing.taxi} {how}", -rise))
    terms = [Term(f"the pickup {named(pickup)} rises by δ", step.delta)]
    terms += folded(rises, facts.most, "taxis")
    phase_goes_on = facts.analysis.grain == "phase" and event_of(found.moment).steps_left
    if phase_goes_on and facts.frame.check.dual_change:
        terms.append(Term("booked at the phase's last step", -facts.frame.check.dual_change))
    return terms


def whole(facts: Facts) -> Explanation:
    analysis, found = facts.analysis, facts.descent
    steep = "1" if analysis.upward else "c"
    words = (
        "Give the tree a ground that only rises, is never steeper "
        f"than {steep}, and ends flat at 0. Any fleet "
        "has a taxi on each pickup as it rises, and takes each ride. It must walk all that altitude off, and "
        f"a unit of driving loses at most {steep}."
    )
    question = f"Why is {'D' if analysis.upward else 'D/c'} at most OPT?"
    formula = ["D = start + lifts + rides"]
    if found is None:
        return Explanation(question, words, formula, [WORKING])
    working: list[Part] = [Sum(summary_terms(facts.session, found), Term("D, by the end", found.dual))]
    if found.has_optimum:
        working += _walked_off(facts, found)
    if analysis.upward:
        working.append("Leaves are peaks, so only driving inward loses altitude: D ≤ OPT_in ≤ OPT.")
    else:
        bound = told(analysis.lower_bound(found.dual))
        working.append(f"So every fleet drives at least D/c = {bound}. D itself is no bound.")
    return Explanation(question, words, formula, working)


def summary_terms(session: Session, found: Descent) -> list[Term]:
    def written(values: list[int]) -> str:
        """A short sum in full, and nothing for a long one."""
        if not 2 <= len(values) <= 6:
            return ""
        later = (f"{'−' if value < 0 else '+'} {told(abs(value))}" for value in values[1:])
        text = " ".join([told(values[0]), *later])
        return f" {text}" if len(text) <= 16 else ""

    few = found.legs if len(found.legs) <= 6 else []
    rides = [leg.ride for leg, request in zip(few, session.requests, strict=False) if request.is_ride]
    return [
        Term(f"the taxis start at{written(found.starts)}", sum(found.starts)),
        Term(f"the pickups rise by{written([leg.lift for leg in few])}", found.total.lift),
        Term(f"the rides lift by{written(rides)}", found.total.ride),
    ]


def whole_terms(session: Session, found: Descent) -> Iterator[Term]:
    """They add up to the whole session's D."""
    for taxi, (vertex, altitude) in enumerate(zip(session.taxis, found.starts, strict=True), 1):
        yield Term(f"taxi {taxi} starts at {vertex}", altitude)
    for number, (request, leg) in enumerate(zip(session.requests, found.legs, strict=True), 1):
        yield Term(f"request {number}: the pickup {request.at} rises", leg.lift)
        if request.is_ride:
            yield Term(f"request {number}: the ride to {request.to}", leg.ride)


def _walked_off(facts: Facts, found: Descent) -> Iterator[Part]:
    """The current request is always among those listed."""
    count = len(found.legs)
    listed = count if count <= facts.most else facts.most - 1
    first = max(min(facts.frame.moment.request - 2, count - listed), 0)
    terms = []
    for number, leg in enumerate(found.legs[first : first + listed], first + 1):
        pickup = named(facts.session.requests[number - 1].at)
        terms.append(Term(f"request {number:,}: drives {told(leg.driven)} to {pickup}", leg.walked_down))
    if listed < count:
        others = found.walked[first] + found.walked[count] - found.walked[first + listed]
        terms.append(more(count - listed, "requests", others))
    result = Term(f"in {counted(found.total.driven, 'unit')} of driving", found.total.walked_down)
    yield Sum(terms, result, "What the optimum ◇ walks down:")
    if found.total.walked_down > found.dual:
        yield "That is more than D, because its waiting taxis were lifted too."
