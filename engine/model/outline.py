"""Nested, labelled runs of requests: the call stack of an adversary's recursion."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError, brief


class Section(NamedTuple):
    """Requests `first` to `last`, counted from 1."""

    label: str
    first: int
    last: int
    note: str = ""
    extra: dict[str, Any] | None = None


class Outline:
    def __init__(self, sections: Iterable[Section] = ()) -> None:
        self.sections = tuple(sorted(sections, key=lambda section: (section.first, -section.last)))

    @cached_property
    def _inside(self) -> dict[int, list[int]]:
        """The sections directly inside each section, with −1 for the whole session."""
        inside: dict[int, list[int]] = {}
        open_: list[int] = []
        for number, section in enumerate(self.sections):
            while open_ and self.sections[open_[-1]].last < section.first:
                open_.pop()
            if open_ and (outer := self.sections[open_[-1]]).last < section.last:
                raise DctaxiError(
                    f"outline: {brief(section.label)} overlaps {brief(outer.label)}; sections must nest"
                )
            inside.setdefault(open_[-1] if open_ else -1, []).append(number)
            open_.append(number)
        return inside

    def check(self, requests: int) -> None:
        for section in self.sections:
            if not 1 <= section.first <= section.last <= requests:
                raise DctaxiError(
                    f"outline: {brief(section.label)} runs from request {section.first} to {section.last}, "
                    f"but the requests are 1 to {requests}"
                )
        _ = self._inside

    def around(self, request: int) -> list[Section]:
        """The sections that hold the request, outermost first."""
        stack, number = [], -1
        while inside := self._inside.get(number):
            place = bisect_right(inside, request, key=lambda n: self.sections[n].first) - 1
            if place < 0 or self.sections[inside[place]].last < request:
                break
            number = inside[place]
            stack.append(self.sections[number])
        return stack

    def spliced(self, start: int, stop: int, added: int) -> "Outline":
        """The outline after requests[start:stop] are replaced by `added` others."""
        if not self.sections or stop - start == added:
            return self
        growth, kept = added - (stop - start), []
        for section in self.sections:
            first, last = section.first, section.last
            first = first if first <= start else max(first, stop + 1) + growth
            last = last if last <= start else last + growth if last > stop else start
            if first <= last:
                kept.append(section if last == section.last else section._replace(first=first, last=last))
        return Outline(kept)

    def __bool__(self) -> bool:
        return bool(self.sections)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Outline) and self.sections == other.sections

    def __hash__(self) -> int:
        return len(self.sections)
