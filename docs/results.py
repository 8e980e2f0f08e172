"""`python docs/results.py`: solve each game of results.md, verify its certificate, and rewrite the table.

`python docs/results.py 3,2 4,2` does only those k,d. The certificates go to a temporary folder.
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PAGE = Path(__file__).with_name("results.md")
GAMES = [(3, 2), (3, 3), (3, 4), (3, 5), (4, 2), (4, 3), (5, 2)]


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
    bounds = f"{solved['lower_bound']} | **{proved['ratio']}** | {solved['upper_bound']}"
    return f"| {k} | {d} | {bounds} | {proved['states']:,} | {proved['plays']:,} |"


def main():
    names = {f"{k},{d}": (k, d) for k, d in GAMES}
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"the table has no row {unknown.pop()}; choose from {' '.join(names)}")
    for k, d in map(names.get, sys.argv[1:] or names):
        print(row := verified_row(k, d), flush=True)
        PAGE.write_text(re.sub(rf"(?m)^\| {k} \| {d} \|.*$", row, PAGE.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
