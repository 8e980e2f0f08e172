"""The paper's plain rules and their fast forms agree."""

import pytest

from dctaxi.engine import hst_ratio, prove, shape, tree_ratio
from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.paper.s2_double_coverage import small_step
from dctaxi.engine.paper.s4_dual import dual_change, inequality_15, lemma_9
from dctaxi.engine.paper.s4_hsts import hst_potential, lemma_11
from dctaxi.engine.paper.s4_servers import server_potential
from dctaxi.engine.paper.s5_trees import band_bottom, band_top, inequality_22, lemma_13
from dctaxi.engine.proof import ledger
from dctaxi.engine.proof.analysis import TreeBands
from dctaxi.engine.proof.frames import slopes_at
from dctaxi.engine.proof.inspection import Ground, inspect
from dctaxi.engine.proof.slope_rule import reverse_step
from helpers import random_session, two_districts

KINDS = ["server", "hst", "tree"]


def steps(kind, grain=None):
    for seed in range(30):
        proof = prove(random_session(seed, kind), kind, grain)
        for position in range(1, proof.trace.end + 1):
            if (frame := proof.at(position)).moment.kind == "step":
                yield proof, proof.trace.at(position - 1), frame


def test_the_small_step():
    for proof, before, frame in steps("tree"):
        session, moment = proof.trace.session, frame.moment
        turns = small_step(session.tree, before.taxis, session.requests[moment.request - 1].at)
        assert tuple(turn.end for turn in turns) == moment.taxis
        assert tuple(turn.taxi for turn in turns if turn.up) == moment.up
        assert tuple(turn.taxi for turn in turns if not (turn.up or turn.blocker)) == moment.down
        assert all(turns[turn.blocker - 1].blocker is None for turn in turns if turn.blocker)


def test_the_server_potential():
    for proof, _, frame in steps("server"):
        terms = server_potential(proof.trace.session.tree, frame.moment.taxis)
        assert sum(term.value for term in terms) == frame.potential


def test_equation_16():
    for proof, _, frame in steps("hst"):
        terms = hst_potential(proof.trace.session.tree, frame.moment.taxis)
        assert sum(term.value for term in terms) == frame.potential


def test_the_constant_of_equation_16_in_the_worked_example():
    session = two_districts()
    assert sum(term.rate * term.floor for term in hst_potential(session.tree, session.taxis)) == 1


def test_lemma_11():
    assert lemma_11(3, 2) == [3, 0, 1, 2]
    assert all(sum(lemma_11(k, d)) == hst_ratio(k, d) for k in range(1, 9) for d in range(1, 9))


@pytest.mark.parametrize("as_runs", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_reverse_step(kind, as_runs, monkeypatch):
    if as_runs:
        monkeypatch.setattr(ledger, "MAX_UNIT_SLOPES", 0)
    for proof, before, frame in steps(kind):
        found, earlier = inspect(proof._ledger, frame.moment), slopes_at(proof._ledger, before)
        step = reverse_step(found.crossings)
        assert step.dual_change == frame.dual_change
        event, order = event_of(frame.moment), preorder(proof.trace.session.tree)
        for crossing, slope in zip(found.crossings, step.earlier_slopes, strict=True):
            unit = (event.before if crossing.up else event.after)[crossing.taxi - 1]
            assert earlier.total(order.edge_of(unit), unit, unit) == slope


@pytest.mark.parametrize("kind", KINDS)
def test_the_reverse_step_over_a_phase(kind):
    for proof, _, frame in steps(kind, "phase"):
        assert inspect(proof._ledger, frame.moment).step.dual_change == frame.check.dual_change


@pytest.mark.parametrize("kind", ["server", "hst"])
def test_inequality_15(kind):
    for proof, _, frame in steps(kind):
        sides = inequality_15(len(frame.moment.up), frame.potential_change, proof.c, frame.dual_change)
        assert sides.slack == frame.check.slack >= 0


def test_inequality_22():
    for _, _, frame in steps("tree"):
        sides = inequality_22(len(frame.moment.up) + len(frame.moment.down), frame.dual_change)
        assert sides.slack == frame.check.slack >= 0


@pytest.mark.parametrize("kind", ["server", "hst"])
def test_lemma_9_on_altitudes_is_the_rule_on_slopes(kind):
    def altitudes(proof, moment):
        order, ground = preorder(proof.trace.session.tree), Ground(slopes_at(proof._ledger, moment))
        return {decode(order, point): ground(point) for point in range(order.point[-1] + 1)}

    cases = set()
    for proof, before, frame in steps(kind):
        session, moment = proof.trace.session, frame.moment
        pickup = session.requests[moment.request - 1].at
        turns, after = small_step(session.tree, before.taxis, pickup), altitudes(proof, moment)
        earlier = lemma_9(session.tree, turns, after)
        assert earlier == altitudes(proof, before)
        assert dual_change(turns, pickup, earlier, after) == frame.dual_change >= (0 if moment.down else 1)
        cases.add((bool(moment.down), earlier != after))
    assert len(cases) == 4


@pytest.mark.parametrize("k", range(2, 7))
def test_lemma_13_holds_of_the_formulas_and_the_fast_bands_are_those(k):
    for d in range(1, 7):
        bands = [(band_bottom(k, d, i), band_top(k, d, i)) for i in range(1, d + 1)]
        assert all(lemma_13(k, bands).values()) and bands[-1][1] == tree_ratio(k, d)
        tree = shape(f"kary:2,{d}")
        fast = TreeBands(tree, k)
        assert [fast[preorder(tree).rows[i][0]] for i in range(1, d + 1)] == bands


def test_each_part_of_lemma_13_can_fail():
    assert (band_bottom(3, 2, 1), band_top(3, 2, 1)) == (-5, 13)
    broken = {"a": [(-7, 17), (-2, 22)], "b": [(-5, 13), (-1, 18)], "c": [(-5, 12), (-1, 16)]}
    for part, bands in {**broken, "d": [(-4, 13), (-1, 16)]}.items():
        assert [name for name, holds in lemma_13(3, bands).items() if not holds] == [part]
