"""What an explanation is made from, and what it is made of."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.online.score import Score
from dctaxi.engine.pictures.scene import Lit
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.descent import Descent
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.inspection import Inspection
from dctaxi.engine.words.printable import cut_to


class Facts(NamedTuple):
    """One position of a proof. What is None is still being worked out."""

    session: Session
    analysis: Analysis
    frame: Frame
    score: Score
    inspection: Inspection | None
    descent: Descent | None
    most: int = 5
    """A sum with more terms is folded."""


class Term(NamedTuple):
    what: str
    value: Exact


class Sum(NamedTuple):
    """Terms, and what they come to."""

    terms: list[Term]
    result: Term
    heading: str = ""


class Explanation(NamedTuple):
    question: str
    words: str
    formula: list[str]
    working: list[Sum | str]
    """The formula with this moment's values."""
    lit: Lit = Lit()


def folded(terms: Iterable[Term], count: int, total: Exact, most: int, things: str) -> list[Term]:
    """The terms if they are few. Otherwise the first, and one for all the rest."""
    if count <= most:
        return list(terms)
    first = list(islice(terms, most - 1))
    return [*first, Term(f"{count - len(first):,} more {things}", total - sum(term.value for term in first))]


def told(value: Exact) -> str:
    return short(value, 13)


def named(place: object) -> str:
    return cut_to(str(place)[:100], 24)
