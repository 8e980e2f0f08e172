"""The debt potential, against a unit-by-unit reading of its definition, and its proof case by case."""

import random
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, product

import pytest

from dctaxi.engine import Point, TooLarge, Tree, debt_ratio, tree_lower_bound, tree_ratio
from dctaxi.engine.debt.cases import Case, case_of
from dctaxi.engine.debt.debts import debt_potential, debts
from dctaxi.engine.debt.prices import Prices, band_prices, debt_prices
from dctaxi.engine.paper.s2_double_coverage import small_step, unit_towards
from dctaxi.engine.paper.s5_trees import band_bottom, band_top
from helpers import random_tree


def literal_potential(tree, online, offline):
    k, d = len(online), tree.depth

    @cache
    def out(i, h):
        return 1 + sum(1 + out(j, h - 1) for j in range(1, k - i + 1)) if h else 1

    def inward(h):
        return out(1, d) if h == d - 1 else inward(h + 1) + 1 + out(2, h + 1)

    def below(fleet, point):
        return sum(tree.lca(taxi, point) == point for taxi in fleet)

    total, strands, depths = 0, {h: [] for h in range(d)}, {tree.root: 0}
    for vertex in tree.vertices[1:]:
        depths[vertex] = depths[tree.parent(vertex)] + 1
        units = [Point(vertex, above) for above in range(tree.length(vertex))]
        owed = [below(online, unit) - below(offline, unit) for unit in units]
        total += sum(f for f in owed if f > 0) * inward(d - depths[vertex])
        strands[d - depths[vertex]] += [sum(f <= -m for f in owed) for m in range(1, k + 1)]
    for h, lengths in strands.items():
        total += sum(out(i, h) * length for i, length in enumerate(sorted(lengths, reverse=True)[:k], 1))
    return total


def fleets(rng, tree, k):
    """Online taxis anywhere, and offline ones on vertices."""
    online = [Point(v, rng.randrange(tree.length(v) or 1)) for v in rng.choices(tree.vertices, k=k)]
    return online, [Point(vertex) for vertex in rng.choices(tree.vertices, k=k)]


def situations(count, longest):
    for seed in range(count):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.randint(2, 12), longest)
        yield rng, tree, *fleets(rng, tree, rng.randint(2, 6))


def overdraft(tree, online, offline, prices=None):
    """The case of the small step towards the first offline taxi, and its cost + ΔΦ."""
    turns = small_step(tree, online, offline[0].vertex)
    movers = [turn for turn in turns if not turn.blocker]
    case = case_of(tree, online, offline, next((turn.end for turn in movers if not turn.up), None))
    after = debt_potential(tree, [turn.end for turn in turns], offline, prices)
    return case, len(movers) + after - debt_potential(tree, online, offline, prices)


def test_the_prices_for_three_taxis():
    assert debt_prices(3, 2) == Prices(((1, 1, 1), (5, 3, 1)), (15, 11))
    assert [level[0] for level in band_prices(3, 3).outward] == [1, 5, 13]


def test_the_bound_lies_between_the_papers_two_and_closes_depth_two():
    known = {(3, 3): 33, (3, 4): 63, (4, 3): 69, (5, 4): 371, (1, 9): 1, (4, 0): 1}
    assert {case: debt_ratio(*case) for case in known} == known
    for k in range(2, 12):
        assert debt_ratio(k, 2) == tree_lower_bound(k, 2) == k * k + 3 * k - 3
        for d in range(1, 9):
            assert tree_lower_bound(k, d) <= debt_ratio(k, d) <= tree_ratio(k, d)
            assert (debt_ratio(k, d) < tree_ratio(k, d)) == (k >= 3 and d >= 2)
    with pytest.raises(TooLarge, match="shallower"):
        debt_ratio(50, 10**6)


def test_the_simpler_prices_are_the_papers_bands():
    for k in range(1, 7):
        for d in range(1, 7):
            prices = band_prices(k, d)
            for i in range(1, d + 1):
                band = (-prices.outward[d - i][0], prices.inward[d - i])
                assert band == (band_bottom(k, d, i), band_top(k, d, i))


def test_stretches_give_what_units_give():
    for _, tree, online, offline in situations(300, longest=5):
        assert debt_potential(tree, online, offline) == literal_potential(tree, online, offline)


def test_the_longest_strand_of_a_level_gets_the_dearest_price():
    tree = Tree("r", [("r", "a", 2), ("r", "b", 10**12), ("a", "a1", 1)])
    found = debts(tree, [Point("r")] * 3, [Point("a"), Point("b"), Point("r")])
    assert [(debt.edge, debt.rank, debt.value) for debt in found] == [("b", 1, 5 * 10**12), ("a", 2, 3 * 2)]


@pytest.mark.parametrize("form", [debt_prices, band_prices])
@pytest.mark.parametrize("longest", [3, 10**12])
def test_each_case_of_the_proof_holds_on_weighted_trees(form, longest):
    seen = Counter()
    for _, tree, online, offline in situations(900, longest):
        if offline[0] not in online:
            case, excess = overdraft(tree, online, offline, form(len(online), tree.depth))
            assert excess <= 0
            seen[case] += 1
    assert min(seen[case] for case in Case) >= 20


def test_an_offline_unit_adds_at_most_c_and_a_ride_adds_nothing():
    for rng, tree, online, offline in situations(400, longest=4):
        goal, before = rng.choice(tree.vertices), debt_potential(tree, online, offline)
        if offline[0] != Point(goal):
            moved = [unit_towards(tree, offline[0], goal), *offline[1:]]
            assert debt_potential(tree, online, moved) - before <= debt_ratio(len(online), tree.depth)
        here, there = ([place, *online[1:]] for place in (offline[0], Point(goal)))
        assert debt_potential(tree, here, offline) == debt_potential(tree, there, [Point(goal), *offline[1:]])


@pytest.mark.parametrize(
    ("lowered", "case"),
    [
        (Prices(((1, 1, 1), (5, 3, 1)), (14, 10)), Case.ALL_IN),
        (Prices(((1, 1, 1), (5, 3, 1)), (14, 11)), Case.OUT_UNOWED),
        (Prices(((1, 1, 1), (4, 3, 1)), (15, 11)), Case.OUT_OWED),
        (Prices(((1, 1, 1), (5, 2, 1)), (15, 11)), Case.OUT_OWED),
        (Prices(((1, 1, 1), (5, 3, 0)), (15, 11)), Case.OUT_OWED),
        (Prices(((1, 1, 0), (5, 3, 1)), (15, 11)), Case.OUT_OWED),
    ],
)
def test_lowering_a_price_breaks_a_case(lowered, case):
    tree = Tree("r", [("r", "a", 1), ("r", "b", 1), ("r", "c", 1), ("a", "a1", 1), ("a", "a2", 1)])
    points = list(map(Point, tree.vertices))
    placements = product(
        combinations_with_replacement(points, 3), points, combinations_with_replacement(points, 2)
    )
    for online, pickup, others in placements:
        offline = [pickup, *others]
        if offline[0] not in online and (found := overdraft(tree, online, offline, lowered))[1] > 0:
            assert found[0] == case and overdraft(tree, online, offline)[1] <= 0
            return
    pytest.fail("no step was overdrawn")
