"""Which attribute of a graph's edges is their length."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dctaxi.engine.errors import DctaxiError, brief, some

LENGTH_KEYS: tuple[str, ...] = ("length", "weight", "distance", "dist", "len", "branchlength", "cost", "w")
LENGTH_KEYS += ("km", "miles", "metres", "meters")


class _Unnamed(str):
    """It reads "weight" in a signature, but can be told from a "weight" that the caller asked for."""


ANY_LENGTH: str = _Unnamed("weight")


def length_attribute(edges: Sequence[Mapping[Any, Any]], wanted: str | None) -> Any:
    """The attribute that is wanted or, failing a wish, the likeliest. None if there is none."""
    names = list({name: None for data in edges for name in data})
    if wanted is None or not edges or wanted in names:
        return wanted
    if wanted is not ANY_LENGTH:
        cure = f"choose from {some(map(brief, names))}" if names else "leave `weight` out for lengths of 1"
        raise DctaxiError(f"no edge has the attribute {brief(wanted)}; {cure}")
    return likeliest_length(names)


def likeliest_length(names: Iterable[Any]) -> Any:
    """The name that most looks like a length's, or None. It may carry a unit, as in "dist (km)"."""
    by_key = {re.sub(r"[\W_]", "", str(name).casefold()): name for name in names}
    likely = [*LENGTH_KEYS, *(key for key in by_key if key.startswith(("length", "weight", "dist")))]
    return next((by_key[key] for key in likely if key in by_key), None)
