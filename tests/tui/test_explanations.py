"""Why this number, the mountain, laps and charts: on the screen and without one."""

import json
import pickle
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from dctaxi.engine import DctaxiError, Session, Tree, prove, shape
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.proof.analysis import Choice
from dctaxi.engine.proof.ledger import ledger_of
from dctaxi.engine.proof.slope_rule import reverse_step
from dctaxi.engine.words.facts import Sum, facts_at, solved_facts
from dctaxi.engine.words.glossary import WORDS
from dctaxi.engine.words.topics import TOPICS
from dctaxi.engine.words.why_savings import potential_terms
from dctaxi.saved import load, save, step_figure, step_table
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.panels import gauge_panels, why_panel
from dctaxi.tui.panels.layout import whole_screen
from driving import using
from helpers import CASES, random_session, refusal, report, run_command, two_districts


def plain(lines):
    return "\n".join("".join(piece.text for piece in row) for row in lines)


def sums(explained):
    keys = ("potential_terms", "dual_change_terms", "dual_terms")
    return tuple(sum(Fraction(term["value"]) for term in explained[key]) for key in keys)


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_the_terms_add_up_in_every_case(case):
    proof = prove(load(case))
    for step in range(0, proof.trace.small_steps + 1, 1 + proof.trace.small_steps // 5):
        frame = proof.at(proof.trace.position_of_step(step))
        explained = report("run", case, "--explain", step, "--no-opt")["explain"]
        assert sums(explained) == (frame.potential, frame.dual_change, proof.dual)


def test_the_terms_add_up_inside_a_phase_and_when_folded():
    many = shape("hst:4,3,2")
    fleet = Session(many, many.vertices[:40], random_requests(many.leaves, 9, 1))
    for session, analysis in ((random_session(5, longest=10**12), "tree"), (fleet, "hst"), (fleet, "server")):
        save(session, "s.json")
        proof = prove(session, analysis)
        frame = proof.at(proof.trace.position_of_step(2))
        explained = json.loads(
            run_command("run", "s.json", "--explain", 2, "--analysis", analysis, "--json").stdout
        )
        assert sums(explained["explain"]) == (frame.potential, frame.dual_change, proof.dual)
    debugger = Debugger(fleet)
    debugger.view = View(why="potential")
    (shares, total, _), *_ = why_panel.explanation(debugger.settle().snapshot()).working
    assert ("36 more taxis" in dict(shares), sum(dict(shares).values())) == (True, total.value)


@pytest.mark.parametrize("grain", ["step", "phase"])
def test_the_terms_do_not_add_up_when_delta_is_wrong(grain, monkeypatch):
    def too_deep(crossings):
        step = reverse_step(crossings)
        return step._replace(delta=step.delta + 1)

    monkeypatch.setattr("dctaxi.engine.proof.inspection.reverse_step", too_deep)
    proof = prove(load("weighted-tree"), grain=grain)
    for step in range(1, 6):
        explained = report("run", "weighted-tree", "--explain", step, "--grain", grain, "--no-opt")["explain"]
        assert sums(explained)[1] == proof.at(proof.trace.position_of_step(step)).dual_change + 1


@pytest.mark.parametrize("analysis", ["server", "hst"])
@pytest.mark.parametrize("k", [4, 7, 40])
def test_a_folded_sum_is_not_made_to_fit(analysis, k):
    tree = shape("hst:4,3,2")
    ledger = ledger_of(Session(tree, tree.vertices[:k], tree.leaves[-3:]), Choice(analysis))
    facts = facts_at(ledger, ledger.tape.at(2), lambda _: None, None)._replace(most=3)
    terms, _ = potential_terms(facts)
    assert any("more" in term.what for term in terms)
    assert sum(term.value for term in terms) == facts.frame.potential
    wrong = replace(facts.frame, potential=facts.frame.potential + 1)
    assert potential_terms(facts._replace(frame=wrong))[0] == terms


def test_the_folded_requests_are_not_made_to_fit_the_total():
    ledger = ledger_of(random_session(2, "hst"))
    facts = solved_facts(ledger, 100)(ledger.tape.at(ledger.tape.end // 2))
    total = facts.descent.total
    for error in (0, 1):
        wrong = facts.descent._replace(total=total._replace(walked_down=total.walked_down + error))
        walked = TOPICS["dual"].explain(facts._replace(descent=wrong)).working[1]
        assert "more requests" in walked.terms[-1].what
        assert walked.result.value - sum(term.value for term in walked.terms) == error


def test_the_printed_explanation():
    text = run_command("run", "two-districts", "--explain", 4).stdout
    for part in (
        "the constant, which never changes: 1",
        "rise by 1 + 3 + 1: 5",
        "c, with k = 2 and d = 2: 3",
        "left over: 1",
    ):
        assert part in text
    assert "D itself is no bound" in run_command("run", "weighted-tree", "--explain", 1).stdout
    assert "the steps are 1 to 9" in refusal("run", "two-districts", "--explain", 10)


async def test_a_broken_ride_and_an_overdrawn_step_are_crossed():
    async with using("broken-potential") as user:
        await user.press("> > 7")
        await user.sees("✗ A ride earns nothing")
    Path("mine.py").write_text("def psi(tree, taxis):\n    return 0")
    assert (
        "✗ This step overdraws"
        in run_command("run", "line", "--potential", "mine.py:psi", "--explain", 1).stdout
    )


@pytest.mark.parametrize("name", ["two-districts", "weighted-tree", "line"])
async def test_tab_reads_every_word_of_every_topic(name):
    async with using(name) as user:
        await user.press("> . i")
        for topic in TOPICS:
            found, seen = why_panel.explanation(user.debugger.snapshot()), ""
            while user.debugger.view.why == topic:
                seen += await user.screen()
                await user.press("tab")
            assert all(word in seen for word in " ".join([found.words, *found.formula]).split())
            assert all(
                (part.result.what if isinstance(part, Sum) else str(part)).split()[-1] in seen
                for part in found.working
            )


async def test_a_click_explains_a_panel_and_shares_are_lit_on_the_tree():
    async with using("two-districts") as user:
        await user.press(". . . . .")
        await user.pilot.click(offset=(60, 6))
        await user.settle()
        await user.sees("What is Ψ?", "[2↑] Ψ +2", "Ψ 0 [1]")
        await user.press("escape")
        await user.sees("Dual D")


async def test_the_mountain_keeps_its_scale_and_follows_the_direction():
    async with using("two-districts") as user:
        await user.press("m")
        scales = set()
        for _ in range(10):
            await user.press(".")
            scales.add(tuple(row[:5] for row in (await user.screen()).split("\n")[2:12]))
        assert len({tuple(re.sub(r"[^-0-9]|(?<=\[)[0-9]", "", row) for row in rows) for rows in scales}) == 1
        await user.press(", ,")
        await user.sees("Back over step 8", "░ by δ = 1", "░░░")
        await user.pilot.resize_terminal(140, 40)
        await user.sees("Tree", "Mountain", "is within its")


def test_figures_and_rows_for_a_notebook():
    picture = pickle.loads(pickle.dumps(step_figure(two_districts(), np.int64(4))))
    assert "1 + 1 ≤ 3·1" in "".join(ElementTree.fromstring(picture._repr_svg_()).itertext())
    assert (
        step_table(two_districts())[3].items() >= {"step": 4, "at": "a1", "cost": 5, "potential": 3}.items()
    )
    with pytest.raises(DctaxiError, match=r"pass its \.session"):
        step_table(prove(two_districts()).trace)


async def test_laps_are_offered_marked_scored_and_undone_at_once():
    async with using(Session(shape("star:2"), ["a", "b"], ["r", "b", ("r", "a")])) as user:
        await user.press("*")
        await user.sees("The lap, 3 requests: r, b, r → a")
        await user.press("*")
        await user.sees("request 18/18", "last lap: ratio 3 (c = 3)")
        await user.press("u * m")
        await user.type("9")
        await user.sees("1 to 3 requests")
        await user.press("backspace 2 enter 1")
        assert user.requests == ["r", "b", "r → a", "b", "r → a"]


async def test_the_challenge_scores_laps():
    async with using(Session(shape("star:2"), ["a", "b"])) as user:
        await user.press("Y")
        await user.press("s j l s k r j r")
        await user.sees("Your lap none yet")
        await user.press("* *")
        await user.sees("Your lap 3; DoubleCoverage's worst is 3")


def test_no_ratio_counts_a_request_that_is_under_way():
    debugger = Debugger(two_districts())
    shown = []
    for position in range(11):
        debugger.playback.go(position)
        shown += re.findall(r"[0-9]+ ÷ OPT [0-9]+", plain(whole_screen(debugger.settle().snapshot(), 80, 24)))
    assert shown == ["3 ÷ OPT 2"] * 5 + ["8 ÷ OPT 6"] * 2 + ["11 ÷ OPT 8"]


async def test_words_are_defined_in_one_line_from_help_and_the_palette():
    assert all(
        len(word) < 14 and len(meaning) <= 62 for group in WORDS.values() for word, meaning in group.items()
    )
    async with using("line") as user:
        await user.press("? w")
        await user.sees("the distance that taxis drive empty")
        await user.press("escape p")
        await user.type("band")
        await user.sees("band: the slopes that an edge may take")


async def test_a_long_note_takes_the_room_it_needs_and_labels_keep_apart():
    note = "word " * 50 + "end."
    tree = Tree("r", [("r", f"Astoria{n}", 1) for n in range(70)])
    async with using(Session(tree, ["Astoria1"], [("Astoria2", "Astoria3")], note=note)) as user:
        await user.sees("end.")
        await user.press(".")
        assert not re.search(r"[\w◄…][+▸►]", await user.screen())


def test_a_narrow_cost_panel_still_says_which_requests_its_ratio_counts():
    tree = Tree("r", [("r", "a", 25), ("r", "b", 15)])
    debugger = Debugger(Session(tree, ["a", "b"], ["r", "b", "a"]))
    debugger.playback.seek(2, 1)
    assert "to req. 1: 30 ÷ OPT 15 = 2" in plain(gauge_panels.cost(debugger.settle().snapshot(), 32, 4))
