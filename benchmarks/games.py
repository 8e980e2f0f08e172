"""The adversary's exact game."""

import json

from workloads import DCTAXI, process


def _measured(words):
    usage = process(DCTAXI, "worst", *words.split(), "--json")
    found = json.loads(usage.output)
    what = f"`worst {words}`: ratio {found['ratio']}, {found['states']:,} states"
    return what, f"{usage.seconds:.1f} s, {usage.megabytes:,.0f} MB", "", ""


def worst():
    trees = ["--tree star:3 -k 3", "--tree kary:3,2 -k 3", "--tree kary:4,2 -k 4"]
    yield from map(_measured, [*trees, "--depth 2 -k 5", "--depth 4 -k 3"])


def deep():
    """Games of millions of states."""
    yield from map(_measured, ["--depth 3 -k 4", "--depth 5 -k 3"])
