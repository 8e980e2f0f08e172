"""Users' text, made safe to show."""

import re
from unicodedata import combining, east_asian_width

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """One line with no control characters, so that a user's text cannot steer the terminal."""
    if text.isprintable():
        return text
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "?", text)


def cells(text: str) -> int:
    """About how many Latin letters wide it is."""
    return sum(0 if combining(sign) else 1 + (east_asian_width(sign) in "WF") for sign in text)


def cut_to(text: str, width: int) -> str:
    if cells(text) <= width:
        return text
    while cells(text) > width - 2:
        text = text[:-1]
    return text + ".."
