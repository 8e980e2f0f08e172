"""Other fleets on the screen."""

import re
from pathlib import Path

import pytest

from dctaxi.engine import Session, shape
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.online.algorithms.registry import BUILT_IN
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.panels import tree_panel
from driving import using
from helpers import DCTAXI
from terminal import Terminal


async def test_flow_shows_its_chances_and_its_expected_cost():
    async with using("two-districts") as user:
        await user.press("D")
        await user.sees("Flow: picks a taxi at random")
        await user.press("4 .")
        await user.sees("{1} 5/6", "{2} chance 1/6", "about DoubleCoverage only", "Before this request")
        await user.press("G")
        await user.sees("Flow has paid 83/9 in expectation")
        assert "Before this" not in await user.screen()
        await user.press("D n")
        assert "{1}" not in await user.screen()


async def test_a_rival_follows_edits_or_says_why_it_cannot_run():
    async with using("nearest-loses") as user:
        await user.press("D 2 G")
        await user.sees("nearest taxi has paid 60; DoubleCoverage 12")
        await user.press("X")
        await user.sees("has paid 59")
        await user.press("D 5 t")
        await user.sees("BiasedDC cannot run here")


@pytest.mark.parametrize("shaped", ["path:30", "random:60,1", "hst:2,2,5"])
@pytest.mark.parametrize("name", ["biased_dc", "flow"])
def test_no_rival_taxi_is_lost(name, shaped):
    built = shape(shaped)
    debugger = Debugger(Session(built, built.vertices[1:3], random_requests(built.vertices, 12, 3)))
    debugger.view = View(rival=BUILT_IN[name])
    for served in range(13):
        debugger.playback.seek(served)
        drawn = "\n".join(
            "".join(piece.text for piece in row)
            for row in tree_panel.paint(debugger.settle().snapshot(), 46, 16)
        )
        assert sorted(re.findall("[0-9]", "".join(re.findall(r"{.*?}", drawn)))) == ["1", "2"], drawn


def test_your_own_rule_drives_in_the_app_and_its_fault_is_named():
    Path("mine.py").write_text(
        "from dctaxi.engine import Point\n"
        "def first(tree, taxis, pickup):\n"
        "    return [Point(pickup), *taxis[1:]] if pickup != 'r' else 1 / 0\n"
    )
    terminal = Terminal([*DCTAXI, "replay", "two-districts", "--algorithm", "mine.py:first"], columns=120)
    terminal.send("G")
    terminal.wait_for("first has paid 14")
    terminal.send("s")
    terminal.wait_for("ZeroDivisionError")
    terminal.send("qd")
    assert terminal.status() == 0


async def test_the_counterexample_opens_with_its_matching_drawn():
    async with using("broken-matching") as user:
        await user.sees("Matching 0")
        await user.press(">")
        await user.sees("Matching 2", "request 1 fails")


async def test_the_worst_sequence_says_whose_ratio_it_found():
    async with using(Session(shape("path:4"), ["v0", "v3"])) as user:
        await user.press("D 6 W")
        await user.sees("DoubleCoverage: no rides", "Harmonic: no rides", "no leaf")
        await user.press("A")
        await user.sees("Harmonic's ratio is exactly 10/3")
        await user.press("W a")
        await user.sees("DoubleCoverage's ratio is exactly 5")


async def test_news_is_not_hidden_by_the_lines_about_a_rival():
    async with using(Session(shape("path:4"), ["v0", "v3"]), size=(80, 24)) as user:
        await user.press("D 5 W a")  # BiasedDC's lines alone fill the panel.
        await user.sees("DoubleCoverage's ratio is exactly 5")
