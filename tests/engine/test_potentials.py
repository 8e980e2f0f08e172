from fractions import Fraction

import pytest

from dctaxi.engine import (
    PotentialError,
    check_potential,
    prove,
    shape,
)
from helpers import random_session, two_districts


def pairs(tree, taxis):
    return -sum(tree.weighted_depth(tree.lca(a, b)) for i, a in enumerate(taxis) for b in taxis[:i])


@pytest.mark.parametrize("potential", ["server", pairs])
def test_observation_10_holds_for_servers_and_fails_on_rides(potential):
    tree = shape("hst:2,2,2")
    assert check_potential(potential, tree, 3, rides=False).c == 3
    refuted = check_potential(potential, tree, 2, leaves=True)
    assert (refuted.c, len(refuted.counterexample.requests)) == (None, 1)
    assert "relocation changes" in refuted.failure
    assert not prove(refuted.counterexample, potential=pairs).certified


def test_observation_10_holds_on_hsts():
    tree = shape("hst:3,2,2")
    assert check_potential("hst", tree, 3, leaves=True).c == 6
    assert "over c" in check_potential("hst", tree, 3, leaves=True, c=5).failure
    assert "moving down" in check_potential(lambda tree, taxis: 0, tree, 2, leaves=True).failure


def test_a_users_potential_is_the_built_in_one_when_it_says_the_same():
    session = random_session(4, "server")
    own, built_in = prove(session, potential=pairs), prove(session, "server")
    assert (own.certified, own.potential, own.dual, own.c) == (
        True,
        built_in.potential,
        built_in.dual,
        session.k,
    )
    assert not prove(session, potential=pairs, c=Fraction(1, 2)).certified


@pytest.mark.parametrize(
    ("function", "cause"),
    [(lambda t, p: 1 / 0, "ZeroDivisionError.*line"), (lambda t, p: 0.5, "returned 0.5")],
)
def test_a_fault_in_a_potential_is_the_users(function, cause):
    with pytest.raises(PotentialError, match=cause):
        prove(two_districts(), potential=function)
