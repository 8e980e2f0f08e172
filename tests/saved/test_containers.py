"""Whatever holds a table, each of its rows is kept or counted, and no cell is made up."""

import gzip
import io
import json
import random
import struct
import zipfile
from collections import Counter
from datetime import date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from arro3.core import Array, DataType, Field, Table, struct_array
from arro3.io import write_parquet

from dctaxi.engine import DctaxiError
from dctaxi.saved.readers.importer import Importer, is_session_file
from dctaxi.saved.readers.reading import TripOptions

HEADER = ["ride_id", "time", "pickup", "dropoff"]


def text(rows, header=HEADER):
    return "".join(",".join(row) + "\n" for row in [header, *rows])


def archive(files):
    with zipfile.ZipFile("t", "w") as file:
        for name, content in files.items():
            file.writestr(name, content)


def parts(rows):
    half = len(rows) // 2
    first, second = text(rows[:half]).rstrip(), "Second half\n\n" + text(rows[half:]).upper()
    archive({"licensed_cabs.csv": first, "LICENSE": "Free", "street.csv": second, "void.csv": text([])})


def parquet(**columns):
    arrays = {
        title: Array(values, DataType.string()) if isinstance(values, list) else values
        for title, values in columns.items()
    }
    write_parquet(Table.from_pydict(arrays), "t")


def sheet(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(data := io.BytesIO())
    Path("t").write_bytes(data.getvalue())


def records(rows):
    return [{title: cell for title, cell in zip(HEADER, row, strict=True) if cell} for row in rows]


CONTAINERS = {
    "csv": lambda rows: Path("t").write_text(text(rows)),
    "gzip": lambda rows: Path("t").write_bytes(gzip.compress(text(rows).encode())),
    "zip": parts,
    "parquet": lambda rows: parquet(**dict(zip(HEADER, map(list, zip(*rows, strict=True)), strict=True))),
    "xlsx": lambda rows: sheet([HEADER, *rows]),
    "json": lambda rows: Path("t").write_text(json.dumps({"data": {"trips": records(rows)}})),
    "json lines": lambda rows: Path("t").write_text("\n".join(map(json.dumps, records(rows)))),
}


def trips(path="t", limit=None):
    Path("tree").write_text("(a,b,c,d)r;")
    importer = Importer(requests=Path(path), columns=TripOptions(limit=limit))
    found = [request.at + (request.to or "") for request in importer.tree_session("tree").requests]
    return found, importer.skipped, "\n".join(importer.reading.notes)


def points():
    session = (importer := Importer()).embedded_session(Path("t"))[0]
    return dict(zip(session.metric.names, session.metric.rows, strict=True)), importer.skipped


@pytest.mark.parametrize(("size", "limit"), [(30, None), (1100, 200)])
@pytest.mark.parametrize("container", CONTAINERS)
def test_every_row_is_kept_in_its_turn_or_counted_under_its_reason(container, size, limit):
    rng = random.Random(f"{container} {size}")
    faults = {
        "there is no time": (1, ""),
        "the time cannot be read": (1, "07:30"),
        "there is no pickup": (2, ""),
        "the pickup is not a known place": (2, "q"),
        "the drop-off is not a known place": (3, "q"),
    }
    rows, good, skipped = [], [], Counter()
    for number in range(size):
        moment = datetime(2024, 3, 1) + timedelta(hours=rng.randrange(size))
        rows.append(row := [f"R{number}", str(moment), rng.choice("abcd"), rng.choice(["", *"abcd"])])
        if rng.random() < 0.3:
            column, cell = faults[reason := rng.choice(list(faults))]
            row[column] = cell
            skipped[reason] += 1
        else:
            good.append((moment, number, row[2] + row[3]))
    CONTAINERS[container](rows)
    found, counted, notes = trips(limit=limit)
    assert (found, counted) == ([ends for *_, ends in sorted(good)][:limit], skipped)
    assert limit is None or f"of {size - skipped.total():,} usable" in notes


def test_a_row_behind_a_hash_is_counted():
    Path("t").write_text("from,to\na,b\n# c,d\n# The evening\nb,c\n")
    assert trips()[:2] == (["ab", "bc"], {"it is a comment, for its #": 1})


def test_no_file_of_an_archive_is_passed_over_or_repeated_in_silence():
    month = text([["R1", "1", "a", "b"]])
    archive({"all.csv": month, "days/1.csv": month, "README.txt": "Hello"})
    found, _, notes = trips()
    assert found == ["ab", "ab"] and "line 4 repeats line 2" in notes
    assert "hidden files: 'README.txt'" in notes and "byte for byte: 'days/1.csv'" in notes
    assert trips("t/days")[0] == ["ab"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.csv": "Report\nfrom,to\na,b\n", "b.csv": "Report\nto,from\na,b\n"}, "not have the same header"),
        ({"agency.txt": "a", "stops.txt": "b"}, "GTFS.* t/stops.txt"),
    ],
)
def test_archives_that_are_no_single_table(files, cause):
    archive(files)
    with pytest.raises(DctaxiError, match=cause):
        trips()


