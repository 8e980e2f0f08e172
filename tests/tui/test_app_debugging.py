"""Breakpoints, what-if edits and the searches, driven by keys."""

from pathlib import Path

import pytest

from dctaxi.engine import Session, shape
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved import load
from driving import using


@pytest.mark.parametrize(
    ("keys", "text", "stops", "reason"),
    [
        ("> . R", None, [4], "request 2 begins"),
        ("j b", None, [1, 7, 9], "a taxi arrives at a"),
        ("f", "dpsi < 0 or up >= 2", [1, 6, 9], "became true"),
        ("f", "ratio > 1", [3], "ratio > 1 became true"),
    ],
)
async def test_each_kind_of_breakpoint_stops_in_both_directions(keys, text, stops, reason):
    async with using("two-districts") as user:
        await user.press(keys)
        if text:
            await user.type(text)
        for start, key, expected in (("g", "c", stops), ("G", "C", stops[::-1])):
            await user.press(start)
            for position in expected:
                await user.press(key)
                assert user.debugger.playback.position == position and reason in user.debugger.status.message
            await user.press(key)
            await user.sees("No breakpoint fired")


async def test_breakpoints_are_listed_switched_and_saved():
    async with using("two-districts") as user:
        await user.press("b f")
        await user.type("cots > 1")
        await user.sees("did you mean 'cost'", "^")
        await user.press("home delete delete delete delete")
        await user.type("cost")
        await user.press("B enter")
        await user.sees("○ off  vertex r", "● on   cost > 1")
        await user.press("down x escape S")
        await user.type("b.json")
    assert load("b.json").breakpoints[0][:3] == ("vertex", "r", False)
    assert len(load("b.json").breakpoints) == 1


async def test_the_outline_and_what_if():
    async with using("tree-adversary") as user:
        await user.press("}")
        assert user.debugger.moment.request == 2
        await user.press(": r 6 enter")
        await user.sees("round 1 › lone taxi to the root › pull a taxi to r.2", "◇ adversary")
        await user.press(")")
        assert user.debugger.moment.request == 9
        await user.press("{")
        assert user.debugger.moment.request == 2
        await user.press("G")
        await user.sees("Measured in round 1: cost 15")
        await user.press(": r 3 enter X")
        await user.sees("cost 15 → ", "OPT 1 → ", "is void", "◇ optimum")
        await user.press("u g . J E")
        await user.type("moved")
        assert user.requests[:2] == ["r.1.2", "r.1"]
        assert user.debugger.session.requests[1].note == "moved"


async def test_notes_say_when_an_edit_outdates_them_or_the_ratio_passes_c():
    async with using("two-districts") as user:
        await user.press("> > X")
        await user.sees("Before your edit: Its first step")
        await user.press("u")
        assert "Before your edit" not in await user.screen()
    async with using("nearest-loses") as user:
        await user.press("G")
        await user.sees("The ratio is over c")


async def test_worst_challenge_shrink_compare_and_export():
    async with using(Session(shape("star:3"), ["a", "b", "c"])) as user:
        await user.press("Y")
        for _ in range(14):
            await user.press("H")
            await user.press("enter")
        await user.sees("DoubleCoverage's worst is 5")
        cost, _, best = user.debugger.known.sums
        assert cost >= 3 * best > 0
        await user.press("W a")
        await user.press("d")
        await user.sees("exactly 5", "cycle")
        await user.press("V")
        await user.sees("nearest taxi", "work function")
        await user.press("escape F")
        await user.type("up >= 2")
        await user.sees("Shrunk to 1 request, 2 taxis")
        await user.press("O enter")
        assert Path("step-0.svg").read_text().startswith("<svg")


async def test_the_users_potential_and_its_faults():
    def lowest(tree, taxis):
        return 1000 + tree.weighted_depth(taxis[0]) // (taxis[0] != ("r", 0))

    async with using(Session(shape("star:2"), ["a"]), choice=Choice(potential=lowest, c=7)) as user:
        await user.sees("1,001", "your own", "c=7")
        await user.press("s")
        await user.sees("your potential failed", "ZeroDivisionError")
