"""Which past steps an edit gave a different ΔD."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from dctaxi.engine.model.session import shared_requests
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.run_slopes import overlay


class Rewrite(NamedTuple):
    earlier: Ledger
    steps: int
    """Small steps, or phases under the phase grain."""
    requests: list[int]
    """The numbers of the requests that hold them, ascending."""
    positions: list[int]
    """The first such position in each of those requests."""

    def touches(self, first: int, last: int) -> bool:
        return bisect_left(self.requests, first) < bisect_right(self.requests, last)


def find_rewrite(earlier: Ledger, later: Ledger, progress: Progress = silent) -> Rewrite | None:
    """None if nothing changed, or if the two duals obey different rules and so cannot be compared."""
    if (earlier.analysis.upward, earlier.analysis.grain) != (later.analysis.upward, later.analysis.grain):
        return None
    shared = shared_requests(earlier.tape.session, later.tape.session)
    steps = 0
    firsts: dict[int, int] = {}
    for place, (block, _) in enumerate(zip(later.tape.blocks, earlier.tape.blocks, strict=False)):
        if block.start.request >= shared:
            break
        progress("comparing the duals", place, len(later.tape.blocks))
        before, after = earlier.gains(place, progress), later.gains(place, progress)
        start = block.start.position
        phases = block.phases() if before != after else []
        for (index, length, _, _), old, new in zip(phases, before, after, strict=False):
            position = start + (length if later.analysis.grain == "phase" else 1)
            for count, (was, now) in overlay([old[::-1], new[::-1]]) if index < shared else []:
                if was != now:
                    steps += count
                    firsts.setdefault(index + 1, position)
                position += count
            start += length or 1
    return Rewrite(earlier, steps, list(firsts), list(firsts.values())) if steps else None
