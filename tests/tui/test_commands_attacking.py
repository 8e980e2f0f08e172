from helpers import report, run_command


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
