"""A check's outcome as the user reads it. Views colour it by `holds`, never by its words."""

from typing import NamedTuple


class Judgement(NamedTuple):
    holds: bool
    why: str = ""

    def __str__(self) -> str:
        return f"{'✓' if self.holds else '✗'} {self.why}".rstrip()
