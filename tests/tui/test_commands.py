import json
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from dctaxi.engine import Session, shape
from dctaxi.engine.model.edits import random_requests
from dctaxi.saved import load, save, shipped
from dctaxi.tui.main import command_line
from helpers import CASES, DCTAXI, random_session, refusal, report, run_command

COMMANDS = [command.name for command in command_line().registered_commands]


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_cases_agree_step_by_step(case):
    expected, found = json.loads(case.read_text())["expected"], report("run", case, "--steps")
    assert {key: found[key] for key in expected} == expected
    assert found["certified"] is True


def test_run_options():
    plain = report("run", "two-districts", "--no-opt")
    assert (plain["opt"], plain["opt_up"], "steps" in plain) == (None, None, False)
    forced = report("run", "two-districts", "--analysis", "server", status=1)
    assert (forced["certified"], forced["violation"]) == (
        False,
        {"request": 1, "step": 2, "event": "relocation"},
    )
    assert "✗ no" in run_command("run", "broken-potential").stdout
    assert "11 (6 inward, 5 outward)" in run_command("run", "two-districts", "--steps").stdout


def test_rows_by_phases_add_up():
    save(random_session(5, longest=10**12), "s.json")
    found = report("run", "s.json", "--steps")
    assert sum(row["dual_change"] for row in found["steps"]) == found["dual"]
    assert sum(row["small_steps"] for row in found["steps"]) == found["small_steps"] > 10**12
    save(random_session(5, "server", longest=10**12), "s.json")
    assert "--grain phase" in refusal("run", "s.json", "--steps")


def test_huge_integers_are_strings():
    save(Session(shape("path:6000"), ["v0"] * 10, [("v3", "v9")]), "s.json")
    assert len(report("run", "s.json")["c"]) == 5725
    assert "≈7.92e5724" in run_command("run", "s.json").stdout


def test_bad_input_gets_one_message():
    assert "did you mean 'two-districts'" in refusal("run", "two-district")
    assert "is a directory" in refusal("run", ".")
    assert "dctaxi run" in refusal("play")
    assert "the shapes are" in refusal("play", "--tree", "ring:4")
    assert "leave out --tree" in refusal("play", "line", "--tree", "star:3")
    assert "no such folder" in refusal("certify", "line", "-o", "nowhere/c.json")
    save(load("line"), "s.json")
    assert "also an input" in refusal("certify", "s.json", "-o", "s.json")
    assert "over the limit" in refusal("adversary", "tree", "-k", 20, "-d", 20)
    assert "--search" in refusal("worst", "--tree", "kary:3,2", "-k", 3, "--max-states", 50)
    assert "^" in refusal("shrink", "line", "--keep", "cost >", "-o", "x.json")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_has_an_example(name):
    assert f"Example: dctaxi {name}" in run_command(name, "--help").stdout


def test_list_and_version():
    assert tuple(entry["name"] for entry in report("list")["sessions"]) == shipped()
    assert run_command("--version").stdout.startswith("dctaxi 1.")


def test_shell_completion():
    words = {"_DCTAXI_COMPLETE": "complete_bash", "COMP_WORDS": "dctaxi replay two", "COMP_CWORD": "2"}
    script = Path(sys.executable).with_name("dctaxi")
    assert subprocess.check_output([script], env=os.environ | words, text=True).split() == ["two-districts"]


def test_lp():
    assert report("lp", "two-districts") == {
        "upward": False,
        "primal": 8,
        "dual": 8,
        "opt": 8,
        "constructed": 4,
    }
    assert report("lp", "weighted-tree", "--upward")["primal"] == report("run", "weighted-tree")["opt_up"]


@pytest.mark.parametrize("flags", [[], ["--dual"], ["--upward"]])
def test_another_reader_gets_the_same_optimum_from_the_lp_file(flags):
    highs = pytest.importorskip("scipy.optimize._highspy._core")._Highs()
    value = report("lp", "weighted-tree", "-o", "p.lp", *flags)["primal"]
    highs.readModel("p.lp")
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(value)


