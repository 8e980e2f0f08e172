"""Sessions and commands for tests."""

import json
import random
import sys
from pathlib import Path

from typer.testing import CliRunner

from dctaxi.engine import Session, Tree, shape
from dctaxi.engine.model.tree import preorder
from dctaxi.tui.main import command_line

ROOT = Path(__file__).resolve().parent.parent
CASES = sorted((ROOT / "tests/cases").glob("*.json"))
SAMPLES = ROOT / "tests/saved/samples"
DCTAXI = [sys.executable, "-m", "dctaxi.tui.main"]


def two_districts():
    return Session(shape("hst:2,2,2"), ["a1", "b1"], [("a2", "b2"), "a1", "b1"])


def driven(session, itinerary, upward=False):
    """What the taxis of an itinerary pay."""
    order = preorder(session.tree)
    measure = order.climb if upward else order.distance
    return sum(measure(*move) for moves in itinerary.moves().values() for move in moves)


def random_tree(rng, vertices, longest):
    edges = [(f"v{rng.randrange(i)}", f"v{i}", rng.randint(1, longest)) for i in range(1, vertices)]
    rng.shuffle(edges)
    return Tree("v0", edges)


def random_hst(rng, longest):
    edges, layer = [], ["r"]
    for _ in range(rng.randint(1, 3)):
        length = rng.randint(1, longest)
        new = [(u, f"{u}.{i}", length) for u in layer for i in range(rng.randint(1, 3))]
        edges, layer = edges + new, [child for _, child, _ in new]
    return Tree("r", edges)


def random_session(seed, kind="tree", requests=12, longest=4, most_taxis=5):
    """A session to which the analysis `kind` applies."""
    rng = random.Random(seed)
    tree = random_hst(rng, longest) if kind == "hst" else random_tree(rng, rng.randint(2, 10), longest)
    places = tree.leaves if kind == "hst" else tree.vertices
    trips = [
        (rng.choice(places), rng.choice(places) if kind != "server" and rng.random() < 0.5 else None)
        for _ in range(requests)
    ]
    return Session(tree, rng.choices(tree.vertices, k=rng.randint(1, most_taxis)), trips)


def run_command(*words):
    """The command, in this process."""
    result = CliRunner().invoke(command_line(str(words[0]) if words else ""), list(map(str, words)))
    assert result.exception is None or isinstance(result.exception, SystemExit), result.exception
    return result


def report(*words, status=0):
    result = run_command(*words, "--json")
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def refusal(*words):
    result = run_command(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr
