"""Times as people write them, as keys to sort by."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from itertools import chain
from typing import Any

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.saved.readers.cells.written_numbers import Cell, decimal_mark, is_number, written_number
from dctaxi.saved.readers.reading import Reading

_NUMERIC_DATE = re.compile(r"(?:[A-Za-z]{3,9},? )?([0-9]{1,2})([/.-])([0-9]{1,2})\2[0-9]{2}")
_CLOCK = re.compile(r"(?<![0-9:+.-])([0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?: ?[AaPp][Mm])?)")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    r"(?i)([a-z]{3,9},? )?([0-9]{4}([/.-])[0-9]{1,2}\3[0-9]{1,2}|[0-9]{1,2}([/.-])[0-9]{1,2}\4[0-9]{2,4}"
    rf"|[0-9]{{1,4}}[ .-]*{_MONTH}[ .,-]*[0-9]{{1,4}}|{_MONTH}[ .-]+[0-9]{{1,2}}[a-z]*[ ,-]+[0-9]{{2,4}}"
    r"|[0-9]{8}(?=T[0-9]{4}| [0-9]{1,2}:))(?![0-9.])"
)
_HOURS = {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
_HOURS |= {"BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3}
_ZONES = {name: 3600 * hours for name, hours in _HOURS.items()}

Keys = list[Any]
"""For each row something to sort by, or None where the time cannot be read."""


def is_date(text: str) -> bool:
    """With or without a time of day."""
    return _DATE.match(unicodedata.normalize("NFKC", text)) is not None


def is_clock(text: str) -> bool:
    return (
        re.fullmatch(r"(?i)[0-9]{1,2}(:[0-9:.,]{2,15}( ?[ap]m|z|[+-][0-9:]{2,5})?| ?[ap]m)", text) is not None
    )


def is_time(text: str) -> bool:
    return is_date(text) or is_clock(text)


def is_epoch(text: str) -> bool:
    """Seconds or milliseconds since 1970, for the years from 2001 to 2033."""
    return re.fullmatch(r"1[0-9]{9}([0-9]{3}|\.[0-9]+)?", text) is not None


def is_moment(text: str) -> bool:
    return is_time(text) or is_epoch(text)


def _is_count(text: str) -> bool:
    """Seconds, or a spreadsheet's days, as opposed to a date such as 01.02.2024."""
    return is_number(text) and not re.fullmatch(r"[0-9]+\.[0-9]{1,2}\.[0-9]+", text)


