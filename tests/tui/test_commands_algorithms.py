from fractions import Fraction
from pathlib import Path

from dctaxi.engine import Session, Tree, shape
from dctaxi.saved import load, save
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
    assert "so far:" in run_command("compare", "line").stdout
    text = run_command("compare", "two-districts").stdout
    assert "≈1.38" in text and " 1.25" in text and "≈1.25" not in text


RULES = """
def first(tree, taxis, pickup):
    print("a stray print")
    return [pickup, *taxis[1:]]

flow = first

def late(tree, taxis, pickup):
    return taxis[99] if pickup == "a1" else first(tree, taxis, pickup)

def zero(tree, taxis):
    return 0
"""


def test_compare_takes_rules_and_marks_expectations():
    Path("mine.py").write_text(RULES)
    found = report("compare", "two-districts", "--algorithm", "mine.py:first", "--algorithm", "mine.py:flow")
    assert (found["exact"]["flow"], found["expected"], found["sampled"]) == ("83/9", ["flow", "harmonic"], {})
    assert (found["costs"]["first"], found["costs"]["flow_2"], found["costs"]["biased_dc"]) == (14, 14, 10)
    message = refusal("compare", "two-districts", "--algorithm", "mine.py:late")
    assert "request 2 (a1)" in message and "mine.py, line 9" in message
    assert "did you mean 'flow'" in refusal("compare", "line", "--algorithm", "flwo")
    assert "FILE.py:NAME" in refusal("compare", "line", "--algorithm", "mine.py")


def test_a_sample_is_not_called_exact(monkeypatch):
    monkeypatch.setattr("dctaxi.engine.online.algorithms.chance.MAX_PLACEMENTS", 1)
    found = report("compare", "two-districts")
    assert "flow" not in found["exact"] and "seeded runs" in found["sampled"]["flow"]
    assert found["spread"]["flow"][0] < found["costs"]["flow"] < found["spread"]["flow"][1]
    assert "Flow, sampled" in run_command("compare", "two-districts").stdout


def test_a_comparison_has_separators_and_a_unit():
    save(Session(Tree("r", [("r", "a", 1_234_567)]), ["r"], ["a"], unit=Fraction(1, 10)), "s.json")
    text = run_command("compare", "s.json").stdout
    assert "1,234,567" in text and "cost (units)" in text and "1 unit = 0.1" in text


def test_an_upward_bound_is_not_called_a_ratio():
    Path("mine.py").write_text(RULES)
    words = ("check-potential", "mine.py:zero", "--tree", "star:3", "-k", 3)
    for flags, ratio in (((), None), (("--leaves",), 2), (("--no-rides",), 3)):
        found = report(*words, *flags)
        assert (found["c"], found["ratio_at_most"], found["upward_only"]) == (ratio or 3, ratio, not ratio)
        assert ("not proved" in run_command(*words, *flags).stdout) == (not ratio)


def test_a_counterexample_remembers_its_c():
    Path("mine.py").write_text(RULES)
    for name, flags in (("mine.py:zero", ("--potential", "mine.py:zero")), ("server", ()), ("hst", ())):
        words = ("--tree", "star:4", "-k", 3, "--no-rides", "-c", "5/2", "-o", "c.json")
        assert not report("check-potential", name, *words, status=1)["holds"]
        assert report("run", "c.json", *flags, status=1)["c"] == "5/2"
        assert report("run", "c.json", "--potential", "mine.py:zero", "-c", 3)["certified"]
    Path("c.json").write_text(Path("c.json").read_text().replace("5/2", "x"))
    assert "claimed_c" in refusal("run", "c.json")


def test_the_matching_potential():
    words = ("check-potential", "matching", "--tree", "hst:2,2,2", "--leaves")
    assert report(*words, "-k", 2, "--algorithm", "flow")["c"] == "8/3"
    assert not report(*words, "-k", 3, "-o", "c.json", status=1)["holds"]
    found, ours = load("c.json"), load("broken-matching")
    assert (found.taxis, found.extra) == (ours.taxis, {"show": "matching"})
    assert [r._replace(note="") for r in found.requests] == [ours.requests[0]._replace(note="")]
    assert "remembers" in refusal(*words, "-k", 2, "--algorithm", "biased_dc")
