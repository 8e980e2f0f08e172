"""Trees and metrics in the formats of their own fields."""

import math
import random
from fractions import Fraction
from pathlib import Path

import pytest

from dctaxi.engine import DctaxiError
from dctaxi.saved.readers.importer import Importer
from helpers import SAMPLES

pytestmark = pytest.mark.filterwarnings("error")


def edges(text):
    """The file has no ending, so its text must show its format."""
    Path("file").write_text(text, "utf-8")
    session = (importer := Importer()).tree_session("file")
    return {(u, v): length * session.unit for u, v, length in session.tree.edges}, str(importer.reading.notes)


def metric(text):
    Path("file").write_text(text, "utf-8")
    return (importer := Importer()).embedded_session(Path("file"))[0].metric, str(importer.reading.notes)


@pytest.mark.parametrize("name", ["tree.gml", "tree.dot", "tree.nex", "nested.json"])
def test_one_tree_in_each_format(name):
    expected = {("Zürich", "Old Town"): Fraction("1.5"), ("Zürich", "Pier"): Fraction("0.4")}
    assert edges((SAMPLES / name).read_text("utf-8"))[0] == expected


def graphml(keys, body):
    return f'<graphml>{keys}<graph edgedefault="directed"><node id="r"/>{body}</graph></graphml>'


LEAVES = '<node id="a"><port name="p"/></node><node id="b"/>'
EDGES = '<edge source="r" target="a"/><edge source="r" target="b"><data key="w">2</data></edge>'
DEFAULT = "<default>1</default></key>"


@pytest.mark.parametrize(
    "text",
    [
        "(a:1:90,b:2::0.4)r;",
        "(a:1.0e+000,b:0.2E001)r;\n[a comment [within one]]\n",
        "(a:1.0000000000000002,b:1.9999999999999998)r;",
        "((a:1,b:2):-1e-9)r;",
        "((a:1,b:2):1e-300)r;",
        "#nexus begin taxa; dimensions ntax=2; taxlabels a b; end; begin trees; tree * t=(1:1,2:2)r; end;",
        graphml(f'<key id="w" for="all" attr.name="length" attr.type="int">{DEFAULT}', LEAVES + EDGES),
        graphml(
            f'<key id="w" attr.name="weight">{DEFAULT}',
            f'<node id="box"><graph>{LEAVES}</graph></node>{EDGES}',
        ),
        "digraph { edge [weight=2]; subgraph s { edge [weight=1]; r -> a } r -> {b} }",
        'strict digraph "g" { node [shape=box]; r->a [len=1] /**/ r->x [len="2"]; x [label=<<b>b</b>>] }',
        '[{"id": "r", "children": [{"id": "a", "dist": 1}, {"id": "b", "dist": 2, "children": null}]}]',
    ],
)
def test_odd_ways_to_write_lengths_of_1_and_2(text):
    found, notes = edges(text)
    assert found == {("r", "a"): 1, ("r", "b"): 2}
    assert "without a length" not in notes and "2 trees" not in notes
    assert ("rounded" in notes) == any(mark in text for mark in ("00002", "e-"))


def test_a_backslash_in_newick_is_a_letter():
    assert list(edges(r"('a\b','c\',d\e)r;")[0]) == [("r", "a\\b"), ("r", "c\\"), ("r", "d\\e")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(a:-0.1,b:2);", "negative"),
        ("(a:1e300,b:2);", "larger unit"),
        ("(a,b)(c,d);", "broken Newick"),
        ("((a)x#H1,(x#H1,b));", "network"),
        ("#NEXUS\nbegin taxa; end;", "no TREES"),
        ("graph { a -- }", "line 1, column"),
        ("graph " + "{" * 30, "levels of braces"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "broken GML"),
        ('{"children": 3}', "no vertex such as"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(DctaxiError, match=cause):
        edges(text)


def explicit(layout, numbers):
    facts = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{facts}EDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF\n"


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9999 5 6 7 5 9999 8 9\n6 8 9999 10 7 9 10 9999"),
        *((layout, "5 6 7 8 9 10") for layout in ("UPPER_ROW", "LOWER_COL")),
        *((layout, "5 6 8 7 9 10") for layout in ("LOWER_ROW", "UPPER_COL")),
        *((layout, "0 5 6 7 0 8 9 0 10 0") for layout in ("UPPER_DIAG_ROW", "LOWER_DIAG_COL")),
        *((layout, "0 5 0 6 8 0 7 9 10 0") for layout in ("LOWER_DIAG_ROW", "UPPER_DIAG_COL")),
    ],
)
def test_tsplib_matrices(layout, numbers):
    assert metric(explicit(layout, numbers))[0].rows == (
        (0, 5, 6, 7),
        (5, 0, 8, 9),
        (6, 8, 0, 10),
        (7, 9, 10, 0),
    )


def test_tsplib():
    text = (SAMPLES / "towns.tsp").read_text()
    plane, blocks = metric(text)[0], metric(text.replace("EUC", "MAN"))[0]
    assert (plane.distance("1", "2") * plane.unit, blocks.distance("1", "2") * blocks.unit) == (50, 70)
    globe, _ = metric(text.replace("EUC_2D", "GEO").replace("30 0.5", "-30.45 0.3"))
    assert globe.rows[2] == (-30_750_000, 500_000)
    detour, notes = metric(explicit("UPPER_ROW", "5 6 7 12 9 10"))
    assert detour.distance("2", "3") == 11 and "1 of the distances broke" in notes
    for broken, cause in (
        (text.replace(": 3", ": 4"), "has 3 lines"),
        (explicit("UPPER_ROW", "1"), "6 numbers"),
    ):
        with pytest.raises(DctaxiError, match=cause):
            metric(broken)


def test_float_noise_in_a_matrix_and_in_a_graph():
    rng = random.Random(2)
    line = [(x, x) for x in (rng.random() for _ in range(12))]
    found, notes = metric("\n".join(",".join(repr(math.dist(p, q)) for q in line) for p in line))
    assert found.distance("0", "1") * found.unit == pytest.approx(math.dist(*line[:2]), abs=1e-7)
    assert "rounded up" in notes
    found, notes = metric("a b 0.30000000000000004\nb c 120.5\nc a 200\n")
    assert found.distance("a", "c") * found.unit == Fraction("120.8") and "rounded" in notes
