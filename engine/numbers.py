"""Exact numbers as text, including integers past Python's 4,300-digit limit on `str`."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import floor, lcm, log10

Exact = int | Fraction

_JSON_INTEGER_LIMIT = 10**300


def simplest(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def exact(value: Exact) -> str:
    """Every digit: "15" or "11/2"."""
    if value.denominator == 1:
        return str(Decimal(value.numerator))
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"


def for_json(value: Exact) -> int | str:
    """Integers of up to 300 digits stay numbers; the rest become strings, which no reader rounds."""
    if value.denominator == 1 and abs(value.numerator) < _JSON_INTEGER_LIMIT:
        return value.numerator
    return exact(value)


def short(value: Exact, width: int = 27) -> str:
    """The exact value if it fits the width, and otherwise a rounded one marked with ≈."""
    return fitted(value, width) or f"≈{_rounded(value, width)}"


def equals(value: Exact, width: int, sign: str = "= ") -> str:
    """The end of an equation: "= 3", or "≈3.14"."""
    text = fitted(value, width)
    return sign + text if text else short(value, width)


def fitted(value: Exact, width: int) -> str | None:
    top, bottom = value.numerator, value.denominator
    if max(top.bit_length(), bottom.bit_length()) > 4 * width:
        return None
    texts = (f"{top:,}", str(top)) if bottom == 1 else (f"{top}/{bottom}",)
    return next((text for text in texts if len(text) <= width), None)


def _rounded(value: Exact, width: int) -> str:
    top, bottom = value.numerator, value.denominator
    magnitude = log10(abs(top)) - log10(bottom)
    if -2 <= magnitude < 6:
        return f"{top / bottom:.{2 if magnitude < 3 else 0}f}"
    mantissa, _, carry = f"{10 ** (magnitude % 1):.{1 if width < 7 else 2}e}".partition("e")
    return f"{'-' if top < 0 else ''}{mantissa}e{floor(magnitude) + int(carry)}"


def decimal(value: Exact) -> str:
    """A terminating decimal ("2.5") where there is one, and otherwise the fraction."""
    for places in range(40):
        scaled = value * 10**places
        if scaled.denominator == 1:
            sign, digits, _ = Decimal(scaled.numerator).as_tuple()
            return f"{Decimal((sign, digits, -places)):f}"
    return exact(value)


def measured(value: Exact) -> str:
    """A real distance, to be read: "44,730" or "2.5"."""
    return short(value) if value.denominator == 1 else decimal(value)


def common_unit(values: Iterable[Exact]) -> Fraction:
    """The largest of 1, 0.1, 0.01, ... of which every value is a whole multiple, if there is one."""
    denominator = lcm(*{value.denominator for value in values})
    powers = (10**places for places in range(denominator.bit_length() + 1))
    return Fraction(1, next((power for power in powers if power % denominator == 0), denominator))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{short(count)} {noun if count == 1 else plural or noun + 's'}"


def signed(value: Exact, width: int = 9) -> str:
    if value <= 0:
        return short(value, width)
    text = fitted(value, width)
    return f"+{text}" if text else f"≈+{_rounded(value, width)}"