@pytest.mark.parametrize("words", ["--help", "list", "run two-districts --no-opt"])
def test_quick_commands_load_no_heavy_library(words):
    timed = [sys.executable, "-X", "importtime", *DCTAXI[1:], *words.split()]
    log = subprocess.run(timed, capture_output=True, text=True, check=True).stderr
    loaded = {row.split("|")[-1].strip().split(".")[0] for row in log.splitlines()}
    assert "typer" in loaded and not loaded & {"textual", "scipy", "networkx", "numpy"}


QUICK = {
    "learn": "--help",
    "list": "",
    "run": "line --steps",
    "compare": "line",
    "export": "line -o out.svg",
    "lp": "line",
    "certify": "line -o out.json",
    "verify": "input",
    "check-potential": "server --tree star:2 -k 2 --no-rides",
    "adversary": "tree -k 2 -d 1 -o out.json",
    "worst": "--tree star:2 -k 2",
    "shrink": "line --keep cost>0 -o out.json",
    "import": "--tree star:2 -o out.json",
    "embed": "input -o out.json",
    "play": "--help",
    "replay": "--help",
}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_closed_pipe_ends_a_command_quietly(name):
    run_command("certify", "line", "-o", "input") if name == "verify" else Path("input").write_text(
        "x,y\n1,2\n"
    )
    reader, writer = os.pipe()
    os.close(reader)
    ended = subprocess.run(
        [*DCTAXI, name, *QUICK[name].split()], stdout=writer, stderr=subprocess.PIPE, text=True
    )
    os.close(writer)
    assert ended.returncode == (0 if name == "export" else -signal.SIGPIPE)
    assert "Error" not in ended.stderr


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "list"])
def test_ctrl_c_ends_a_command_cleanly(name):
    """A named pipe holds the command inside its work until the signal comes."""
    os.mkfifo("input")
    words = QUICK[name].replace("line", "input").replace("star:2", "input").replace("--help", "input")
    if name == "adversary":
        words = "tree -k 8 -d 6 -o input"
    process = subprocess.Popen([*DCTAXI, name, *words.split()], stderr=subprocess.PIPE, text=True)
    with open("input", "rb" if name == "adversary" else "wb"):
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("dctaxi: interrupted\n", 130)
    assert os.listdir() == ["input"]


def session_text(edges='["r","a",1]', taxis='"r"', requests=""):
    head = '"format":"dctaxi-session","version":1'
    return f'{{{head},"tree":{{"root":"r","edges":[{edges}]}},"taxis":[{taxis}],"requests":[{requests}]}}'


PAST_A_LIMIT = {
    "vertices": ("run", lambda: session_text(edges=",".join(f'["r",{n},1]' for n in range(200_000)))),
    "taxis": ("run", lambda: session_text(taxis=",".join(['"r"'] * 1001))),
    "requests": ("run", lambda: session_text(requests=",".join(['{"at":"r"}'] * 1_000_001))),
    "length": ("run", lambda: session_text(edges='["r","a",1000000000001]')),
    "containers": ("run", lambda: "[" + "[]," * 13_000_000 + "[]]"),
    "bytes": ("run", None),
    "newick": ("import -o out.json --tree", lambda: "(" + "," * 200_000 + ");"),
    "edge list": (
        "import -o out.json --tree",
        lambda: "parent,child\n" + "".join(f"r,{n}\n" for n in range(200_001)),
    ),
    "points": ("embed -o out.json", lambda: "x,y\n" + "1,2\n" * 1_000_000),
    "line": ("embed -o out.json", lambda: "x," * 10_000_000),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_under_a_memory_cap(limit):
    words, text = PAST_A_LIMIT[limit]
    with open("input", "w") as file:
        file.write(text()) if text else file.truncate(200 * 10**6 + 1)

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (400 * 10**6,) * 2)

    ended = subprocess.run([*DCTAXI, *words.split(), "input"], capture_output=True, text=True, preexec_fn=cap)
    assert ended.returncode == 2
    assert re.fullmatch(r"dctaxi: input: .* over .*", ended.stderr.splitlines()[-1])


def test_large_sessions_run_certified():
    path = shape("path:6000")
    save(Session(path, path.vertices[::600], random_requests(path.vertices, 30, 1)), "path.json")
    save(random_session(5, requests=2000, longest=10**12), "long.json")
    assert report("run", "path.json")["certified"] and report("run", "long.json")["certified"]
