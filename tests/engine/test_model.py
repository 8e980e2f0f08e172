import doctest
import pkgutil
from fractions import Fraction
from importlib import import_module

import networkx as nx
import pytest

import dctaxi.engine
from dctaxi.engine import DctaxiError, Point, Session, TooLarge, Tree, shape
from dctaxi.engine.model import edits
from dctaxi.engine.model.outline import Outline, Section
from dctaxi.engine.model.session import Breakpoint
from dctaxi.engine.numbers import decimal, exact, for_json, short
from helpers import random_session, two_districts
from reference import UnitTree


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(dctaxi.engine.__path__, "dctaxi.engine.")]
    results = [doctest.testmod(import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 20
    assert not any(result.failed for result in results)


def test_distances_and_ancestors_agree_with_the_unit_tree():
    for seed in range(10):
        tree = random_session(seed).tree
        unit = UnitTree(tree.root, tree.edges)
        for a in unit.points:
            for b in unit.points:
                assert tree.lca(Point(*a), Point(*b)) == unit.lca(a, b)
                assert tree.distance(Point(*a), Point(*b)) == len(unit.path(a, b)) - 1


@pytest.mark.parametrize(
    ("text", "size", "depth"),
    [("star:4", 5, 1), ("path:1", 1, 0), ("kary:4,3", 85, 3), ("kary:1,5", 6, 5), ("hst:20,2,3", 421, 2)],
)
def test_shapes(text, size, depth):
    assert (len(shape(text)), shape(text).depth) == (size, depth)


@pytest.mark.parametrize(
    "text",
    ["star", "star:0", "ring:3", "kary:2", "path:x", "kary:9,99999999999", "hst:1,99,2", "path:200001"],
)
def test_bad_shapes(text):
    with pytest.raises(DctaxiError):
        shape(text)


def test_from_networkx():
    assert Tree.from_networkx(nx.path_graph(5)).root == "2"
    assert Tree.from_networkx(nx.path_graph(5, nx.DiGraph)).root == "0"
    weighted = nx.Graph([("a", "b", {"weight": 3.0})])
    assert Tree.from_networkx(weighted, root="b").edges == (("b", "a", 3),)
    with pytest.raises(DctaxiError, match=r"cycle 0 → 1 → 2 → 0.*embed"):
        Tree.from_networkx(nx.cycle_graph(3))
    with pytest.raises(DctaxiError, match="no path joins"):
        Tree.from_networkx(nx.empty_graph(2))


def test_limits():
    with pytest.raises(TooLarge, match="1,001 taxis"):
        Session(shape("star:1"), ["r"] * 1001)
    with pytest.raises(TooLarge, match="10\\^12"):
        Tree("r", [("r", "a", 10**12 + 1)])


def test_the_outline_and_breakpoints_follow_edits():
    outline = Outline([Section("all", 1, 5), Section("middle", 2, 3), Section("last", 5, 5)])
    session = Session(
        shape("star:2"), ["a"], "ababa", outline=outline, breakpoints=[Breakpoint("request", 4)]
    )

    def spans(edited):
        return [section[1:3] for section in edited.outline.sections], [p.value for p in edited.breakpoints]

    assert spans(session.splice(2, 2, ["r"])) == ([(1, 6), (2, 4), (6, 6)], [5])
    assert spans(session.splice(1, 3)) == ([(1, 3), (3, 3)], [2])
    assert spans(session.splice(2, 5)) == ([(1, 2), (2, 2)], [])
    assert spans(edits.delete_subtree(session, "b")) == ([(1, 3), (2, 2), (3, 3)], [])
    assert [section.label for section in outline.around(3)] == ["all", "middle"]
    with pytest.raises(DctaxiError, match="must nest"):
        Outline([Section("a", 1, 3), Section("b", 2, 4)]).check(5)


def test_edits_keep_the_session_whole():
    renamed = edits.rename(two_districts(), "a1", "東京")
    assert (renamed.taxis[0], renamed.requests[1].at) == ("東京", "東京")
    pruned = edits.delete_subtree(two_districts(), "a")
    assert (pruned.taxis, [request.at for request in pruned.requests]) == (("r", "b1"), ["b1"])
    assert edits.add_child(two_districts(), "r", "c").tree.length("c") == 2
    assert edits.remove_taxi(edits.remove_taxi(two_districts(), 1), 1).requests == ()


def test_numbers_are_exact_or_marked():
    assert [short(n, 9) for n in (1234, 123456789, -(10**40), Fraction(11, 2))] == [
        "1,234",
        "123456789",
        "≈-1.00e40",
        "11/2",
    ]
    assert exact(10**5000) == "1" + "0" * 5000
    assert (for_json(10**300 - 1), for_json(10**300)) == (10**300 - 1, "1" + "0" * 300)
    assert [decimal(n) for n in (Fraction(-5, 2), 700, Fraction(1, 3), Fraction(1, 1000))] == [
        "-2.5",
        "700",
        "1/3",
        "0.001",
    ]
