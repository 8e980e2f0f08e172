from pathlib import Path

from dctaxi.engine import Session, shape
from dctaxi.saved import save
from helpers import refusal, report, run_command

PAIRS = """
def psi(tree, taxis):
    print("a stray print")
    return -sum(tree.weighted_depth(tree.lca(a, b)) for i, a in enumerate(taxis) for b in taxis[:i])

def broken(tree, taxis):
    return taxis[99]
"""


def test_the_users_potential():
    Path("mine.py").write_text(PAIRS)
    own, built_in = (
        report("run", "line", "--steps", "--potential", "mine.py:psi"),
        report("run", "line", "--steps"),
    )
    assert own == built_in | {"analysis": "custom"}
    assert not report("run", "line", "--potential", "mine.py:psi", "-c", "5/2", status=1)["certified"]
    assert "IndexError" in (message := refusal("run", "line", "--potential", "mine.py:broken"))
    assert "your potential" in message and "mine.py, line 7" in message
    assert "did you mean 'psi'" in refusal("run", "line", "--potential", "mine.py:ps")
    small = ("--tree", "star:3", "-k", 2)
    assert report("check-potential", "mine.py:psi", *small, "--no-rides")["c"] == 2
    assert not report("check-potential", "--potential", "mine.py:psi", *small, "-o", "c.json", status=1)[
        "holds"
    ]
    assert not report("run", "c.json", "--potential", "mine.py:psi", status=1)["certified"]


def test_a_session_file_never_loads_code():
    Path("mine.py").write_text("open('ran', 'w')\npsi = len")
    save(Session(shape("star:2"), ["a"], ["b"], extra={"potential": "mine.py:psi"}), "s.json")
    assert report("run", "s.json")["analysis"] == "server"
    assert not Path("ran").exists()


def test_compare():
    found = report("compare", "nearest-loses")
    assert (found["opt"], found["costs"]["nearest_taxi"], found["costs"]["double_coverage"]) == (4, 60, 12)
    assert "cost so far" in run_command("compare", "line").stdout
