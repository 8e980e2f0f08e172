import random
from dataclasses import replace

import pytest

from dctaxi.engine import (
    DctaxiError,
    Session,
    Tree,
    optimum,
    prove,
    shrink,
    tree_adversary,
)
from dctaxi.engine.debug.breakpoints import next_hit
from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.model.session import Breakpoint
from dctaxi.engine.offline.prefixes import PrefixOptima
from dctaxi.engine.online import tape
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.proof.ledger import Ledger
from helpers import random_session, two_districts

MEANINGS = {
    "cost >= 20": lambda f, opt: f.moment.cost >= 20,
    "cost == 17 or step == 3": lambda f, opt: f.moment.cost == 17 or f.moment.step == 3,
    "up >= 2 and down == 0": lambda f, opt: len(f.moment.up) >= 2 and not f.moment.down,
    "dpsi < 0": lambda f, opt: f.potential_change < 0,
    "not (slack != 0 or relocation)": lambda f, opt: f.check.slack == 0 and f.moment.kind != "relocation",
    "violated": lambda f, opt: not f.check.holds,
    "cost_up + psi != 2 * dual - 1": lambda f, opt: f.moment.cost_up + f.potential != 2 * f.dual - 1,
    "opt - 0.5*opt <= cost_down": lambda f, opt: opt <= 2 * f.moment.cost_down,
}


def hits(session, point, forwards=True, analysis=None):
    ledger = Ledger(Tape(session).record(), choose_analysis(session, Choice(analysis)))
    optima = PrefixOptima(session, lambda part: optimum(part).cost)
    found, position = [], 0 if forwards else ledger.tape.end + 1
    while hit := next_hit(ledger, [point], optima, position, forwards):
        found.append(position := hit.position)
    return sorted(found)


@pytest.mark.parametrize("condition", MEANINGS)
def test_conditions_fire_where_they_become_true_in_both_directions(condition, monkeypatch):
    monkeypatch.setattr(tape, "BLOCK_MOVES", 7)
    monkeypatch.setattr("dctaxi.engine.proof.ledger.MAX_UNIT_SLOPES", 0)
    fired = 0
    for seed in range(10):
        session = random_session(seed, requests=8, longest=9)
        proof, optima = prove(session, "server"), [optimum(session.splice(n, 8)).cost for n in range(9)]
        frames = map(proof.at, range(1, proof.trace.end + 1))
        truth = [False, *(MEANINGS[condition](f, optima[f.moment.request]) for f in frames)]
        rises = [at for at in range(1, len(truth)) if truth[at] and not truth[at - 1]]
        for forwards in (True, False):
            assert hits(session, Breakpoint("condition", condition), forwards, "server") == rises
        fired += len(rises)
    assert fired


@pytest.mark.parametrize("condition", ["ratio > 6/5", "ratio > 6/5 + opt - opt"])
def test_ratio_counts_finished_requests_only(condition, monkeypatch):
    monkeypatch.setattr(tape, "BLOCK_MOVES", 7)
    fired = 0
    for seed in range(10):
        session = random_session(seed, requests=8, longest=9)
        trace = prove(session).trace
        ends = [trace.at(trace.position_after(n)) for n in range(9)]
        truth = [0 < 6 * optimum(session.splice(n, 8)).cost < 5 * ends[n].cost for n in range(9)]
        rises = [ends[n].position for n in range(1, 9) if truth[n] and not truth[n - 1]]
        assert hits(session, Breakpoint("condition", condition)) == rises
        assert hits(session, Breakpoint("condition", condition), forwards=False) == rises
        fired += len(rises)
    assert fired


def test_names_that_say_whether_they_mean_so_far_or_the_whole_session():
    def first(condition):
        return hits(two_districts(), Breakpoint("condition", condition))[:1]

    assert first("dual_total == 4 and opt_total == 8") == [1]
    assert first("dual_so_far == 2") == first("dual == 2") == [4]
    assert first("opt_so_far == 2") == [3] and first("opt == 2") == [1]
    assert first("opt_so_far == opt_total") == [10]


