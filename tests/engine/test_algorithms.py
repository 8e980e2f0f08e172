import random
from fractions import Fraction

import numpy as np
import pytest

from dctaxi.engine import (
    AlgorithmError,
    DctaxiError,
    Metric,
    Point,
    Session,
    Tree,
    compare,
    embed,
    run_algorithm,
    shape,
    simulate,
)
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.online.algorithms import chance
from dctaxi.engine.online.algorithms.interface import sent
from dctaxi.engine.online.algorithms.registry import BUILT_IN, as_algorithm
from dctaxi.engine.paper.s2_double_coverage import unit_towards
from helpers import random_session, random_tree, two_districts


def covering(tree, taxis, pickup):
    taxis = list(taxis)
    while Point(pickup) not in taxis:
        for i in tree.unobstructed(taxis, pickup):
            taxis[i] = tree.towards(taxis[i], pickup)
    return taxis


def test_towards_is_so_many_unit_steps():
    rng = random.Random(0)
    for _ in range(200):
        tree = random_tree(rng, 9, 4)
        start, goal = rng.choices(tree.vertices, k=2)
        first = point = Point(start, rng.randrange(tree.length(start) or 1))
        for steps in range(tree.distance(first, goal) + 2):
            assert tree.towards(first, goal, steps) == point
            point = point if point == Point(goal) else unit_towards(tree, point, goal)
    assert shape("star:2").towards("a", "b", Fraction(5, 4)) == Point("b", Fraction(3, 4))


def test_double_coverage_as_a_rule_is_the_built_in_one():
    for seed in range(25):
        session = random_session(seed, requests=70 if seed < 3 else 12)
        own, built_in = run_algorithm(session, covering), run_algorithm(session, "double_coverage")
        trace = simulate(session)
        for served in range(len(session.requests) + 1):
            moment = trace.at(trace.position_after(served))
            assert own.at(served) == built_in.at(served)
            assert (own.at(served).taxis, own.at(served).cost) == (moment.taxis, moment.cost)


def test_a_rule_is_measured_as_double_coverage_is_in_a_real_metric():
    metric = Metric.from_points({"a": (0, 0), "b": (1, 0), "c": (9, 7), "d": (4, 4)}, "manhattan")
    result = compare(embed(metric, 2).session("ab", ["c", ("d", "a"), "b"]), 3, algorithms={"mine": covering})
    assert result.costs["mine"] == result.costs["double_coverage"]
    assert result.spread["mine"] == result.spread["double_coverage"]


@pytest.mark.parametrize(
    "algorithm", ["double_coverage", "nearest_taxi", covering, "lazy_double_coverage", "work_function"]
)
def test_answers_agree_with_runs(algorithm):
    for seed in range(10):
        session = random_session(seed, most_taxis=4)
        run, memory = run_algorithm(session, algorithm), None
        for done, request in enumerate(session.requests):
            (outcome,) = run.algorithm.outcomes(session.tree, run.at(done).taxis, request.at, memory)
            memory, server = outcome.memory, outcome.server(request.at)
            assert sent(outcome.taxis, server, request.end) == run.at(done + 1).taxis


def test_runs_agree_with_the_comparison():
    session = random_session(3, requests=80)
    session = Session(session.tree, session.tree.vertices[:2], session.requests)
    assert compare(session).costs == {
        name: run_algorithm(session, name).cost for name in BUILT_IN if name != "best"
    }


def test_what_has_no_finite_game_says_why():
    with pytest.raises(DctaxiError, match="biased_dc has no finite game: its taxis stop at ever finer"):
        BUILT_IN["biased_dc"].outcomes(shape("star:2"), (Point("a"),), "b")
    halfway = as_algorithm(lambda tree, taxis, pickup: [pickup, Point("a", Fraction(1, 2))])
    with pytest.raises(AlgorithmError, match="whole units"):
        halfway.outcomes(shape("star:2"), (Point("a"), Point("a")), "b")


def test_memory_starts_empty_on_each_run():
    def in_turn(tree, taxis, pickup, memory):
        turn = memory["turn"] = (memory.get("turn", -1) + 1) % len(taxis)
        return [*taxis[:turn], pickup, *taxis[turn + 1 :]]

    algorithm = as_algorithm(in_turn)
    for _ in range(2):
        run = run_algorithm(two_districts(), algorithm)
        assert [run.at(served).server for served in range(4)] == [None, 1, 2, 1]
    assert not algorithm.memoryless


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (lambda tree, taxis, pickup: 1 / 0, "ZeroDivisionError"),
        (lambda tree, taxis, pickup: (1 / 0 for _ in taxis), "ZeroDivisionError"),
        (lambda tree, taxis, pickup: tree.towards("nowhere", pickup), "no vertex 'nowhere'"),
        (lambda tree, taxis, pickup: None, "returned None; return 2 Points"),
        (lambda tree, taxis, pickup: Point(pickup), "return 2 Points"),
        (lambda tree, taxis, pickup: [pickup], "return 2 Points"),
        (lambda tree, taxis, pickup: taxis, "one must be at the pickup"),
        (lambda tree, taxis, pickup: [pickup, 7], "a point is"),
        (lambda tree, taxis, pickup: [pickup, Point("a", 2)], "outside its edge"),
        (lambda tree, taxis, pickup: [pickup, Point("a", 0.5)], "int or a Fraction"),
    ],
)
def test_a_fault_in_a_rule_names_the_request_and_the_line(rule, cause):
    place = rf"test_algorithms.py, line {rule.__code__.co_firstlineno}\)"
    with pytest.raises(AlgorithmError, match=rf"request 1 \(a2 → b2\).*{cause}.*{place}"):
        run_algorithm(two_districts(), rule)


