"""The deterministic algorithm of least competitive ratio on one tree, found by solving its game."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import QUICK_STATES
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Outcome, Taxis, Trial, sent
from dctaxi.engine.progress import Progress

if TYPE_CHECKING:
    from dctaxi.engine.solvers.best_play import BestPlay

Rules = tuple[Tree, int, bool, bool]
"""(tree, k, leaves only, rides)"""


class Best(LazyAlgorithm):
    """With a `solved` game it keeps to that. Without, it solves the narrowest one that holds the session."""

    name, label = "best", "best algorithm"
    gist = "the least ratio possible on a small tree"
    remark = "It is best in the worst case, for this session's kind of requests."
    when_asked = True

    def __init__(self, solved: dict[Rules, BestPlay] | None = None) -> None:
        self.is_fixed, self._solved = solved is not None, solved or {}

    def why_not(self, session: Session) -> str | None:
        tree, k, at_leaves, has_rides = _rules_of(session)
        for own_tree, own_k, leaves, rides in self._solved if self.is_fixed else ():
            if (own_tree, own_k) != (tree, k):
                return "it was found for another tree or number of taxis"
            if (leaves and not at_leaves) or (has_rides and not rides):
                return "it was found for requests at leaves, or without rides, and this session has others"
        return None

    def _play(self, session: Session, progress: Progress) -> BestPlay:
        from dctaxi.engine.solvers.best_play import BestPlay

        solved = self._solved  # Another thread may replace it, for another session.
        if not self.is_fixed and (rules := _rules_of(session)) not in solved:
            self._solved = solved = {rules: BestPlay(*rules, True, QUICK_STATES, progress)}
        (play,) = solved.values()
        return play

    def servers(self, trial: Trial) -> list[int]:
        play, requests = self._play(trial.session, trial.progress), trial.session.requests
        fleet = [play.tables.place[taxi] for taxi in trial.session.taxis]
        function, last, servers = play.start(fleet), 0, []
        for done, request in enumerate(requests):
            trial.progress(self.label, done, len(requests))
            function, last = play.serve(function, fleet, last, play.tables.place[request.at])
            fleet[last] = play.tables.place[request.end]
            servers.append(last + 1)
        return servers

    def outcomes(
        self, tree: Tree, taxis: Taxis, pickup: str, memory: tuple[int, int] | None = None
    ) -> Sequence[Outcome]:
        if not self.is_fixed:
            raise DctaxiError("the best algorithm comes from the exact game; a search cannot find it")
        (play,) = self._solved.values()
        fleet = [play.tables.place[taxi.vertex] for taxi in taxis]
        function, last = memory or (play.start(fleet), 0)
        function, server = play.serve(function, fleet, last, play.tables.place[pickup])
        return [Outcome(1, sent(taxis, server, pickup), (function, server), server)]


def _rules_of(session: Session) -> Rules:
    used = {*session.taxis, *(place for request in session.requests for place in request.trip)}
    return session.tree, session.k, used <= set(session.tree.leaves), session.has_rides
