"""How large a session may be."""

from dctaxi.engine.errors import TooLarge, brief
from dctaxi.engine.numbers import short

MAX_VERTICES = 200_000
MAX_TAXIS = 1_000
MAX_REQUESTS = 1_000_000
MAX_LENGTH = 10**12
MAX_BITS = 20_000_000
MAX_STATES = 5_000_000
"""Of the adversary's game, unless the user raises it: a minute or two, and about a gigabyte."""
QUICK_STATES = 300_000
"""The same for the app and for `worst_case`: a few seconds."""


class TooManyStates(TooLarge):
    """A game is too large to explore, but can still be searched."""


def check_count(count: int, limit: int, things: str, cure: str = "") -> None:
    if count > limit:
        raise TooLarge(f"{short(count)} {things} are over the limit of {limit:,}" + (cure and f"; {cure}"))


def check_digits(bits: int, k: int, d: int) -> None:
    if bits > MAX_BITS:
        raise TooLarge(f"for k = {brief(k)} and d = {brief(d)} this has millions of digits; lower k or d")
