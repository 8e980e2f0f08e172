import random
from fractions import Fraction
from itertools import permutations

import pytest

from dctaxi.engine import (
    DctaxiError,
    Point,
    PotentialError,
    Session,
    TooLarge,
    check_potential,
    prove,
    run_algorithm,
    shape,
)
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.matching import least_matching
from dctaxi.saved import load
from helpers import random_session, random_tree, two_districts


def pairs(tree, taxis):
    return -sum(tree.weighted_depth(tree.lca(a, b)) for i, a in enumerate(taxis) for b in taxis[:i])


@pytest.mark.parametrize("potential", ["server", pairs])
def test_observation_10_holds_for_servers_and_fails_on_rides(potential):
    tree = shape("hst:2,2,2")
    assert check_potential(potential, tree, 3, rides=False).c == 3
    refuted = check_potential(potential, tree, 2, leaves=True)
    assert (refuted.c, len(refuted.counterexample.requests)) == (None, 1)
    assert "relocation changes" in refuted.failure
    assert not prove(refuted.counterexample, potential=pairs).certified


def test_observation_10_holds_on_hsts():
    tree = shape("hst:3,2,2")
    assert check_potential("hst", tree, 3, leaves=True).c == 6
    assert "over c" in check_potential("hst", tree, 3, leaves=True, c=5).failure
    assert "driving out" in check_potential(lambda tree, taxis: 0, tree, 2, leaves=True).failure


def test_a_users_potential_is_the_built_in_one_when_it_says_the_same():
    session = random_session(4, "server")
    own, built_in = prove(session, potential=pairs), prove(session, "server")
    assert (own.certified, own.potential, own.dual, own.c) == (
        True,
        built_in.potential,
        built_in.dual,
        session.k,
    )
    assert not prove(session, potential=pairs, c=Fraction(1, 2)).certified


@pytest.mark.parametrize(
    ("function", "cause"),
    [(lambda t, p: 1 / 0, "ZeroDivisionError.*line"), (lambda t, p: 0.5, "returned 0.5")],
)
def test_a_fault_in_a_potential_is_the_users(function, cause):
    with pytest.raises(PotentialError, match=cause):
        prove(two_districts(), potential=function)


def test_taxis_numbers_are_dropped_where_they_are_too_many(monkeypatch):
    found = check_potential("server", shape("star:3"), 9, rides=False)
    assert (found.c, found.configurations, found.merged) == (9, 220, True)
    with pytest.raises(TooLarge, match="symmetric"):
        check_potential(pairs, shape("star:3"), 9, rides=False)
    monkeypatch.setattr("dctaxi.engine.potential_checks.observation_10.MAX_CONFIGURATIONS", 1000)
    assert check_potential("hst", shape("hst:3,2,2"), 3, leaves=True).c == 6
    refuted = check_potential("server", shape("hst:2,2,2"), 5)
    assert refuted.merged and not prove(refuted.counterexample).certified


def test_a_proof_says_when_it_bounds_only_the_upward_cost():
    star = shape("star:3")
    assert prove(Session(star, "ab", [("a", "r")]), potential=lambda tree, taxis: 0).upward_only
    assert not prove(Session(star, "ab", [("a", "r")])).upward_only
    assert not prove(Session(star, "ab", [("a", "c"), "r"]), potential=lambda tree, taxis: 0).upward_only


def literal_matching(tree, online, offline):
    return min(sum(map(tree.distance, online, order)) for order in permutations(offline))


def test_the_least_matching_is_the_best_permutation():
    rng = random.Random(0)
    for _ in range(300):
        tree, k = random_tree(rng, rng.randint(1, 9), 4), rng.randint(0, 5)
        points = [Point(v, above) for v in tree.vertices for above in range(tree.length(v) or 1)]
        first, second = rng.choices(points, k=k), rng.choices(points, k=k)
        found = least_matching(tree, first, second)
        assert found.cost == literal_matching(tree, first, second)
        assert [i for i, _ in found.pairs] == sorted(j for _, j in found.pairs) == list(range(k))


@pytest.mark.parametrize(
    ("tree", "k", "double_coverage", "flow"),
    [
        ("hst:2,2,2", 2, 3, Fraction(8, 3)),
        ("hst:2,3,2", 2, 3, Fraction(20, 7)),
        ("hst:2,2,2", 3, None, 3),
        ("hst:3,2,2", 3, None, Fraction(13, 3)),
    ],
)
def test_the_matching_potential_proves_flow_and_fails_for_three_taxis(tree, k, double_coverage, flow):
    for algorithm, c in (("double_coverage", double_coverage), ("flow", flow)):
        assert check_potential("matching", shape(tree), k, leaves=True, algorithm=algorithm).c == c