class Times:
    """Reads one table's times. Until a date shows whether the day or the month is first, it reads both."""

    def __init__(self, sample: Sequence[Sequence[Cell]], delimiter: str, reading: Reading) -> None:
        """`sample` has some cells of each column that holds a part of the time."""
        filled = [[cell for cell in column if cell[1]] for column in sample]
        counts = [[cell for cell in column if _is_count(cell[1])] for column in filled]
        counted = [2 * len(some) > len(every) for some, every in zip(counts, filled, strict=True)]
        self._written = max((place + 1 for place, is_count in enumerate(counted) if not is_count), default=0)
        """So many parts make up a date. Those after them are numbers, such as an hour."""
        self._day_first = reading.day_first
        self._mark = decimal_mark(list(chain(*counts[self._written :])), delimiter, reading)
        written = (" ".join(text for _, text in row) for row in zip(*sample[: self._written], strict=True))
        parsed = (_parsed(day, False) for day in {_split(text)[0] for text in written})
        self._lacks = min((lacks for time, lacks in parsed if time), key=len, default=())
        """The parts of a date that none of the table's times has. A time that lacks more is not read."""
        if self._lacks == ("year",):
            reading.note("the dates have no years, so the trips were sorted as if all were in one year")
        elif len(self._lacks) == 3:
            reading.note("the times have no dates, so the trips were sorted as if all were on one day")
        self._dates: dict[str, tuple[datetime | None, datetime | None]] = {}
        self._shown: dict[bool | None, Cell] = {}
        """The first date that has the day first, the month first, and that could have either."""

    def keys(self, lines: Sequence[int], parts: Sequence[Sequence[str]]) -> tuple[Keys, Keys]:
        """With the month first, and with the day first."""
        counts = [list(map(self._count, part)) for part in parts[self._written :]]
        if not self._written:
            keys = _joined(counts)
            return keys, keys
        month_first, day_first = self._dated(lines, parts[: self._written])
        return _joined([month_first, *counts]), _joined([day_first, *counts])

    def _dated(self, lines: Sequence[int], parts: Sequence[Sequence[str]]) -> tuple[Keys, Keys]:
        texts = parts[0]
        if len(parts) > 1:
            texts = [" ".join(row) if all(map(str.strip, row)) else "" for row in zip(*parts, strict=True)]
        with suppress(ValueError, ArithmeticError):
            times = [_in_utc(time) if time.tzinfo else time for time in map(datetime.fromisoformat, texts)]
            return times, times
        both = list(map(self._both_ways, lines, texts))
        return [month_first for month_first, _ in both], [day_first for _, day_first in both]

    def day_first(self) -> bool | None:
        """None if nothing has shown it."""
        if self._day_first is not None:
            return self._day_first
        by_day, by_month = self._shown.get(True), self._shown.get(False)
        if by_day and by_month:
            raise DctaxiError(
                f"line {by_day[0]} has the day first ({brief(by_day[1])}) and line {by_month[0]} the month "
                f"({brief(by_month[1])}); write all dates one way"
            )
        return bool(by_day) if by_day or by_month or not self._shown else None

    def ambiguity(self) -> DctaxiError:
        line, text = self._shown[None]
        return DctaxiError(
            f"line {line}: {brief(text)} could have the day or the month first, and that changes the order; "
            "give --day-first or --month-first"
        )

    def _count(self, text: str) -> Any:
        return int(text) if text.isdecimal() and len(text) < 40 else written_number(text.strip(), self._mark)

    def _both_ways(self, line: int, text: str) -> tuple[datetime | None, datetime | None]:
        """The general parser is slow, so it sees each day once, and the time of day is added after."""
        day, clock = _split(text)
        if day not in self._dates:
            self._learn(day, (line, text))
        month_first, day_first = self._dates[day]
        if clock is None:
            return month_first, day_first
        return month_first and month_first + clock, day_first and day_first + clock

    def _learn(self, day: str, cell: Cell) -> None:
        if len(self._dates) > 100_000:
            self._dates.clear()
        time, lacks = _parsed(day, False)
        month_first = day_first = time if lacks == self._lacks else None
        if month_first and (found := _NUMERIC_DATE.match(day.strip())):
            day_first, _ = _parsed(day, True)
            shows = True if int(found[1]) > 12 or found[2] == "." else False if int(found[3]) > 12 else None
            self._shown.setdefault(shows, cell)
        self._dates[day] = month_first, day_first


def _split(text: str) -> tuple[str, timedelta | None]:
    """The text at midnight, and its time of day."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    pieces = _CLOCK.split(text, maxsplit=1)
    clock = _time_of_day(pieces[1]) if len(pieces) > 1 else None
    return text if clock is None else f"{pieces[0]}00:00{pieces[2]}", clock


def _joined(parts: list[Keys]) -> Keys:
    return parts[0] if len(parts) == 1 else [None if None in row else row for row in zip(*parts, strict=True)]


@lru_cache(maxsize=200_000)
def _time_of_day(text: str) -> timedelta | None:
    """Timetables count on past 24:00."""
    hours, minutes, *seconds = map(float, text.lower().rstrip("apm ").replace(",", ".").split(":"))
    if text[-1] in "mM" and hours <= 12:
        hours = hours % 12 + (12 if text[-2] in "pP" else 0)
    if minutes >= 60 or sum(seconds) >= 61:
        return None
    return timedelta(hours=hours, minutes=minutes, seconds=sum(seconds))


def _in_utc(time: datetime) -> datetime:
    return time.astimezone(UTC).replace(tzinfo=None)


def _parsed(text: str, day_first: bool) -> tuple[datetime | None, tuple[str, ...]]:
    """The time, and the parts of a date that the text does not give."""
    text, lacks = " ".join(text.split()), tuple[str, ...]()
    try:
        try:
            time = datetime.fromisoformat(text)
        except ValueError:
            from dateutil import parser

            # dateutil follows POSIX, in which GMT+2 lies west of Greenwich. Files mean the east.
            text = re.sub(r"(?i)(?:GMT|UTC?) ?(?=[+-][0-9])| \(.*\)$", "", text[:120])
            with warnings.catch_warnings(action="ignore"):
                time, other = (
                    parser.parse(text, dayfirst=day_first, default=default, tzinfos=_ZONES)
                    for default in (datetime(2000, 1, 1), datetime(2004, 3, 3))
                )
            lacks = tuple(p for p in ("year", "month", "day") if getattr(time, p) != getattr(other, p))
        time = _in_utc(time) if time.tzinfo else time
        return time if time < datetime(9999, 12, 1) else None, lacks
    except (ValueError, ArithmeticError):
        return None, ()
