"""The errors that a user can cause. Their messages name the place, the cause and the cure."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from inspect import signature
from itertools import islice
from numbers import Real
from operator import index
from typing import Any


class DctaxiError(ValueError):
    """Input that dctaxi cannot work with."""


class TooLarge(DctaxiError):
    """Input or work past a stated limit."""


class PotentialError(DctaxiError):
    """A fault in the user's own potential function."""


class AlgorithmError(DctaxiError):
    """A fault in the user's own algorithm."""


def brief(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def some(items: Iterable[object], most: int = 5) -> str:
    """The first few items, with ", ..." if there are more."""
    first = list(islice(items, most + 1))
    return ", ".join(map(str, first[:most])) + (", ..." if len(first) > most else "")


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
    shown = [brief(vertex) for vertex in vertices[:8]]
    if len(vertices) > 8:
        shown.append("...")
    return " → ".join([*shown, brief(vertices[0])])


def users_fault(error: BaseException) -> str:
    """An exception and the deepest line of the user's file that it passed through."""
    from traceback import extract_tb

    frames = extract_tb(error.__traceback__)[1:]
    frames = [frame for frame in frames if not frame.filename.startswith("<")] or frames
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


def accepts(function: Any, count: int, **named: object) -> bool:
    """Whether a user's function can be called with so many arguments, and these by name."""
    try:
        signature(function).bind(*range(count), **named)
    except (TypeError, ValueError):
        return False
    return True


def whole(value: Any, name: str, least: int | None = None, most: int | None = None) -> int:
    """An integer-like argument, such as NumPy's, as an int that cannot overflow, within its range."""
    number: int | None = None
    if not isinstance(value, bool):
        with suppress(TypeError, ValueError, OverflowError):
            number = int(value) if issubclass(type(value), Real) and value == int(value) else index(value)
    if number is None:
        raise DctaxiError(f"{name} must be a whole number, not {described(value)}{_cure(value, 'int')}")
    if (least is not None and number < least) or (most is not None and number > most):
        span = f"at least {least}" if most is None else f"from {least} to {most:,}"
        raise DctaxiError(f"{name} must be {span}, not {brief(number)}")
    return number


def require(value: object, kind: type, name: str) -> None:
    """Refuse an argument of another type, and say how to get from the one to the other."""
    if not isinstance(value, kind):
        wanted = kind.__name__
        told = "text" if kind is str else f"a {wanted}"
        raise DctaxiError(f"{name} must be {told}, not {described(value)}{_cure(value, wanted)}")


def listed(values: Any, name: str, example: str) -> tuple[Any, ...]:
    """An argument that holds several things, as a tuple."""
    try:
        items = iter(values)
    except TypeError:
        raise DctaxiError(f"{name} must be a list such as {example}, not {described(values)}") from None
    return tuple(items)


def described(value: object) -> str:
    plain = value is None or isinstance(value, str | Real | list | tuple | dict)
    return brief(value) if plain else f"a {type(value).__name__}"


# By class name, since these classes live above this module.
_CURES = {
    ("Tree", "str"): "make one with shape({})",
    ("Tree", "Session"): "pass its .tree",
    ("Tree", "Embedding"): "pass its .tree",
    ("Tree", "Graph"): "make one with Tree.from_networkx(graph)",
    ("Session", "str"): "open one with dctaxi.saved.load({})",
    ("Session", "PurePath"): "open one with dctaxi.saved.load(path)",
    ("Session", "Trace"): "pass its .session",
    ("Session", "Run"): "pass its .session",
    ("Session", "Proof"): "pass its .trace.session",
    ("Session", "Tree"): "make one with Session(tree, taxis, requests)",
    ("Session", "Embedding"): "make one with its .session(taxis, requests)",
    ("Session", "WorstCase"): "pass its .witness()",
    ("Session", "PotentialCheck"): "pass its .counterexample",
    ("Proof", "Session"): "make one with prove(session)",
    ("Proof", "Trace"): "make one with prove(trace.session)",
    ("Metric", "dict"): "make one with Metric.from_points(points)",
    ("Metric", "list"): "make one with Metric.from_matrix(names, matrix)",
    ("Metric", "ndarray"): "make one with Metric.from_matrix(names, matrix)",
    ("Graph", "Tree"): "it is a Tree already",
    ("int", "str"): "convert it with int()",
    ("int", "float"): "round it",
    ("str", "Tree"): "it is a Tree already",
}


def _cure(value: object, wanted: str) -> str:
    cures = (_CURES.get((wanted, given.__name__)) for given in type(value).__mro__)
    return "; " + next(filter(None, cures), "check the order of the arguments").format(brief(value))
