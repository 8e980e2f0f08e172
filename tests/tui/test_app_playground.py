"""Building, requesting and moving through time, by keys and by mouse."""

import re

from dctaxi.engine import Metric, Session, Tree, embed, shape
from dctaxi.saved import load
from dctaxi.saved.readers.importer import Importer
from driving import using
from helpers import SAMPLES


async def test_build_place_request_ride_step_back_undo_save_replay():
    async with using(Session(Tree("r"))) as user:
        await user.press("a a down w")
        await user.type("3")
        await user.press("t right e")
        await user.type("bay")
        await user.press("s")
        await user.sees("step 4/4", "server", "►bay◄")
        await user.press("r left r")
        await user.sees("The analysis is now tree", "This proof uses no potential", "D/c")
        await user.press(", , ,")
        await user.sees("step 2/4", "[1↑] 2 from a")
        await user.press("u")
        assert user.requests == ["bay"]
        await user.press("U S")
        await user.type("mine")
        await user.sees("Saved to mine.json")
    assert load("mine.json") == Session(
        Tree("r", [("r", "a", 3), ("r", "bay", 1)]), ["a"], ["bay", ("bay", "a")]
    )
    async with using("mine.json") as user:
        await user.sees("request 0/2")
        await user.press("space")
        await user.sees("request 2/2", "carries the passenger")
        await user.press("t S")
        assert load("mine.json").k == 2


async def test_the_worked_example_at_step_4():
    async with using("two-districts") as user:
        await user.press(":")
        await user.type("4")
        await user.sees(
            "request 2/3 · step 4/9",
            "Taxi 2 drives inward to r. Taxi 1 waits",
            "4 inward, 1 outward",
            "to request 1: 3 ÷ OPT 2 = 3/2",
        )
        await user.sees("step  1 + 1 ≤ 3·1", "total 4 + 2 ≤ 3·3", "D 4 ≤ OPT_in 4 ≤ OPT 8")
        await user.press("m")
        await user.sees("▼", "▒▒▒", "the pickup rose ▒ by 1")
        await user.press("m v i")
        await user.sees("◇ optimum", "taxi 1 waits: taxi 2 is in its way")
        await user.press("4")
        await user.sees("taxi 2's edge: slope 0 may grow to 1")
        await user.press("7")
        await user.sees("Lemma 9", "case 1")


async def test_time_keys():
    async with using("two-districts") as user:
        for key, position in [
            ("]", 1),
            (">", 3),
            ("]", 5),
            ("[", 3),
            (".", 4),
            ("<", 3),
            ("G", 10),
            ("<", 8),
            ("g", 0),
        ]:
            await user.press(key)
            assert user.debugger.playback.position == position


async def test_requests_queue_up_during_an_animation_and_ask_in_the_past():
    async with using(Session(shape("hst:2,2,9"), ["a1"])) as user:
        await user.press("j l j s l s h h s")
        assert user.requests == ["b1", "b2", "a2"]
        await user.press("g > k s")
        await user.sees("A request in the past")
        await user.press("i")
        assert (user.requests, user.debugger.moment.request) == (["b1", "a", "b2", "a2"], 2)
        await user.press("k s d")
        assert user.requests == ["b1", "a", "r"]
        await user.press("r j escape")
        assert (user.debugger.selection.pickup, len(user.requests)) == (None, 3)


async def test_whatever_drops_requests_asks_first():
    async with using("two-districts") as user:
        await user.press("j x")
        await user.sees("That drops 2 requests")
        await user.press("n")
        assert len(user.requests) == 3
        await user.press("x y")
        assert (user.requests, user.debugger.cursor) == (["b1"], "r")
        await user.press("u")
        assert not user.debugger.editor.unsaved


async def test_a_new_request_marks_the_steps_that_it_rewrites():
    async with using(
        Session(shape("star:3"), ["a", "b"], [("r", "a"), "c"], analysis="tree"), (140, 40)
    ) as user:
        await user.press("G j s")
        await user.press("l s")
        rewrite = user.debugger.known.proved.rewrite
        await user.sees(f"↺ {rewrite.steps} step")
        user.debugger.playback.go(rewrite.positions[0] - 1)
        await user.press(".")
        await user.sees("↺ this ΔD was")


async def test_the_mouse():
    async with using("two-districts") as user:

        async def click(text):
            rows = (await user.screen()).split("\n")
            y = next(y for y, row in enumerate(rows) if text in row)
            await user.pilot.click(offset=(rows[y].index(text), y))
            await user.settle()

        await click("a2 ")
        assert user.debugger.cursor == "a2"
        await click("3 b1")
        assert user.debugger.playback.position == 9
        await click("━━━━━")
        assert user.debugger.playback.position == 0
        await click("help")
        await user.sees("i explains any number")
        await user.press("escape o")
        await click("weighted-tree")
        assert user.debugger.session.tree.root == "hub"


async def test_the_cursor():
    async with using("two-districts") as user:
        for keys, vertex in [
            ("j j l", "a2"),
            ("right", "b1"),
            ("up", "b"),
            ("/ 1 enter", "b1"),
            ("/ 1 enter", "a1"),
        ]:
            await user.press(keys)
            assert user.debugger.cursor == vertex


async def test_an_embedded_session_shows_the_real_distance():
    async with using(Importer().embedded_session(SAMPLES / "rides.csv")[0]) as user:
        await user.press("G")
        assert re.search(r"tree units of \S+ m.*real taxis drive \S+ m", await user.screen(), re.DOTALL)


async def test_the_map_explains_its_colours_and_a_taxi_that_need_not_drive():
    metric = Metric.from_points({f"p{n}": (n % 6, n // 6) for n in range(36)}, "manhattan")
    async with using(embed(metric, 1, depth=1).session(["p0"], ["p0"])) as user:
        await user.press("M .")
        await user.sees("A real taxi waits at ▼ p0.", "8 of 36 clusters in colour")


async def test_the_map_shows_points_clusters_real_taxis_and_the_trip():
    metric = Metric.from_points({"nw": (0, 90), "nw2": (3, 90), "ne": (100, 90), "s": (50, 0)}, "manhattan")
    async with using(embed(metric, 2).session(["nw", "s"], [("nw2", "ne")])) as user:
        await user.press("M .")
        await user.sees("drives 3 to ▼ nw2", "▼ is in c")
        rows = (await user.screen()).split("\n")[2:12]
        (top, west), (_, east), (bottom, middle) = (
            next((y, row.index(mark)) for y, row in enumerate(rows) if mark in row[:45])
            for mark in ("▼", "▸", "[2]")
        )
        assert top < bottom and west < middle < east
        await user.press("o")
        await user.type("line")
        await user.sees("no real coordinates")


async def test_the_palette_runs_a_command():
    async with using("line") as user:
        await user.press("p")
        await user.type("mountain")
        assert user.debugger.view.mountain
