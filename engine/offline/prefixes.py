"""The optimum through each request, solved only as far as a question needs."""

from bisect import bisect_left, insort
from collections.abc import Callable

from dctaxi.engine.model.outline import Outline
from dctaxi.engine.model.session import Session, relabelled


def prefix(session: Session, requests: int) -> Session:
    """The first requests only, without what the solvers have no use for."""
    return relabelled(session, requests=session.requests[:requests], outline=Outline(), breakpoints=())


class PrefixOptima:
    """OPT never falls as requests are added, so solved prefixes bound the ones between them."""

    def __init__(self, session: Session, solve: Callable[[Session], int]) -> None:
        self._session, self._solve = session, solve
        self._known = [(0, 0)]

    def bounds(self, request: int) -> tuple[int, int]:
        if self._known[-1][0] < request:
            self._learn(min(2 * request, len(self._session.requests)))
        place = bisect_left(self._known, (request,))
        later, most = self._known[place]
        return most if later == request else self._known[place - 1][1], most

    def narrow(self, request: int) -> None:
        place = bisect_left(self._known, (request,))
        self._learn((self._known[place - 1][0] + self._known[place][0]) // 2)

    def _learn(self, request: int) -> None:
        insort(self._known, (request, self._solve(prefix(self._session, request))))
