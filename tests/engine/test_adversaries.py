from fractions import Fraction

import pytest

from dctaxi.engine import (
    DctaxiError,
    Session,
    TooLarge,
    Tree,
    hst_adversary,
    hst_ratio,
    optimum,
    prove,
    search_worst_case,
    shape,
    simulate,
    tree_adversary,
    tree_lower_bound,
    worst_case,
)
from dctaxi.engine.adversary.hst_adversary import round_requests
from dctaxi.engine.game.bounds import lower_bound, upper_bound
from dctaxi.engine.game.worst_case import hint
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.paper.s6_lower_bounds import hst_round_cost
from helpers import driven

THEOREM_14 = {2: [3, 7, 11, 15], 3: [5, 15, 29, 47], 4: [7, 25, 57, 107], 5: [9, 37, 97, 207]}
LEMMA_17 = [
    (2, 2, 3, 10, 4, 3),
    (3, 2, 4, 24, 5, 6),
    (3, 2, 50, 300, 51, 6),
    (3, 3, 10, 711, 111, 7),
    (4, 3, 4, 210, 21, 14),
]
EXACT = [
    ("star:3", 3, {}, 5, 86),
    ("star:4", 3, {"leaves": True}, 3, 49),
    ("kary:2,2", 2, {}, 7, 175),
    ("kary:2,2", 3, {}, 11, 1319),
    ("kary:2,2", 3, {"rides": False}, 3, 1295),
    ("kary:3,2", 3, {}, 15, 2988),
]


def measured(session, upward=False):
    trace = simulate(session)
    return Fraction(trace.cost_up if upward else trace.cost, optimum(session, upward=upward).cost)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("k", THEOREM_14)
