"""Laps: a pattern of requests that repeats. The long run is made of them."""

from collections.abc import Sequence

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_REQUESTS, check_count
from dctaxi.engine.model.session import Request, Session

LONGEST_LAP = 200


def lap_lengths(requests: Sequence[Request], served: int) -> range:
    """The pattern's length, and those of its multiples that are also seen twice."""
    length, run = _pattern(requests, served)
    return range(length, min(run // 2, LONGEST_LAP) + 1, length) if length else range(0)


def _pattern(requests: Sequence[Request], served: int) -> tuple[int, int]:
    """The pattern that repeats furthest back from there, if it is seen twice (a lone request, thrice)."""
    recent = requests[max(served - 3 * LONGEST_LAP, 0) : served][::-1]
    found, longest = 0, 2
    for length in range(1, min(len(recent) // 2, LONGEST_LAP) + 1):
        run = length
        while run < len(recent) and recent[run].trip == recent[run - length].trip:
            run += 1
        if run >= 2 * length and run > longest:
            found, longest = length, run
        if longest == len(recent):
            break
    return found, longest


def repeated(session: Session, length: int, laps: int) -> Session:
    """The session with so many more laps of its last requests."""
    count = len(session.requests)
    if not 1 <= length <= min(count, LONGEST_LAP):
        raise DctaxiError(f"a lap here has 1 to {min(count, LONGEST_LAP)} requests, not {length}")
    check_count(count + length * laps, MAX_REQUESTS, "requests")
    lap = [Request(old.at, old.to, adversary=old.adversary) for old in session.requests[-length:]]
    return session.splice(count, count, lap * laps)
