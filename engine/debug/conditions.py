"""The condition language of breakpoints and shrinking. It is parsed here and never run as Python.

    condition   clause ("or" clause)*
    clause      test ("and" test)*
    test        "not" test | "(" condition ")" | flag | sum ("<" | "<=" | "==" | "!=" | ">=" | ">") sum
    sum         ["-"] term (("+" | "-") term)*
    term        factor (("*" factor) | ("/" number))*, in which at most one factor is a variable

Comparisons are linear, so each changes its truth at most twice within a run of equal steps. That is what
lets a breakpoint find its step on an edge of length 10^12.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, suggestion
from dctaxi.engine.numbers import Exact, simplest

VARIABLES = {
    "cost": "distance driven so far",
    "cost_up": "its inward part",
    "cost_down": "its outward part",
    "up": "how many taxis drive inward in this step",
    "down": "how many drive outward",
    "psi": "Ψ",
    "dpsi": "ΔΨ of this step",
    "dual_so_far": "D so far",
    "dual_total": "the whole session's D",
    "dual": "the same as dual_so_far",
    "ddual": "ΔD of this step",
    "slack": "right side minus left side of the inequality",
    "step": "small steps so far",
    "request": "the number of this request",
    "opt_so_far": "OPT over the requests that are finished",
    "opt_total": "the whole session's OPT",
    "opt": "OPT through this request, finished or not",
    "ratio": "cost / OPT over the requests that are finished",
}
CONSTANTS = {"c": "the proven ratio", "k": "the number of taxis"}
FLAGS = {"violated": "a check fails here", "relocation": "this event is a relocation"}
SIGNS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
MAX_CHARACTERS, MAX_NESTING = 500, 40

_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "·": "*"}
_HINTS = {"=": "==", "=>": ">=", "=<": "<=", "&&": "and", "&": "and", "||": "or", "|": "or", "!": "not"}
_TOKEN = re.compile(r"[0-9]+(?:\.[0-9]+)?|[^\W0-9]\w*|[<>=!]=|=[<>]|&&|\|\||\S")


class Term(NamedTuple):
    weight: Exact
    names: tuple[str, ...]


class Comparison(NamedTuple):
    """True when the sign of the terms' sum is one of `signs`."""

    terms: tuple[Term, ...]
    signs: frozenset[int]

    def sign(self, values: Mapping[str, Exact]) -> int:
        total: Exact = 0
        for weight, names in self.terms:
            for name in names:
                weight *= values[name]
            total += weight
        return (total > 0) - (total < 0)

    @property
    def names(self) -> list[str]:
        return [name for term in self.terms for name in term.names]


class Logic(NamedTuple):
    operator: str
    parts: tuple["Logic | Comparison", ...]


Condition = Logic | Comparison


def comparisons(condition: Condition) -> Iterator[Comparison]:
    if isinstance(condition, Comparison):
        yield condition
    else:
        for part in condition.parts:
            yield from comparisons(part)


def holds(condition: Condition, truth: Callable[[Comparison], bool]) -> bool:
    if isinstance(condition, Comparison):
        return truth(condition)
    parts = (holds(part, truth) for part in condition.parts)
    return all(parts) if condition.operator == "and" else any(parts) != (condition.operator == "not")


def parse_condition(text: str, variables: Collection[str] = tuple(VARIABLES)) -> Condition:
    """Raises DctaxiError with the text and a caret under the mistake."""
    if len(text) > MAX_CHARACTERS:
        raise DctaxiError(f"a condition may have {MAX_CHARACTERS} characters, not {len(text):,}")
    parser = _Parser(re.sub(r"\s", " ", text), variables)
    condition = parser.joined("or", 0)
    if parser.word:
        raise parser.mistake("expected 'and', 'or' or the end")
    return condition


class _Parser:
    def __init__(self, text: str, variables: Collection[str]) -> None:
        self._text, self._place = text, 0
        self._variables = [name for name in variables if name not in CONSTANTS and name not in FLAGS]
        tokens = list(_TOKEN.finditer(text))
        self._words = [_SPELLINGS.get(token[0], token[0].lower()) for token in tokens] + [""]
        self._columns = [token.start() for token in tokens] + [len(text.rstrip())]

    @property
    def word(self) -> str:
        return self._words[self._place]

    def take(self, *words: str) -> str:
        word = self.word if self.word in words else ""
        self._place += bool(word)
        return word

    def mistake(self, cause: str) -> DctaxiError:
        column = self._columns[self._place]
        if self.word in _HINTS:
            cause = f"write {_HINTS[self.word]!r} for {self.word!r}"
        start = max(0, column - 40)
        return DctaxiError(
            f"column {column + 1}: {cause}\n{self._text[start : start + 60]}\n{'^':>{column - start + 1}}"
        )

    def joined(self, operator: str, depth: int) -> Condition:
        parts: list[Condition] = []
        while not parts or self.take(operator):
            parts.append(self.joined("and", depth) if operator == "or" else self.test(depth))
        return parts[0] if len(parts) == 1 else Logic(operator, tuple(parts))

    def test(self, depth: int) -> Condition:
        if depth > MAX_NESTING:
            raise self.mistake(f"nested deeper than {MAX_NESTING}")
        if self.take("not"):
            return Logic("not", (self.test(depth + 1),))
        if self.take("("):
            inner = self.joined("or", depth + 1)
            if not self.take(")"):
                raise self.mistake("expected ')'")
            return inner
        if flag := self.take(*FLAGS):
            return Comparison((Term(1, (flag,)),), frozenset({1}))
        left = self.sum(1)
        if not (relation := self.take(*SIGNS)):
            raise self.mistake("expected one of " + " ".join(SIGNS))
        return Comparison((*left, *self.sum(-1)), frozenset(SIGNS[relation]))

    def sum(self, side: int) -> list[Term]:
        terms = [self.term(-side if self.take("-") else side)]
        while operator := self.take("+", "-"):
            terms.append(self.term(side if operator == "+" else -side))
        return terms

    def term(self, sign: int) -> Term:
        weight, operator = Fraction(sign), "*"
        names: list[str] = []
        while operator:
            word = self.word
            is_number = word[:1].isascii() and word[:1].isdigit()
            if operator == "/" and not (is_number and Fraction(word)):
                raise self.mistake("divide only by a number other than 0; multiply the other side instead")
            if is_number:
                weight *= Fraction(word) ** (1 if operator == "*" else -1)
            elif word in self._variables and any(name in self._variables for name in names):
                raise self.mistake("multiply a variable only by a number, c or k")
            elif word in self._variables or word in CONSTANTS:
                names.append(word)
            elif word.isidentifier() and word not in (*FLAGS, "and", "or", "not"):
                cure = suggestion(word, [*self._variables, *CONSTANTS, *FLAGS])
                raise self.mistake(f"no variable {brief(word)}{cure or '; try cost, up, dpsi or ratio'}")
            else:
                raise self.mistake("expected a number or a variable")
            self._place += 1
            operator = self.take("*", "/")
        return Term(simplest(weight), tuple(names))
