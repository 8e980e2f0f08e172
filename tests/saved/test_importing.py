import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from dctaxi.engine import DctaxiError
from dctaxi.engine.offline.optimum import metric_optimum
from dctaxi.saved import load
from dctaxi.saved.readers.importer import Importer
from dctaxi.saved.readers.reading import Reading
from helpers import ROOT, SAMPLES, refusal, report

PUBLIC = ROOT.parent / "shared/data"
public = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public data sets are not beside the checkout")
METRICS = ["points.csv", "matrix.csv", "rides.csv", "small.inst", "towns.tsp", "202401-citibike-tripdata.zip"]
TRIPS = ["trips.csv", "yellow_tripdata_2024-01.parquet"]
TABLES = ["zones.csv", "edges.csv", "trips.csv", "points.csv", "matrix.csv", "rides.csv"]


def read(name, content=None, **reading):
    """The sample of that name, or other content read in the same way."""
    path = SAMPLES / name
    if content is not None:
        path = Path(name)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    importer = Importer(reading=Reading(**reading), requests=path if name in TRIPS else None)
    if name in METRICS:
        session = importer.embedded_session(path)[0]
    else:
        session = importer.tree_session(str(SAMPLES / "zones.csv" if name in TRIPS else path))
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
        ("there are more cells than columns", "8"),
        ("the pickup is not a known place", "2"),
        ("there is no pickup", "3"),
        ("the drop-off stands for several places", "4"),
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
        "c,b,a,\n2.25,1.5,0,a\n3,0,1.5,b\n0,3,2.25,c",
    ):
        assert read("matrix.csv", text)[0].metric.rows == read("matrix.csv")[0].metric.rows
    assert report("compare", SAMPLES / "small.inst")["opt"] == 23


@pytest.mark.parametrize(
    "text",
    [
        "0\n5,0\n6,7,0",
        "0,,\n5,0,\n6,7,0",
        "0,5,6\n0,7\n0",
        "A,0,5,6\nB,5,0,7\nC,6,7,0",
        "3\nA 0 5 6\nB 5 0 7\nC 6 7 0",
        "A,B,C\n-,5,6\n5,-,7\n6,7,-",
        "Distances\n\nfrom,x,y,z\nx,NA,5,6\ny,5,NA,7\nz,6,7,NA",
        "a,b,c\na,0,5,6\nb,5,0,7\nc,6,7,0",
        ",1,2,3\n1,0,5,6\n2,5,0,7\n3,6,7,0",
    ],
)
def test_matrices_in_every_layout(text):
    assert read("matrix.csv", text)[0].metric.rows == ((0, 5, 6), (5, 0, 7), (6, 7, 0))


def test_rounding_a_matrix_keeps_it_a_metric():
    text = "0,0.014,1.006\n0.014,0,0.994\n1.006,0.994,0"
    assert read("matrix.csv", text, places=2)[0].metric.rows[0] == (0, 2, 101)


@pytest.mark.parametrize(
    ("text", "root", "leaves"),
    [
        ("Region,District,Store\nN,X,101\nN,Y,102\nS,Z,103\nS,Z,104", "all", "101 102 103 104"),
        ("id,parent_id\n1,NULL\n2,1\n3,1", "1", "2 3"),
        ("id,parent\n0,-1\n1,0", "0", "1"),
        ("id,parent_id\n1,\n2,1.0\n3,2.0", "1", "3"),
        ("u v\nv w # a comment\n", "v", "u w"),
        ("4 3\n1 2 5\n2 3 7\n2 4 1", "2", "1 3 4"),
    ],
)
def test_trees_as_databases_and_contests_write_them(text, root, leaves):
    tree = read("edges.txt", text)[0].tree
    assert (tree.root, tree.leaves) == (root, tuple(leaves.split()))


def test_merged_cells_and_a_chosen_length():
    assert read("zones.csv", "region,zone\nN,a\n,b\nS,c")[0].tree.children("N") == ("a", "b")
    text = "source,target,weight,minutes\na,b,9,5\n"
    assert "--length can choose from 'minutes'" in read("edges.csv", text)[1]
    assert read("edges.csv", text, length="minutes")[0].tree.longest_edge == 5


def test_unknown_stations_are_no_places():
    rows = "".join(f"2021-04-01,Hill,S3,{end},40.7458,-74.0311,0,0\n" for end in ("NULL,NULL", "Depot,S9"))
    session, notes = read("rides.csv", (SAMPLES / "rides.csv").read_text("utf-8") + rows)
    assert (sorted(session.metric.names), str(session.requests[-1])) == (["Café", "Hill", "Pier"], "Hill")
    assert "1 row skipped, the drop-off is a station without a position" in notes


@pytest.mark.parametrize(
    "text",
    [
        "from,to,time\n1,2,2019-11-03 01:30 EST\n2,1,2019-11-03 01:45 EDT",
        "from,to,year,month,day,time\n1,2,2019,3,2,08:00\n2,1,2019,3,1,09:00",
        "from,to,request_datetime\n1,2,2019-03-02\n2,1,2019-03-01",
    ],
)
def test_other_ways_to_write_a_time(text):
    assert read("trips.csv", text)[0].requests[0].at == "Mühle"


def test_other_names_for_coordinates():
    assert (
        read("points.csv", "stop_id,stop_name,stop_lat,stop_lon\n1,A,40.7,-74\n2,B,40.8,-74")[0].metric.kind
        == "geographic"
    )
    assert read("points.csv", "name,x_coord,y_coord\na,10,20\nb,11,40")[0].metric.names == ("a", "b")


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
        ("tree.graphml", "<graph>" * 101, "nested elements"),
        ("trips.csv", 'from,to,note\n1,2,"x\n2,3,y\n', "line 2: a quote is opened"),
        ("trips.csv", 'from,to,note\n1,2,"x\n2,3,y\n3,4,z"\n', "line 2: a quote is opened"),
        ("matrix.csv", "5\n6,7\n5,6,7\n", "diagonal"),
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
    for _ in range(12 if name.endswith("parquet") else 100):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) or 1)
            width, bit = rng.choice([0, 1, 1, 4, 30]), rng.choice(bits)
            # Any change of length breaks Parquet's offsets, and so would try only one path.
            data[at : at + (len(bit) if name.endswith("parquet") else width)] = bit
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
        report("embed", "blind.inst", "-o", "s.json")
        session = load("s.json")
        best = metric_optimum(session.metric.distance, session.taxis, session.requests)
        assert best.cost * session.metric.unit == int(path.stem.split("OPT")[1])
        assert report("run", "s.json", "--no-opt")["certified"]
    assert "dctaxi embed" in refusal("import", "--tree", PUBLIC / "graphml/Abilene.graphml", "-o", "s.json")
