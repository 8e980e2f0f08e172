"""The paper's plain rules and their fast forms agree."""

import pytest

from dctaxi.engine import hst_ratio, prove
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.online.trace import event_of
from dctaxi.engine.paper.double_coverage import small_step
from dctaxi.engine.paper.inequality import tree_inequality, upward_inequality
from dctaxi.engine.paper.potentials import hst_potential, lemma_11, server_potential
from dctaxi.engine.proof import ledger
from dctaxi.engine.proof.frames import slopes_at
from dctaxi.engine.proof.inspection import inspect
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


@pytest.mark.parametrize(("kind", "potential"), [("server", server_potential), ("hst", hst_potential)])
def test_the_potentials(kind, potential):
    for proof, _, frame in steps(kind):
        terms = potential(proof.trace.session.tree, frame.moment.taxis)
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
        assert found.step.dual_change == frame.dual_change
        event, order = event_of(frame.moment), preorder(proof.trace.session.tree)
        for crossing, slope in zip(found.crossings, found.step.earlier_slopes, strict=True):
            unit = (event.before if crossing.up else event.after)[crossing.taxi - 1]
            assert earlier.total(order.edge_of(unit), unit, unit) == slope


@pytest.mark.parametrize("kind", KINDS)
def test_the_reverse_step_over_a_phase(kind):
    for proof, _, frame in steps(kind, "phase"):
        assert inspect(proof._ledger, frame.moment).step.dual_change == frame.check.dual_change


@pytest.mark.parametrize("kind", KINDS)
def test_the_inequality(kind):
    for proof, _, frame in steps(kind):
        up, down = len(frame.moment.up), len(frame.moment.down)
        if kind == "tree":
            account = tree_inequality(up + down, frame.dual_change)
        else:
            account = upward_inequality(up, frame.potential_change, proof.c, frame.dual_change)
        assert account.left_over == frame.check.slack >= 0
