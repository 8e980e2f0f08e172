"""The library takes what a notebook gives it, or says what to give instead."""

import pickle

import networkx as nx
import numpy as np
import pytest

from dctaxi import engine
from dctaxi.engine import DctaxiError, Metric, Session, Tree, shape
from dctaxi.saved import export, load, save
from helpers import random_session, two_districts

SESSION, STAR = two_districts(), shape("star:3")
LINE = Metric.from_matrix(range(2), np.array([[0, 3], [3, 0]]))
TAKE_A_SESSION = ["simulate", "prove", "optimum", "compare", "primal_lp", "dual_lp", "first_dual_lp"]


def flat(tree, taxis):
    return 0


def test_numpy_integers_do_not_overflow_or_stay_in_a_cache():
    n = np.int64
    found = [
        (engine.tree_ratio(n(3), n(64)), 6 * 2**64 - 7),
        (engine.hst_ratio(n(71), n(77)), 2**71 - 1),
        (engine.hst_ratio(71, 77), 2**71 - 1),
        (engine.tree_lower_bound(n(3), 2.0), 15),
        (engine.prove(SESSION, potential=flat, c=n(2)).c, 2),
        (engine.prove(SESSION).at(n(1)).moment.position, 1),
        (engine.check_potential("server", STAR, n(2), rides=False).c, 2),
        (engine.compare(SESSION, n(2), n(3)).opt, 8),
        (engine.metric_optimum(lambda a, b: n(a != b), ["a"], ["b"]).cost, 1),
        (engine.embed(LINE, n(2), n(1), n(5)).tree.depth, 1),
        (LINE.distance("0", "1"), 3),
        (SESSION.tree.distance(engine.Point("a", n(1)), "r"), 1),
    ]
    assert [(type(value), value) for value, _ in found] == [(int, right) for _, right in found]


@pytest.mark.parametrize(
    "name", [*TAKE_A_SESSION, "shrink", "run_algorithm", "to_altitudes", "to_first_dual"]
)
def test_a_wrong_thing_for_a_session_names_the_cure(name):
    wrong = [(engine.simulate(SESSION), r"\.session"), ("line", r"load\('line'\)"), (STAR, r"Session\(tree")]
    for value, cure in wrong:
        with pytest.raises(DctaxiError, match=cure):
            getattr(engine, name)(value, *["x"] * (name not in TAKE_A_SESSION))


@pytest.mark.parametrize(
    ("call", "cure"),
    [
        (lambda: Session("star:3", ["a"]), r"shape\('star:3'\)"),
        (lambda: Session(nx.path_graph(2)), "from_networkx"),
        (lambda: Session(STAR, 2), "must be a list"),
        (lambda: Session(SESSION.tree, "a1"), r"write \['a1'\]"),
        (lambda: Session(STAR, ["a"], [(["a"], "b")]), "no vertex"),
        (lambda: Session(STAR, unit=0), "positive"),
        (lambda: Session(STAR, metric={}), "from_points"),
        (lambda: SESSION.splice("a", 1), "whole number"),
        (lambda: Tree("r", 3), "must be a list"),
        (lambda: Tree.from_networkx(STAR), "Tree already"),
        (lambda: STAR.distance(1, 2), "a point is"),
        (lambda: STAR.parent(["a"]), "no vertex"),
        (lambda: shape(3), "text such as"),
        (lambda: engine.hst_ratio([3], 2), "whole number"),
        (lambda: engine.hst_ratio(-1, 2), "at least 0"),
        (lambda: engine.tree_ratio(3, 2.5), "round it"),
        (lambda: engine.tree_ratio(10**9, 10**9), "millions of digits"),
        (lambda: engine.tree_lower_bound(3, 0), "at least 1"),
        (lambda: engine.check_potential(STAR, "hst", 2), "before the tree"),
        (lambda: engine.check_potential("hst", 2, STAR), "order of the arguments"),
        (lambda: engine.check_potential("hst", STAR, 2, c=0.5), "Fraction"),
        (lambda: engine.prove(SESSION, potential="hst"), "as the analysis"),
        (lambda: engine.compare(SESSION, 0), "from 1 to 1,000"),
        (lambda: engine.shrink(SESSION, len), "must be text"),
        (lambda: engine.metric_optimum(STAR, ["a"], ["b"]), "function of two names"),
        (lambda: engine.to_altitudes(SESSION, {}), r"first_dual_lp\(session\)"),
        (lambda: engine.run_algorithm(SESSION, "flow").at(4), "from 0 to 3"),
        (lambda: engine.embed({"a": (0, 0)}, 2), "from_points"),
        (lambda: engine.embed(LINE, 2, depth=1.5), "round it"),
        (lambda: Metric.from_points([(0, 0)]), "must be a dict"),
        (lambda: Metric.from_points({"a": 1}), "must be a list"),
        (lambda: Metric.from_matrix([[0]], ["a"]), "not a finite number"),
        (lambda: Metric.from_matrix(["a"], [[[0]]]), "must hold numbers"),
        (lambda: Metric.from_networkx(nx.path_graph(2), "km"), "no edge has"),
        (lambda: engine.embed(LINE, 2).session(2), "must be a list"),
        (lambda: export(SESSION, 4), "file's name"),
        (lambda: load(SESSION), "file's name"),
        (lambda: save("x.json", SESSION), "comes first"),
        (lambda: save(STAR, "x.json"), r"Session\(tree"),
    ],
)
def test_a_mistake_is_answered(call, cure):
    with pytest.raises(DctaxiError, match=cure):
        call()


def test_results_pickle():
    def again(result):
        return pickle.loads(pickle.dumps(result))

    for options in ({}, {"analysis": "tree"}, {"analysis": "server"}, {"potential": flat}):
        proof = engine.prove(SESSION, **options)
        assert again(proof).at(3).check == again(proof.at(3)).check == proof.at(3).check
        assert again(proof).altitudes(2) == proof.altitudes(2)
    embedding = engine.embed(engine.Metric.from_points({"a": (0, 0), "b": (1, 0)}), 1)
    plain = [SESSION, engine.optimum(SESSION), engine.compare(SESSION), engine.dual_lp(SESSION), embedding]
    for result in [*plain, engine.check_potential("server", SESSION.tree, 2), engine.simulate(SESSION).at(2)]:
        assert again(result) == result
    assert again(engine.simulate(SESSION)).taxis == engine.simulate(SESSION).taxis
    run = engine.run_algorithm(SESSION, "flow")
    assert again(run).at(2) == run.at(2)


def test_networkx_there_and_back():
    for seed in range(10):
        tree = random_session(seed).tree
        graph = tree.to_networkx()
        assert nx.is_arborescence(graph) and graph.size("weight") == sum(w for _, _, w in tree.edges)
        assert Tree.from_networkx(graph) == Tree.from_networkx(graph.to_undirected()) == tree


def test_lengths_are_found_under_their_usual_names():
    for name in ("length", "Distance", "dist (km)", "branch_length"):
        graph = nx.DiGraph([("r", "a", {name: 3, "colour": 9})])
        assert Tree.from_networkx(graph).length("a") == Metric.from_networkx(graph).distance("r", "a") == 3
    assert [Tree.from_networkx(graph, weight=name).length("a") for name in ("colour", None)] == [9, 1]
    for name in ("weight", "lenght"):
        with pytest.raises(DctaxiError, match=r"no edge has.*'branch_length'"):
            Tree.from_networkx(graph, weight=name)
