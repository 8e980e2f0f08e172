"""Numbers as people write them. One clear value in a column settles the rest."""

import re
from collections.abc import Collection, Sequence
from fractions import Fraction

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.saved.readers.reading import UNDECODED, Reading

Cell = tuple[int, str]
"""(line, text)."""

_PLAIN = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,60}|\.[0-9]{1,60})([eE][+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*")
_ASCII = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")


def plain_number(text: str) -> Fraction | None:
    """A number with a decimal point, exactly."""
    return Fraction(text) if _PLAIN.fullmatch(text) else None


def _bare(text: str) -> str:
    return re.sub(r"(?<=[0-9])[ '’](?=[0-9]{3}\b)", "", text.translate(_ASCII))


def is_number(text: str) -> bool:
    return plain_number(re.sub("[.,]", "", _bare(text))) is not None


def decimal_mark(cells: Sequence[Cell], delimiter: str, reading: Reading) -> str:
    mark = reading.decimal or _decimal_mark([(line, _bare(text)) for line, text in cells], delimiter)
    if mark == "," and not reading.decimal:
        reading.note("the comma was read as the decimal mark; --decimal . says otherwise")
    return mark


def degrees(text: str) -> float:
    """In these, either mark can only be the decimal one. Raises ValueError."""
    return float(text.translate(_ASCII).replace(",", "."))


def places_that_fit(values: Collection[Fraction], limit: int) -> int | None:
    """The most decimal places at which no value passes the limit. None if even whole numbers do."""
    largest = max(map(abs, values))
    return len(str(int(limit / largest))) - 1 if largest <= limit else None


def written_number(text: str, mark: str) -> Fraction | None:
    """With this decimal mark, and perhaps the other between thousands."""
    text, grouping = _bare(text), "," if mark == "." else "."
    if grouping in text and not re.fullmatch(
        rf"[+-]?[0-9]{{1,3}}(\{grouping}[0-9]{{3}})+(\{mark}[0-9]*)?", text
    ):
        return None
    return plain_number(text.replace(grouping, "").replace(mark, "."))


def numbers(cells: Sequence[Cell], delimiter: str, reading: Reading) -> dict[str, Fraction]:
    """By their text."""
    mark, values = decimal_mark(cells, delimiter, reading), {}
    for line, text in cells:
        if (value := written_number(text, mark)) is None:
            cause = "a number is missing" if not text else f"{brief(text)} is not a number such as 1{mark}5"
            raise DctaxiError(f"line {line}: {text[1:] if text.startswith(UNDECODED) else cause}")
        values[text] = reading.rounded(value)
    return values


def _decimal_mark(cells: Sequence[Cell], delimiter: str) -> str:
    unclear = None
    for line, text in cells:
        marks = re.findall("[.,]", text)
        if marks and is_number(text):
            if not _GROUPED.fullmatch(text):
                return str(marks[-1])
            if len(marks) > 1:
                return "," if marks[0] == "." else "."
            if marks[0] == "," or delimiter == ";":
                unclear = unclear or (line, text)
    if unclear:
        raise DctaxiError(
            f"line {unclear[0]}: {brief(unclear[1])} could be a decimal or a number of thousands; "
            "say which mark is the decimal one with --decimal , or --decimal ."
        )
    return "."
