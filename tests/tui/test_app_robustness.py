"""Odd names, slow solvers, small terminals and random keys."""

import random
import threading

import pytest

from dctaxi.engine import Request, Session, Tree, shape
from dctaxi.engine.model.edits import random_requests
from dctaxi.saved import load, save, shipped
from dctaxi.tui.app.keys import BY_KEY
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.scheduler import solve_here
from dctaxi.tui.drawing.glyphs import use_ascii
from driving import using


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


async def test_keys_never_wait_for_the_optimum_and_a_stale_figure_says_so(monkeypatch):
    monkeypatch.setattr("dctaxi.engine.offline.small_optimum.QUICK_WORK", -1)
    may_solve = threading.Event()

    def slow(*question):
        assert may_solve.wait(60)
        return solve_here(*question)

    may_solve.set()
    async with using("two-districts", solve=slow) as user:
        await user.press(">")
        await user.sees("OPT 2")
        may_solve.clear()
        await user.press(">", wait=False)
        await user.sees("step 7/9", "OPT 2 (stale)")
        may_solve.set()
        await user.settle()
        await user.sees("OPT 6")


@pytest.mark.parametrize("name", shipped())
def test_a_small_sessions_optimum_is_there_in_the_first_frame(name):
    debugger = Debugger(load(name), solve=None)
    debugger.playback.to_end()
    assert debugger.snapshot().score.optimum is not None and debugger.known.optimal
    assert [job.lane for job in debugger.jobs()] == []


async def test_a_large_session_catches_up_in_the_background():
    tree = shape("random:200,1")
    async with using(Session(tree, tree.vertices[:5], random_requests(tree.vertices, 1500, 1))) as user:
        await user.press("G t")
        assert (user.debugger.moment.request, user.debugger.snapshot().frame.total.holds) == (1500, True)
        await user.press("f")
        await user.type("cost < 0")
        await user.press("g c escape")
        assert (user.debugger.playback.position, user.debugger.status.message) == (0, "Stopped.")


@pytest.mark.parametrize(
    "keys", ["", "?", "o", "n", "p", "B", "f", "A", "W", "F", "O", "t q", "s", "m i", "V", "*", "* m", "? w"]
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
