"""The exact game: all trees of a depth, other algorithms, potentials, bounds, estimates and the search."""

import pickle
import random
from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product
from math import inf

import networkx as nx
import numpy as np
import pytest

from dctaxi.engine import (
    DctaxiError,
    Point,
    Session,
    TooLarge,
    Tree,
    hst_adversary,
    optimum,
    search_worst_case,
    shape,
    simulate,
    tree_adversary,
    worst_case,
)
from dctaxi.engine.game.bounds import EvenSubtree, lower_bound, upper_bound
from dctaxi.engine.game.plays import Game
from dctaxi.engine.game.size import size_of
from dctaxi.engine.game.worst_case import worst_case_of_depth
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.online.algorithm_run import run_algorithm
from dctaxi.engine.online.algorithms.registry import as_algorithm
from dctaxi.engine.progress import silent
from dctaxi.engine.solvers.cycles import Graph, best_cycle, ratio_of
from helpers import random_tree


def by_hand(tree, taxis, pickup):
    taxis = list(taxis)
    while Point(pickup) not in taxis:
        for taxi in tree.unobstructed(taxis, pickup):
            taxis[taxi] = tree.towards(taxis[taxi], pickup)
    return taxis


def marked_symmetric(rule):
    def marked(tree, taxis, pickup):
        return rule(tree, taxis, pickup)

    marked.symmetric = True
    return marked


def game_of(tree, k, leaves=False, rides=True):
    return Game(tree, k, as_algorithm("double_coverage"), leaves, rides)


@pytest.mark.parametrize(
    ("k", "d", "ratio", "states"), [(3, 2, 15, 3827), (3, 3, 29, 60_692), (4, 2, 25, 53_516)]
)
def test_all_trees_of_a_depth(k, d, ratio, states):
    reports = []
    case = worst_case_of_depth(k, d, progress=lambda *report: reports.append(report))
    assert (case.ratio, case.states, case.exact) == (ratio, states, True)
    explored = [(done, total) for what, done, total in reports if what == "exploring states"]
    assert explored == sorted(explored) and {total for _, total in explored} == {states}
    witness = case.witness()
    assert (witness.tree.depth, witness.tree.longest_edge) == (d, 1)
    assert len(witness.tree) <= len(tree_adversary(k, d).tree)
    assert abs(Fraction(simulate(witness).cost, optimum(witness).cost) - ratio) <= Fraction(ratio, 20)
    assert Itinerary.of_adversary(witness).void_at is None


def test_the_count_before_the_game_is_the_known_one_for_games_too_large_for_a_test():
    for k, d, states in [(3, 4, 566_372), (5, 2, 689_912)]:
        assert size_of(game_of(shape(f"kary:{2 * k},{d}"), k), 10**7) == (states, True, states)


def test_states_are_merged_just_when_a_symmetry_maps_them():
    """The twins a and c lie apart, and list their children in different orders."""
    edges = ["ra1", "rb2", "rc1", "ad1", "ae2", "af1", "cg2", "ch1", "ci1"]
    tree = Tree("r", [(parent, child, int(length)) for parent, child, length in edges])
    graph = nx.DiGraph([(parent, child, {"length": length}) for parent, child, length in tree.edges])
    maps = list(nx.isomorphism.DiGraphMatcher(graph, graph, edge_match=dict.__eq__).isomorphisms_iter())
    points = [Point(v, above) for v in tree.vertices for above in range(max(tree.length(v), 1))]
    states = list(
        product(*(combinations_with_replacement(p, 2) for p in (points, map(Point, tree.vertices))))
    )
    orbits = [
        min([sorted((m[v], above) for v, above in side) for side in state] for m in maps) for state in states
    ]
    game = game_of(tree, 2)
    layout = game.layout
    forms = layout.forms(
        layout.rows(layout.state(*(map(game.spot, side) for side in s)) for s in states)
    ).tolist()
    pairs = set(zip(map(str, orbits), map(str, forms), strict=True))
    assert len(maps) == 8 and len(pairs) == len(set(map(str, orbits))) == len(set(map(str, forms)))


@pytest.mark.parametrize("scale", [1, 10**17 + 1])
def test_the_best_cycle_against_every_cycle(scale):
    for seed in range(40):
        rng, size = random.Random(seed), 6
        pairs = {(v, v + 1) for v in range(size - 1)} | set(rng.sample(list(permutations(range(size), 2)), 7))
        cost = {pair: rng.randint(-9, 6) * scale + rng.randint(0, 1) for pair in sorted(pairs)}
        first = np.searchsorted([u for u, _ in cost], range(size + 1))
        graph = Graph(first, np.array([v for _, v in cost]), np.array(list(cost.values())))
        cycles = nx.simple_cycles(nx.DiGraph(list(pairs)))
        ratios = [ratio_of(cost[arc] for arc in zip(c, c[1:] + c[:1], strict=True)) for c in cycles]
        assert best_cycle(graph, silent).ratio == max(ratios, default=0)


