"""The adversary's exact game."""

import json

from workloads import DCTAXI, process


def _measured(words, target=""):
    usage = process(DCTAXI, "worst", *words.split(), "--json")
    found = json.loads(usage.output)
    what = f"`worst {words}`: ratio {found['ratio']}, {found['states']:,} states"
    return what, f"{usage.seconds:.1f} s, {usage.megabytes:,.0f} MB", target, ""


def worst():
    trees = ["--tree star:3 -k 3", "--tree kary:3,2 -k 3", "--tree kary:4,2 -k 4"]
    yield from map(_measured, [*trees, "--depth 2 -k 5", "--depth 4 -k 3"])


def best():
    """The best algorithm, memory and chance."""
    games = [
        "star:3 -k 3",
        "path:4 -k 2",
        "path:5 -k 2",
        "path:7 -k 2",
        "kary:2,2 -k 2",
        "kary:2,2 -k 2 --no-rides",
        "hst:2,2,2 -k 2 --leaves",
        "hst:2,2,2 -k 3 --leaves",
    ]
    for game in games:
        yield _measured(f"--algorithm best --tree {game}", "target, a few seconds")
    for game in ("path:9 -k 2", "kary:3,2 -k 2"):
        yield _measured(f"--algorithm best --tree {game}", "target, 60 s and 2,000 MB")
    for algorithm in ("work_function", "harmonic"):
        yield _measured(f"--algorithm {algorithm} --tree {games[-1]}")


def deep():
    """Games of millions of states."""
    yield from map(_measured, ["--depth 3 -k 4", "--depth 5 -k 3"])
