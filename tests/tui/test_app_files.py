"""Opening, saving and quitting, driven by keys."""

from pathlib import Path

from dctaxi.engine import tree_adversary
from dctaxi.saved import export, load, save
from dctaxi.saved.sessions.autosave import Autosave
from driving import using
from helpers import SAMPLES, two_districts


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
        await user.sees("Émeu", "one unit is 0.01")
        await user.press("u u")
        assert (user.debugger.session.k, user.debugger.editor.unsaved) == (3, True)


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
        assert (user.debugger.session.k, user.debugger.editor.unsaved) == (3, True)
        await user.press("q d", wait=False)
    assert Autosave.orphans() == []


async def test_export_offers_what_the_command_does():
    async with using("two-districts") as user:
        await user.press("O")
        await user.type("s-{n}.svg --steps 3-4 --captions")
        await user.sees("is none of")
        await user.press("escape O")
        await user.type("s-{n}.svg --steps 3-4 --no-captions")
        await user.sees("Exported 2 files")
        await user.press("O")
        await user.type("s-{n}.svg")
        await user.sees("s-3.svg exists already")
        await user.press("n O down down enter")
        await user.sees("Exported to replay.html")
    export(load("two-districts"), "t-{n}.svg", 3, 4, captions=False)
    assert Path("s-4.svg").read_bytes() == Path("t-4.svg").read_bytes()
