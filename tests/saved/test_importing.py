import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from dctaxi.engine import DctaxiError
from dctaxi.saved import load
from dctaxi.saved.importing import Importer
from dctaxi.saved.readers.reading import Reading
from helpers import ROOT, SAMPLES, refusal, report

PUBLIC = ROOT.parent / "shared/data"
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public data sets are not beside the checkout")
METRICS = ["points.csv", "matrix.csv", "rides.csv", "small.inst"]
TABLES = ["zones.csv", "edges.csv", "trips.csv", "points.csv", "matrix.csv", "rides.csv"]


def read(name, content=None, **reading):
    """The sample of that name, or other content read in the same way."""
    path = SAMPLES / name
    if content is not None:
        path = Path(name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    importer = Importer(reading=Reading(**reading), requests=path if name == "trips.csv" else None)
    if name in METRICS:
        session = importer.embedded_session(path)[0]
    else:
        session = importer.tree_session(str(SAMPLES / "zones.csv" if name == "trips.csv" else path))
    return session, "\n".join(importer.reading.notes)


def test_newick():
    session, notes = read("tree.newick")
    assert session.tree.edges == (
        ("n1", "x", 25),
        ("n1", "witch's", 300),
        ("x", "Émeu", 150),
        ("x", "b c", 200),
        ("witch's", "d", 100),
    )
    assert session.unit == Fraction(1, 100)
    assert "2 unnamed" in notes and "1 zero-length edge" in notes
    repeated, notes = read("tree.newick", "(a,a,Homo sapiens);")
    assert repeated.tree.leaves == ("a (1)", "a (2)", "Homo sapiens")
    assert "3 edges without a length" in notes and "repeated names" in notes


@pytest.mark.parametrize(
    ("name", "edges", "unit"),
    [
        ("tree.graphml", [("Bern", "Zürich", 15), ("Bern", "Genf", 20)], "0.1"),
        ("tree.json", [("b", "é", 15), ("b", "3", 10)], "0.1"),
        ("edges.txt", [("b", "a", 20), ("b", "c", 15), ("b", "d", 30), ("d", "é", 10)], "0.1"),
        (
            "edges.csv",
            [("root", "Zürich", 150), ("root", "b", 225), ("Zürich", "c", 120000), ("b", "d", 50)],
            "0.01",
        ),
    ],
)
def test_graph_files(name, edges, unit):
    session, _ = read(name)
    assert (list(session.tree.edges), session.unit) == (edges, Fraction(unit))


def test_edge_lists_with_other_headers_or_none():
    expected = (("b", "a", 1), ("b", "c", 1))
    for text in (
        "a,b\nb,c\n",
        "left,right\na,b\nb,c\n",
        "a b {}\nb c {'weight': 1}\n",
        "Source\tTarget\na\tb\nb\tc\nc\tb\n",
    ):
        assert read("edges.txt", text)[0].tree.edges == expected
    assert read("edges.txt", "team,person\nx,a\nx,b\ny,c\n")[0].tree.level_lengths == (4, 1)


def test_options_of_import():
    report(
        "import",
        "--tree",
        SAMPLES / "tree.graphml",
        "--root",
        "genf",
        "--taxis",
        "Bern,0",
        "--random",
        7,
        "-o",
        "s.json",
    )
    session = load("s.json")
    assert (session.tree.root, session.taxis, len(session.requests)) == ("Genf", ("Bern", "Zürich"), 7)
    files = ("--tree", SAMPLES / "zones.csv", "--requests", SAMPLES / "trips.csv", "-k", 2, "-o", "s.json")
    report(
        "import",
        *files,
        "--level-lengths",
        "2.5,1",
        "--pickup",
        "dolocationid",
        "--time",
        "fare",
        "--limit",
        2,
    )
    session = load("s.json")
    assert (session.tree.level_lengths, [r.at for r in session.requests]) == (
        (25, 10),
        ["Hafen (1)", "Old Town"],
    )


def test_trips_are_sorted_by_time_and_bad_rows_are_counted():
    assert [request.at for request in read("trips.csv")[0].requests] == [
        "Mühle",
        "Park, East",
        "Hafen (1)",
        "Hafen (4)",
    ]
    session, notes = read(
        "trips.csv", "from,to,time\n9,1,1\n,1,2\n1,Hafen,3\n2,,5\nold town,1,4\n1,2,soon\n1,2,6,7\n"
    )
    assert list(map(str, session.requests)) == ["Old Town → Hafen (1)", "Mühle"]
    assert re.findall(r"1 row skipped, (.*): line (\d)", notes) == [
        ("the pickup is not a known place", "2"),
        ("there is no pickup", "3"),
        ("the drop-off stands for several places", "4"),
        ("there are more cells than columns", "8"),
        ("the time cannot be read", "7"),
    ]


def test_metrics():
    def distance(name, a, b):
        metric = read(name)[0].metric
        return metric.distance(a, b) * metric.unit

    assert distance("points.csv", "Café", "d") == Fraction("9.19239")
    assert distance("matrix.csv", "a", "Zürich") == Fraction("2.25")
    assert distance("rides.csv", "Pier", "Café") == 1657
    assert distance("small.inst", "origin", "2") == 8
    assert list(map(str, read("rides.csv")[0].requests)) == ["Café → Hill", "Pier → Café", "Hill"]
    for text in (
        "0,1.5,2.25\n1.5,0,3\n2.25,3,0",
        "a,b,c\n0,1.5,2.25\n,0,3\n,,0",
        "c,b,a,\n0,1.5,2.25,c\n2.25,3,0,a\n1.5,0,3,b",
    ):
        assert read("matrix.csv", text)[0].metric.rows == read("matrix.csv")[0].metric.rows
    assert report("compare", SAMPLES / "small.inst")["opt"] == 23


def european(text):
    return re.sub(r'"[^"]*"|,|(?<=\d)\.(?=\d)', lambda m: {",": ";", ".": ","}.get(m[0], m[0]), text)


def shouted_header(text):
    header, rest = text.split("\n", 1)
    return header.upper().replace("_", " ").replace(",", " , ") + "\n" + rest


SPELLINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "semicolons": european,
    "declared separator": lambda text: "sep=;\n" + european(text),
    "header": shouted_header,
    "title and empty rows": lambda text: "Exported data,,\n\n" + text.replace("\n", "\n,,\n\n"),
    "day first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3/\2/\1", text),
    "month first": lambda text: re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\2/\3/\1", text),
    "month names": lambda text: re.sub(
        r"(\d{4})-0([23])-(\d\d)", lambda m: f"{m[3]} {'Feb' if m[2] == '2' else 'Mar'} {m[1]}", text
    ),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("name", TABLES)