def test_theorem_14(k, d):
    session, cost = tree_adversary(k, d), THEOREM_14[k][d - 1]
    assert (simulate(session).cost, optimum(session).cost, tree_lower_bound(k, d)) == (cost, 1, cost)
    assert (len(session.tree), session.tree.depth) == (cost // 2 + 2, d)
    assert max(len(session.tree.children(vertex)) for vertex in session.tree.vertices) <= k
    repeated = tree_adversary(k, d, rounds=3)
    own = Itinerary.of_adversary(repeated)
    assert (own.void_at, driven(repeated, own), simulate(repeated).cost) == (None, 3, 3 * cost)
    assert measured(repeated) >= cost


def test_lemmas_15_and_16_cost_what_they_say():
    session = tree_adversary(4, 3)
    trace = simulate(session)

    def cost(label):
        section = next(s for s in session.outline.sections if s.label.startswith(label))
        before, after = (trace.at(trace.position_after(r)) for r in (section.first - 1, section.last))
        return after.cost - before.cost

    assert [cost(f"({h},↑)") for h in range(3)] == [6, 12, 20]
    assert [cost(f"({h},↓)") for h in (3, 2, 1)] == [12, 6, 1]
    assert [cost("1-match around (r, "), cost("2-match around (r, ")] == [5, 11]


@pytest.mark.parametrize(("k", "d", "alpha", "up", "opt_up", "c"), LEMMA_17)
def test_lemma_17(k, d, alpha, up, opt_up, c):
    session = hst_adversary(k, d, alpha)
    proof = prove(session)
    assert (proof.trace.cost_up, optimum(session, upward=True).cost) == (up, opt_up)
    assert (proof.analysis, proof.c, proof.certified) == ("hst", c, True)
    assert (hst_round_cost(k, d, alpha), hst_ratio(k, d)) == (up, c)
    repeated = hst_adversary(k, d, alpha, rounds=3)
    own = Itinerary.of_adversary(repeated)
    assert (own.void_at, driven(repeated, own, upward=True)) == (None, 3 * opt_up)
    assert measured(repeated, upward=True) >= Fraction(up, opt_up)
    assert len(repeated.requests) <= 3 * round_requests(k, d, alpha) <= 2.1 * len(repeated.requests)


def test_lemma_17_on_every_small_size():
    for k, d, alpha in [(k, d, alpha) for k in range(1, 6) for d in range(1, 5) for alpha in (2, 3)]:
        session = hst_adversary(k, d, alpha)
        assert simulate(session).cost_up == hst_round_cost(k, d, alpha)
        assert Itinerary.of_adversary(session).void_at is None


def test_a_deep_sequence_needs_no_deep_stack():
    assert simulate(tree_adversary(2, 3000)).cost == 4 * 3000 - 1


@pytest.mark.parametrize(
    "build",
    [
        lambda: tree_adversary(30, 30),
        lambda: tree_adversary(3, 2, 10**6),
        lambda: hst_adversary(9, 6, 100),
        lambda: hst_adversary(2, 14, 10),
    ],
)
def test_too_large_a_sequence_is_refused(build):
    with pytest.raises(TooLarge, match="over the limit"):
        build()


def test_an_edit_can_void_the_adversarys_schedule():
    session = tree_adversary(3, 2)
    assert Itinerary.of_adversary(session.splice(0, 1)).void_at is not None
    with pytest.raises(DctaxiError, match="k must be at least 2"):
        tree_adversary(1, 2)


@pytest.mark.parametrize(("tree", "k", "rules", "ratio", "states"), EXACT)
def test_exact_ratios_and_their_witnesses(tree, k, rules, ratio, states):
    case = worst_case(shape(tree), k, **rules)
    assert (case.ratio, case.states, case.exact) == (ratio, states, True)
    witness = case.witness()
    assert abs(measured(witness) - ratio) <= Fraction(ratio, 20)
    assert Itinerary.of_adversary(witness).void_at is None
    assert any(section.label == "cycle, lap 1" for section in witness.outline.sections)
    assert witness.only_leaves or "leaves" not in rules
    assert not witness.has_rides or "rides" not in rules
    game = (shape(tree), k, rules.get("leaves", False), rules.get("rides", True))
    assert lower_bound(*game).value <= ratio <= upper_bound(*game).value


@pytest.mark.parametrize("rules", [{}, {"leaves": True}, {"rides": False}])
@pytest.mark.parametrize(
    "tree",
    [
        shape("hst:2,2,2"),
        shape("path:4"),
        Tree("r", [("r", "a", 2), ("r", "b", 2), ("r", "c", 3), ("a", "d", 1)]),
    ],
)
def test_merging_symmetric_states_changes_no_ratio(tree, rules):
    merged, plain = worst_case(tree, 2, **rules), worst_case(tree, 2, merge=False, **rules)
    assert merged.ratio == plain.ratio
    assert merged.states <= plain.states


def test_the_bounds_leave_the_papers_gap():
    game = (shape("kary:3,2"), 3, False, True)
    assert (lower_bound(*game).value, upper_bound(*game).value) == (15, 17)
    assert lower_bound(shape("hst:3,2,3"), 2, True, True) == (
        Fraction(5, 2),
        "Lemma 17's sequence with α=3, by our count",
    )


def test_past_the_cap_a_search_gives_a_true_lower_bound():
    with pytest.raises(TooLarge, match="over 100 states"):
        worst_case(shape("kary:2,2"), 2, max_states=100)
    found = search_worst_case(shape("kary:2,2"), 2, seconds=0)
    assert not found.exact
    assert 3 <= found.ratio <= 7
    assert measured(found.witness()) >= found.ratio * Fraction(19, 20)


def test_hints_lead_to_the_ratio_from_anywhere():
    session = Session(shape("hst:2,2,2"), ["r", "r"], ["a1", ("b", "a2")])
    case = worst_case(session.tree, 2)
    played = session.splice(2, 2, [request._replace(adversary=()) for request in hint(case, session)])
    assert measured(played) > case.ratio * Fraction(2, 3)
