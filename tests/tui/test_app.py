import random
import re
import threading
from pathlib import Path

import pytest

from dctaxi.engine import Request, Session, Tree, shape, tree_adversary
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved import load, save
from dctaxi.saved.autosave import Autosave
from dctaxi.saved.importing import Importer
from dctaxi.tui.app.keys import BY_KEY
from dctaxi.tui.debugger.figures import solve_here
from dctaxi.tui.debugger.tour import LESSONS
from dctaxi.tui.drawing.glyphs import use_ascii
from driving import using
from helpers import SAMPLES, two_districts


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
        await user.sees("step 2/4", "[1↑]2/3")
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
            "request 2/3 · step 4/9", "Taxi 2 climbs to r. Taxi 1 waits", "up 4 · down 1", "OPT 6"
        )
        await user.sees("step  1 + 1 ≤ 3·1", "total 4 + 2 ≤ 3·3", "D 4 ≤ OPT↑ 4 ≤ OPT 8")
        await user.press("m")
        await user.sees("▼-1", "δ = 1")
        await user.press("m v i")
        await user.sees("◇ optimum", "Lemma 9 and §4.3, case 1", "2 blocks 1", "2↑ b: 0 in [0, 1], slack 1")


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
            assert user.debugger.position == position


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
        assert (user.debugger.pickup, len(user.requests)) == (None, 3)


async def test_whatever_drops_requests_asks_first():
    async with using("two-districts") as user:
        await user.press("j x")
        await user.sees("That drops 2 requests")
        await user.press("n")
        assert len(user.requests) == 3
        await user.press("x y")
        assert (user.requests, user.debugger.cursor) == (["b1"], "r")
        await user.press("u")
        assert not user.debugger.unsaved


async def test_a_new_request_marks_the_steps_that_it_rewrites():
    async with using(
        Session(shape("star:3"), ["a", "b"], [("r", "a"), "c"], analysis="tree"), (140, 40)
    ) as user:
        await user.press("G j s")
        await user.press("l s")
        rewrite = user.debugger.figures.proved.rewrite
        await user.sees(f"↺ {rewrite.steps} step")
        user.debugger.go(rewrite.positions[0] - 1)
        await user.press(".")
        await user.sees("↺ this ΔD was")