def test_a_folder_of_parts_is_named():
    Path("t").mkdir()
    for name in ("_SUCCESS", "part-0.parquet"):
        Path("t", name).touch()
    with pytest.raises(DctaxiError, match=r"Parquet parts.*t/part-0\.parquet"):
        trips()


def test_one_bad_parquet_value_spoils_only_its_row():
    moments = Array([9, 2**63 - 1, 3], DataType.int64()).cast(DataType.timestamp("us"))
    parquet(time=moments, pickup=["a", "b", "c"])
    assert trips()[:2] == (["c", "a"], {"the time cannot be read": 1})
    hours = Array([25 * 3600, 9 * 3600, 60], DataType.int64()).cast(DataType.duration("s"))
    parquet(time=hours, pickup=Array([b"a", b"b", b"\xff"], DataType.binary()))
    assert trips()[:2] == (["b", "a"], {"the pickup cannot be decoded": 1})


def test_merged_cells_formulas_and_times_past_midnight():
    header = ["date", "time", "pickup"]
    rows = [[date(2024, 3, 6), time(0, 5), "a"], [date(2024, 3, 5), timedelta(hours=24, minutes=10), "b"]]
    sheet([header, *rows, [None, time(23), "c"], ["=A3", time(1), "d"]], "A3:A4")
    found, skipped, notes = trips()
    assert (found, skipped) == (["c", "a", "b"], {"the time cannot be read": 1}) and "a formula" in notes
    sheet([["time", "pickup"], [datetime(1900, 1, 1, 0, 10), "a"], [time(23), "b"]])
    assert trips()[0] == ["b", "a"]
    sheet([["parent", "child", "length"], ["r", "a", 1], ["r", "b", "=C2*2"]])
    with pytest.raises(DctaxiError, match=r"line 3: under 'length' stands a formula.*save"):
        Importer().tree_session("t")


SPOTS = {"Ash": (52.5011, 13.4012), "Bay": (52.5234, 13.3701)}
PLACED = {"Ash": (52_501_100, 13_401_200), "Bay": (52_523_400, 13_370_100)}


def test_positions_in_parquet():
    shapes = [struct.pack("<BI2d", 1, 1, lon, lat) for lat, lon in SPOTS.values()]
    area = struct.pack(">BI2d", 0, 3, 0, 0)
    parquet(name=[*SPOTS, "Park"], geometry=Array([*shapes, area], DataType.binary()))
    assert points() == (PLACED, {"it is a shape, not a point": 1})
    axes = [Array(list(axis), DataType.float64()) for axis in zip(*SPOTS.values(), strict=True)]
    fields = [Field(name, DataType.float64()) for name in ("lat", "lon")]
    parquet(name=list(SPOTS), location=struct_array(axes, fields=fields))
    assert points() == (PLACED, {})


def feature(name, lat, lon):
    geometry = {"type": "Point", "coordinates": [lon, lat, 34.0]}
    return {"type": "Feature", "geometry": geometry, "properties": {"name": name}}


@pytest.mark.parametrize(
    ("key", "record"),
    [
        ("features", feature),
        ("stations", lambda name, lat, lon: {"name": name, "lat": lat, "lon": lon, "children": []}),
        ("stations", lambda n, lat, lon: {"name": [{"text": n, "language": "en"}], "lat": lat, "lon": lon}),
        ("results", lambda name, lat, lon: {"name": name, "position": {"lat": lat, "lng": lon}}),
        ("results", lambda name, lat, lon: {"name": name, "coordinates": [lon, lat]}),
    ],
)
def test_positions_in_json(key, record):
    content = json.dumps({"ttl": 5, key: [record(name, *spot) for name, spot in SPOTS.items()]})
    Path("t").write_text(content)
    assert points() == (PLACED, {})


def test_a_list_of_records_is_no_session():
    Path("t.json").write_text('[{"id": 1}, {"id": 2, "parent": 1}]')
    assert not is_session_file("t.json")


@pytest.mark.parametrize("content", ["true", "[1, 2]", '{"from": {"0": "a"}}'])
def test_json_without_records_is_refused(content):
    Path("t.json").write_text(content)
    with pytest.raises(DctaxiError, match="no list of records"):
        trips("t.json")
