from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest

import reference
from dctaxi.engine import DctaxiError, Session, TooLarge, Tree, hst_ratio, prove, shape, tree_ratio
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.online import tape
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.proof import ledger, run_slopes
from dctaxi.engine.proof.analysis import Bands, Choice, TreeBands, choose_analysis
from dctaxi.engine.proof.frames import frame_at
from dctaxi.engine.proof.inspection import blockers, inspect
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.potentials import ServerPotential
from dctaxi.engine.proof.rewrites import find_rewrite
from helpers import random_session, two_districts

KINDS = ["server", "hst", "tree"]


@pytest.fixture(autouse=True)
def tiny_blocks(monkeypatch):
    """Small sessions then cross many block boundaries, inside requests too."""
    monkeypatch.setattr(tape, "BLOCK_MOVES", 5)


def ledger_of(session, analysis=None, grain=None, **changes):
    return Ledger(
        Tape(session).record(), replace(choose_analysis(session, Choice(analysis, grain)), **changes)
    )


@pytest.mark.parametrize("as_runs", [False, True])
@pytest.mark.parametrize(("kind", "analysis"), [*zip(KINDS, KINDS, strict=True), ("hst", "server")])
def test_every_position_agrees_with_the_literal_reference(kind, analysis, as_runs, monkeypatch):
    if as_runs:
        monkeypatch.setattr(ledger, "MAX_UNIT_SLOPES", 0)
    for seed in range(40):
        session = random_session(seed, kind, longest=6)
        proof, events, dual = prove(session, analysis), reference.run(session, analysis), 0
        assert proof.trace.end == len(events)
        for position, event in enumerate(events, 1):
            frame, dual = proof.at(position), dual + event["ddual"]
            moment = frame.moment
            assert (moment.request, list(moment.taxis)) == (event["request"], event["after"])
            assert (list(moment.up), list(moment.down)) == (event["up"], event["down"])
            assert (frame.potential_change, frame.dual_change) == (event["dpsi"], event["ddual"])
            assert frame.dual == dual
            assert proof.altitudes(position) == {v: event["altitudes"][v, 0] for v in session.tree.vertices}
        broken = [n for n, event in enumerate(events, 1) if "goal" not in event and event["dpsi"]]
        assert proof.violation == min(broken, default=None)
        assert proof.certified or kind != analysis


@pytest.mark.parametrize("kind", KINDS)
def test_the_phase_grain_holds_and_is_the_papers_rule_where_it_must_be(kind):
    for seed in range(60):
        session = random_session(seed, kind, longest=1 if kind == "tree" and seed % 2 else 9)
        by_phase, by_step = prove(session, kind, "phase"), prove(session, kind, "step")
        assert by_phase.certified
        frames = [by_phase.at(position) for position in range(by_phase.trace.end + 1)]
        assert all(frame.check.holds and frame.total.holds for frame in frames)
        assert sum(frame.dual_change for frame in frames) == frames[-1].dual == by_phase.dual
        if kind != "tree" or seed % 2:
            assert by_phase.dual == by_step.dual


def test_lemma_9_gains():
    for seed in range(30):
        proof = prove(random_session(seed, "hst"), "hst")
        for frame in map(proof.at, range(1, proof.trace.end + 1)):
            assert frame.dual_change >= (frame.moment.kind == "step" and not frame.moment.down)


def test_lemma_11_recurrence():
    for k in range(8):
        for d in range(1, 8):
            assert hst_ratio(k, d) == reference.c_kd(k, d) == k + sum(hst_ratio(i, d - 1) for i in range(k))


@pytest.mark.parametrize("k", range(1, 6))
@pytest.mark.parametrize("edges", [[1, 2, 3, 4, 5], [5, 4, 3, 2, 1], [3, 1, 5, 2, 4]])
def test_lemma_13_bands(k, edges):
    bands = TreeBands(shape("path:6"), k)
    assert [bands[i] for i in edges] == [reference.band("tree", k, 5, i) for i in edges]
    assert bands[5] == (-1, tree_ratio(k, 5))
    assert bands[1][1] + (k - 1) * bands[1][0] >= k
    assert all((k - 1) * bands[i + 1][0] - bands[i][0] >= k for i in range(1, 5))


def test_the_analysis_is_the_first_that_applies():
    base = Session(shape("hst:2,2,2"), ["a1", "r"], ["a", ("b1", "b1")])
    assert prove(base).analysis == "server"
    assert prove(base.request("a1", "b1")).analysis == "tree"
    assert prove(base.request("a1", "b1").splice(0, 1)).analysis == "hst"
    with pytest.raises(DctaxiError, match="needs an HST"):
        prove(Session(shape("random:9,1"), ["v0"]), "hst")


def test_too_small_a_ratio_fails_the_inequality():
    for grain in ("step", "phase"):
        failed = ledger_of(two_districts(), grain=grain, c=1)
        assert failed.violation == 1
        assert not frame_at(failed, failed.tape.at(1)).check.holds
        assert not frame_at(failed, failed.tape.at(failed.tape.end)).total.holds


