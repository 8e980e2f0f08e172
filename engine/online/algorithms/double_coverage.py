"""DoubleCoverage (§2), as one algorithm among the others."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from dctaxi.engine.model.tree import Point, Tree, decode, encode, preorder
from dctaxi.engine.online.algorithms.interface import Algorithm, Costs, Outcome, Service, Taxis, Trial
from dctaxi.engine.online.phases import Fleet


class DoubleCoverage(Algorithm):
    name, label = "double_coverage", "DoubleCoverage"
    gist = "moves every taxi that has a clear way"
    memoryless = symmetric = True

    def services(self, trial: Trial) -> Iterator[Service]:
        order, requests = preorder(trial.session.tree), trial.session.requests
        costs = trial.tape.costs(range(len(requests)), trial.progress)
        outcomes = trial.tape.outcomes(trial.progress)
        for request, cost, (server, moved) in zip(requests, costs, outcomes, strict=True):
            points = {taxi: decode(order, point) for taxi, point in moved.items()}
            yield Service(server, cost, points | {server: Point(request.end)})

    def costs(self, trial: Trial, seen: Sequence[Service] | None = None) -> Costs:
        return Costs([0, *accumulate(trial.tape.costs(range(len(trial.session.requests)), trial.progress))])

    def outcomes(self, tree: Tree, taxis: Taxis, pickup: str, memory: None = None) -> list[Outcome]:
        order = preorder(tree)
        fleet = Fleet(order, [encode(tree, taxi) for taxi in taxis])
        for _ in fleet.serve(0, order.number[pickup], order.number[pickup]):
            pass
        return [Outcome(1, tuple(decode(order, point) for point in fleet.points))]
