"""The labels of an adversary's outline, in words. Sessions keep the paper's notation."""

import re

_READINGS = [
    (r"\([0-9]+,↑\) → \([0-9]+,↑\)", "lone taxi inward"),
    (r"\([0-9]+,↑\) → \([0-9]+,↓\)", "lone taxi to the root"),
    (r"\([0-9]+,↓\) → \([0-9]+,↓\)", "lone taxi outward"),
    (r"\(1,↓\) → matched", "lone taxi to its ◇"),
    (r"[0-9]+-match around \((.+), (.+)\)", r"pull a taxi to \2"),
]


def in_words(label: str) -> str:
    for pattern, reading in _READINGS:
        if found := re.fullmatch(pattern, label[:200]):
            return found.expand(reading)
    return label
