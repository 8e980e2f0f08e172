"""`make bench`: every figure of docs/performance.md. `make bench ONLY="keys opt"` runs some of them."""

import os
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent / "tests"
sys.path += [str(TESTS), str(TESTS / "tui")]


def main():
    import batch
    import games
    import interactive
    import reading

    groups = {
        "start": interactive.first_frame,
        "keys": interactive.keys,
        "large": interactive.large_sessions,
        "run": batch.certified_run,
        "lengths": batch.long_edges,
        "scale": batch.scaling,
        "opt": batch.optimum,
        "worst": games.worst,
        "deep": games.deep,
        "best": games.best,
        "compare": batch.comparison,
        "read": reading.trips,
    }
    if unknown := set(sys.argv[1:]) - set(groups):
        sys.exit(f"no benchmark {unknown.pop()}; choose from {', '.join(groups)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        print("| what | measured | against | ratio |\n|---|---|---|---|")
        for name in sys.argv[1:] or groups:
            for row in groups[name]():
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
