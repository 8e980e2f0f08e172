"""Rules that remember or draw, and rules that are not what they claim to be."""

import itertools
import random
from collections import Counter, defaultdict, deque
from fractions import Fraction
from math import inf

import numpy as np
import pytest
from literal_games import adaptive_ratio, can_keep, work_function_game

from dctaxi.engine import (
    AlgorithmError,
    DctaxiError,
    Metric,
    Point,
    Session,
    check_potential,
    compare,
    embed,
    optimum,
    run_algorithm,
    search_worst_case,
    shape,
    worst_case,
)
from dctaxi.engine.online.algorithms import chance, work_function
from dctaxi.engine.online.algorithms.memory import Memory
from helpers import random_session, random_tree, two_districts


def sent(taxis, taxi, place):
    return [*taxis[:taxi], place, *taxis[taxi + 1 :]]


def harmonic(tree, taxis, pickup):
    if Point(pickup) in taxis:
        return [(1, taxis)]
    weights = [Fraction(1, tree.distance(taxi, pickup)) for taxi in taxis]
    return [(weight / sum(weights), sent(taxis, taxi, pickup)) for taxi, weight in enumerate(weights)]


def least_recent(tree, taxis, pickup, memory):
    """The queue is the order of a dict."""
    for taxi in range(len(taxis)):
        memory.setdefault(taxi, None)
    server = taxis.index(Point(pickup)) if Point(pickup) in taxis else next(iter(memory))
    memory[server] = memory.pop(server)
    return sent(taxis, server, pickup)


@pytest.mark.parametrize(
    ("tree", "k", "leaves", "flow", "by_distance"),
    [
        ("star:3", 3, False, 5, 5),
        ("path:4", 2, False, 4, Fraction(10, 3)),
        ("hst:2,2,2", 2, True, Fraction(8, 3), 3),
        ("hst:2,2,2", 3, True, 3, Fraction(27, 5)),
    ],
)
def test_the_known_ratios_of_flow_and_harmonic(tree, k, leaves, flow, by_distance):
    cases = [worst_case(shape(tree), k, algorithm=name, leaves=leaves) for name in ("flow", "harmonic")]
    assert [(case.ratio, case.randomised) for case in cases] == [(flow, True), (by_distance, True)]


def scrambled(seed, remembers, draws):
    """An arbitrary rule, which may shuffle its taxis even when one is waiting."""

    def rule(tree, taxis, pickup, memory):
        rng = random.Random(f"{seed} {taxis} {pickup} {memory}")
        if remembers:
            memory["bit"] = rng.randrange(2)
        if Point(pickup) in taxis and (len(set(taxis)) > 1 or rng.random() < 0.5):
            return [(1, taxis)]
        if Point(pickup) in taxis:
            options = [sent(taxis, 1, rng.choice(tree.vertices)), taxis]
        else:
            first = memory.get("bit", 0)
            options = [sent(taxis, first, pickup), sent(taxis, 1 - first, pickup)]
        share = Fraction(rng.randint(1, 4), 5)
        return [(share, options[0]), (1 - share, options[1])] if draws else [(1, options[0])]

    return rule


def test_any_rule_against_a_literal_programme():
    rules = [scrambled(seed, seed % 2, seed % 4 < 3) for seed in range(8)]
    rules.append(lambda tree, taxis, pickup, memory: [(1, least_recent(tree, taxis, pickup, memory))])
    rules.append(lambda tree, taxis, pickup, memory: harmonic(tree, taxis, pickup))
    ratios = set()
    for seed, rule in enumerate(rules):
        tree, rides = random_tree(random.Random(seed), 3, 3), seed % 3 > 0
        case = worst_case(tree, 2, algorithm=rule, rides=rides)
        assert case.ratio == pytest.approx(adaptive_ratio(tree, case._taxis, rule, False, rides))
        ratios.add(case.ratio)
    assert inf in ratios and len(ratios) > 3


def test_a_randomised_ratio_has_a_potential_and_no_witness():
    tree = shape("path:4")
    case = worst_case(tree, 2, algorithm=harmonic)
    assert (case.ratio, case.randomised) == (Fraction(10, 3), True)
    for *online, pickup, other in itertools.product(tree.vertices, repeat=4):
        after = sum(
            p * (sum(map(tree.distance, online, taxis)) + case.potential(taxis, [pickup, other]))
            for p, taxis in harmonic(tree, list(map(Point, online)), pickup)
        )
        assert after <= case.potential(online, [pickup, other])
    with pytest.raises(DctaxiError, match="no one sequence"):
        case.witness()
    with pytest.raises(DctaxiError, match="randomised"):
        search_worst_case(tree, 2, 0, algorithm=harmonic)


