"""Numbers and dates as people write them. One clear value in a column settles the rest."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.saved.readers.reading import Reading

Cell = tuple[int, str]
"""(line, text)."""

_PLAIN = re.compile(r"[+-]?([0-9]{1,40}\.?[0-9]{0,60}|\.[0-9]{1,60})([eE][+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*")
_NUMERIC_DATE = re.compile(r"([0-9]{1,2})([/.-])([0-9]{1,2})\2[0-9]{2}")
_HOURS = {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_ZONES = {name: 3600 * hours for name, hours in (_HOURS | {"BST": 1, "CET": 1, "CEST": 2}).items()}


def plain_number(text: str) -> Fraction | None:
    """A number with a decimal point, exactly."""
    return Fraction(text) if _PLAIN.fullmatch(text) else None


def _bare(text: str) -> str:
    return re.sub(r"(?<=[0-9])[ '’](?=[0-9]{3}\b)", "", text).replace("−", "-")


def is_number(text: str) -> bool:
    return plain_number(re.sub("[.,]", "", _bare(text))) is not None


def numbers(cells: Sequence[Cell], delimiter: str, reading: Reading) -> list[Fraction]:
    bare = [(line, _bare(text)) for line, text in cells]
    mark = reading.decimal or _decimal_mark(bare, delimiter)
    if mark == "," and not reading.decimal:
        reading.note("the comma was read as the decimal mark; --decimal . says otherwise")
    grouping = "," if mark == "." else "."
    grouped = re.compile(rf"[+-]?[0-9]{{1,3}}(\{grouping}[0-9]{{3}})+(\{mark}[0-9]*)?")
    values = []
    for line, text in bare:
        value = plain_number(text.replace(grouping, "").replace(mark, "."))
        if value is None or (grouping in text and not grouped.fullmatch(text)):
            cause = "a number is missing" if not text else f"{brief(text)} is not a number such as 1{mark}5"
            raise DctaxiError(f"line {line}: {cause}")
        values.append(value if reading.places is None else round(value, reading.places))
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


def time_order(cells: Sequence[Cell], delimiter: str, reading: Reading) -> list[int]:
    """The indexes of the cells that hold a time, earliest first. Equal times keep the file's order."""
    numeric = [place for place, (_, text) in enumerate(cells) if _is_count(text)]
    if 2 * len(numeric) > len(cells):
        counts = numbers([cells[place] for place in numeric], delimiter, replace(reading, places=None))
        return [place for _, place in sorted(zip(counts, numeric, strict=True))]
    dates = [(line, text, found) for line, text in cells if (found := _NUMERIC_DATE.match(text))]
    day_first = reading.day_first
    if day_first is None and dates:
        by_day = next((d for d in dates if int(d[2][1]) > 12 or d[2][2] == "."), None)
        by_month = next((d for d in dates if int(d[2][3]) > 12), None)
        if by_day and by_month:
            raise DctaxiError(
                f"line {by_day[0]} has the day first ({brief(by_day[1])}) and line {by_month[0]} the month "
                f"({brief(by_month[1])}); write all dates one way"
            )
        if not by_day and not by_month and _sorted(cells, True) != _sorted(cells, False):
            raise DctaxiError(
                f"line {dates[0][0]}: {brief(dates[0][1])} could have the day or the month first, and that "
                "changes the order; give --day-first or --month-first"
            )
        day_first = by_day is not None
    if cells and all(re.fullmatch(r"[0-9:.]{0,12}( ?[ap]m)?", t.lower()) and ":" in t for _, t in cells):
        reading.note("the times have no dates, so the trips were sorted as if all were on one day")
    return _sorted(cells, bool(day_first))


def _is_count(text: str) -> bool:
    """Seconds, or a spreadsheet's days, as opposed to a date such as 01.02.2024."""
    return is_number(text) and not re.fullmatch(r"[0-9]+\.[0-9]{1,2}\.[0-9]+", text)


def _sorted(cells: Sequence[Cell], day_first: bool) -> list[int]:
    times = ((_time(text, day_first), place) for place, (_, text) in enumerate(cells))
    return [place for _, place in sorted((time, place) for time, place in times if time is not None)]


def _time(text: str, day_first: bool) -> datetime | None:
    try:
        try:
            time = datetime.fromisoformat(text)
        except ValueError:
            from dateutil import parser

            with warnings.catch_warnings(action="ignore"):
                swap = day_first and _NUMERIC_DATE.match(text) is not None
                time = parser.parse(text[:80], dayfirst=swap, default=datetime(2000, 1, 1), tzinfos=_ZONES)
        return time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
    except (ValueError, ArithmeticError):
        return None