def test_tables_as_people_save_them(name, spelling):
    assert read(name, SPELLINGS[spelling]((SAMPLES / name).read_text("utf-8")))[0] == read(name)[0]


@pytest.mark.parametrize(
    ("name", "content", "cause", "cure"),
    [
        ("edges.csv", "parent;child;length\na;b;1,234\n", "--decimal", {"decimal": ","}),
        ("trips.csv", "from,time\n1,01/02/2024\n2,02/01/2024\n", "--day-first", {"day_first": True}),
        ("edges.csv", "parent,child\nМосква,Тверь\n".encode("cp1251"), "--encoding", {"encoding": "cp1251"}),
        ("tree.newick", "(a:0.12345678901234567,b:2);", "--round 11", {"places": 11}),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cure(name, content, cause, cure):
    with pytest.raises(DctaxiError, match=cause):
        read(name, content)
    assert len(read(name, content, **cure)[0].tree) > 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("edges.txt", "a b\nb c\nc a\n", "cycle 'a' → 'b' → 'c' → 'a'.*embed"),
        ("edges.txt", "a b -1\n", "negative"),
        ("edges.csv", "parent,child\né,b\n".encode() + b"b,\xe9\n", "line 3 is not valid UTF-8"),
        ("points.csv", "name,x,y\na,1,2\nTotal,1,2\n", "line 3.*totals"),
        ("tree.newick", "(" * 401 + "a" + ")" * 401, "limit of 400"),
        ("tree.newick", "((a,b);", "broken Newick"),
        ("tree.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("small.inst", "# k\n1\n# sites\n0 0\n# demandes\n5\n", "line 6: no site '5'"),
    ],
)
def test_refusals(name, content, cause):
    with pytest.raises(DctaxiError, match=cause):
        read(name, content)


def test_the_deepest_newick_that_is_allowed():
    assert read("tree.newick", "(" * 400 + "a" + ")" * 400)[0].tree.depth == 400


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_fuzzed_files_give_a_session_or_a_clear_error(name):
    rng, original, outcomes = random.Random(name), (SAMPLES / name).read_bytes(), set()
    bits = [*(bytes([c]) for c in b",;\n\"'():[]{}<>.-0 \t\xff"), b"", b"", b"1e99", b"null", b"9" * 50]
    for _ in range(250):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) or 1)
            data[at : at + rng.choice([0, 1, 1, 4, 30])] = rng.choice(bits)
        try:
            outcomes.add(len(read(name, bytes(data))[0].tree) > 0)
        except DctaxiError as error:
            assert name in str(error)
            outcomes.add(False)
    assert outcomes == {True, False}


@public
@pytest.mark.parametrize(
    "words",
    [
        *(
            f"import --tree newick/{name}.newick --random 50"
            for name in ("APG_Angiosperms", "GEBA.tree", "bird_orders")
        ),
        "import --tree graphml/Amres.graphml --random 50",
        "embed graphml/Abilene.graphml --random 50",
        "import --tree nyc/zones.csv --requests nyc/trips.csv",
        "embed bikes/trips.csv",
    ],
)
def test_public_files_run_certified(words):
    made = report(
        *(PUBLIC / word if "/" in word else word for word in words.split()), "-k", 4, "-o", "s.json"
    )
    assert (made["requests"] in (50, 1500, 6500), made["skipped"]) == (True, {})
    assert report("run", "s.json", "--no-opt")["certified"]


@public
def test_published_optima_are_computed_not_read():
    for path in sorted(PUBLIC.glob("inst/*.inst")):
        Path("blind.inst").write_text(re.sub(r"# opt\s+\d+", "", path.read_text()))
        assert report("compare", "blind.inst", "--embeddings", 1)["opt"] == int(path.stem.split("OPT")[1])
        report("embed", path, "-o", "s.json")
        assert report("run", "s.json", "--no-opt")["certified"]
    assert "dctaxi embed" in refusal("import", "--tree", PUBLIC / "graphml/Abilene.graphml", "-o", "s.json")