def test_a_users_potential_over_both_fleets():
    def check(psi, k=2, **options):
        return check_potential(psi, shape("hst:2,2,2"), k, leaves=True, **options)

    found = check(lambda tree, online, offline: 6 * literal_matching(tree, online, offline))
    assert (found.c, found.scale, found.merged) == (3, Fraction(1, 2), False)
    assert check(literal_matching, 3).c is None and check(literal_matching, 3, algorithm="flow").c == 3
    assert check("matching", c=3).c == 3 and "at least 3, not 2" in check("matching", c=2).failure
    assert check("matching", algorithm="nearest_taxi").c is None
    with pytest.raises(PotentialError, match=r"offline ones at.*ZeroDivisionError"):
        check(lambda tree, online, offline: 1 / 0)
    with pytest.raises(DctaxiError, match="about DoubleCoverage"):
        check("hst", algorithm="flow")


def test_the_classical_server_potential_needs_no_rides():
    def classical(tree, online, offline):
        spread = sum(tree.distance(a, b) for i, a in enumerate(online) for b in online[:i])
        return 3 * literal_matching(tree, online, offline) + spread

    assert check_potential(classical, shape("path:4"), 3, rides=False).c == 3
    refuted = check_potential(classical, shape("path:4"), 3)
    assert "relocation" in refuted.failure and refuted.counterexample.requests[-1].is_ride


def matchings(session, algorithm="double_coverage"):
    """For each request: the matching once the adversary has moved, the cost, and the matching after."""
    run, adversary, tree = run_algorithm(session, algorithm), Itinerary.of_adversary(session), session.tree
    assert adversary.void_at is None
    for number in range(1, len(session.requests) + 1):
        before, after = run.at(number - 1), run.at(number)
        then, now = ([tree.vertices[v] for v in adversary.vertices(number, done)] for done in (False, True))
        cost = after.cost - before.cost
        yield literal_matching(tree, before.taxis, then), cost, literal_matching(tree, after.taxis, now)


def test_a_counterexample_shows_its_fault_from_a_matched_start():
    ours = load("broken-matching")
    assert list(matchings(ours)) == [(2, 4, 2), (2, 1, 1), (1, 1, 0)]
    assert max(len(part.note) for part in (ours, *ours.requests)) <= 150
    for tree, k, algorithm in (("hst:3,2,2", 3, "double_coverage"), ("path:4", 2, "nearest_taxi")):
        example = check_potential("matching", shape(tree), k, algorithm=algorithm).counterexample
        *_, (before, cost, after) = matchings(example, algorithm)
        assert cost > 0 and after >= before

    def blind_inside_edges(tree, online, offline):
        return literal_matching(tree, online, offline) * all(not point.above for point in online)

    example = check_potential(
        blind_inside_edges, shape("hst:2,2,2"), 2, leaves=True, rides=False
    ).counterexample
    assert len(example.requests) > 1 and run_algorithm(example, "double_coverage").cost
    assert Itinerary.of_adversary(example).void_at is None


@pytest.mark.parametrize(("tree", "k", "c"), [("star:3", 3, 5), ("kary:2,2", 2, 7), ("kary:2,2", 4, 25)])
def test_the_debt_potential_holds_unscaled(tree, k, c):
    found = check_potential("debt", shape(tree), k)
    assert found and (found.holds, found.c, found.ratio_at_most, found.scale) == (True, c, c, 1)


def test_a_refuted_check_is_false_and_remembers_what_was_claimed():
    found = check_potential("debt", shape("star:3"), 3, c=4)
    assert not found and (found.holds, found.ratio_at_most) == (False, None)
    assert found.counterexample.extra == {"show": "debt", "claimed_c": "4"}


def test_a_false_mark_of_symmetry_is_not_trusted_on_a_small_tree():
    def by_number(tree, online, offline):
        return sum(map(tree.distance, online, offline))

    def first(tree, taxis, pickup):
        return taxis if Point(pickup) in taxis else [pickup, *taxis[1:]]

    unmarked = check_potential(by_number, shape("star:2"), 2, algorithm=first)
    first.symmetric = by_number.symmetric = True
    assert check_potential(by_number, shape("star:2"), 2, algorithm=first) == unmarked
