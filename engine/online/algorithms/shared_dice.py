"""The generators that a user's rule can draw from unasked: those of `random` and `numpy.random`."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def state() -> object:
    """It changes with every draw."""
    if (numpy := sys.modules.get("numpy.random")) is None:
        return random.getstate()
    _, words, *rest = numpy.get_state()
    return random.getstate(), words.tobytes(), rest


@contextmanager
def seeded(seed: str) -> Iterator[None]:
    """Afterwards they are as they were, since they belong to whoever calls the library."""
    numpy = sys.modules.get("numpy.random")
    before, numpy_before = random.getstate(), numpy and numpy.get_state()
    random.seed(seed)
    if numpy:
        numpy.seed(random.getrandbits(32))
    try:
        yield
    finally:
        random.setstate(before)
        if numpy:
            numpy.set_state(numpy_before)
