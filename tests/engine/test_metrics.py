import random
from fractions import Fraction
from itertools import combinations, permutations, product

import networkx as nx
import pytest

from dctaxi.engine import DctaxiError, Metric, Session, compare, embed, prove, shape
from dctaxi.engine.metrics.embedding import corollary_3_depth
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.online.algorithms.work_function import work_function
from dctaxi.engine.online.real_costs import real_costs
from dctaxi.engine.online.tape import Tape
from helpers import random_session


def random_metric(seed):
    rng = random.Random(seed)
    span = rng.choice([3, 80])
    points = {
        f"c{i}": (rng.randint(0, span), Fraction(rng.randint(0, span), 10)) for i in range(rng.randint(1, 14))
    }
    return Metric.from_points(points, rng.choice(["euclidean", "manhattan", "geographic"]))


@pytest.mark.parametrize("depth", [None, 1, 2, 5])
def test_theorem_6_no_distance_shrinks_and_real_cost_is_at_most_the_trees(depth):
    for seed in range(40):
        metric = random_metric(seed)
        embedding = embed(metric, 3, depth, seed)
        tree, leaf = embedding.tree, embedding.leaf
        assert tree.level_lengths == tuple(embedding.alpha**h for h in reversed(range(depth or tree.depth)))
        stretches = [
            tree.distance(leaf[a], leaf[b]) * embedding.unit / (metric.distance(a, b) * metric.unit)
            for a, b in combinations(tree.leaves, 2)
        ] or [1]
        assert embedding.stretch() == (
            min(stretches),
            pytest.approx(sum(stretches) / len(stretches)),
            max(stretches),
        )
        assert min(stretches) >= 1
        assert all(metric.distance(name, leaf[name]) == 0 for name in metric.names)
        session = embedding.session([metric.names[0]] * 3, random_requests(metric.names, 30, seed))
        tape = Tape(session).record()
        assert sum(real_costs(tape)) * metric.unit <= tape.cost * session.unit
        assert prove(session).certified


def test_corollary_3_depth():
    assert [corollary_3_depth(Fraction(ratio), 2) for ratio in (1, 2, 3, 16, 17, 512, 513)] == [
        1,
        1,
        2,
        2,
        3,
        3,
        4,
    ]


def test_distances():
    plane = Metric.from_points({"a": (0, 0), "b": (3, 4), "c": (1, 1)})
    assert [plane.distance("a", to) * plane.unit for to in "bc"] == [5, Fraction("1.415")]
    globe = Metric.from_points({"equator": (0, 0), "pole": (90, 0)}, "geographic")
    assert globe.distance("equator", "pole") == 10_007_544
    ring = Metric.from_networkx(nx.cycle_graph(5))
    assert ring.distance("0", "3") == 2


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[0, 1, 5], [1, 0, 1], [5, 1, 0]], "triangle inequality"),
        ([[0, 1, 1], [2, 0, 1], [1, 1, 0]], "must be equal"),
        ([[1, 1, 1], [1, 0, 1], [1, 1, 0]], "must be 0"),
        ([[0, -1, 1], [-1, 0, 1], [1, 1, 0]], "negative"),
    ],
)
def test_a_matrix_must_be_a_metric(matrix, cause):
    with pytest.raises(DctaxiError, match=cause):
        Metric.from_matrix("abc", matrix)


def literal_work_function(session):
    distance, places, servers = session.tree.distance, list(session.taxis), []
    configurations = list(product(session.tree.vertices, repeat=session.k))
    w = {x: min(sum(map(distance, order, x)) for order in permutations(places)) for x in configurations}

    def swap(x, i, vertex):
        return (*x[:i], vertex, *x[i + 1 :])

    for at, end in [(request.at, request.end) for request in session.requests]:
        w = {
            x: min(w[swap(x, i, at)] + distance(end, x[i]) for i in range(session.k)) for x in configurations
        }
        scores = [w[swap(places, i, end)] + distance(places[i], at) for i in range(session.k)]
        servers.append(scores.index(min(scores)) + 1)
        places[servers[-1] - 1] = end
    return servers


def test_the_work_function_algorithm_agrees_with_its_definition():
    for seed in range(25):
        session = random_session(seed, requests=10, most_taxis=3)
        assert work_function(session.tree.distance, session.taxis, session.requests) == literal_work_function(
            session
        )


def test_nearest_taxi_loses_without_bound():
    for laps in (10, 40):
        result = compare(Session(shape("path:4"), ["v0", "v3"], ["v1", "v0"] * laps))
        assert (result.opt, result.costs["nearest_taxi"], result.costs["double_coverage"]) == (2, 2 * laps, 6)


def test_no_algorithm_beats_the_optimum_and_laziness_never_hurts():
    for seed in range(15):
        metric = random_metric(seed)
        embedded = embed(metric, 2).session(metric.names[:2], random_requests(metric.names, 20, seed))
        for session in (random_session(seed), embedded):
            result = compare(session, embeddings=3)
            assert result.opt <= min(result.costs.values())
            assert result.costs["lazy_double_coverage"] <= result.costs["double_coverage"]
            assert all(low <= result.costs[name] <= high for name, (low, high) in result.spread.items())


def test_the_work_function_is_left_out_with_a_word():
    tree = shape("star:300")
    result = compare(Session(tree, ["r"], random_requests(tree.leaves, 700, 1)))
    assert "work_function" in compare(Session(tree, ["r"], ["r.1", "r"] * 350)).costs
    assert "work_function" not in result.costs and "limit" in result.left_out["work_function"]
