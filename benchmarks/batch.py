"""Commands with no screen."""

import json
import sys
import time

import reference
from dctaxi.engine import prove
from workloads import DCTAXI, LARGE, process, row, session, session_file

SOLVE = """
import sys, time
from dctaxi.engine import metric_optimum, optimum
from dctaxi.engine.offline.optimum import tree_distance
from dctaxi.saved import load
s, began = load(sys.argv[1]), time.perf_counter()
best = optimum(s) if sys.argv[2] == "flow" else metric_optimum(tree_distance(s), s.taxis, s.requests)
print(time.perf_counter() - began, best.cost)
"""


def run(**settings):
    usage = process(DCTAXI, "run", session_file(**settings), "--no-opt", "--json")
    assert json.loads(usage.output)["certified"]
    return usage


def certified_run():
    small, large = run(requests=100_000), run(requests=1_000_000)
    sample, began = session(requests=40), time.perf_counter()
    reference.run(sample, "tree")
    literal = (time.perf_counter() - began) / 40 * 1000
    yield "`run --no-opt`, 100,000 requests", f"{small.seconds:.1f} s, {small.megabytes:.0f} MB", "", ""
    yield row("literal reference, per request", literal, small.seconds / 100, "`run`", "ms")
    yield row("1,000,000 requests, time", large.seconds, small.seconds, "100,000", "s")
    yield row("1,000,000 requests, memory", large.megabytes, small.megabytes, "100,000", "MB")


def comparison():
    file = session_file(requests=500, k=4, tree="hst:3,3,2")
    usage = process(DCTAXI, "compare", file, "--json")
    assert not json.loads(usage.output)["left_out"].keys() - {"biased_dc"}
    yield row("`compare`, 500 requests on `hst:3,3,2`, k = 4", usage.seconds, 3, "target", "s")


def long_edges():
    for name, rides in (("tree", 0.5), ("server", 0)):
        short, long = (run(requests=10_000, longest=longest, rides=rides) for longest in (1000, 10**12))
        yield row(f"lengths to 10^12, `{name}`", long.seconds, short.seconds, "to 1,000", "s")


def _per_crossing(**settings):
    """Microseconds of `prove` for each request and each edge that a taxi enters while serving it."""
    built, began = session(**settings), time.perf_counter()
    proof = prove(built)
    seconds = time.perf_counter() - began
    moves = (
        (index, move[1:])
        for index, steps, ups, down in proof.trace.phases()
        for move in [*ups, down]
        if move and steps
    )
    return seconds, seconds * 10**6 / (len(set(moves)) + len(built.requests))


def scaling():
    _, usual = _per_crossing(requests=10_000)
    for name, settings in LARGE.items():
        seconds, each = _per_crossing(**settings)
        yield row(f"{name}: proof in {seconds:.1f} s, per edge crossed", each, usual, "k = 10", "µs")


def optimum():
    def solve(requests, method):
        usage = process(sys.executable, "-c", SOLVE, session_file(requests=requests, k=5), method)
        seconds, cost = usage.output.split()
        return float(seconds), cost, usage.megabytes

    (dense, expected, _), (flow, cost, _) = solve(3000, "dense"), solve(3000, "flow")
    assert cost == expected
    yield row("dense assignment, 3,000 requests", dense, flow, "the flow", "s")
    (tenth, _, _), (whole, _, megabytes) = solve(10_000, "flow"), solve(100_000, "flow")
    yield row(f"OPT, 100,000 requests ({megabytes:.0f} MB)", whole, tenth, "10,000", "s")
