"""How large a session may be."""

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.numbers import short

MAX_VERTICES = 200_000
MAX_TAXIS = 1_000
MAX_REQUESTS = 1_000_000
MAX_LENGTH = 10**12
MAX_STATES = 300_000
"""Of the adversary's game, unless the user raises it."""


def check_count(count: int, limit: int, things: str, cure: str = "") -> None:
    if count > limit:
        raise TooLarge(f"{short(count)} {things} are over the limit of {limit:,}" + (cure and f"; {cure}"))