def test_narrow_bands_fail_the_tree_inequality():
    assert ledger_of(two_districts(), "tree", bands=Bands()).violation == 1


@pytest.mark.parametrize(("grain", "limit"), [("step", 100), ("step", 0), ("phase", 0)])
def test_a_slope_outside_its_band_is_caught(grain, limit, monkeypatch):
    monkeypatch.setattr(ledger, "MAX_UNIT_SLOPES", limit)
    session = Session(shape("path:2"), ["v1"], ["v0"])
    failed = ledger_of(session, "tree", grain, bands={1: (1, 9)})
    check = frame_at(failed, failed.tape.at(1)).check
    assert (failed.violation, check.holds, check.slack) == (1, False, 8)


def test_changes_that_do_not_add_up_to_the_potential_are_caught():
    class Drifting(ServerPotential):
        def value(self, points):
            return super().value(points) + sum(points)

    session = Session(shape("star:2"), ["a"], ["b"])
    assert ledger_of(session, potential=Drifting(session.tree)).violation is not None


def test_long_edges_cost_nothing_extra():
    tree = Tree("r", [("r", "a", 10**12), ("r", "b", 10**12 - 1), ("a", "c", 7)])
    proof = prove(Session(tree, ["c", "r"], ["b", ("a", "r"), "c"]))
    assert (proof.grain, proof.certified) == ("phase", True)
    moment = proof.at(10**11).moment
    assert (moment.cost, moment.taxis[1]) == (10**11, ("b", 10**12 - 1 - 10**11))


def test_a_deep_path_has_an_exact_huge_ratio():
    tree = shape("path:6000")
    proof = prove(Session(tree, tree.vertices[::600], random_requests(tree.vertices, 3, 1, rides=1)))
    assert proof.certified
    assert proof.c == (20 * 9**5999 - 28) // 8
    assert proof.at(proof.trace.end).dual == proof.dual
    assert proof.lower_bound == Fraction(proof.dual, proof.c)


def test_a_shattered_step_grain_is_refused_with_the_cure(monkeypatch):
    monkeypatch.setattr(run_slopes, "MAX_RUNS", 3)
    with pytest.raises(TooLarge, match="phase grain"):
        prove(random_session(5, requests=200, longest=10**9), "tree", "step")


def test_the_explained_step_agrees_with_the_reference():
    for seed in range(25):
        session = random_session(seed, "hst")
        book, tree = ledger_of(session, "hst"), reference.UnitTree(session.tree.root, session.tree.edges)
        order, events = preorder(session.tree), reference.run(session, "hst")
        for position, (earlier, event) in enumerate(pairwise(events), 2):
            moment = book.tape.at(position)
            found = inspect(book, moment)
            assert found.delta == event.get("delta", 0)
            for vertex, name in enumerate(order.names):
                lowered = earlier["altitudes"][name, 0] < event["altitudes"][name, 0]
                assert lowered == (found.delta > 0 and found.in_component(vertex))
            for point in range(order.point[-1] + 1):
                place = decode(order, point)
                assert (found.before(point), found.after(point)) == (
                    earlier["altitudes"][place],
                    event["altitudes"][place],
                )
            for taxi, blocker in blockers(order, moment):
                assert event["before"][blocker - 1] in tree.path(event["before"][taxi - 1], event["goal"])


def test_rewrites_are_the_steps_whose_gain_changed():
    seen = 0
    for seed in range(40):
        later = random_session(seed)
        earlier = later.splice(-1, 12)
        pairs = zip(reference.run(earlier, "tree"), reference.run(later, "tree"), strict=False)
        changed = [old["request"] for old, new in pairs if old["ddual"] != new["ddual"]]
        found = find_rewrite(ledger_of(earlier, "tree"), ledger_of(later, "tree"))
        assert ((found.steps, found.requests) if found else (0, [])) == (len(changed), sorted(set(changed)))
        seen += bool(changed)
    assert seen >= 5


def test_an_edited_trace_reuses_blocks_and_equals_a_fresh_one():
    for seed in range(30):
        session = random_session(seed, requests=30)
        old = Tape(session).record()
        edited = session.splice(20, 22, ["v1"])
        new = Tape(edited, old)
        assert new.blocks and not new.complete
        assert new.record().blocks == Tape(edited).record().blocks


def test_positions_of_steps_and_requests():
    trace = prove(two_districts()).trace
    assert [trace.position_after(request) for request in range(4)] == [0, 3, 8, 10]
    assert [trace.position_of_step(step) for step in (0, 2, 3, 9)] == [0, 2, 4, 10]
    assert [trace.at(position).kind for position in (0, 2, 3)] == ["start", "step", "relocation"]
    with pytest.raises(DctaxiError, match="0 to 10"):
        trace.at(11)
