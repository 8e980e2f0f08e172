import random
from fractions import Fraction

import pytest

import reference
from dctaxi.engine import (
    DctaxiError,
    Session,
    TooLarge,
    Tree,
    dual_lp,
    first_dual_lp,
    metric_optimum,
    optimum,
    primal_lp,
    prove,
    shape,
    to_altitudes,
    to_first_dual,
)
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.offline import hub_flow, small_optimum
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import leg_costs, tree_distance
from dctaxi.engine.offline.taxi_programs import times
from helpers import driven, random_session, two_districts


@pytest.fixture(autouse=True)
def by_the_flow(monkeypatch):
    """Small sessions would otherwise never reach it."""
    monkeypatch.setattr(small_optimum, "QUICK_WORK", -1)


def brute_force(session, upward=False):
    tree = session.tree

    def climb(a, b):
        return tree.weighted_depth(a) - tree.weighted_depth(tree.lca(a, b))

    trips = [(request.at, request.end) for request in session.requests]
    return reference.brute_force_optimum(session.taxis, trips, climb if upward else tree.distance)


@pytest.mark.parametrize("upward", [False, True])
@pytest.mark.parametrize("kind", ["server", "hst", "tree"])
def test_flow_equals_brute_force_and_all_three_programs(kind, upward):
    for seed in range(15):
        session = random_session(seed, kind, requests=5, most_taxis=3)
        best = brute_force(session, upward)
        assert optimum(session, upward=upward).cost == best
        for build in (primal_lp, dual_lp, first_dual_lp):
            program = build(session, upward=upward)
            assert program.value(program.solve()) == best


@pytest.mark.parametrize("upward", [False, True])
def test_a_small_sessions_plan_agrees_with_the_flow_on_every_prefix(upward):
    for seed in range(20):
        session = random_session(seed, requests=7)
        plan = small_optimum.best_plan(session, upward)
        assert plan.costs == [optimum(session.splice(n, 7), upward=upward).cost for n in range(8)]
        legs = leg_costs(tree_distance(session, upward), session.taxis, session.requests, plan.servers)
        assert sum(legs) == plan.costs[-1]


@pytest.mark.parametrize("kind", ["server", "hst", "tree"])
def test_the_dual_never_passes_the_optimum(kind):
    for seed in range(30):
        session = random_session(seed, kind, requests=25)
        for grain in ("step", "phase"):
            assert prove(session, kind, grain).lower_bound <= optimum(session, upward=kind != "tree").cost


@pytest.mark.parametrize("big_integers", [False, True])
def test_deep_trees_agree_with_the_dense_assignment(big_integers, monkeypatch):
    if big_integers:
        monkeypatch.setattr(hub_flow, "FLOAT_EXACT", 0)
    for seed in range(12):
        rng = random.Random(seed)
        edges = [(f"v{max(0, i - rng.randint(1, 3))}", f"v{i}", rng.randint(1, 9)) for i in range(1, 90)]
        tree = Tree("v0", edges)
        session = Session(tree, rng.choices(tree.vertices, k=4), random_requests(tree.vertices, 40, seed))

        def climb(a, b, tree=tree):
            return tree.weighted_depth(a) - tree.weighted_depth(tree.lca(a, b))

        for upward, distance in ((False, tree.distance), (True, climb)):
            dense = metric_optimum(distance, session.taxis, session.requests)
            assert optimum(session, upward=upward).cost == dense.cost


def test_an_optimum_past_2_to_the_53_is_exact():
    tree = Tree("v0", [(f"v{i}", f"v{i + 1}", 10**12 - i) for i in range(20_000)])
    session = Session(tree, ["v0", "v1"], [("v20000", "v2"), ("v19999", "v1"), ("v19998", "v3"), "v0"])
    assert optimum(session).cost == brute_force(session) > 2**53
    with pytest.raises(TooLarge, match="floats"):
        metric_optimum(tree.distance, session.taxis, session.requests)


def test_the_assignment_states_its_limits():
    with pytest.raises(TooLarge, match="5,000"):
        metric_optimum(lambda a, b: 1, ["a"], ["b"] * 5001)
    with pytest.raises(DctaxiError, match="integer distances"):
        metric_optimum(lambda a, b: 0.5, ["a"], ["b"])


def test_the_schedule_attains_the_optimum():
    session = random_session(3, requests=30)
    for upward in (False, True):
        best = optimum(session, upward=upward)
        itinerary = Itinerary.of_schedule(session, best.servers)
        assert driven(session, itinerary, upward) == best.cost
        for number, request in enumerate(session.requests, 1):
            assert session.tree.vertices.index(request.at) in itinerary.vertices(number, False)


@pytest.mark.parametrize("upward", [False, True])
def test_lemma_8_keeps_feasibility_and_value(upward):
    for seed in range(15):
        session = random_session(seed, requests=6)
        altitude, first = dual_lp(session, upward=upward), first_dual_lp(session, upward=upward)
        half = {key: Fraction(value, 2) for key, value in altitude.solve().items()}
        translated = to_first_dual(session, half)
        assert first.violated(translated) is None
        assert first.value(translated) == altitude.value(half)
        assert to_altitudes(session, translated) == half
        best = first.solve()
        assert altitude.violated(to_altitudes(session, best)) is None
        assert altitude.value(to_altitudes(session, best)) == first.value(best)


def test_the_constructed_dual_is_a_solution_of_the_lp():
    session, positions = two_districts(), [0, 2, 3, 8, 10]
    proof, program = prove(session), dual_lp(session, upward=True)
    assert len(times(session)) == 4
    solution = {("A", v, t): a for t, at in enumerate(positions) for v, a in proof.altitudes(at).items()}
    assert (program.violated(solution), program.value(solution)) == (None, 4)
    solution["A", "a1", 0] += 5
    assert program.violated(solution) == ("rise", "a1", 1)


def test_too_large_a_program_is_refused_with_its_size():
    with pytest.raises(TooLarge, match="1,000 vertices × 100 time steps = 100,000"):
        primal_lp(Session(shape("path:1000"), ["v0"], ["v1"] * 100))