def test_a_rule_of_probabilities_has_the_expectation_of_the_built_in_one(monkeypatch):
    for seed in range(8):
        session = random_session(seed, requests=6, most_taxis=3)
        assert run_algorithm(session, harmonic).cost == run_algorithm(session, "harmonic").cost
    run = run_algorithm(two_districts(), harmonic)
    assert (run.kind, run.at(1).chances) == ("expected", (Fraction(3, 4), Fraction(1, 4)))
    own, built_in = (
        check_potential("matching", shape("star:3"), 2, leaves=True, algorithm=rule)
        for rule in (harmonic, "harmonic")
    )
    assert own.c == built_in.c == 2 and own.in_expectation
    monkeypatch.setattr(chance, "MAX_PLACEMENTS", 1)
    for rule in (harmonic, "harmonic"):
        sample = run_algorithm(two_districts(), rule)
        assert sample.kind == "sampled" and sample.cost == pytest.approx(run.cost, rel=0.07)


@pytest.mark.parametrize(
    ("chances", "cause"),
    [((0.5, 0.25), "add up to 3/4"), ((1 / 3, 2 / 3), r"Fraction\(1, 3\)"), ((2, -1), "from 0 to 1")],
)
def test_probabilities_must_be_exact_and_add_up(chances, cause):
    def rule(tree, taxis, pickup):
        return [(p, sent(taxis, taxi, pickup)) for taxi, p in enumerate(chances)]

    with pytest.raises(AlgorithmError, match=cause):
        run_algorithm(two_districts(), rule)


def draws_from(draw):
    def rule(tree, taxis, pickup):
        return taxis if Point(pickup) in taxis else sent(taxis, int(draw()), pickup)

    return rule


@pytest.mark.parametrize(
    ("draw", "is_seeded"),
    [
        (lambda: random.randrange(2), True),
        (lambda: random.random() < 1e-9, True),
        (lambda: np.random.randint(2), True),
        (lambda rng=random.Random(1): rng.randrange(2), False),  # noqa: B008
        (lambda turns=itertools.count(): next(turns) % 5 < 2, False),  # noqa: B008
    ],
)
def test_a_rule_that_draws_by_itself_gets_no_exact_verdict(draw, is_seeded):
    rule, tree = draws_from(draw), shape("star:3")
    for ask in (
        lambda: worst_case(tree, 2, algorithm=rule),
        lambda: search_worst_case(tree, 2, 0, algorithm=rule),
        lambda: check_potential("matching", tree, 2, leaves=True, algorithm=rule),
    ):
        with pytest.raises(AlgorithmError, match=r"in two ways.*\(probability, taxis\) pairs"):
            ask()
    session, before = Session(tree, ["a", "b"], [("c", "a"), "r", "b"] * 3), random.getstate()
    first, again = (compare(session, algorithms=[rule]) for _ in range(2))
    assert "(probability, taxis)" in first.sampled["rule"] and random.getstate() == before
    assert first.costs == again.costs or not is_seeded


def test_a_false_mark_of_symmetry_is_found_or_named(monkeypatch):
    """No merged state reaches the middle one of nine leaves, and neither does its mirror image."""

    def rule(tree, taxis, pickup):
        taxis = [Point("e")] * 2 if pickup == "e" else list(taxis)
        while Point(pickup) not in taxis:
            for taxi in tree.unobstructed(taxis, pickup):
                taxis[taxi] = tree.towards(taxis[taxi], pickup)
        return taxis

    game = {"tree": shape("star:9"), "k": 2, "algorithm": rule, "rides": False}
    unmarked, rule.symmetric = worst_case(**game), True
    assert (unmarked.ratio, unmarked.assumes_symmetry) == (inf, False)
    with pytest.raises(AlgorithmError, match="is not symmetric"):
        worst_case(**game)
    assert not worst_case(**game | {"tree": shape("star:3")}).assumes_symmetry
    monkeypatch.setattr("dctaxi.engine.game.audits.MOST_QUESTIONS", 500)
    trusted = worst_case(**game)
    assert (trusted.ratio, trusted.assumes_symmetry) == (2, True)


