"""Why the taxis move as they do, and what the ratio is."""

from collections.abc import Iterator

from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.numbers import Exact, counted
from dctaxi.engine.online.score import Lap, Score
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.paper.s2_double_coverage import Turn, small_step
from dctaxi.engine.proof.analysis import proves_a_ratio
from dctaxi.engine.words.facts import Explanation, Facts, Part, Sum, Term, named, told
from dctaxi.engine.words.story import story

MOST_TURNS = 10


def turn_in_words(turn: Turn) -> str:
    if turn.blocker:
        return f"taxi {turn.taxi} waits: taxi {turn.blocker} is in its way"
    arrival = "" if turn.end.above else f" to {named(turn.end)}"
    return f"taxi {turn.taxi} drives {'inward' if turn.up else 'outward'}{arrival}"


def step(facts: Facts) -> Explanation:
    session, moment = facts.session, facts.frame.moment
    words = (
        "DoubleCoverage sends every taxi that has a clear way to the pickup, one unit at a time, until one "
        "arrives. The extra driving is a hedge: if only the nearest moved, it might shuttle for ever while "
        "another stands idle. A ride itself is free."
    )
    formula = [
        "cost of a small step = |U| + |B|",
        "|U|: how many drive inward, towards the root",
        "|B|: how many drive outward; at most one",
    ]
    if moment.kind != "step":
        return Explanation("Who moves, and why?", words, formula, [story(session, moment)])
    if session.k <= MOST_TURNS:
        taxis = [decode(preorder(session.tree), point) for point in event_of(moment).before]
        turns = small_step(session.tree, taxis, session.requests[moment.request - 1].at)
        terms = [Term(turn_in_words(turn), int(not turn.blocker)) for turn in turns]
    else:
        up, down = len(moment.up), len(moment.down)
        terms = [Term("taxis that drive inward", up), Term("taxis that drive outward", down)]
        terms.append(Term(f"{session.k - up - down} wait: a taxi is in their way", 0))
    total = Term("this step costs", sum(term.value for term in terms))
    return Explanation("Who moves, and why?", words, formula, [Sum(terms, total)])


def cost(facts: Facts) -> Explanation:
    words = (
        "DoubleCoverage must answer each request before it sees the next. OPT is the least that a planner "
        "who knows them all could pay. Over a few requests their ratio is mostly the luck of the start. What "
        "counts is one more lap of a pattern that repeats."
    )
    formula = ["ratio = cost ÷ OPT", "lap ratio = its cost ÷ what OPT adds"]
    return Explanation("What is the ratio?", words, formula, list(_ratios(facts)))


def _ratios(facts: Facts) -> Iterator[Part]:
    score, request = facts.score, facts.frame.moment.request
    requests = "request 1" if score.served == 1 else f"requests 1 to {score.served:,}"
    if score.served and score.optimum is None:
        yield f"{requests.capitalize()} cost {told(score.cost)}; OPT for them is not known yet."
    elif score.ratio is not None:
        terms = [
            Term(f"DoubleCoverage's cost of {requests}", score.cost),
            Term("÷ OPT for the same", score.optimum or 0),
        ]
        yield Sum(terms, Term("ratio", score.ratio))
        if proves_a_ratio(facts.session, facts.analysis) and (excess := over_c(score, facts.analysis.c)):
            yield excess
    else:
        yield "OPT is still 0, so there is no ratio."
    if request > score.served:
        yield f"Request {request:,} is under way, so it counts on neither side yet."
    yield from _lap(score.lap) if score.lap else ()


def over_c(score: Score, c: Exact) -> str:
    """Why a ratio may be over the proven one; nothing if it is not."""
    if score.ratio is None or score.optimum is None or score.ratio <= c:
        return ""
    extra = told(score.cost - c * score.optimum)
    return (
        f"The ratio is over c = {told(c)}. The theorem allows that: it says cost ≤ c·OPT + a constant, "
        f"and here the extra is {extra}."
    )


def _lap(lap: Lap) -> Iterator[Part]:
    what = f"the last lap ({counted(lap.length, 'request')})"
    if lap.ratio is not None:
        terms = [Term(what, lap.cost), Term("÷ what it added to OPT", lap.added or 0)]
        yield Sum(terms, Term("lap ratio", lap.ratio))
    elif lap.added is not None:
        yield f"{what.capitalize()} cost {told(lap.cost)} and added nothing to OPT."
    if not lap.settled:
        yield "It has not settled: the next lap may differ. Repeat it some more."
