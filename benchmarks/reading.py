"""Reading a month of trips and a large tree, and embedding a city."""

import json
import random
import sys
from pathlib import Path

from workloads import DCTAXI, process, row

ROWS, KEPT, ZONES, STATIONS = 3_000_000, 100_000, 263, 2_200
DOT_EDGES = 36_000
BARE = "import csv, sys\nfor row in csv.reader(open(sys.argv[1])): pass\nprint()"


def _write(name, columns, parquet=False):
    from arro3.core import Array, DataType, Table
    from arro3.io import write_csv, write_parquet

    def array(values):
        if isinstance(values, list):
            return Array(values, DataType.string())
        return Array.from_numpy(values) if values.dtype.kind != "M" else timestamps(values)

    def timestamps(values):
        return Array.from_numpy(values.astype("datetime64[us]").astype("int64")).cast(
            DataType.timestamp("us")
        )

    table = Table.from_pydict({title: array(values) for title, values in columns.items()})
    write_csv(table, f"{name}.csv")
    if parquet:
        write_parquet(table, f"{name}.parquet", compression="snappy")


def make_files():
    """Made-up trips in random order, with the columns of the TLC's and of Citi Bike's files."""
    import numpy as np

    rng = np.random.default_rng(1)
    start = np.datetime64("2024-01-01") + rng.integers(31 * 86_400, size=ROWS).astype("timedelta64[s]")
    with open("zones.csv", "w") as file:
        file.write("LocationID,Borough,Zone\n")
        file.writelines(f"{zone},B{zone % 6},Z{zone}\n" for zone in range(1, ZONES + 1))
    taxis = {"VendorID": rng.integers(1, 3, ROWS), "tpep_pickup_datetime": start}
    taxis |= {"tpep_dropoff_datetime": start + 600}
    taxis |= {title: rng.integers(1, ZONES + 1, ROWS) for title in ("PULocationID", "DOLocationID")}
    _write(
        "taxis",
        taxis | {f"fee_{fee}": rng.integers(3000, size=ROWS) / 100 for fee in range(14)},
        parquet=True,
    )

    def spots(count):
        return (40.6 + rng.random(count) / 4).round(6), (-74.05 + rng.random(count) / 4).round(6)

    bikes, street = {"started_at": start, "ended_at": start + 600}, {"pickup_datetime": start}
    lats, lons = spots(STATIONS)
    for side in ("start", "end"):
        chosen = rng.integers(STATIONS, size=ROWS)
        bikes[f"{side}_station_name"] = [f"{station} St & Broadway" for station in chosen.tolist()]
        bikes |= {f"{side}_station_id": chosen, f"{side}_lat": lats[chosen], f"{side}_lng": lons[chosen]}
        street |= dict(zip((f"{side}_latitude", f"{side}_longitude"), spots(ROWS), strict=True))
    _write("bikes", bikes)
    _write("street", street)
    for count in (2_000, 10_000):
        _write(f"points{count}", dict(zip(("lat", "lon"), spots(count), strict=True)))


def make_trees():
    """One random tree of 1 MB in DOT, and the same as an edge list."""
    rng = random.Random(1)
    edges = [
        (f"v{rng.randrange(child)}", f"v{child}", rng.randint(1, 99)) for child in range(1, DOT_EDGES + 1)
    ]
    Path("tree.dot").write_text(
        "digraph {\n" + "".join(f"  {u} -> {v} [len={w}];\n" for u, v, w in edges) + "}\n"
    )
    Path("tree.csv").write_text("parent,child,length\n" + "".join(f"{u},{v},{w}\n" for u, v, w in edges))


def _made(*words):
    usage = process(DCTAXI, *words, "-k", "10", "-o", "made.json", "--json")
    return usage, json.loads(usage.output)


def trips():
    make_files()
    runs = {
        "taxis.parquet": ("zones, Parquet", "import", "--tree", "zones.csv", "--requests"),
        "taxis.csv": ("zones, CSV", "import", "--tree", "zones.csv", "--requests"),
        "bikes.csv": (f"{STATIONS:,} stations, CSV, embedded", "embed"),
        "street.csv": ("bare coordinates, CSV, merged and embedded", "embed"),
    }
    for name, (what, *words) in runs.items():
        bare = process(sys.executable, "-c", BARE, name.replace("parquet", "csv"))
        usage, made = _made(*words, name, "--limit", str(KEPT))
        assert (made["requests"], made["skipped"]) == (KEPT, {})
        title = f"{KEPT:,} of {ROWS:,} trips: {what} ({usage.megabytes:.0f} MB)"
        yield row(title, usage.seconds, bare.seconds, "an empty `csv.reader` loop", "s")
    (few, _), (many, made) = (_made("embed", f"points{count}.csv") for count in (2_000, 10_000))
    assert made["points"] == 10_000
    yield row(f"`embed`, 10,000 points ({many.megabytes:.0f} MB)", many.seconds, few.seconds, "2,000", "s")
    make_trees()
    (listed, _), (dot, made) = (_made("import", "--tree", f"tree.{ending}") for ending in ("csv", "dot"))
    assert made["vertices"] == DOT_EDGES + 1
    yield row(
        f"`import`, 1 MB of DOT ({DOT_EDGES:,} edges)", dot.seconds, listed.seconds, "an edge list", "s"
    )
