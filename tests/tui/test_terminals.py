"""What real terminals, keyboards and old Pythons do to the program."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dctaxi.engine import Session, shape
from dctaxi.saved.sessions.autosave import Autosave
from driving import using
from helpers import DCTAXI, ROOT
from terminal import Terminal

LEAVES_THE_SCREEN = rb"\x1b\[\?1049l"
CRASHING = """
import sys
from dctaxi.tui.app.driver import Driver
from dctaxi.tui.debugger.playback import Playback
from dctaxi.tui.main import main
usual = Driver.process_message
if sys.argv.pop() == "in an action":
    Playback.step = None
else:
    Driver.process_message = lambda self, e: 1 / (getattr(e, "character", "") != ".") and usual(self, e)
main()
"""


def kept_taxis():
    (orphan,) = Autosave.orphans()
    orphan.release()
    return orphan.read().k


def test_bytes_that_are_not_utf_8_lose_no_key():
    terminal = Terminal([*DCTAXI, "replay", "two-districts"])
    terminal.wait_for("step 0/9")
    terminal.send(b"\xe9")
    terminal.wait_for("did not arrive as UTF-8")
    for step, noise in enumerate([b"\xf0\x9f", b"\x1b[M \xc8\x30\x1b[M#\xc8\x90"], 1):
        terminal.send(noise + b".")
        terminal.wait_for(f"step {step}/9")
    terminal.send(b"\x1b[M \x5c\x27\x1b[M#\x5c\x27")  # An old-style click on the Potential panel.
    terminal.wait_for("What is Ψ")
    terminal.send("q")
    assert terminal.status() == 0


def test_the_app_follows_the_terminal_whatever_columns_and_lines_say():
    terminal = Terminal([shutil.which("env"), "COLUMNS=50", "LINES=10", *DCTAXI, "replay", "two-districts"])
    terminal.wait_for("step 0/9")
    terminal.resize(140, 40)
    terminal.wait_for("The proof, step by step")
    terminal.resize(50, 10)
    terminal.wait_for("Enlarge")
    terminal.send("q")
    assert terminal.status() == 0


def test_the_app_is_seen_when_errors_go_to_a_file():
    terminal = Terminal(["/bin/sh", "-c", 'exec "$@" 2>log', "sh", *DCTAXI, "replay", "two-districts"])
    terminal.wait_for("step 0/9")
    terminal.send("q")
    terminal.wait_for(LEAVES_THE_SCREEN)
    assert (terminal.status(), Path("log").read_text()) == (0, "")


@pytest.mark.parametrize("where", ["in an action", "in the reading thread"])
def test_a_crash_keeps_the_work_restores_the_terminal_and_says_so(where):
    terminal = Terminal([sys.executable, "-c", CRASHING, "replay", "two-districts", where])
    terminal.wait_for("k=2")
    terminal.send("t")
    terminal.wait_for("k=3")
    terminal.send(".")
    terminal.wait_for(rb"(?s)" + LEAVES_THE_SCREEN + rb".*offers your unsaved work back")
    assert (terminal.status(), kept_taxis()) == (70, 3)


def test_a_terminal_that_goes_without_a_signal_ends_the_app():
    terminal = Terminal([*DCTAXI, "replay", "two-districts"], hangs_up=False)
    terminal.wait_for("k=2")
    terminal.send("t ")
    terminal.wait_for("k=3")
    os.close(terminal.fd)
    assert (terminal.ending(), kept_taxis()) == (129, 3)


@pytest.mark.skipif(not shutil.which("bash"), reason="needs a shell with job control")
def test_ctrl_z_suspends_the_whole_job_and_fg_brings_the_screen_back():
    terminal = Terminal([shutil.which("bash"), "--norc", "-i"])
    terminal.send(f"sh -c '{' '.join(DCTAXI)} replay two-districts; echo ended with $?'\n")
    terminal.wait_for("step 0/9")
    terminal.send("\x1a")
    terminal.wait_for(rb"(?s)" + LEAVES_THE_SCREEN + rb".*Stopped")
    terminal.send("bg; sleep 0.3; fg\n")
    terminal.wait_for("(?s)Potential Ψ.*quit")
    terminal.send(".")
    terminal.wait_for("step 1/9")
    terminal.send("q")
    terminal.wait_for("ended with 0")
    terminal.send("exit\n")
    assert terminal.status() == 0


@pytest.mark.parametrize("letter", ["ы", "σ"])
async def test_another_keyboard_layout_is_explained_once(letter):
    async with using(Session(shape("star:2"), ["a"])) as user:
        await user.press(letter)
        await user.sees("switch your keyboard")
        await user.press(f"j {letter}")
        assert "keyboard" not in await user.screen()
        await user.press("e")
        await user.type(letter)
        assert user.debugger.cursor == letter


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_legacy_code_page_gets_the_ascii_forms(encoding):
    for words, wanted in (
        ("run two-districts --explain 1", "ok every"),
        ("run --help", "Psi"),
        ("adversary hst -k 2 -d 2 --alpha 1", "must be"),
    ):
        done = subprocess.run(
            [*DCTAXI, *words.split()], capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
        )
        text = (done.stdout + done.stderr).decode(encoding)
        assert wanted in text and "\\u" not in text and "\\x" not in text


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_refuses_an_old_python_and_replaces_the_venv_that_one_left():
    shutil.copy(ROOT / "Makefile", ".")
    Path(".venv/bin").mkdir(parents=True)
    Path(".venv/bin/python").symlink_to(old := shutil.which("false"))
    refused = subprocess.run(["make", ".venv/made", f"PYTHON={old}"], capture_output=True, text=True)
    assert refused.returncode and "needs Python 3.11" in refused.stderr
    subprocess.run(["make", ".venv/made", f"PYTHON={old} {sys.executable}"], check=True)
    assert subprocess.run([".venv/bin/python", "-m", "pip", "--version"]).returncode == 0