@pytest.mark.parametrize(
    ("tree", "k", "rules", "ratio"),
    [
        ("star:3", 3, {}, 5),
        ("path:4", 2, {}, 5),
        ("path:5", 2, {}, 7),
        ("hst:2,2,2", 2, {"leaves": True}, Fraction(14, 5)),
    ],
)
@pytest.mark.parametrize("algorithm", ["work_function", "lazy_double_coverage"])
def test_built_in_algorithms_with_memory(algorithm, tree, k, rules, ratio):
    case = worst_case(shape(tree), k, algorithm=algorithm, **rules)
    witness = case.witness()
    measured = Fraction(run_algorithm(witness, algorithm).cost, optimum(witness).cost)
    assert case.ratio == ratio and abs(measured - ratio) <= Fraction(ratio, 20)


def test_the_work_function_algorithm_is_worse_if_the_adversary_breaks_its_ties():
    game = work_function_game(shape("hst:2,2,2"), 2, True, True, only_work_function=True)
    assert can_keep(game, Fraction(3), 40, max) and not can_keep(game, Fraction(14, 5), 40, max)


def test_the_work_function_as_a_table_chooses_as_the_assignment_does(monkeypatch):
    sessions = [random_session(seed, requests=30, most_taxis=4) for seed in range(20)]
    by_table = [run_algorithm(session, "work_function") for session in sessions]
    monkeypatch.setattr(work_function, "MOST_PLACES", 0)
    for session, run in zip(sessions, by_table, strict=True):
        assert run.at(30) == run_algorithm(session, "work_function").at(30)


def test_a_users_memory_in_the_game_and_in_a_search(monkeypatch):
    tree = shape("star:4")
    case = worst_case(tree, 3, algorithm=least_recent, leaves=True, rides=False)
    assert case.ratio == 3  # LRU is k-competitive for paging.
    assert run_algorithm(case.witness(), least_recent).cost >= 2.85 * optimum(case.witness()).cost
    clock = iter(range(10**9))
    for module in ("search", "worst_case"):
        monkeypatch.setattr(f"dctaxi.engine.game.{module}.monotonic", lambda: next(clock) / 4_000)
    assert 1 < search_worst_case(tree, 3, 1, algorithm=least_recent, leaves=True, rides=False).ratio <= 3
    assert 3 < search_worst_case(shape("kary:2,2"), 2, 0, algorithm="lazy_double_coverage").ratio <= 7


@pytest.mark.parametrize(
    "remember",
    [
        lambda memory, pickup: memory.update(count=memory.get("count", 0) + 1),
        lambda memory, pickup: memory.update(lean=memory.get("lean", 0) + {"a": 1, "b": -1}.get(pickup, 0)),
        lambda memory, pickup: memory.setdefault("history", []).append(pickup),
    ],
)
def test_a_memory_that_grows_is_refused_with_that_reason(remember, monkeypatch):
    def rule(tree, taxis, pickup, memory):
        remember(memory, pickup)
        return sent(taxis, 0, pickup)

    monkeypatch.setattr("dctaxi.engine.game.audits.FEWEST_MEMORIES", 150)
    with pytest.raises(AlgorithmError, match="memory seems to grow without end"):
        worst_case(shape("star:2"), 2, algorithm=rule, max_states=1000)
    with pytest.raises(AlgorithmError, match="memory seems to grow without end"):
        search_worst_case(shape("star:2"), 2, 0, algorithm=rule)


def test_memories_are_equal_just_when_their_contents_are():
    def contents():
        yield from (1, True, 1.0, "1", [1], (1,), {1}, {1: 1, 2: 2}, {2: 2, 1: 1}, Point("a"), Counter("ab"))
        yield from (deque([1], 2), deque([2], 2), np.array([1, 2]), np.array([1, 3]), defaultdict(int, a=1))

    memories = [Memory({"kept": value}) for value in contents()]
    assert len(set(memories)) == len(memories)
    assert memories == [Memory(memory.copy()) for memory in memories]
    with pytest.raises(AlgorithmError, match="cannot be copied"):
        worst_case(
            shape("star:2"), 1, algorithm=lambda t, x, s, memory: memory.update(g=(s for _ in x)) or [s]
        )


def test_a_lazy_rule_drives_in_the_real_metric_and_an_eager_one_is_marked():
    metric = Metric.from_points({"a": (0, 0), "b": (1, 0), "c": (9, 7), "d": (4, 4)}, "manhattan")
    session = embed(metric, 2).session("ab", ["c", ("d", "a"), "b"])
    rules = {
        "first": lambda tree, taxis, pickup: sent(taxis, 0, pickup),
        "eager": lambda tree, taxis, pickup: [pickup, tree.root],
    }
    result = compare(session, 3, algorithms=rules)
    assert (result.costs["first"], result.spread["first"]) == (16 + 8 + 1, (25, 25))
    assert result.on_trees == ["double_coverage", "eager"] and "(on the trees)" in repr(result)
