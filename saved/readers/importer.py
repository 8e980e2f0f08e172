"""Sessions from other people's files. The readers need networkx, and are loaded only for a file."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_TAXIS, check_count
from dctaxi.engine.metrics.embedding import Embedding, embed
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.model.metric import MAX_POINTS, Metric
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.shapes import USAGE, is_shape, shape, spread, starting_places
from dctaxi.engine.numbers import counted
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.archives import is_source, opened
from dctaxi.saved.disk.decoding import naming, user_path
from dctaxi.saved.readers.formats import contents
from dctaxi.saved.readers.reading import Places, Reading, TripOptions
from dctaxi.saved.sessions.session_files import locate

DEFAULT_TAXIS = 3


@dataclass
class Importer:
    """The options of one import. Afterwards it holds the notes and the count of skipped rows."""

    k: int | None = None
    taxis: Sequence[str] = ()
    requests: Path | None = None
    columns: TripOptions = field(default_factory=TripOptions)
    random: int = 0
    seed: int = 0
    reading: Reading = field(default_factory=Reading)
    skipped: dict[str, int] = field(default_factory=dict)

    def tree_session(self, source: str, progress: Progress = silent) -> Session:
        """From a shape or a tree file."""
        with naming(source):
            path = user_path(source)
            if not is_source(path) and not is_shape(source):
                raise DctaxiError(f"no such file, and no shape; the shapes are {USAGE}")
        self._begin(path, progress)
        if is_source(path):
            from dctaxi.saved.readers.tree_import import read_tree

            tree, unit, places, title = read_tree(path, self.reading)
        elif self.reading.root is not None:
            raise DctaxiError("--root is for a tree from a file; a shape has its root")
        else:
            tree, unit, title = shape(source), Fraction(1), source
            places = self._by_name(tree.vertices)
        taxis = self._named_taxis(places) or starting_places(tree, self._count(None))
        choices = tree.leaves if tree.level_lengths and len(tree.leaves) > 1 else tree.vertices
        requests = self._given(places) + random_requests(choices, self.random, self.seed)
        return Session(tree, taxis, requests, title=title, unit=unit)

    def embedded_session(
        self, path: Path, depth: int | None = None, most_points: int = MAX_POINTS, progress: Progress = silent
    ) -> tuple[Session, Embedding]:
        from dctaxi.saved.readers.metric_import import read_metric
        from dctaxi.saved.readers.metrics.points import metric_on

        self._begin(path, progress)
        found = read_metric(path, None if self.requests else self.columns, self.reading)
        space, self.skipped = found.space, found.skipped or {}
        places = found.places or self._by_name(space.names if isinstance(space, Metric) else space.positions)
        taxis, given = self._named_taxis(places), self._given(places, found.requests)
        k = len(taxis) or self._count(found.k)
        with naming(path):
            if isinstance(space, Metric):
                metric = space
            else:
                used = {*taxis, *(end for request in given for end in request.trip)} if given else ()
                metric, heir = metric_on(space, used, most_points, self.reading)
                if heir:
                    taxis = [heir[name] for name in taxis]
                    given = [Request(heir[r.at], r.to and heir[r.to]) for r in given]
            embedding = embed(metric, k, depth, self.seed, progress=progress)
        if merged := len(metric.names) - len(embedding.tree.leaves):
            self.reading.note(f"{counted(merged, 'point')} at distance 0 from another merged with it")
        requests = given + random_requests(metric.names, self.random, self.seed)
        taxis = taxis or ([found.start] * k if found.start else spread(metric.names, k))
        return embedding.session(taxis, requests, found.title), embedding

    def _begin(self, path: Path, progress: Progress) -> None:
        self.reading.progress = progress
        if str(path) == str(self.requests) == "-":
            raise DctaxiError("only one file can come from standard input; give the other by its name")

    def _by_name(self, names: Iterable[str]) -> Places:
        return Places((name, name) for name in (names if self.taxis or self.requests else ()))

    def _count(self, from_file: int | None) -> int:
        k = next(count for count in (self.k, from_file, DEFAULT_TAXIS) if count is not None)
        check_count(k, MAX_TAXIS, "taxis")
        return k

    def _named_taxis(self, places: Places) -> Sequence[str]:
        if self.taxis and self.k not in (None, len(self.taxis)):
            raise DctaxiError(f"-k is {self.k} but --taxis names {len(self.taxis)}; give only --taxis")
        return [places.require(name, "--taxis") for name in self.taxis]

    def _given(self, places: Places, own: list[Request] | None = None) -> list[Request]:
        """The requests of --requests, or else those of the file of places."""
        if self.requests is None:
            return (own or [])[: self.columns.limit]
        from dctaxi.saved.readers.trips import read_requests

        reading = replace(self.reading, streaming=self.columns.limit is not None)
        with contents(self.requests, reading) as (_, table):
            requests, self.skipped = read_requests(table, places, self.columns, reading)
        return requests


def is_session_file(source: str) -> bool:
    """As opposed to a tree file. What is unclear counts as a session, whose reader explains itself."""
    with naming(source):
        path = locate(source)
        if not path.is_file():
            return path.exists() or not is_source(path)
        with opened(path, lambda _: None) as unpacked, unpacked.parts[0]() as file:
            head = file.read(1 << 16).replace(b"\0", b"")
    if b"dctaxi-" in head:
        return True
    foreign = rb'\A[^{]{0,9}\[|"(nodes|links|directed|children|features|stations|lat|latitude|parent\w*)"'
    return path.suffix.lower() == ".json" and not re.search(foreign, head)
