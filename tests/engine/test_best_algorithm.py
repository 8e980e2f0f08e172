"""The least ratio of any deterministic algorithm, and the algorithm that has it."""

import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
from literal_games import can_keep, work_function_game

from dctaxi.engine import (
    DctaxiError,
    Session,
    TooLarge,
    Tree,
    compare,
    optimum,
    run_algorithm,
    search_worst_case,
    shape,
    worst_case,
)
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.progress import silent
from dctaxi.engine.solvers.duels import Duel, is_forced, is_kept, solve_duel
from helpers import random_tree


def best(tree, k, **rules):
    return worst_case(shape(tree) if isinstance(tree, str) else tree, k, algorithm="best", **rules)


@pytest.mark.parametrize(
    ("tree", "k", "rules", "ratio"),
    [
        ("star:3", 3, {}, 5),
        ("path:4", 2, {}, 3),
        ("path:5", 2, {}, 4),
        ("path:7", 2, {}, 5),
        ("kary:2,2", 2, {}, 4),
        ("kary:2,2", 2, {"rides": False}, 2),
        ("hst:2,2,2", 2, {"leaves": True}, Fraction(8, 3)),
        ("hst:2,2,2", 3, {"leaves": True}, 3),
    ],
)
def test_the_known_values_and_a_witness_of_each(tree, k, rules, ratio):
    case = best(tree, k, **rules)
    assert (case.ratio, case.exact) == (ratio, True)
    witness = case.witness()
    measured = Fraction(run_algorithm(witness, case.algorithm).cost, optimum(witness).cost)
    assert abs(measured - ratio) <= Fraction(ratio, 20)


def test_against_a_literal_game_and_the_known_limits():
    for seed in range(11):
        rng = random.Random(seed)
        tree, k = random_tree(rng, rng.randint(2, 4), 2), rng.choice([1, 2, 2, 2])
        rules = {"leaves": rng.random() < 0.3, "rides": rng.random() < 0.7}
        ratio, game = best(tree, k, **rules).ratio, work_function_game(tree, k, **rules)
        assert can_keep(game, ratio, 60) and not (ratio and can_keep(game, ratio - Fraction(1, 7), 60))
        assert ratio == best(tree, k, **rules, merge=False).ratio <= worst_case(tree, k, **rules).ratio
        if len(tree.leaves if rules["leaves"] else tree.vertices) > k:
            assert k <= ratio <= (9 if rules["rides"] else k)


def test_the_algorithm_found_has_that_ratio_in_the_game_of_a_rule_with_memory():
    for tree, rules in (("path:5", {}), ("hst:2,2,2", {"leaves": True}), ("star:3", {"rides": False})):
        case = pickle.loads(pickle.dumps(best(tree, 2, **rules)))
        assert worst_case(case.tree, 2, algorithm=case.algorithm, **rules).ratio == case.ratio


def test_it_runs_from_any_start_and_joins_a_comparison_when_asked():
    tree = shape("kary:2,2")
    session = Session(tree, ["b2", "r"], random_requests(tree.vertices, 60, 1))
    result = compare(session, algorithms=["best"])
    assert result.costs["best"] == run_algorithm(session, best(tree, 2).algorithm).cost >= result.opt
    assert "best" not in compare(session).costs
    own = compare(
        session, algorithms=dict.fromkeys(["best", "harmonic"], lambda tree, taxis, s: [s, taxis[1]])
    )
    assert (
        own.costs["best"] == own.costs["harmonic"] != own.costs["harmonic_2"] and own.labels["best"] == "best"
    )
    large = Session(shape("kary:9,3"), ["r", "r"], ["a"])
    assert "too many work functions" in compare(large, algorithms=["best"]).left_out["best"]
    for other in (best(tree, 2, leaves=True), best(tree, 2, rides=False), best("star:3", 2)):
        with pytest.raises(DctaxiError, match="it was found for"):
            run_algorithm(session, other.algorithm)


def test_the_edges_of_the_game():
    assert best(Tree("r", [("r", leaf, 10**12) for leaf in "abc"]), 3).ratio == 5
    assert best(Tree("r"), 2).ratio == 0 and best("path:6", 1).ratio == 1
    covered = best("path:3", 3, rides=False)
    assert covered.ratio == 0 and covered.witness().requests
    with pytest.raises(DctaxiError, match="work function"):
        covered.potential(["v0"] * 3, ["v0"] * 3)
    with pytest.raises(DctaxiError, match="a search cannot find it"):
        search_worst_case(shape("star:3"), 2, 0, algorithm="best")


@pytest.mark.parametrize(
    ("tree", "k"), [("path:5000", 1), ("path:200", 2), ("star:2", 1000), ("kary:5,2", 4)]
)
def test_a_hopeless_game_is_refused_before_it_is_explored(tree, k):
    with pytest.raises(TooLarge, match="the cap"):
        best(tree, k, progress=lambda what, *_: pytest.fail(what))


def test_each_direction_of_the_proof_can_fail():
    """One state. The adversary pays 2 for a choice between drives of 5 and 7, or nothing for no drive."""
    duel = Duel(np.array([[2, 0]]), np.array([[[5, 0]], [[7, 0]]]), np.zeros((2, 1, 2), int))
    value = solve_duel(duel, silent)
    assert value.ratio == Fraction(5, 2) and is_kept(duel, value) and is_forced(duel, value)
    assert not is_kept(duel, value._replace(ratio=Fraction(249, 100)))
    assert not is_forced(duel, value._replace(ratio=Fraction(251, 100)))
    assert not is_forced(duel, value._replace(moves=np.array([1])))
