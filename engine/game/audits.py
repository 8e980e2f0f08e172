"""What a game takes on trust in a built-in algorithm, and checks in a user's rule."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from random import Random

from dctaxi.engine.errors import AlgorithmError, some
from dctaxi.engine.game.plays import Game
from dctaxi.engine.game.states import Spots
from dctaxi.engine.model.session import Request
from dctaxi.engine.model.tree import Point
from dctaxi.engine.online.algorithms.interface import sent
from dctaxi.engine.progress import Progress

MOST_QUESTIONS = 30_000
PATTERNS, LONGEST_PATTERN = 40, 6
FEWEST_MEMORIES, STATES_PER_MEMORY, VALUES_PER_MEMORY = 2_000, 500, 200


def check_memory(game: Game, taxis: Sequence[str], max_states: int, progress: Progress) -> None:
    """Repeat a few short patterns of requests. A finite memory soon comes round; refuse one that does not."""
    if game.algorithm.is_built_in or game.algorithm.memoryless:
        return
    rng, places = Random(0), [game.order.names[vertex] for vertex in game.places]
    most = max(max_states // STATES_PER_MEMORY, FEWEST_MEMORIES)
    for number in range(PATTERNS):
        pattern = [
            Request(rng.choice(places), rng.choice([None, rng.choice(places)]) if game.rides else None)
            for _ in range(1 + number * LONGEST_PATTERN // PATTERNS)
        ]
        fleet, memory, seen, memories, size = tuple(map(Point, taxis)), None, set(), set(), 0
        for lap in count():
            if (fleet, memory) in seen:
                break
            progress("watching the rule's memory", lap, 0)
            seen.add((fleet, memory))
            for request in pattern:
                outcome = rng.choice(game.algorithm.outcomes(game.tree, fleet, request.at, memory))
                fleet, memory = sent(outcome.taxis, outcome.server(request.at), request.end), outcome.memory
                memories.add(memory)
                size += memory.size if memory else 1
            if len(memories) > most or (size > most * VALUES_PER_MEMORY and len(memories) > lap > 100):
                raise AlgorithmError(
                    f"your rule {game.algorithm.name} has no finite game: its memory seems to grow without "
                    f"end. Repeating the requests {some(pattern, LONGEST_PATTERN)} gave it {len(memories):,} "
                    "values, and it never came round. Keep it to few values: reduce a count modulo k, "
                    "subtract the minimum from totals, or drop old entries. If it is finite, raise the cap "
                    "on states"
                )


def check_symmetry(game: Game, progress: Progress) -> bool:
    """Whether the merging of states is known to be sound. Raises AlgorithmError if it is known not to be.

    In a small game, every question that the merged ones stand for is asked as well.
    """
    if not game.rests_on_a_mark:
        return True
    queue = [(online, pickup) for online, _, pickup in game.answered]
    size, orbit = len(game.order), game.symmetry.orbit
    kinds = {(orbit[spot % size], spot // size) for online, _ in queue for spot in online}
    members = Counter(orbit)
    if sum(members[vertex] for vertex, _ in kinds) ** game.k * len(game.places) > MOST_QUESTIONS:
        return False
    seen = set(queue)
    for done, (online, pickup) in enumerate(queue):
        progress("checking that the rule is symmetric", done, len(queue))
        for taxis, image in _swaps(game, online):
            question = game.check_image(online, pickup, taxis, image)
            if question not in seen:
                seen.add(question)
                queue.append(question)
    return True


def _swaps(game: Game, online: Spots) -> Iterator[tuple[Spots, Callable[[int], int]]]:
    """Of two taxis' numbers, and of two twins. Every symmetry is made of these."""
    for taxi in range(1, game.k):
        yield (*online[: taxi - 1], online[taxi], online[taxi - 1], *online[taxi + 1 :]), lambda spot: spot
    for twin in game.symmetry.later_twins:
        yield online, partial(game.symmetry.swapped, twin)
