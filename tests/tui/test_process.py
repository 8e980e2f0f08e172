"""The whole program, in a real pseudo-terminal."""

import os
import signal

import pytest

from dctaxi.engine import DctaxiError, optimum
from dctaxi.engine.progress import silent
from dctaxi.saved import load
from dctaxi.saved.sessions.autosave import state_folder
from dctaxi.tui.debugger.optimum_process import Solver
from helpers import DCTAXI, random_session
from terminal import Terminal, until


def test_replay_solves_in_its_own_process_and_quits():
    terminal = Terminal([*DCTAXI, "replay", "two-districts"])
    terminal.wait_for("for the course")
    terminal.send("G")
    terminal.wait_for("OPT 8 = 11/8")
    terminal.send("q")
    assert terminal.status() == 0


@pytest.mark.parametrize("ending", ["closed terminal", "kill"])
def test_work_is_offered_back(ending):
    terminal = Terminal([*DCTAXI, "play", "new.json", "-k", "1"])
    terminal.wait_for("k=1")
    terminal.send("jefast\rt")
    terminal.wait_for("k=2")
    if ending == "kill":
        until(
            lambda: any(path.read_text().count("fast") > 4 for path in state_folder().glob("autosave/*.json"))
        )
        os.kill(terminal.pid, signal.SIGKILL)
    os.close(terminal.fd)
    terminal.ending()
    terminal = Terminal([*DCTAXI, "play", "new.json"])
    terminal.wait_for("Restore it")
    terminal.send("rSq")
    assert terminal.status() == 0
    assert load("new.json").taxis == ("a1", "fast")
    assert not list(state_folder().glob("autosave/*.json"))


def test_the_solver_answers_and_reports_its_own_death():
    solver, session = Solver(), random_session(3)
    assert solver(session, True, silent) == optimum(session, upward=True)
    solver._process.kill()
    with pytest.raises(DctaxiError, match="solver stopped"):
        solver(session, False, silent)
    assert solver(session, False, silent) == optimum(session)
    solver.close()
