"""Send the nearest taxi. Ties go to the lowest number, so it is not symmetric."""

from dctaxi.engine.model.tree import Tree
from dctaxi.engine.online.algorithms.interface import LazyAlgorithm, Outcome, Taxis, Trial, sent


class NearestTaxi(LazyAlgorithm):
    name, label = "nearest_taxi", "nearest taxi"
    gist = "always sends the closest"
    memoryless = True
    needs_tree = False

    def servers(self, trial: Trial) -> list[int]:
        places, requests, distance = list(trial.session.taxis), trial.session.requests, trial.distance
        servers = []
        for done, request in enumerate(requests):
            trial.progress(self.label, done, len(requests))
            lengths = [distance(place, request.at) for place in places]
            taxi = lengths.index(min(lengths))
            places[taxi] = request.end
            servers.append(taxi + 1)
        return servers

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str) -> list[Outcome]:
        lengths = [tree.distance(taxi, pickup) for taxi in taxis]
        return [Outcome(1, sent(taxis, lengths.index(min(lengths)), pickup))]
