"""Why this number? Each figure in plain words, then as a formula, then with this moment's values."""

from collections.abc import Callable, Iterable, Iterator
from textwrap import wrap
from typing import NamedTuple

from dctaxi.engine.numbers import short
from dctaxi.engine.words import why_dual, why_run, why_savings
from dctaxi.engine.words.facts import Explanation, Facts, Sum, Term

WIDTH = 78


class Topic(NamedTuple):
    label: str
    about: str
    explain: Callable[[Facts], Explanation]


TOPICS = {
    "step": Topic("step", "who moves", why_run.step),
    "cost": Topic("cost", "the ratio", why_run.cost),
    "dual": Topic("D", "why D ≤ OPT", why_dual.whole),
    "change": Topic("ΔD", "this step's ΔD", why_dual.change),
    "potential": Topic("Ψ", "the savings Ψ", why_savings.potential),
    "c": Topic("c", "the bound c", why_savings.ratio),
    "proof": Topic("proof", "the inequality", why_savings.account),
}


def terms(facts: Facts) -> dict[str, list[Term]]:
    """The three sums, for programs."""
    potential, _ = why_savings.potential_terms(facts)
    whole = list(why_dual.whole_terms(facts.session, facts.descent)) if facts.descent else []
    return {
        "potential_terms": potential,
        "dual_change_terms": why_dual.change_terms(facts),
        "dual_terms": whole,
    }


def plain_lines(explanations: Iterable[Explanation]) -> Iterator[str]:
    """With no boxes or columns, so that they can be printed or read aloud."""
    for found in explanations:
        yield from ("", found.question, "", *wrap(found.words, WIDTH), "")
        yield from (f"    {row}" for row in found.formula)
        for part in found.working:
            yield ""
            if isinstance(part, Sum):
                if part.heading:
                    yield part.heading
                yield from (f"  {what}: {short(value, 40)}" for what, value in part.terms)
                lead = "Result, " if part.terms else ""
                yield f"  {lead}{part.result.what}: {short(part.result.value, 40)}"
            else:
                yield from (row for text in str(part).split("\n") for row in wrap(text, WIDTH))
