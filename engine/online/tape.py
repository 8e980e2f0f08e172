"""Recording a trace: resumable, and reusing what an edit left alone."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from dctaxi.engine.errors import require
from dctaxi.engine.model.session import Session, shared_requests
from dctaxi.engine.online.phases import Fleet, Phase, advance
from dctaxi.engine.online.trace import Block, Mark, Moment, Trace, pack
from dctaxi.engine.progress import Progress, silent

BLOCK_MOVES = 384


class Totals(NamedTuple):
    position: int
    cost: int


class Tape(Trace):
    """A trace that may still be growing. One thread may read it while another records."""

    def __init__(self, session: Session, earlier: "Tape | None" = None) -> None:
        super().__init__(session)
        self._totals: dict[int, dict[int, Totals]] = {}
        self.shared = shared_requests(earlier.session, session) if earlier else 0
        """For how many requests it runs as the earlier tape did."""
        if earlier is not None:
            blocks = earlier.blocks
            self._blocks = blocks[: bisect_left(blocks, self.shared, key=lambda block: block.end.request)]

    @property
    def blocks(self) -> list[Block]:
        return self._blocks

    @property
    def served(self) -> int:
        """How many requests are recorded whole."""
        return self._end.request

    @property
    def complete(self) -> bool:
        return self.served == len(self.session.requests)

    def record(self, progress: Progress = silent) -> "Tape":
        """Simulate what is left. DoubleCoverage has no memory, so it can resume inside a request."""
        requests, number = self.session.requests, self._order.number
        position, first, step, cost_up, cost_down, points = self._end
        fleet = Fleet(self._order, points)
        phases: list[Phase] = []
        moves, block_moves = 0, max(BLOCK_MOVES, len(points))
        for index in range(first, len(requests)):
            request = requests[index]
            for phase in fleet.serve(index, number[request.at], number[request.end]):
                if moves >= block_moves:
                    self._close(phases, Mark(position, index, step, cost_up, cost_down, fleet.points))
                    phases, moves = [], 0
                    progress("simulating", index, len(requests))
                phases.append(phase)
                _, steps, ups, down = phase
                position += steps or 1
                step += steps
                cost_up += steps * len(ups)
                cost_down += steps if down else 0
                moves += len(ups) + 1
        if phases:
            self._close(phases, Mark(position, len(requests), step, cost_up, cost_down, fleet.points))
        return self

    def _close(self, phases: list[Phase], end: Mark) -> None:
        self._blocks.append(Block(self._end, end, pack(phases)))

    def block_of(self, position: int) -> int:
        """The block of the event that leads to a position."""
        return bisect_left(self._blocks, position, key=lambda block: block.end.position)

    def phases(self, first_request: int = 0, progress: Progress = silent) -> Iterator[Phase]:
        """The phases from the request with that index on."""
        start = bisect_left(self._blocks, first_request, key=lambda block: block.end.request)
        for place in range(start, len(self._blocks)):
            block = self._blocks[place]
            progress("following the taxis", block.start.request, len(self.session.requests))
            phases = block.phases()
            earlier = 0 if place > start else sum(index < first_request for index, _, _, _ in phases)
            yield from phases[earlier:]

    def totals_after(self, request: int) -> Totals:
        """Once that many requests are served, or as far as the recording has got."""
        place = bisect_left(self._blocks, request, key=lambda block: block.end.request)
        if place == len(self._blocks):
            return Totals(self.end, self.cost)
        if place not in self._totals:
            start = self._blocks[place].start
            position, cost, totals = start.position, start.cost_up + start.cost_down, {}
            for index, steps, ups, down in self._blocks[place].phases():
                position, cost = position + (steps or 1), cost + steps * (len(ups) + bool(down))
                totals[index + 1] = Totals(position, cost)
            self._totals = {**dict(list(self._totals.items())[-40:]), place: totals}
        return self._totals[place].get(request, Totals(0, 0))

    def served_at(self, moment: Moment) -> int:
        """How many requests are finished at a moment."""
        request = moment.request
        is_done = request <= self.served and moment.position == self.totals_after(request).position
        return request if is_done else request - 1

    def costs(self, requests: range, progress: Progress = silent) -> list[int]:
        """What each of the requests with these indexes costs."""
        costs = [0] * len(requests)
        for index, steps, ups, down in self.phases(requests.start, progress):
            if index >= requests.stop:
                break
            costs[index - requests.start] += steps * (len(ups) + bool(down))
        return costs

    def outcomes(self, progress: Progress = silent) -> Iterator[tuple[int, dict[int, int]]]:
        """For each request, the taxi that serves it and where the movers are at that moment."""
        order, requests = self._order, self.session.requests
        points = list(self._start.points)
        moved: dict[int, int] = {}
        for phase in self.phases(0, progress):
            index, steps, ups, down = phase
            advance(order, points, phase, steps)
            pickup = order.point[order.number[requests[index].at]]
            movers = [taxi for _, taxi, _ in ([*ups, down] if down else ups)]
            if steps:
                moved.update((taxi, points[taxi]) for taxi in movers)
                movers = [taxi for taxi in movers if points[taxi] == pickup]
            if movers and (not steps or not requests[index].is_ride):
                yield min(movers), moved
                moved = {}


def simulate(session: Session, *, progress: Progress = silent) -> Trace:
    """Run DoubleCoverage. The time grows with the phases and their movers, not with edge lengths.

    >>> from dctaxi.engine import Session, shape
    >>> trace = simulate(Session(shape("star:3"), ["a", "b"], ["c"]))
    >>> trace.cost, trace.at(1).up, trace.taxis
    (3, (1, 2), (Point(vertex='c', above=0), Point(vertex='r', above=0)))
    """
    require(session, Session, "session")
    return Tape(session).record(progress)
