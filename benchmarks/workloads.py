"""The sessions that are measured, and the timing of a whole process."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from dctaxi.engine import Session, Tree, shape
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.model.shapes import spread
from dctaxi.saved import save

DCTAXI = str(Path(sys.executable).with_name("dctaxi"))
LARGE = {
    "k = 100": {"k": 100, "requests": 10_000},
    "k = 1,000": {"k": 1000, "requests": 10_000, "tree": "random:10000,1"},
    "200,000 vertices": {"requests": 10_000, "tree": "random:200000,1"},
    "path of 200,000, no rides": {"requests": 100, "tree": "path:200000", "rides": 0},
    "path of 6,000": {"requests": 2000, "tree": "path:6000"},
}


def session(requests, k=10, tree="random:1000,1", rides=0.5, longest=None):
    built = shape(tree)
    if longest:
        rng = random.Random(1)
        built = Tree(built.root, [(u, v, rng.randint(1, longest)) for u, v, _ in built.edges])
    return Session(built, spread(built.vertices, k), random_requests(built.vertices, requests, 1, rides))


def session_file(**settings):
    name = "-".join(f"{key}{value}" for key, value in sorted(settings.items())) + ".json"
    if not os.path.exists(name):
        save(session(**settings), name)
    return name


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    output: str


# A fresh parent, because a child starts with its parent's peak memory.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def process(*words):
    began = time.perf_counter()
    output, _, kilobytes = subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, *words], text=True)[
        :-1
    ].rpartition("\n")
    return Usage(time.perf_counter() - began, int(kilobytes) / 1000, output)


def row(what, value, baseline, against, unit):
    return (
        what,
        f"{value:,.3g} {unit}" if value < 1000 else f"{value:,.0f} {unit}",
        f"{against}, {baseline:.3g} {unit}",
        f"{value / baseline:.2f}×",
    )
