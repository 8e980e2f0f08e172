"""Send the nearest taxi. Ties go to the lowest number, so it is not symmetric."""

from collections.abc import Sequence

from dctaxi.engine.model.session import Request
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.optimum import Distance
from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Outcome, Taxis, Trial, sent
from dctaxi.engine.progress import Progress, silent


def nearest_taxi(
    distance: Distance, taxis: Sequence[str], requests: Sequence[Request], progress: Progress = silent
) -> list[int]:
    """The taxi for each request, counted from 1."""
    places, servers = list(taxis), []
    for done, request in enumerate(requests):
        progress("nearest taxi", done, len(requests))
        taxi = _least([distance(place, request.at) for place in places])
        places[taxi] = request.end
        servers.append(taxi + 1)
    return servers


def _least(lengths: list[int]) -> int:
    return lengths.index(min(lengths))


class NearestTaxi(LazyAlgorithm):
    name, label = "nearest_taxi", "nearest taxi"
    gist = "always sends the closest"
    memoryless = True
    needs_tree = False

    def servers(self, trial: Trial) -> list[int]:
        return nearest_taxi(trial.distance, trial.session.taxis, trial.session.requests, trial.progress)

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str, memory: None = None) -> list[Outcome]:
        return [Outcome(1, sent(taxis, _least([tree.distance(taxi, pickup) for taxi in taxis]), pickup))]
