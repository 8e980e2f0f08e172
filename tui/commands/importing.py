"""import and embed."""

from __future__ import annotations

import csv
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from dctaxi.engine.errors import DctaxiError, some
from dctaxi.engine.model.metric import MAX_POINTS
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import counted, decimal, short
from dctaxi.engine.progress import Progress
from dctaxi.saved.sessions.session_files import save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import Result, check_output, print_json, print_table, tell, working

if TYPE_CHECKING:
    from dctaxi.saved.readers.importer import Importer


Geometry = Literal["euclidean", "manhattan", "geographic"]
_trips = partial(Option, rich_help_panel="Trips")
_spelling = partial(Option, rich_help_panel="How the files are written")


def _list(text: str | None) -> list[str]:
    """Commas separate; quotes protect a comma in a name."""
    return [name.strip() for name in next(csv.reader([" ".join((text or "").split())[:100_000]]), [])]


@dataclass
class Source:
    """The options that `import` and `embed` share."""

    k: Annotated[
        int | None, Option("-k", metavar="K", min=1, help="The number of taxis (3, or the file's).")
    ] = None
    taxis: Annotated[
        str | None, Option(metavar="A,B,...", help="Where the taxis start; by default, spread out.")
    ] = None
    requests: Annotated[
        Path | None, _trips(metavar="FILE", help="A table of trips; - is standard input.")
    ] = None
    pickup: Annotated[str | None, _trips(metavar="COLUMN", help="The pickup column.")] = None
    dropoff: Annotated[str | None, _trips(metavar="COLUMN", help="The drop-off column.")] = None
    time: Annotated[str | None, _trips(metavar="COLUMN", help="The column to sort by.")] = None
    limit: Annotated[int | None, _trips(metavar="N", min=0, help="Keep the N earliest trips.")] = None
    random: Annotated[
        int, _trips("--random", "--random-requests", metavar="N", min=0, help="Add N seeded random requests.")
    ] = 0
    seed: options.Seed = 0
    encoding: Annotated[str | None, _spelling(metavar="NAME", help="Such as cp1251.")] = None
    mark: Annotated[str | None, _spelling("--decimal", metavar=".|,", help="The decimal mark.")] = None
    day_first: Annotated[
        bool | None, _spelling("--day-first/--month-first", help="How to read 01/02/2024.")
    ] = None
    places: Annotated[
        int | None,
        _spelling("--round", metavar="PLACES", min=0, max=30, help="Round numbers to so many decimals."),
    ] = None
    length: Annotated[
        str | None, _spelling(metavar="NAME", help="The column or attribute with edge lengths.")
    ] = None

    def importer(self) -> Importer:
        from dctaxi.saved.readers.importer import Importer
        from dctaxi.saved.readers.reading import Reading, TripOptions

        if self.mark not in (None, ".", ","):
            raise DctaxiError("--decimal takes . or ,")
        columns = TripOptions(self.pickup, self.dropoff, self.time, self.limit)
        reading = Reading(self.encoding, self.mark, self.day_first, self.places, self.length)
        return Importer(self.k, _list(self.taxis), self.requests, columns, self.random, self.seed, reading)


def _check_output(output: Path, *inputs: str | Path | None) -> None:
    """An archive is an input too, if a file within it is."""
    check_output(output, *(file for name in inputs if name for file in (name, *Path(name).parents)))


def _reading(importer: Importer, work: Callable[[Progress], Result]) -> Result:
    """The notes come before an error too: a wrong guess is often its cause."""
    try:
        return working(work)
    finally:
        for note in importer.reading.notes:
            tell(f"note: {note}")


def _finish(
    session: Session, importer: Importer, output: Path, json: bool, more: dict[str, tuple[object, str]]
) -> None:
    """`more` has further figures, each for JSON and for the table."""
    save(session, output)
    skipped = sum(importer.skipped.values())
    figures: dict[str, tuple[object, str]] = {
        "vertices": (len(session.tree), f"{len(session.tree):,}"),
        "depth": (session.tree.depth, f"{session.tree.depth:,}"),
        "unit": (session.unit, decimal(session.unit)),
        "taxis": (session.taxis, some(session.taxis, 10)),
        "requests": (
            len(session.requests),
            f"{len(session.requests):,}" if session.requests else "0; add --requests or --random, or play",
        ),
        "skipped": (importer.skipped, counted(skipped, "row")),
        **more,
    }
    if json:
        print_json({key: value for key, (value, _) in figures.items()} | {"notes": importer.reading.notes})
    else:
        rows = ((key.replace("_", " "), told) for key, (_, told) in figures.items())
        print_table(f"Wrote {output}. Open it with `dctaxi replay {output}`.", rows)


def import_(
    tree: options.TreeName,
    output: options.Output,
    source: Source,
    root: Annotated[
        str | None, Option(metavar="VERTEX", help="The root; by default the file's, or the centre.")
    ] = None,
    levels: Annotated[
        str | None, Option(metavar="A,B,...", help="A hierarchy's columns, from the top.")
    ] = None,
    level_lengths: Annotated[
        str | None, Option(metavar="4,1", help="A hierarchy's edge lengths, from the top.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Make a session from your tree (Newick, a graph file, edge list or hierarchy) and trips.

    Example: dctaxi import --tree zones.csv --requests trips.csv -k 5 -o nyc.json
    """
    _check_output(output, tree, source.requests)
    importer = source.importer()
    importer.reading.root, importer.reading.levels = root, _list(levels)
    importer.reading.level_lengths = [
        Fraction(options.number(x, "--level-lengths")) for x in _list(level_lengths)
    ]
    session = _reading(importer, partial(importer.tree_session, tree))
    _finish(session, importer, output, json, {})


def embed(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE",
            help="Points, trips with coordinates, a matrix, a graph, TSPLIB or .inst; - is standard input.",
        ),
    ],
    output: options.Output,
    source: Source,
    depth: Annotated[
        int | None, Option(metavar="D", help="The HST's depth; by default Corollary 3's.")
    ] = None,
    metric: Annotated[Geometry | None, Option(help="The distance between points with x and y.")] = None,
    coordinates: Annotated[
        str | None,
        Option(metavar="LAT,LON", help="The columns of a position; four for a pickup and a drop-off."),
    ] = None,
    max_points: Annotated[
        int, Option(metavar="N", min=1, max=MAX_POINTS, help="Past N points, merge nearby ones on a grid.")
    ] = MAX_POINTS,
    json: options.Json = False,
) -> None:
    """Make a session on a seeded random HST from any metric (Theorem 6, Corollary 3).

    Example: dctaxi embed stations.csv -k 4 --random 200 -o city.json
    """
    _check_output(output, file, source.requests)
    importer = source.importer()
    importer.reading.kind, importer.reading.coordinates = metric, _list(coordinates)
    session, embedding = _reading(importer, partial(importer.embedded_session, file, depth, max_points))
    least, mean, most = working(lambda progress: embedding.stretch(progress=progress))
    stretch = f"least {short(least, 4)}, mean ≈{mean:.2f}, greatest {short(most, 4)}"
    more: dict[str, tuple[object, str]] = {
        "points": (len(embedding.metric.names), f"{len(embedding.metric.names):,} ({embedding.metric.kind})"),
        "alpha": (embedding.alpha, short(embedding.alpha)),
        "aspect_ratio": (embedding.aspect_ratio, short(embedding.aspect_ratio, 7)),
        "stretch": ({"least": least, "mean": mean, "greatest": most}, stretch),
    }
    _finish(session, importer, output, json, more)
