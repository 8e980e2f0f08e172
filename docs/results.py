"""`python docs/results.py`: solve each game of results.md, verify any certificate, and rewrite its row.

`python docs/results.py 3,2 best` does only that k,d and the best algorithm's table.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PAGE = Path(__file__).with_name("results.md")
GAMES = [(3, 2), (3, 3), (3, 4), (3, 5), (4, 2), (4, 3), (5, 2)]
SMALL_GAMES = [
    ("star:3", 3, "anywhere"),
    ("path:4", 2, "anywhere"),
    ("path:5", 2, "anywhere"),
    ("path:7", 2, "anywhere"),
    ("kary:2,2", 2, "anywhere"),
    ("kary:2,2", 2, "no rides"),
    ("hst:2,2,2", 2, "leaves"),
    ("hst:2,2,2", 3, "leaves"),
]
FLAGS = {"anywhere": [], "no rides": ["--no-rides"], "leaves": ["--leaves"]}
ALGORITHMS = ["best", "double_coverage", "work_function", "flow", "harmonic"]


def dctaxi(*words):
    """Stops the script unless the command succeeds."""
    command = [sys.executable, "-m", "dctaxi.tui.main", *map(str, words), "--json"]
    return json.loads(subprocess.check_output(command))


def verified_row(k, d):
    """The ratio and the counts are the verifier's, not the solver's."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "proof.json.gz")
        solved = dctaxi("worst", "--depth", d, "-k", k, "--certificate", file)
        proved = dctaxi("verify", file)
    if (proved["k"], proved["depth"], proved["rides"], proved["ratio"]) != (k, d, True, solved["ratio"]):
        sys.exit(f"the certificate for k={k}, d={d} proves something else: {proved}")
    bounds = [solved["lower_bound"], f"**{proved['ratio']}**", solved["debt_bound"], solved["upper_bound"]]
    return [k, d, *bounds, f"{proved['states']:,}", f"{proved['plays']:,}"]


def algorithms_row(tree, k, requests):
    words = ("worst", "--tree", tree, "-k", k, *FLAGS[requests], "--algorithm")
    best, *others = (dctaxi(*words, algorithm)["ratio"] for algorithm in ALGORITHMS)
    return [f"`{tree}`", k, requests, f"**{best}**", *others]


def rewrite(cells, named_by):
    """Replace the row that opens with the same `named_by` cells."""
    opening, row = (f"| {' | '.join(map(str, part))} |" for part in (cells[:named_by], cells))
    print(row, flush=True)
    PAGE.write_text(re.sub(rf"(?m)^{re.escape(opening)}.*$", row, PAGE.read_text("utf-8")), "utf-8")


def main():
    depths = {f"{k},{d}": (k, d) for k, d in GAMES}
    names = ["best", *depths]
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"the tables have no {unknown.pop()}; choose from {' '.join(names)}")
    for name in sys.argv[1:] or names:
        if name == "best":
            for game in SMALL_GAMES:
                rewrite(algorithms_row(*game), 3)
        else:
            rewrite(verified_row(*depths[name]), 2)


if __name__ == "__main__":
    main()
