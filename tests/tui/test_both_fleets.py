"""Proofs over both fleets: the ledger against a literal replay, and `run` and the screen on top of it."""

import re
from pathlib import Path

import pytest

from dctaxi.engine import Point, Request, Session, Tree, optimum, shape, simulate, tree_adversary
from dctaxi.engine.debt.debts import debt_potential
from dctaxi.engine.proof.analysis import Choice, FleetChoice
from dctaxi.saved import save
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.panels import tree_panel
from driving import using
from helpers import random_session, refusal, report, run_command

MINE = """
def lazy(tree, online, offline):
    return 0

def steep(tree, online, offline):
    return 100 * sum(tree.distance(a, b) for a, b in zip(online, offline))

def deep(tree, online, offline):
    return tree.weighted_depth(online[0])

def broken(tree, online, offline):
    return 1 / 0
"""


def literal_events(session):
    """(event, cost, offline cost, Φ afterwards), with OPT's taxis moved by hand."""
    trace, tree, offline = simulate(session), session.tree, list(session.taxis)

    def phi(position):
        return debt_potential(tree, trace.at(position).taxis, list(map(Point, offline)))

    for number, (request, server) in enumerate(zip(session.requests, optimum(session).servers, strict=True)):
        start, drive = trace.position_after(number), tree.distance(offline[server - 1], request.at)
        offline[server - 1] = request.at
        if drive:
            yield "offline move", 0, drive, phi(start)
        for position in range(start + 1, trace.position_after(number + 1) + 1):
            moment = trace.at(position)
            if moment.kind == "relocation":
                offline[server - 1] = request.end
            yield moment.kind, len(moment.up) + len(moment.down), 0, phi(position)


@pytest.mark.parametrize("seed", range(12))
def test_every_event_is_listed_with_its_potential_and_the_debts_pay_for_it(seed):
    save(session := random_session(seed), "s.json")
    found = report("run", "s.json", "--potential", "debt", "--steps")
    events = [
        tuple(step[key] for key in ("event", "cost", "offline_cost", "potential")) for step in found["steps"]
    ]
    assert events == list(literal_events(session))
    assert found["certified"] and all(step["holds"] for step in found["steps"])
    assert sum(step["potential_change"] for step in found["steps"]) == found["potential"]
    assert (found["offline"], found["offline_cost"]) == ("optimum", optimum(session).cost)


def test_one_move_puts_in_25_and_double_coverage_spends_it_to_the_last_coin():
    save(tree_adversary(4, 2), "s.json")
    move, *rest = report("run", "s.json", "--potential", "debt", "--steps")["steps"]
    assert (move["event"], move["offline_cost"], move["potential"]) == ("offline move", 1, 25)
    assert all(step["cost"] == -step["potential_change"] for step in rest) and rest[-1]["potential"] == 0
    short_of_one = report("run", "s.json", "--potential", "debt", "-c", 24, status=1)
    assert short_of_one["violation"] == {"request": 1, "step": 1, "event": "move"}


def test_edges_may_be_very_long():
    save(random_session(3, longest=10**12), "s.json")
    found = report("run", "s.json", "--potential", "debt", "--explain", 10**9)
    assert found["certified"] and found["cost"] + found["potential"] <= found["c"] * found["offline_cost"]
    assert found["explain"]["potential_terms"]
    assert "leave out --steps" in refusal("run", "s.json", "--potential", "debt", "--steps", "--json")


@pytest.mark.parametrize(("name", "event"), [("lazy", "drive"), ("steep", "move"), ("deep", "ride")])
def test_each_part_of_a_request_can_fail(name, event):
    Path("mine.py").write_text(MINE)
    requests = [("r", "a"), "b"] if name == "deep" else ["a"]
    save(Session(shape("star:2"), ["r"], requests), "s.json")
    assert report("run", "s.json", "--potential", f"mine.py:{name}", status=1)["violation"]["event"] == event


