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
TAXA = "begin taxa; title moths; taxlabels a b; end; begin taxa; title hosts; taxlabels x y; end;"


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
        '{"tree": {"name": "r", "children": [{"name": "a", "length": 1}, {"name": "b", "length": 2}]}}',
        '[{"id": 1, "name": "r", "children": [2, 3]}, {"id": 2, "name": "a", "parent": 1, "length": 1},'
        '{"id": 3, "name": "b", "parent": 1, "length": 2}]',
        f"#NEXUS {TAXA} begin trees; link taxa = Moths; tree t = (1:1,2:2)r; end;",
        "#NEXUS begin trees; translate 1 a, 2 b; tree t = [&R] (1[&rate={1,2}]:1,2:2)r; tree u = (1:",
        "digraph { r -> a [color=red; len=1][style=bold] r -> b [key=k len=2] r -> b [key=k] }",
        "strict digraph { r -> a, b [len=1]; edge [len=7]; r -> a; r -> b [len=2] }",
        "digraph { subgraph s { edge [len=2] } edge [len=1]; r -> a; subgraph s { r -> b } }",
        'digraph { node [shape=record] r:p:n -> -1 [len=1] -1 [label="{<l>|<m>a}"] r -> ""+"b" [len=2] }',
        'digraph गाँव { # x\n r -> नदी [len=1] // }\n r -> b [len=2, weight=9]; नदी [label="\\\n&#97;\\l"] }',
    ],
)
def test_odd_ways_to_write_lengths_of_1_and_2(text):
    found, notes = edges(text)
    assert found == {("r", "a"): 1, ("r", "b"): 2}
    assert "without a length" not in notes and "2 trees" not in notes
    assert ("rounded" in notes) == any(mark in text for mark in ("00002", "e-"))


@pytest.mark.parametrize(
    "taxa",
    [
        "begin taxa; taxlabels A/Perth/16 b+c; end; begin trees;",
        "begin trees; translate 1 A/Perth/16, 2 'b+c';",
        "begin data; dimensions ntax=2 nchar=2; format datatype=dna;\n"
        "matrix\nA/Perth/16 AC\nb+c AG\n; end; begin trees;",
    ],
)
def test_nexus_names_keep_their_punctuation(taxa):
    assert edges(f"#NEXUS {taxa} tree t = (1:1,2:2)r; end;")[0] == {("r", "A/Perth/16"): 1, ("r", "b+c"): 2}


def test_dot_in_its_own_charset_and_deeply_nested():
    Path("t.dot").write_bytes(
        ('digraph { charset="latin1"; r -> ' + "{" * 99 + "Æðøý" + "}" * 100).encode("latin-1")
    )
    assert Importer().tree_session("t.dot").tree.leaves == ("Æðøý",)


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
        ("graph { a -- }", "line 1, column 14: .*a name"),
        ("graph {\n a -- b [len=4,5] }", "line 2, column 17"),
        ("#NEXUS begin trees; translate 1 O'Hara; tree t=(1,2); end;", "quotes"),
        (f"#NEXUS {TAXA} begin trees; link taxa=bats; tree t=(1,2); end;", "'BATS'"),
        ('<?xml version="1.0"?>\n<!-- c -->\n<phyloxml xmlns="x">', "PhyloXML; convert"),
        ('<rows><row a="1"/></rows>', "XML, but no GraphML"),
        ("<!DOCTYPE html>\n<title>404</title>", "web page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 9\n", "Git LFS pointer"),
        ("id,value\nr,\nr.a,1\nr.b,2\n", "dotted or slashed paths"),
        ('[{"name": "r", "contents": [{"name": "a"}]}]', "nested under 'contents'"),
        ('{"a": [{"id": 1}], "b": [{"id": 1}, {"id": 2}]}', "as in file/b"),
        ("graph " + "{" * 101, "levels of braces"),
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
    detour, notes = metric(explicit("UPPER_ROW", "5.25 6 7 12.5 9 10"))
    assert detour.distance("2", "3") * detour.unit == Fraction("11.25") and "1.25 less" in notes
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