@pytest.mark.parametrize(
    ("keys", "text", "stops", "reason"),
    [
        ("> . R", None, [4], "request 2 begins"),
        ("j b", None, [1, 7, 9], "a taxi arrives at a"),
        ("f", "dpsi < 0 or up >= 2", [1, 6, 9], "became true"),
        ("f", "ratio > 1", [2, 7], "ratio > 1 became true"),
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
                assert user.debugger.position == position and reason in user.debugger.message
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
        await user.sees("round 1 › (1,↑) → (2,↓) › 1-match around (r, r.2)", "◇ adversary")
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
        assert user.debugger.position == 9
        await click("━━━━━")
        assert user.debugger.position == 0
        await click("help")
        await user.sees("the potential", "the dual", "the proven ratio")
        await user.press("escape o")
        await click("weighted-tree")
        assert user.debugger.session.tree.root == "hub"


async def test_the_tour_recovers_from_stray_keys_and_can_be_skipped():
    async with using("line") as user:
        for keys in ("! enter", "down down right", "s", "g", "G", "r right right r"):
            await user.press(keys)
        await user.sees("Tour 6/10")
        await user.press("tab " * 5)
        assert user.debugger.tour is None


async def test_notes_say_when_an_edit_outdates_them_or_the_ratio_passes_c():
    async with using("two-districts") as user:
        await user.press("> > X")
        await user.sees("Before your edit: Both climb")
        await user.press("u")
        assert "Before your edit" not in await user.screen()
    async with using("nearest-loses") as user:
        await user.press("G")
        await user.sees("The ratio is over c")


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
        assert re.search(r"real \S+ m · tree", await user.screen())


async def test_the_palette_runs_a_command():
    async with using("line") as user:
        await user.press("p")
        await user.type("mountain")
        assert user.debugger.view.mountain


async def test_new_and_open_lose_nothing():
    Path("bad.json").write_text("{")
    async with using("two-districts") as user:
        await user.press("t o")
        await user.type("bad.json")
        await user.sees("bad.json: line 1, column 2")
        await user.press("escape n")
        await user.type("adversary tree k=3 d=2")
        await user.sees("unsaved changes")
        await user.press("d")
        assert user.debugger.session == tree_adversary(3, 2)
        await user.press("o")
        await user.type(str(SAMPLES / "tree.newick"))
        await user.sees("Émeu", "1 unit = 0.01")
        await user.press("u u")
        assert (user.debugger.session.k, user.debugger.unsaved) == (3, True)


async def test_saving_never_overwrites_unasked_and_says_why_it_fails():
    save(two_districts(), "s.json")
    async with using("s.json") as user:
        save(load("line"), "s.json")
        await user.press("t ctrl+s")
        await user.sees("s.json has changed on disk")
        assert load("s.json") == load("line")
        await user.press("a")
        await user.type("nowhere/s.json")
        await user.sees("no such folder")
        await user.press("escape S o")
        assert load("s.json").k == 3
        Path("s.json").chmod(0o444)
        await user.press("t S")
        await user.sees("no permission", "Your work is still here")


async def test_quitting_asks_and_lost_work_is_offered_back():
    async with using("two-districts") as user:
        await user.press("t ctrl+c")
        await user.sees("unsaved changes")
        await user.press("c")
    user.app.keeper._autosave.release()
    async with using("line") as user:
        await user.sees("unsaved work on two-districts")
        await user.press("r")
        assert (user.debugger.session.k, user.debugger.unsaved) == (3, True)
        await user.press("q d", wait=False)
    assert Autosave.orphans() == []


async def test_names_are_shown_as_typed_everywhere():
    names = ["[/]", "y[v]", "東京"]
    tree = Tree("r", [("r", name, 1) for name in names])
    async with using(
        Session(tree, ["r"], [Request("[/]", "y[v]", "[b]\x1b[2J"), "東京"], title="[/")
    ) as user:
        await user.press(".")
        await user.sees("►[/]◄", "▸y[v]", "東京", "[/] → y[v]", "[b]?[2J")
        for keys in ("j e", "w", "x", "b B", "s"):
            await user.press(keys)
            await user.sees("[/]")
            await user.press("escape")


async def test_keys_never_wait_for_the_optimum_and_a_stale_figure_says_so():
    may_solve = threading.Event()

    def slow(*question):
        may_solve.wait()
        return solve_here(*question)

    may_solve.set()
    async with using("two-districts", solve=slow) as user:
        await user.press(">")
        await user.sees("OPT 2")
        may_solve.clear()
        await user.press(". .", wait=False)
        await user.sees("step 4/9", "OPT 2 (stale)")
        may_solve.set()
        await user.settle()
        await user.sees("OPT 6")


async def test_a_large_session_catches_up_in_the_background():
    tree = shape("random:200,1")
    async with using(Session(tree, tree.vertices[:5], random_requests(tree.vertices, 1500, 1))) as user:
        await user.press("G t")
        assert (user.debugger.moment.request, user.debugger.frame.total.holds) == (1500, True)
        await user.press("f")
        await user.type("cost < 0")
        await user.press("g c escape")
        assert (user.debugger.position, user.debugger.message) == (0, "Stopped.")


async def test_worst_challenge_shrink_compare_and_export():
    async with using(Session(shape("star:3"), ["a", "b", "c"])) as user:
        await user.press("Y")
        for _ in range(14):
            await user.press("H")
            await user.press("enter")
        await user.sees("best in the long run 5")
        cost, _, best = user.debugger.figures.totals()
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


async def test_the_tour_from_start_to_end():
    keys = [
        "down down right",
        "s",
        ", ,",
        ". .",
        "r right right r",
        "A h",
        "left left left s",
        "m",
        ", " * 8,
        "m",
    ]
    assert len(keys) == len(LESSONS)
    async with using("line") as user:
        await user.press("? !")
        for number, lesson in enumerate(keys, 1):
            await user.sees(f"Tour {number}/{len(LESSONS)}", LESSONS[number - 1].text.split()[-1])
            await user.press(lesson)
        assert (user.debugger.tour, user.debugger.unsaved) == (None, False)


@pytest.mark.parametrize(
    "keys", ["", "?", "o", "n", "p", "B", "f", "A", "W", "F", "O", "t q", "s", "m i", "V"]
)
async def test_dialogs_fit_80_by_24_in_ascii(keys, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    use_ascii(True)
    async with using("tree-adversary") as user:
        await user.press(f"> . {keys}")
        screen = await user.screen()
        assert screen.isascii(), screen
        assert user.app.screen is user.app.board or "Esc" in screen


@pytest.mark.parametrize("seed", range(3))
async def test_random_keys_never_crash_it(seed):
    rng = random.Random(seed)
    keys = [key for key in BY_KEY if key not in ("q", "ctrl+c", "ctrl+q", "W", "Y", "/")] + [
        "enter",
        "escape",
        "s",
    ] * 6
    async with using(["two-districts", "tree-adversary", "line"][seed]) as user:
        for _ in range(30):
            user.send(*rng.choices([*keys, "y", "d", "3"], k=10))
            await user.settle(wait=False)
            await user.pilot.resize_terminal(*rng.choice([(80, 24), (80, 24), (140, 40), (61, 21), (20, 5)]))
        assert user.app.is_running
        save(user.debugger.session, "end.json")
        assert load("end.json") == user.debugger.session
