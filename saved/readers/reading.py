"""One run of the readers: the user's options going in, and what is worth telling them coming out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import IO, TYPE_CHECKING, NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, some, suggestion
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.decoding import blocks, check_size, decoded

if TYPE_CHECKING:
    from dctaxi.saved.disk.archives import Source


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
    notes: list[str] = field(default_factory=list)
    progress: Progress = silent
    streaming: bool = False
    """Only some rows of the table at hand are kept, so it may have any size."""

    def chunks(self, source: Source) -> Generator[str, None, None]:
        """The text from its start, a piece at a time."""
        sizes: list[int] = []
        for number, part in enumerate(source.parts):
            with part() as file:
                text, data = "", self.limited(file, sizes)
                for text in decoded(data, self.encoding, lambda m: self.note(f"{source.name}: {m}")):
                    yield unicodedata.normalize("NFC", text)
                if number < len(source.parts) - 1 and not text.endswith("\n"):
                    yield "\n"

    def head(self, source: Source) -> str:
        """Enough of the text to tell its format."""
        with closing(self.chunks(source)) as chunks:
            head = next(chunks, "")
            if not head.strip() and not any(map(str.strip, chunks)):
                raise DctaxiError("the file is empty")
        return head

    def text(self, source: Source) -> str:
        return "".join(replace(self, streaming=False).chunks(source))

    def limited(self, file: IO[bytes], sizes: list[int] | None = None) -> Iterator[bytes]:
        """The file's blocks. `sizes` are those of the blocks before, in the same archive."""
        sizes = [] if sizes is None else sizes
        for block in blocks(file):
            sizes.append(len(block))
            self.check_size(sum(sizes))
            yield block

    def check_size(self, size: int) -> None:
        if not self.streaming:
            check_size(size, "split it, or take the first of its trips with --limit")

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)


class Places:
    """Finds a vertex by what another file calls it: its name or id, in any case, `7.0` or `007` for `7`."""

    def __init__(self, aliases: Iterable[tuple[str, str]], fallbacks: Iterable[tuple[str, str]] = ()) -> None:
        self._exact: dict[str, str | None] = {}
        self._loose: dict[str, str | None] = {}
        self.coarse: set[str] = set()
        """The upper levels of a hierarchy. A trip that names both its borough and its zone means the zone."""
        self.by_column: dict[str, Places] = {}
        """The same places as the further columns of their table call them. The trips show which is meant."""
        for group in (list(fallbacks), list(aliases)):
            self._exact |= _unique(group)
            self._loose |= _unique((loosely(alias), vertex) for alias, vertex in group)

    def find(self, text: str) -> str | None:
        return self._exact[text] if text in self._exact else self._loose.get(loosely(text))

    def merged(self, heir: Mapping[str, str]) -> Places:
        """The places after each has gone into its heir."""
        places = Places(())
        places._exact, places._loose = (
            {alias: vertex and heir[vertex] for alias, vertex in known.items()}
            for known in (self._exact, self._loose)
        )
        places.coarse = self.coarse
        places.by_column = {title: other.merged(heir) for title, other in self.by_column.items()}
        return places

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
    return (
        ".".join(filter(None, number.groups()))
        if number
        else " ".join(text.replace("_", " ").casefold().split())
    )


def is_blank(text: str) -> bool:
    """Empty, or one of the ways in which databases and spreadsheets write "nothing"."""
    return text.casefold() in ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n")
