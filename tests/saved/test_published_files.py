"""Packed files, Parquet, workbooks and standard input."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet

from dctaxi.saved import load
from dctaxi.saved.disk import decoding as text_module
from dctaxi.saved.readers.importer import Importer, is_session_file
from helpers import DCTAXI, SAMPLES, refusal, report
from terminal import Terminal

ZONES, TRIPS = SAMPLES / "zones.csv", (SAMPLES / "trips.csv").read_bytes()
IMPORT = ("import", "-o", "s.json", "--tree", ZONES, "--requests")


def zipped(**members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def requests(name, content=None, *options):
    if content is not None:
        Path(name).write_bytes(content)
    report(*IMPORT, name, *options)
    return load("s.json").requests


PACKINGS = {
    "gz": lambda name, data: gzip.compress(data),
    "bz2": lambda name, data: bz2.compress(data),
    "xz": lambda name, data: lzma.compress(data),
    "zip": lambda name, data: zipped(**{f"in/{name}": data, f"__MACOSX/._{name}": "\0", "README.txt": "hi"}),
    "gz.zip": lambda name, data: zipped(**{"a.zip": zipped(**{f"{name}.gz": gzip.compress(data)})}),
}


@pytest.mark.parametrize("ending", PACKINGS)
@pytest.mark.parametrize("name", ["tree.newick", "tree.json", "rides.csv", "small.inst"])
def test_a_packed_file_gives_the_same_session(name, ending):
    (packed := Path(f"{name}.{ending}")).write_bytes(PACKINGS[ending](name, (SAMPLES / name).read_bytes()))
    assert Importer().embedded_session(packed)[0] == Importer().embedded_session(SAMPLES / name)[0]
    assert not is_session_file(str(packed))


def test_a_table_split_over_an_archive_and_an_archive_of_several_tables():
    header, *rows = TRIPS.splitlines(keepends=True)
    parts = {"a_1.csv": b"".join([header, *rows[:2]]).rstrip(), "a_2.csv": b"".join([header, *rows[2:]])}
    assert requests("a.zip", zipped(**parts)) == requests("t.csv", TRIPS)
    Path("b.zip").write_bytes(zipped(**{"trips.csv": TRIPS, "zones.csv": ZONES.read_bytes()}))
    assert "as in b.zip/trips.csv" in refusal(*IMPORT, "b.zip")
    assert requests("b.zip/trips.csv") == requests("t.csv")
    assert "only 'trips.csv', 'zones.csv'" in refusal(*IMPORT, "b.zip/other.csv")
    assert "also an input" in refusal("import", "--tree", "b.zip/zones.csv", "-o", "b.zip")


def test_the_parts_of_an_archive_are_read_in_counting_order():
    parts = {"t_10.csv": "from,to\n3,4\n", "t_2.csv": "from,to\n1,2\n"}
    assert requests("a.zip", zipped(**parts)) == requests("t.csv", b"from,to\n1,2\n3,4\n")


def parquet():
    seconds = Array([1_613_210_400, 1_612_171_800, 1_614_708_300, 1_612_336_500, None], DataType.int64())
    columns = {
        "pickup_datetime": seconds.cast(DataType.timestamp("s", tz="America/New_York")),
        "PULocationID": Array([1, 2, 4, 5, 1], DataType.int32()),
        "DOLocationID": Array([3.0, 5.0, 1.0, 2.0, None], DataType.float64()),
    }
    write_parquet(Table.from_pydict(columns), "made.parquet", compression="zstd(1)")
    return Path("made.parquet").read_bytes()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.active.append(["About these data"])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_parquet_and_workbooks():
    expected = requests("t.csv", TRIPS)
    assert requests("t.parquet", parquet()) == requests("t.gz", gzip.compress(parquet())) == expected
    header, *rows = (line.split(",") for line in TRIPS.decode().splitlines())
    cells = [["Trips"], [], header, *([datetime.fromisoformat(t), int(a), float(b)] for t, a, b, _ in rows)]
    assert requests("t.xlsx", workbook(March=cells)) == expected
    Path("two.xlsx").write_bytes(workbook(March=cells[:4], April=cells))
    assert "as in two.xlsx/March" in refusal(*IMPORT, "two.xlsx")
    assert requests("two.xlsx/April") == expected
    Path("m.xlsx").write_bytes(workbook(Edges=[["parent", "child", "length"], ["a", "b", 0.1 + 0.2]]))
    assert Importer().tree_session("m.xlsx").tree.edges == (("a", "b", 3),)


@pytest.mark.parametrize("kind", ["gz", "xz", "bz2", "zip", "parquet", "xlsx"])
def test_a_file_that_was_cut_short_is_refused(kind, capfd):
    makers = {"parquet": parquet, "xlsx": workbook}
    Path("t").write_bytes((makers[kind]() if kind in makers else PACKINGS[kind]("t.csv", TRIPS))[:-30])
    assert "fetch it again" in refusal(*IMPORT, "t")
    assert capfd.readouterr().err == ""


def test_the_limits_hold_for_what_an_archive_unpacks_to(monkeypatch):
    monkeypatch.setattr(text_module, "MAX_FILE_BYTES", 3 * 10**6)
    long = b"from,to,note\n" + (b"1,2," + b"x" * 1000 + b"\n") * 2000
    Path("t.zip").write_bytes(zipped(**{"a.csv": long, "b.csv": long}))
    assert "limit of 3 MB" in refusal(*IMPORT, "t.zip")
    assert len(requests("t.zip", None, "--limit", 7)) == 7
    Path("t.gz").write_bytes(gzip.compress(b"(a,b);" + b" " * 4 * 10**6))
    assert "limit of 3 MB" in refusal("embed", "t.gz", "--limit", 7, "-o", "s.json")
    Path("deep.gz").write_bytes(gzip.compress(gzip.compress(gzip.compress(gzip.compress(TRIPS)))))
    assert "nested deeper" in refusal(*IMPORT, "deep.gz")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_text_is_the_same_wherever_its_blocks_end(encoding, monkeypatch):
    text = "plain\n" * 70 + "Mühle é\n" * 200
    Path("t").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    for size in range(400, 412):
        monkeypatch.setattr(text_module, "BLOCK_BYTES", size)
        with open("t", "rb") as file:
            assert "".join(text_module.decoded(text_module.blocks(file), on_guess=print)) == text


def test_standard_input():
    def piped(data, *words):
        return subprocess.run([*DCTAXI, *map(str, words)], input=data, capture_output=True)

    assert piped(parquet(), *IMPORT, "-").returncode == 0
    assert load("s.json").requests == requests("t.csv", TRIPS)
    assert (
        b'"opt": 23'
        in piped(gzip.compress((SAMPLES / "small.inst").read_bytes()), "compare", "-", "--json").stdout
    )
    assert "only one file" in refusal("import", "--tree", "-", "--requests", "-", "-o", "s.json")


def test_the_playground_has_its_keyboard_after_a_piped_tree():
    terminal = Terminal(["/bin/sh", "-c", 'echo "(left,right);" | "$@" play --tree - -k 1', "sh", *DCTAXI])
    terminal.wait_for("right")
    terminal.send("q")
    assert terminal.status() == 0


def test_a_library_is_loaded_only_for_its_own_format():
    words = [sys.executable, "-X", "importtime", *DCTAXI[1:], *map(str, IMPORT), SAMPLES / "trips.csv"]
    log = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    loaded = {row.split("|")[-1].strip().split(".")[0] for row in log.splitlines()}
    assert "networkx" in loaded and not loaded & {"arro3", "openpyxl", "commonnexus", "numpy"}


def test_the_layouts_of_new_york():
    zones, trips = SAMPLES / "taxi_zone_lookup.csv", SAMPLES / "yellow_tripdata_2024-01.parquet"
    taxis = Importer(requests=trips).tree_session(str(zones))
    assert [request.at for request in taxis.requests] == ["Ferry Slip", "N/A (264)", "Rope Walk", "Kiln Hill"]
    bikes, _ = Importer().embedded_session(SAMPLES / "202401-citibike-tripdata.zip")
    assert list(map(str, bikes.requests)) == [
        "Rope Walk → Ferry Slip",
        "Kiln Hill → p1",
        "Ferry Slip → Kiln Hill",
    ]
