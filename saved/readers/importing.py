"""Sessions from other people's files. The readers need networkx, and are loaded only for a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_TAXIS, check_count
from dctaxi.engine.metrics.embedding import Embedding, embed
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.shapes import USAGE, is_shape, shape, spread, starting_places
from dctaxi.engine.numbers import counted
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.text import naming, user_path
from dctaxi.saved.readers import trips
from dctaxi.saved.readers.reading import Places, Reading
from dctaxi.saved.readers.table import Table, open_table
from dctaxi.saved.sessions.files import locate

DEFAULT_TAXIS = 3


@dataclass
class Importer:
    """The options of one import. Afterwards it holds the notes and the count of skipped rows."""

    k: int | None = None
    taxis: Sequence[str] = ()
    requests: Path | None = None
    columns: trips.TripOptions = field(default_factory=trips.TripOptions)
    random: int = 0
    seed: int = 0
    reading: Reading = field(default_factory=Reading)
    skipped: dict[str, int] = field(default_factory=dict)

    def tree_session(
        self,
        source: str,
        root: str | None = None,
        levels: Sequence[str] = (),
        lengths: Sequence[Fraction] = (),
    ) -> Session:
        """From a shape or a tree file."""
        with naming(source):
            path = user_path(source)
            if not path.exists() and not is_shape(source):
                raise DctaxiError(f"no such file, and no shape; the shapes are {USAGE}")
        if path.exists():
            from dctaxi.saved.readers.trees import read_tree

            tree, unit, places = read_tree(path, self.reading, root, levels, lengths)
        elif root is not None:
            raise DctaxiError("--root is for a tree from a file; a shape has its root")
        else:
            tree, unit = shape(source), Fraction(1)
            named = tree.vertices if self.taxis or self.requests else ()
            places = Places((name, name) for name in named)
        taxis = self._named_taxis(places) or starting_places(tree, self._count(None))
        requests = self._requests(
            places, tree.leaves if tree.level_lengths and len(tree.leaves) > 1 else tree.vertices
        )
        return Session(tree, taxis, requests, title=path.stem if path.exists() else source, unit=unit)

    def embedded_session(
        self, path: Path, kind: str | None = None, depth: int | None = None, progress: Progress = silent
    ) -> tuple[Session, Embedding]:
        from dctaxi.saved.readers.metrics import read_metric

        metric, places, table, given, start, k = read_metric(path, kind, self.reading)
        taxis = self._named_taxis(places)
        k = len(taxis) or self._count(k)
        with naming(path):
            if table is not None and self.requests is None:
                given = self._trips(table, places)
            embedding = embed(metric, k, depth, self.seed, progress=progress)
        if merged := len(metric.names) - len(embedding.tree.leaves):
            self.reading.note(f"{counted(merged, 'point')} at distance 0 from another merged with it")
        requests = self._requests(places, metric.names, given)
        taxis = taxis or ([start] * k if start else spread(metric.names, k))
        return embedding.session(taxis, requests, path.stem), embedding

    def _count(self, from_file: int | None) -> int:
        k = next(count for count in (self.k, from_file, DEFAULT_TAXIS) if count is not None)
        check_count(k, MAX_TAXIS, "taxis")
        return k

    def _named_taxis(self, places: Places) -> Sequence[str]:
        if self.taxis and self.k not in (None, len(self.taxis)):
            raise DctaxiError(f"-k is {self.k} but --taxis names {len(self.taxis)}; give only --taxis")
        return [places.require(name, "--taxis") for name in self.taxis]

    def _requests(
        self, places: Places, choices: Sequence[str], given: list[Request] | None = None
    ) -> list[Request]:
        if self.requests is not None:
            with naming(self.requests):
                given = self._trips(
                    open_table(self.reading.text(self.requests), trips.COLUMNS, self.reading), places
                )
        return (given or [])[: self.columns.limit] + random_requests(choices, self.random, self.seed)

    def _trips(self, table: Table, places: Places) -> list[Request]:
        found = trips.read_trips(table, places, self.columns, self.reading)
        self.skipped = {reason: len(rows) for reason, rows in found.skipped.items()}
        return found.requests


def is_session_file(source: str) -> bool:
    """As opposed to a tree file. What is unclear counts as a session, whose reader explains itself."""
    with naming(source):
        path = locate(source)
        if not path.is_file():
            return True
        with path.open("rb") as file:
            head = file.read(1 << 16).replace(b"\0", b"")
    if b"dctaxi-" in head:
        return True
    return path.suffix.lower() == ".json" and not any(
        key in head for key in (b'"nodes"', b'"links"', b'"directed"')
    )