def test_a_rule_of_the_wrong_form_is_refused():
    with pytest.raises(AlgorithmError, match=r"function of \(tree, taxis, pickup\)"):
        compare(two_districts(), algorithms=[lambda tree, taxis: 0])


def kirchhoff(tree, grounded, pickup):
    """Each grounded vertex's current, from the tree's Laplacian."""
    if pickup in grounded:
        return {pickup: 1.0}
    names = list(tree.vertices)
    laplacian, volts = np.zeros((len(names), len(names))), np.zeros(len(names))
    for u, v, length in tree.edges:
        ends = [names.index(u), names.index(v)]
        laplacian[np.ix_(ends, ends)] += np.array([[1, -1], [-1, 1]]) / length
    free = [i for i, name in enumerate(names) if name not in grounded]
    volts[free] = np.linalg.solve(laplacian[np.ix_(free, free)], [float(names[i] == pickup) for i in free])
    return {name: -laplacian[names.index(name)] @ volts for name in grounded}


def literal_flow(tree, places, requests):
    if not requests:
        return 0
    request, total = requests[0], 0
    for place, share in kirchhoff(tree, set(places), request.at).items():
        after = list(places)
        after[places.index(place)] = request.end
        total += share * (tree.distance(place, request.at) + literal_flow(tree, after, requests[1:]))
    return total


def test_flow_follows_the_currents():
    run = run_algorithm(two_districts(), "flow")
    assert (run.kind, run.cost, run.at(1).chances) == (
        "expected",
        Fraction(83, 9),
        (Fraction(5, 6), Fraction(1, 6)),
    )
    for seed in range(30):
        session = random_session(seed, requests=5, most_taxis=4)
        run = run_algorithm(session, "flow", seed)
        assert run.cost == pytest.approx(literal_flow(session.tree, session.taxis, session.requests))
        assert all(run.at(served).chances[run.at(served).server - 1] for served in range(1, 6))


def test_flows_sample_is_seeded_and_near_its_expectation(monkeypatch):
    rng, tree = random.Random(1), shape("random:12,1")
    session = Session(tree, tree.leaves[:3], [rng.choices(tree.vertices, k=2) for _ in range(40)])
    expected = run_algorithm(session, "flow").cost
    monkeypatch.setattr(chance, "MAX_PLACEMENTS", 2)
    first, again, other = (run_algorithm(session, "flow", seed) for seed in (0, 0, 1))
    assert first.kind == "sampled" and first.cost == again.cost != other.cost
    assert first.cost == pytest.approx(expected, rel=0.015) and first.spread[0] < expected < first.spread[1]


def test_flows_long_fractions_are_rounded_only_on_the_way(monkeypatch):
    rng, tree = random.Random(1), shape("hst:3,2,2")
    session = Session(tree, tree.leaves[:3], [rng.choices(tree.leaves, k=2) for _ in range(400)])
    run, part = run_algorithm(session, "flow"), run_algorithm(session.splice(399, 400), "flow")
    assert 0 < abs(run.at(399).cost - part.cost) < Fraction(1, 10**38)
    monkeypatch.setattr(chance, "EXACT_WORK", 10_000)
    assert "too long" in run_algorithm(session, "flow").why_sampled


def test_biased_dc_on_the_line():
    line = Tree("0", [("0", "10", 10), ("10", "30", 20)])
    run = run_algorithm(Session(line, ["0", "30"], ["0", ("10", "0"), "30", "0"]), "biased_dc")
    places = [sorted(map(line.weighted_depth, run.at(served).taxis)) for served in range(1, 5)]
    assert (places, run.cost) == ([[0, 30], [0, 10], [10, 30], [0, 25]], 10)
    assert "2 taxis, not 3" in compare(Session(line, ["0"] * 3, ["10"])).left_out["biased_dc"]


def test_biased_dc_chooses_as_with_unrounded_fractions():
    rng, line = random.Random(2), shape("path:12")
    trips = [(rng.randrange(12), rng.randrange(12)) for _ in range(1500)]
    run = run_algorithm(Session(line, ["v0", "v11"], [(f"v{s}", f"v{t}") for s, t in trips]), "biased_dc")
    x, slow, finest = [Fraction(0), Fraction(11)], 0, 1
    for served, (pickup, dropoff) in enumerate(trips, 1):
        speeds = [1 if taxi == slow else 2 for taxi in (0, 1)]
        time, _, slow = min((Fraction(abs(x[i] - pickup)) / speeds[i], speeds[i], i) for i in (0, 1))
        x = [x[i] + speeds[i] * time * (1 if pickup > x[i] else -1) for i in (0, 1)]
        x[slow], finest = dropoff, max(finest, x[1 - slow].denominator)
        assert run.at(served).server == slow + 1
    assert finest > 2**64


def test_an_expectation_that_cannot_finish_is_given_up_early():
    tree, reports = shape("hst:3,3,2"), []
    session = Session(tree, tree.leaves[::7], random_requests(tree.leaves, 500, 1))
    run = run_algorithm(session, "flow", progress=lambda what, *_: reports.append(what))
    assert run.kind == "sampled" and 0 < reports.count("the expected cost") < 100
