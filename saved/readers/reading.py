"""One run of the readers: the user's options going in, and what is worth telling them coming out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import IO, NamedTuple, TypeVar

from dctaxi.engine.errors import DctaxiError, brief, some, suggestion
from dctaxi.engine.numbers import counted
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.archives import Source, copied
from dctaxi.saved.disk.decoding import blocks, check_size, decoded

UNDECODED = "\ufdd0"
"""A cell that could not be decoded holds this mark, which is no character, and then what stood there."""

Number = TypeVar("Number", Fraction, float)


class TripOptions(NamedTuple):
    pickup: str | None = None
    dropoff: str | None = None
    time: str | None = None
    limit: int | None = None


@dataclass
class Reading:
    encoding: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    places: int | None = None
    """Round lengths and coordinates to this many decimal places."""
    length: str | None = None
    """The column or attribute that holds an edge's length."""
    root: str | None = None
    levels: Sequence[str] = ()
    level_lengths: Sequence[Fraction] = ()
    kind: str | None = None
    """Of the distance between points."""
    coordinates: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    progress: Progress = silent
    streaming: bool = False
    """Only some rows of the table at hand are kept, so it may have any size."""

    def chunks(
        self, source: Source, part: int = 0, sizes: list[int] | None = None
    ) -> Generator[str, None, None]:
        """The text from its start, a piece at a time."""

        def guessed(message: str) -> None:
            if source.members:
                message = "its files that are not UTF-8 were read as Windows-1252; --encoding names another"
            self.note(f"{source.name}: {message}")

        with source.parts[part]() as file:
            for text in decoded(self._limited(file, sizes), self.encoding, guessed):
                # Files that were joined together keep their byte-order marks.
                yield unicodedata.normalize("NFC", text.replace("\ufeff", ""))

    def head(self, source: Source) -> str:
        """Enough of the text to tell its format."""
        with closing(self.chunks(source)) as chunks:
            head = next(chunks, "")
            if not head.strip() and not any(map(str.strip, chunks)):
                raise DctaxiError("the file is empty")
        return head

    def text(self, source: Source) -> str:
        return "".join(replace(self, streaming=False).chunks(source))

    def copy_of(self, source: Source) -> IO[bytes]:
        """On disk, for a library that jumps about in it."""
        return source.stack.enter_context(copied(self._limited(source.open())))

    def _limited(self, file: IO[bytes], sizes: list[int] | None = None) -> Iterator[bytes]:
        """The file's blocks. `sizes` are those of the blocks before, in the same archive."""
        sizes = [] if sizes is None else sizes
        for block in blocks(file):
            sizes.append(len(block))
            self.check_size(sum(sizes))
            yield block

    def check_size(self, size: int) -> None:
        if not self.streaming:
            check_size(size, "split it, or take the first of its trips with --limit")

    def rounded(self, number: Number) -> Number:
        return number if self.places is None else round(number, self.places)

    def note_first(self, count: int, things: str) -> None:
        if count > 1:
            self.note(f"the file holds {count} {things}; the first was read")

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)


class Skipped:
    """The rows that were left out, counted by reason."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self._examples: dict[str, list[str]] = {}

    def add(self, reason: str, line: int, text: str | None = None) -> None:
        self.counts[reason] = self.counts.get(reason, 0) + 1
        if self.counts[reason] <= 6:
            shown = "" if text is None else f" ({brief(text.replace(UNDECODED, ''))})"
            self._examples.setdefault(reason, []).append(f"line {line}{shown}")

    def report(self, kept: int, reading: Reading) -> None:
        reasons = [
            f"{counted(rows, 'row')} skipped, {reason}: {some(self._examples[reason])}"
            for reason, rows in self.counts.items()
        ]
        if not kept:
            raise DctaxiError("no row can be used; " + ("; ".join(reasons) or "the table has only a header"))
        for reason in reasons:
            reading.note(reason)


class Places:
    """Finds a vertex by what another file calls it: its name or id, in any case, `7.0` or `007` for `7`."""

    def __init__(self, aliases: Iterable[tuple[str, str]]) -> None:
        self._exact: dict[str, str | None] = {}
        self._loose: dict[str, str | None] = {}
        self.coarse: set[str] = set()
        """The upper levels of a hierarchy. A trip that names both its borough and its zone means the zone."""
        self.unplaced: set[str] = set()
        """The ids and names of stations that were left out for want of a position, written loosely."""
        self.by_column: dict[str, Places] = {}
        """The same places as the further columns of their table call them. The trips show which is meant."""
        self.add(list(aliases))

    def add(self, aliases: list[tuple[str, str]]) -> None:
        """These come before any that were known."""
        self._exact |= _unique(aliases)
        self._loose |= _unique((loosely(alias), vertex) for alias, vertex in aliases)

    def find(self, text: str) -> str | None:
        return self._exact[text] if text in self._exact else self._loose.get(loosely(text))

    def merge(self, heir: Mapping[str, str]) -> None:
        """Each place goes into its heir."""
        for known in (self._exact, self._loose):
            known |= {alias: heir[vertex] for alias, vertex in known.items() if vertex}
        for other in self.by_column.values():
            other.merge(heir)

    def is_ambiguous(self, text: str) -> bool:
        return self.find(text) is None and loosely(text) in self._loose

    def require(self, text: str, option: str) -> str:
        if (vertex := self.find(text)) is None:
            cause = "stands for several places" if self.is_ambiguous(text) else "is no place here"
            known = [alias for alias, vertex in self._exact.items() if vertex]
            numbered = [alias for alias in known if alias.startswith(f"{text} (")]
            cure = f"; choose from {some(map(brief, numbered))}" if numbered else suggestion(text, known)
            raise DctaxiError(f"{option}: {brief(text)} {cause}{cure}")
        return vertex


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for alias, vertex in pairs:
        found[alias] = vertex if found.get(alias, vertex) == vertex else None
    return found


def loosely(text: str) -> str:
    number = re.fullmatch(r"0*([0-9]+?)(?:[.,]([0-9]*?)0*)?", text) if len(text) < 60 else None
    if number:
        return ".".join(filter(None, number.groups()))
    return " ".join(text.replace("_", " ").casefold().split())


def is_blank(text: str) -> bool:
    """Empty, or one of the ways in which databases and spreadsheets write "nothing"."""
    return text.casefold() in ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n")
