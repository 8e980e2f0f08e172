import re
import runpy
from pathlib import Path

import pytest

from dctaxi.engine import simulate
from dctaxi.saved import load
from helpers import ROOT, refusal, report, run_command


def test_adversary_worst_and_shrink():
    found = report("adversary", "hst", "-k", 3, "-d", 2, "--alpha", 4, "-o", "h.json")
    assert (found["cost_up"], found["formula"], found["opt_up"], found["ratio"]) == (24, 24, 5, "24/5")
    assert (
        "15 measured; the formula gives 15"
        in run_command("adversary", "tree", "-k", 3, "-d", 2, "-o", "t.json").stdout
    )
    found = report("worst", "--tree", "star:3", "-k", 3, "-o", "w.json")
    assert (found["ratio"], found["exact"], found["lower_bound"], found["upper_bound"]) == ("5", True, 5, 5)
    assert "lower bound, by search" in run_command("worst", "--tree", "star:3", "-k", 2, "--search", 0).stdout
    assert (
        report("shrink", "two-districts", "--keep", "violated", "--analysis", "server", "-o", "s.json")[
            "after"
        ]["requests"]
        == 1
    )
    assert not report("run", "s.json", status=1)["certified"]


def told(*words):
    return " ".join(run_command(*words).stdout.replace("│", "").split())


def test_worst_over_a_depth():
    found = report("worst", "--depth", 2, "-k", 3, "-o", "w.json")
    assert [found[key] for key in ("lower_bound", "ratio", "upper_bound", "depth")] == [15, "15", 17, 2]
    assert found["witness"]["vertices"] == len(load("w.json").tree) == 9


def test_the_first_row_of_the_results_is_what_its_script_gives():
    script = runpy.run_path(str(ROOT / "docs/results.py"))
    script["verified_row"].__globals__["dctaxi"] = report  # The same commands, in this process.
    rows = [script["verified_row"](3, 2), script["algorithms_row"]("path:4", 2, "anywhere")]
    assert {f"| {' | '.join(map(str, cells))} |" for cells in rows} <= set(
        (ROOT / "docs/results.md").read_text("utf-8").splitlines()
    )


def test_the_debts_bound_stands_between_the_papers():
    words = ("worst", "--tree", "kary:3,2", "-k", 3)
    assert [report(*words)[key] for key in ("lower_bound", "debt_bound", "upper_bound")] == [15, 15, 17]
    assert re.search("DoubleCoverage on.*at least 15.*by debts, at most 15.*at most 17", told(*words))


def test_worst_names_the_adversary_the_scale_and_a_root_that_is_no_leaf():
    words = ("worst", "--tree", "path:4", "-k", 2)
    found = report(*words, "--algorithm", "harmonic", "--scale", 2)
    assert (found["ratio"], found["adversary"], found["lower_bound"]) == ("10/3", "adaptive online", None)
    assert found["scaled_ratio"] == "10/3"
    assert "with edges × 3 5, the same" in told(*words, "--scale", 3)
    for command in (words, ("check-potential", "debt", *words[1:])):
        assert "v0 is an end of the tree but no leaf" in run_command(*command, "--leaves").stderr


def test_a_rivals_witness_does_not_pass_for_double_coverages():
    assert "nearest taxi pays" in told(
        "worst", "--tree", "path:4", "-k", 2, "--algorithm", "nearest_taxi", "-o", "w.json"
    )
    assert told("run", "w.json").startswith("DoubleCoverage on a sequence made against nearest taxi")


def test_worst_with_a_rule_from_a_file():
    Path("mine.py").write_text("def first(tree, taxis, pickup):\n    return [pickup, *taxis[1:]]\n")
    words = ("worst", "--tree", "star:2", "-k", 2, "--algorithm", "mine.py:first")
    found = report(*words, "-o", "w.json")
    assert (found["ratio"], found["upper_bound"], found["algorithm"]) == ("inf", None, "first")
    assert found["witness"]["cost"] >= 10 * found["witness"]["opt"]
    assert "not competitive" in told(*words)
    assert "also an input" in refusal(*words, "-o", "mine.py")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "either --tree"),
        ("--tree star:2 --depth 1", "either --tree"),
        ("--depth 2 --leaves", "--tree kary:4,2"),
        ("--depth 2 --search 0", "--search is for one tree"),
        ("--depth 2 --algorithm nearest_taxi", "--algorithm is for one tree"),
        ("--depth 3 --max-states 100", "raise --max-states"),
        ("--tree star:2 --algorithm biased_dc", "biased_dc has no finite game"),
        ("--tree star:2 --algorithm nearest_taxi --certificate c.json", "only DoubleCoverage"),
        ("--tree star:2 --search 0 --certificate c.json", "proves no exact ratio"),
        ("--depth 1 --certificate c.zip", ".gz"),
        ("--depth 1 --certificate c.json -o c.json", "both name"),
        ("--depth 1 --certificate no/c.json", "no such folder"),
    ],
)
def test_worst_refuses_before_the_work(words, cause):
    assert cause in refusal("worst", "-k", 2, *words.split())


def test_a_ratio_of_0_is_explained_and_shown():
    assert "cost stops growing" in told("worst", "--tree", "path:3", "-k", 3, "--no-rides", "-o", "w.json")
    witness = load("w.json")
    assert {request.at for request in witness.requests} == set(witness.tree.vertices)
    assert simulate(witness).cost == simulate(witness.splice(0, 0, witness.requests)).cost > 0


def test_lemma_17_is_credited_with_its_own_promise():
    words = ("adversary", "hst", "-k", 3, "-d", 2, "--alpha", 4, "-o", "h.json")
    assert "our own count gives 24, and Lemma 17 promises at least 18" in told(*words)
