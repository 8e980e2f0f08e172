"""Ready-made trees, named as on the command line: `star:4`, `hst:2,3,10`, ..."""

import random
import re
from collections.abc import Callable, Sequence

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, described
from dctaxi.engine.limits import MAX_LENGTH, MAX_VERTICES, check_count
from dctaxi.engine.model.tree import Edge, Tree

SHAPES = {
    "star": "LEAVES",
    "path": "VERTICES",
    "kary": "ARITY,DEPTH",
    "hst": "ARITY,DEPTH,ALPHA",
    "random": "VERTICES,SEED",
}
USAGE = ", ".join(f"{name}:{numbers}" for name, numbers in SHAPES.items())


def shape(text: str) -> Tree:
    """The tree that a shape names. Raises DctaxiError for anything else.

    >>> shape("hst:2,2,3").edges[:3]
    (('r', 'a', 3), ('r', 'b', 3), ('a', 'a1', 1))
    """
    if not isinstance(text, str):
        raise DctaxiError(f'a shape is text such as "star:3", not {described(text)}; the shapes are {USAGE}')
    name, _, rest = text.strip().lower().partition(":")
    if name not in SHAPES:
        raise DctaxiError(f"no shape {brief(text)}; the shapes are {USAGE}")
    words, labels = rest.split(","), SHAPES[name].split(",")
    if len(words) != len(labels) or not all(re.fullmatch(r"\s*[0-9]{1,30}\s*", word) for word in words):
        raise DctaxiError(f"{brief(text)}: write {name}:{SHAPES[name]}, with whole numbers")
    numbers = [int(word) for word in words]
    for label, number in zip(labels, numbers, strict=True):
        if number < 1 and label not in ("SEED", "DEPTH"):
            raise DctaxiError(f"{brief(text)}: {label} must be at least 1")
    builders: dict[str, Callable[..., Tree]] = {
        "star": lambda leaves: _hst(leaves, 1, 1),
        "path": _path,
        "kary": lambda arity, depth: _hst(arity, depth, 1),
        "hst": _hst,
        "random": _random,
    }
    return builders[name](*numbers)


def is_shape(text: str) -> bool:
    return text.strip().lower().partition(":")[0] in SHAPES


def level_lengths(depth: int, alpha: int) -> list[int]:
    """α^(d−1), ..., α, 1."""
    if alpha > 1 and (depth > 41 or alpha ** max(depth - 1, 0) > MAX_LENGTH):
        raise TooLarge(
            f"the top edges would have length {alpha}^{depth - 1}, over the limit of 10^12; "
            "lower α or the depth"
        )
    return [alpha**height for height in reversed(range(depth))]


def spread(places: Sequence[str], k: int) -> tuple[str, ...]:
    """k of the places, evenly spaced."""
    return tuple(places[taxi * len(places) // k] for taxi in range(k))


def starting_places(tree: Tree, k: int) -> tuple[str, ...]:
    """Taxis spread over the leaves, or over all vertices where the leaves are too few."""
    return spread(tree.leaves if len(tree.leaves) >= k else tree.vertices, k)


def _path(vertices: int) -> Tree:
    check_count(vertices, MAX_VERTICES, "vertices")
    return Tree("v0", [(f"v{i - 1}", f"v{i}", 1) for i in range(1, vertices)])


def _hst(arity: int, depth: int, alpha: int) -> Tree:
    if depth > (MAX_VERTICES if arity == 1 else 64):
        raise TooLarge(f"depth {depth:,} needs more than the limit of {MAX_VERTICES:,} vertices")
    size = depth + 1 if arity == 1 else (arity ** (depth + 1) - 1) // (arity - 1)
    check_count(size, MAX_VERTICES, "vertices")

    def name(parent: str, place: int, count: int) -> str:
        if arity == 1:
            return f"v{count + 1}"
        if arity > 9:
            return f"{parent}.{place + 1}"
        return "abcdefghi"[place] if parent == "r" else f"{parent}{place + 1}"

    edges: list[Edge] = []
    layer = ["r"]
    for length in level_lengths(depth, alpha):
        start = len(edges)
        for parent in layer:
            for place in range(arity):
                edges.append((parent, name(parent, place, len(edges)), length))
        layer = [child for _, child, _ in edges[start:]]
    return Tree("r", edges)


def _random(vertices: int, seed: int) -> Tree:
    """Each vertex hangs from a uniformly chosen earlier one, on an edge of length 1 to 10."""
    check_count(vertices, MAX_VERTICES, "vertices")
    rng = random.Random(seed)
    return Tree("v0", [(f"v{rng.randrange(i)}", f"v{i}", rng.randint(1, 10)) for i in range(1, vertices)])
