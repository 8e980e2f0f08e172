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
        self._solved = [0]
        """Numbers of requests, ascending."""
        self._optimum = {0: 0}

    def bounds(self, request: int) -> tuple[int, int]:
        if self._solved[-1] < request:
            self._learn(min(2 * request, len(self._session.requests)))
        earlier, later = self._around(request)
        return self._optimum[earlier], self._optimum[later]

    def exactly(self, request: int) -> int:
        if request not in self._optimum:
            self._learn(request)
        return self._optimum[request]

    def narrow(self, request: int) -> None:
        self._learn(sum(self._around(request)) // 2)

    def _around(self, request: int) -> tuple[int, int]:
        place = bisect_left(self._solved, request)
        return self._solved[place - (request not in self._optimum)], self._solved[place]

    def _learn(self, request: int) -> None:
        self._optimum[request] = self._solve(prefix(self._session, request))
        insort(self._solved, request)