def test_request_and_vertex_breakpoints():
    for forwards in (True, False):
        assert hits(two_districts(), Breakpoint("request", 2), forwards) == [4]
        assert hits(two_districts(), Breakpoint("vertex", "a"), forwards) == [1, 7, 9]
        assert hits(two_districts(), Breakpoint("vertex", "b2"), forwards) == [3]
    assert hits(two_districts(), Breakpoint("request", 2, enabled=False)) == []


def test_a_condition_finds_its_step_on_a_very_long_edge():
    session = Session(Tree("r", [("r", "a", 10**12)]), ["a"], ["r"])
    assert hits(session, Breakpoint("condition", "cost == 123456789012")) == [123456789012]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("cots > 3", 1, "did you mean 'cost'"),
        ("cost = 3", 6, "write '=='"),
        ("cost >", 7, "expected a number"),
        ("(up > 1", 8, "expected ')'"),
        ("cost * dual > 1", 8, "only by a number"),
        ("cost / 0 > 1", 8, "other than 0"),
        ("__import__('os')", 1, "no variable"),
        ("(" * 99, 42, "nested deeper"),
    ],
)
def test_a_mistake_is_pointed_at(text, column, cause):
    with pytest.raises(DctaxiError) as caught:
        parse_condition(text)
    message, _, caret = str(caught.value).split("\n")
    assert message.startswith(f"column {column}: ") and cause in message
    assert len(caret) == min(column, 41)


def test_fuzzed_conditions_run_or_get_a_clear_error():
    rng, parsed = random.Random(1), 0
    words = [
        "cost",
        "ratio",
        "c",
        "k",
        "violated",
        "and",
        "or",
        "not",
        *"()<>+-*/0",
        "==",
        "1.5",
        "²",
        "\x1b",
        "٣",
    ]
    for _ in range(4000):
        text = " ".join(rng.choices(words, k=rng.randint(0, 5)))
        try:
            parse_condition(text)
        except DctaxiError as error:
            assert str(error).startswith("column ")
        else:
            parsed += 1
            assert all(1 <= at <= 10 for at in hits(two_districts(), Breakpoint("condition", text)))
    assert parsed > 20


def summary(session):
    lengths = sorted(length for _, _, length in session.tree.edges)
    return session.k, len(session.requests), lengths


def test_shrinking_a_broken_potential_leaves_one_ride():
    small = shrink(random_session(3, requests=30), "violated", "server")
    assert (small.tree.edges, small.taxis) == ((("v0", "v2", 1), ("v2", "v4", 1)), ("v4", "v0"))
    assert (list(map(str, small.requests)), small.analysis) == (["v2 → v0"], "server")
    assert not prove(small).certified


def test_shrinking_finds_exact_lengths():
    session = Session(Tree("r", [("r", "a", 10**12), ("a", "b", 5), ("r", "c", 9)]), ["b", "b"], ["a", "c"])
    assert summary(shrink(session, "cost >= 1000")) == (1, 1, [1000])
    assert summary(shrink(two_districts(), "up >= 2")) == (2, 1, [1, 1])


def test_no_single_reduction_of_a_shrunk_session_keeps_the_ratio():
    small = shrink(tree_adversary(3, 1, rounds=4), "ratio >= 5")
    assert summary(small) == (3, 3, [1, 1, 1])
    smaller = [small.splice(i, i + 1) for i in range(3)]
    smaller += [replace(small, taxis=small.taxis[:i] + small.taxis[i + 1 :]) for i in range(3)]
    assert hits(small, Breakpoint("condition", "ratio >= 5"))
    assert not any(hits(session, Breakpoint("condition", "ratio >= 5")) for session in smaller)


def test_shrinking_needs_a_condition_that_holds():
    with pytest.raises(DctaxiError, match="holds nowhere"):
        shrink(two_districts(), "cost > 11")
