"""The errors that a user can cause. Their messages name the place, the cause and the cure."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice


class DctaxiError(ValueError):
    """Input that dctaxi cannot work with."""


class TooLarge(DctaxiError):
    """Input or work past a stated limit."""


class PotentialError(DctaxiError):
    """A fault in the user's own potential function."""


def brief(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def some(items: Iterable[object], most: int = 5) -> str:
    """The first few items, with ", ..." if there are more."""
    first = list(islice(items, most + 1))
    return ", ".join(map(str, first[:most])) + ", ..." * (len(first) > most)


def suggestion(word: str, known: Collection[str]) -> str:
    """The end of a message: "; did you mean 'x'?", or nothing."""
    from difflib import get_close_matches

    word = word[:80]
    if len(known) > 5000:
        known = [name for name in known if name[:2] == word[:2]][:5000]
    same = [name for name in known if name.strip().casefold() == word.strip().casefold()]
    close = same or get_close_matches(word, list(known), n=5, cutoff=0.5)
    # A slip of one letter is likelier than whatever else looks alike.
    close.sort(key=lambda name: len(name) != len(word) or sum(map(str.__ne__, name, word)) > 1)
    return f"; did you mean {brief(close[0])}?" if close else ""


def describe_cycle(vertices: Sequence[object]) -> str:
    shown = [brief(vertex) for vertex in vertices[:8]] + ["..."] * (len(vertices) > 8)
    return " → ".join([*shown, brief(vertices[0])])
