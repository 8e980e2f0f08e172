"""Laps, D as a descent, and the mountain's geometry."""

from itertools import pairwise

import pytest

import reference
from dctaxi.engine import DctaxiError, Request, Session, optimum, prove, shape
from dctaxi.engine.model.laps import lap_lengths, repeated
from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.online.score import likely_lap, score
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.pictures.skyline import Walk, scale
from dctaxi.engine.proof.descent import descent
from dctaxi.engine.proof.inspection import grounds_around, inspect
from helpers import random_session, two_districts


@pytest.mark.parametrize(
    ("names", "length"),
    [
        ("", None),
        ("abc", None),
        ("aa", None),
        ("baaa", 1),
        ("cabab", 2),
        ("abbabb", 3),
        ("abbbabbb", 4),
        ("ababab", 2),
    ],
)
def test_the_lap_is_the_pattern_that_repeats_furthest_back(names, length):
    assert next(iter(lap_lengths(list(map(Request, names)), len(names))), None) == length


def test_a_lap_of_theorem_14_scores_its_ratio():
    once = Session(shape("star:2"), ["a", "b"], ["r", "b", ("r", "a")])
    assert likely_lap(Tape(once).record()) == 3
    session = repeated(once, 3, 3)
    found = score(Tape(session).record(), 12, lambda n: optimum(session.splice(n, 12)).cost)
    assert (found.lap, found.lap.ratio) == ((3, 3, 1, True), 3)
    with pytest.raises(DctaxiError, match="1 to 3 requests"):
        repeated(once, 4, 1)


def test_a_lap_that_still_draws_a_taxi_in_is_not_settled():
    session = Session(shape("path:9"), ["v0", "v8"], ["v1", "v0"] * 3)
    assert not score(Tape(session).record(), 6, lambda n: optimum(session.splice(n, 6)).cost).lap.settled


def test_a_pattern_that_settles_over_two_rounds_is_scored_over_both():
    session = Session(shape("star:3"), ["a", "b"], list("cab" * 6))
    assert score(Tape(session).record(), 18, lambda n: optimum(session.splice(n, 18)).cost).lap == (
        6,
        12,
        6,
        True,
    )


def test_the_descent_of_the_worked_example():
    found = descent(prove(two_districts())._ledger, None)
    assert (found.starts, [leg.lift for leg in found.legs], found.total.ride) == ([-3, -1], [1, 3, 1], 3)


@pytest.mark.parametrize("kind", ["server", "hst", "tree"])
def test_the_optimum_walks_off_at_least_d_and_no_faster_than_the_slopes_allow(kind):
    for seed in range(30):
        session = random_session(seed, kind, longest=[4, 10**9][seed % 2])
        proof, best = prove(session, kind), optimum(session)
        found = descent(proof._ledger, Itinerary.of_schedule(session, best.servers))
        assert found.dual == proof.dual <= found.total.walked_down
        assert found.total.driven == best.cost
        assert all(leg.walked_down <= leg.driven * (proof.c if kind == "tree" else 1) for leg in found.legs)


@pytest.mark.parametrize("columns", [9, 40, 120])
@pytest.mark.parametrize("kind", ["hst", "tree"])
def test_the_skyline_is_the_references_ground_and_fits_its_scale(kind, columns):
    for seed in range(12):
        session = random_session(seed, kind, requests=5)
        ledger, order = prove(session, kind)._ledger, preorder(session.tree)
        route = Walk(session.tree, (len(order) - 1, 1), columns)
        marked = scale(route, *grounds_around(ledger, range(5)), 8, 5)
        assert len(route.samples) == columns
        assert all(order.holds(*sorted((a.vertex, b.vertex))) for a, b in pairwise(route.stops))
        for position, event in enumerate(reference.run(session, kind), 1):
            heights = route.heights(inspect(ledger, ledger.tape.at(position)).after)
            assert marked.low <= min(heights) and max(heights) <= marked.high
            for vertex, column in route.stops:
                assert heights[column] == event["altitudes"][order.names[vertex], 0]
            for (upper, lower, share), height in zip(route.samples, heights, strict=True):
                top, bottom = (event["altitudes"][decode(order, point)] for point in (upper, lower))
                assert height == top + share * (bottom - top)