def test_long_edges_are_exact_when_the_states_are_few():
    assert worst_case(Tree("r", [("r", leaf, 10**12) for leaf in "abc"]), 3).ratio == 5
    assert worst_case(Tree("r", [("r", "a", 10**12), ("r", "b", 7)]), 1).ratio == 1
    assert worst_case(Tree("r", [("r", "a", 10**12), ("r", "b", 7)]), 2, leaves=True).ratio == 1


@pytest.mark.parametrize(
    ("tree", "k", "rules"),
    [
        ("star:3", 3, {}),
        ("star:4", 3, {"leaves": True}),
        ("kary:2,2", 2, {}),
        ("hst:2,2,2", 2, {"leaves": True}),
        ("path:4", 2, {"rides": False}),
    ],
)
def test_double_coverage_as_a_users_rule_has_the_same_ratios(tree, k, rules):
    built_in = worst_case(shape(tree), k, **rules)
    merged = worst_case(shape(tree), k, algorithm=marked_symmetric(by_hand), **rules)
    plain = worst_case(shape(tree), k, algorithm=by_hand, **rules)
    assert built_in.ratio == merged.ratio == plain.ratio
    assert built_in.states == merged.states < plain.states
    witness = plain.witness()
    assert Fraction(simulate(witness).cost, optimum(witness).cost) >= plain.ratio * Fraction(19, 20)


def test_a_rule_is_asked_each_question_once_and_as_often_again_to_see_that_it_is_steady():
    asked = []
    worst_case(shape("star:3"), 2, algorithm=lambda *question: asked.append(question) or by_hand(*question))
    assert len(set(asked)) > 0 and len(asked) == 2 * (len(set(asked)) + 1)


def first_taxi(tree, taxis, pickup):
    return [Point(pickup), *taxis[1:]]


def restless(tree, taxis, pickup):
    """Moves its other taxi even when the pickup is covered."""
    if Point(pickup) not in taxis:
        return by_hand(tree, taxis, pickup)
    server = taxis.index(Point(pickup))
    return [p if i == server else Point("a" if p.vertex == "r" else "r") for i, p in enumerate(taxis)]


@pytest.mark.parametrize("algorithm", ["nearest_taxi", first_taxi, restless])
def test_a_rule_that_is_not_competitive_shows_its_lap(algorithm):
    case = worst_case(shape("star:3"), 2, algorithm=algorithm)
    witness = case.witness()
    laps = [section for section in witness.outline.sections if section.label.startswith("cycle")]
    run = run_algorithm(witness, algorithm)
    assert case.ratio == inf and len(laps) == 10
    assert all(run.at(lap.last).cost > run.at(lap.first - 1).cost for lap in laps)
    assert not any(request.adversary for request in witness.requests[laps[0].last :])
    assert Itinerary.of_adversary(witness).void_at is None
    with pytest.raises(DctaxiError, match="not competitive"):
        case.potential(["a", "b"], ["a", "b"])


def test_a_rule_that_favours_a_name_is_not_merged():
    def overshoots_at_c(tree, taxis, pickup):
        after = by_hand(tree, taxis, pickup)
        return [Point("c")] * 2 if pickup == "c" else after

    assert worst_case(shape("star:3"), 2, algorithm=overshoots_at_c).ratio > 3
    for rule in (overshoots_at_c, first_taxi):
        with pytest.raises(DctaxiError, match="is not symmetric: on the request"):
            worst_case(shape("star:3"), 2, algorithm=marked_symmetric(rule))


def test_the_potential_pays_for_every_request_on_any_tree_of_the_depth():
    case, rng = worst_case_of_depth(3, 2), random.Random(1)
    tree = Tree("top", [(v[:-1] or "top", v, 1) for v in [*"abcdefgh", "a1", "a2", "a3", "h1"]])
    for _ in range(150):
        online, offline = rng.choices(tree.vertices, k=3), rng.choices(tree.vertices, k=3)
        pickup, before = rng.choice(tree.vertices), case.potential(online, offline, tree)
        trace = simulate(Session(tree, online, [pickup]))
        after = case.potential(trace.taxis, [pickup, *offline[1:]], tree)
        assert trace.cost + after - before <= 15 * tree.distance(offline[0], pickup)
        assert before >= case.potential(online, online, tree) == 0
    with pytest.raises(DctaxiError, match="depth at most 2"):
        case.potential(["r"] * 3, ["r"] * 3, shape("kary:2,3"))
    with pytest.raises(DctaxiError, match="3 taxis"):
        case.potential(["r"], ["r"] * 3)
    with pytest.raises(DctaxiError, match="no play"):
        worst_case(shape("star:3"), 1, leaves=True).potential(["a"], ["r"])


def test_results_pickle():
    tree = shape("star:3")
    for case in (worst_case(tree, 2), worst_case_of_depth(2, 2), search_worst_case(tree, 2, 0)):
        copy = pickle.loads(pickle.dumps(case))
        assert (copy.ratio, copy.states, copy.witness()) == (case.ratio, case.states, case.witness())


def test_integer_likes_and_wrong_arguments():
    two, tree = np.int8(2), shape("star:3")
    assert type(worst_case(tree, two, max_states=np.int8(100)).k) is int
    assert worst_case_of_depth(two, two).ratio == 7
    assert tree_adversary(np.int8(5), np.int8(4), two) == tree_adversary(5, 4, 2)
    assert hst_adversary(two, np.int8(3), np.int8(12)) == hst_adversary(2, 3, 12)
    for call, cure in [
        (lambda: worst_case("star:3", 2), "shape"),
        (lambda: worst_case(2, tree), "order of the arguments"),
        (lambda: worst_case(tree, 2.5), "whole number"),
        (lambda: worst_case(tree, 0), "at least one taxi"),
        (lambda: worst_case(tree, 2, max_states=0), "at least 1"),
        (lambda: worst_case_of_depth(2, 0), "at least 1"),
        (lambda: worst_case_of_depth(2, 10**100), "over the limit"),
        (lambda: search_worst_case(tree, 2, "1"), "seconds"),
        (lambda: search_worst_case(tree, 2, float("nan")), "seconds"),
        (lambda: hst_adversary(2, 2, 1), "at least 2"),
    ]:
        with pytest.raises(DctaxiError, match=cure):
            call()


@pytest.mark.parametrize(
    ("tree", "k", "rules"),
    [
        (shape("path:5000"), 2, {}),
        (shape("path:5000"), 1, {"rides": False}),
        (shape("hst:2,2,1000000"), 2, {}),
        (shape("hst:2,2,1000000"), 2, {"leaves": True}),
        (shape("star:2"), 1000, {}),
        (Tree("r", [("r", "a", 10**12), ("r", "b", 10**12 - 1)]), 2, {}),
    ],
)
def test_a_hopeless_game_is_refused_before_it_is_explored(tree, k, rules):
    stages = set()
    with pytest.raises(TooLarge, match="the cap"):
        worst_case(tree, k, progress=lambda what, *_: stages.add(what), **rules)
    assert stages == {"counting states"}


def test_the_estimate_refuses_no_game_that_fits():
    for seed in range(60):
        rng = random.Random(seed)
        tree, k = random_tree(rng, rng.randint(2, 5), rng.choice([1, 3, 9])), rng.randint(1, 3)
        leaves, rides = rng.random() < 0.5, rng.random() < 0.5
        states = worst_case(tree, k, leaves=leaves, rides=rides).states
        least, is_exact, estimate = size_of(game_of(tree, k, leaves, rides), 10**9)
        assert least <= states and (least == states or not is_exact) and estimate <= 2 * states


def test_the_cap_holds_where_no_estimate_does():
    with pytest.raises(TooLarge, match="over 500 states"):
        worst_case(shape("kary:2,2"), 2, algorithm="nearest_taxi", max_states=500)


def test_the_bounds_use_the_best_root():
    game = (shape("path:5"), 2, False, True)
    assert (lower_bound(*game).value, upper_bound(*game)) == (3, (7, "Theorem 12, rooted at v2"))
    assert "Theorem" not in upper_bound(shape("path:5"), 1, False, True).source
    for seed in range(40):
        tree = random_tree(random.Random(seed), 30, 1 + seed % 2)
        graph = nx.Graph([(u, v, {"weight": length}) for u, v, length in tree.edges])

        def depth(vertex, parent, length, graph=graph):
            below = [v for v in graph[vertex] if v != parent and graph[vertex][v]["weight"] == length]
            return sorted(depth(v, vertex, length) for v in below)[-2] + 1 if len(below) > 1 else 0

        assert EvenSubtree(tree, 2).depth == max(depth(v, None, w) for v in graph for w in (1, 2))
        assert upper_bound(tree, 2, False, True).value == 4 * nx.radius(graph) - 1


@pytest.mark.parametrize(
    ("tree", "k", "leaves", "known"),
    [
        (shape("kary:5,4"), 5, False, 207),
        (shape("hst:4,3,10"), 3, True, Fraction(711, 111)),
        (
            Tree("a1", [(v[:-1] or "a1", v, 5) for v in ["r", "rb", "rc", "rb1", "rb2", "rc1", "rc2"]]),
            2,
            False,
            7,
        ),
    ],
)
def test_a_search_starts_from_the_papers_cycle(tree, k, leaves, known):
    found = search_worst_case(tree, k, 0, leaves=leaves)
    witness = found.witness()
    assert found.ratio == known == lower_bound(tree, k, leaves, True).value
    assert Fraction(simulate(witness).cost, optimum(witness).cost) >= known * Fraction(19, 20)


def test_a_search_improves_on_it_and_stops_by_the_clock(monkeypatch):
    clock = iter(range(10**9))
    for module in ("search", "worst_case"):
        monkeypatch.setattr(f"dctaxi.engine.game.{module}.monotonic", lambda: next(clock) / 10_000)
    found = search_worst_case(shape("kary:2,2"), 3, 3)
    assert 5 < found.ratio <= 11 and 30_000 < next(clock) < 30_010
