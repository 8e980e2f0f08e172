"""One run of the readers: the user's options going in, and what is worth telling them coming out."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from dctaxi.engine.errors import DctaxiError, brief, some, suggestion
from dctaxi.saved.disk.text import read_text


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

    def text(self, path: Path) -> str:
        text = read_text(path, self.encoding, lambda guess: self.note(f"{path.name}: {guess}"))
        if not text.strip():
            raise DctaxiError("the file is empty")
        return unicodedata.normalize("NFC", text)

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)


class Places:
    """Finds a vertex by what another file calls it: its name or id, in any case, `7.0` or `007` for `7`."""

    def __init__(self, aliases: Iterable[tuple[str, str]], fallbacks: Iterable[tuple[str, str]] = ()) -> None:
        self._exact: dict[str, str | None] = {}
        self._loose: dict[str, str | None] = {}
        for group in (list(fallbacks), list(aliases)):
            self._exact |= _unique(group)
            self._loose |= _unique((loosely(alias), vertex) for alias, vertex in group)

    def find(self, text: str) -> str | None:
        return self._exact[text] if text in self._exact else self._loose.get(loosely(text))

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
    return text.casefold() in ("", "na", "n/a", "nan", "null", "none", "-", "\\n")
