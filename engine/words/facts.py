"""What an explanation is made from, and what it is made of."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.offline.prefixes import prefix
from dctaxi.engine.online.score import Score, score
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.pictures.scene import Lit
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.descent import Descent, descent
from dctaxi.engine.proof.frames import Frame, frame_at
from dctaxi.engine.proof.inspection import Inspection, inspect
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.words.judgement import Judgement
from dctaxi.engine.words.printable import cut_to

MOST_TERMS = 5


class Facts(NamedTuple):
    """One position of a proof. What is None is still being worked out."""

    session: Session
    analysis: Analysis
    frame: Frame
    score: Score
    inspection: Inspection | None
    descent: Descent | None
    most: int = MOST_TERMS
    """A sum with more terms is folded."""


def facts_at(
    ledger: Ledger,
    moment: Moment,
    optimum_of: Callable[[int], int | None],
    whole: Descent | None,
    progress: Progress = silent,
    inspected: bool = True,
) -> Facts:
    """`optimum_of` gives OPT for so many requests, if known. Only ΔD's explanation needs `inspected`."""
    tape, frame = ledger.tape, frame_at(ledger, moment, progress)
    inspection = inspect(ledger, moment, progress) if inspected else None
    so_far = score(tape, tape.served_at(moment), optimum_of)
    return Facts(tape.session, ledger.analysis, frame, so_far, inspection, whole)


def solved_facts(ledger: Ledger, most_solved: int, progress: Progress = silent) -> Callable[[Moment], Facts]:
    """For work that may wait: OPT is solved here, for up to so many requests."""
    session = ledger.tape.session

    @cache
    def optimum_of(requests: int) -> int | None:
        return optimum(prefix(session, requests), progress=progress).cost if requests <= most_solved else None

    optimal = None
    if len(session.requests) <= most_solved:
        optimal = Itinerary.of_schedule(session, optimum(session, progress=progress).servers)
    whole = descent(ledger, optimal, progress)
    return lambda moment: facts_at(ledger, moment, optimum_of, whole, progress)


class Term(NamedTuple):
    what: str
    value: Exact


class Sum(NamedTuple):
    """Terms, and what they come to."""

    terms: list[Term]
    result: Term
    heading: str = ""


Part = Sum | Judgement | str


class Explanation(NamedTuple):
    question: str
    words: str
    formula: list[str]
    working: list[Part]
    """The formula with this moment's values."""
    lit: Lit = Lit()


def folded(terms: list[Term], most: int, things: str) -> list[Term]:
    """The terms if they are few. Otherwise the first, and one that adds up the rest."""
    if len(terms) <= most:
        return terms
    first, rest = terms[: most - 1], terms[most - 1 :]
    return [*first, more(len(rest), things, sum(term.value for term in rest))]


def more(count: int, things: str, value: Exact) -> Term:
    return Term(f"{count:,} more {things}", value)


def told(value: Exact) -> str:
    return short(value, 13)


def named(place: object) -> str:
    return cut_to(str(place)[:100], 24)
