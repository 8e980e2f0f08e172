"""The user as the adversary, against the best possible ratio."""

from collections.abc import Sequence

from dctaxi.engine.game.worst_case import WorstCase, hint
from dctaxi.engine.model.session import Request, Session


class Challenge:
    def __init__(self, case: WorstCase) -> None:
        self.case = case
        self._plan: Sequence[Request] = ()
        """A whole sequence: the requests so far and the best ones to follow."""

    def next_request(self, session: Session) -> Request | None:
        """The plan is kept while the user follows it, since a new one may start with a new detour."""
        played = [request.trip for request in session.requests]
        is_followed = [request.trip for request in self._plan[: len(played)]] == played
        if len(self._plan) <= len(played) or not is_followed:
            self._plan = [*session.requests, *hint(self.case, session)]
        return self._plan[len(played)] if len(self._plan) > len(played) else None