def test_the_matching_is_judged_by_whole_requests():
    save(Session(shape("hst:2,2,2"), ["a1", "b1"], ["a2"]), "s.json")
    found = report("run", "s.json", "--potential", "matching", "--steps")
    assert found["certified"] and [step["holds"] for step in found["steps"]] == [True, False, True]
    assert "made up" in run_command("run", "s.json", "--potential", "matching", "--steps").stdout
    failing = report("run", "broken-matching", "--potential", "matching", status=1)
    assert (failing["offline"], failing["violation"]["request"]) == ("adversary", 1)
    assert "--potential matching" in " ".join(
        run_command("run", "broken-matching").stdout.replace("│", "").split()
    )


def test_what_cannot_be_done_is_refused_with_its_cure():
    Path("mine.py").write_text(MINE)
    assert "debt, matching or FILE.py:NAME" in refusal("run", "line", "--potential", "debts")
    assert "--no-opt" in refusal("run", "line", "--potential", "debt", "--no-opt")
    assert "--analysis" in refusal("run", "line", "--potential", "debt", "--analysis", "tree")
    assert "ZeroDivisionError" in refusal("run", "line", "--potential", "mine.py:broken")


async def test_the_offline_move_is_a_stop_of_its_own_in_both_directions():
    async with using(tree_adversary(4, 2)) as user:
        await user.press("d .")
        await user.sees(
            "debt proof", "That puts 25 into Φ", "0 + 25 ≤ 25·1", "in 25", "The adversary's drive"
        )
        await user.press(". i")
        await user.sees("Case 2 of the proof", "1 unit in from r.1, at 19")
        await user.press("i ,")
        await user.sees("That puts 25 into Φ")
        await user.press(", ,")
        await user.sees("total 0 + 0 ≤ 25·0")
        await user.press("G")
        await user.sees("total 25 + 0 ≤ 25·1")
        await user.press("v")
        await user.sees("The optimum's drive")
        await user.press("d d")
        await user.sees("tree proof", "Dual D")


async def test_broken_matching_opens_on_its_matching_and_fails():
    async with using("broken-matching") as user:
        await user.sees("matching proof", "✗ request 1 fails")
        await user.press(". . 7")
        await user.sees("✗ This step overdraws, and so does its")
        await user.press("i .")
        assert re.search(r"total 4 \+ 14 > 7·2 +✗", await user.screen())


async def test_a_step_that_its_request_makes_up_gets_no_cross():
    session = Session(shape("hst:2,2,2"), ["a1", "b1"], ["a2"])
    async with using(session, choice=Choice(fleets=FleetChoice("matching"))) as user:
        await user.press(". .")
        await user.sees("step  2 + 0 > 3·0", "its request makes that up")
        assert "✗" not in await user.screen()


async def test_a_users_function_that_fails_leaves_the_app_running():
    async with using("line", choice=Choice(fleets=FleetChoice(lambda tree, online, offline: 1 / 0))) as user:
        await user.sees("your potential failed")
        await user.press(". d")
        await user.sees("server proof", "Dual D")


@pytest.mark.parametrize("seed", range(8))
def test_the_debts_on_the_edges_add_up_to_the_potential(seed):
    debugger = Debugger(
        random_session(seed, requests=6, most_taxis=3), choice=Choice(fleets=FleetChoice("debt"))
    )
    for _ in range(25):
        debugger.step(1)
        now = debugger.settle().snapshot()
        drawn = "\n".join(
            "".join(piece.text for piece in row) for row in tree_panel.paint(now, 200, 70)[1:-3]
        )
        notes = re.findall(r"(?:in|out) ([0-9×+,]+)", drawn)
        products = [term.replace(",", "").split("×") for note in notes for term in note.split("+")]
        assert sum(int(factors[0]) * int([*factors, 1][1]) for factors in products) == now.fleets.potential, (
            drawn
        )


def test_a_void_adversary_gives_way_to_the_optimum():
    requests = [Request("a", adversary=(("r", "b"),))]
    save(Session(Tree("r", [("r", "a", 1), ("r", "b", 1)]), ["r"], requests), "s.json")
    assert report("run", "s.json", "--potential", "debt")["offline"] == "optimum"


async def test_the_log_lists_the_offline_move():
    async with using(tree_adversary(4, 2), size=(140, 40)) as user:
        await user.press("d . .")
        assert re.search(r"◇ moves +\+25 +25 +✓.*\n.* 1 +\[1,3,4\] +\[2\] +-4 +21 +✓", await user.screen())
