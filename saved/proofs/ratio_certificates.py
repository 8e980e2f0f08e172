"""Certificates of an exact ratio, version 1. `ratio_verifier` checks them; see docs/certificates.md."""

import os
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain

from dctaxi.engine.errors import DctaxiError, require
from dctaxi.engine.game.plays import Play
from dctaxi.engine.game.solving import Solved
from dctaxi.engine.game.worst_case import WorstCase, solution_in, strategy_in
from dctaxi.engine.numbers import exact
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.decoding import user_path
from dctaxi.saved.disk.json_text import Keys, Rows, compact, json_lines
from dctaxi.saved.proofs.compression import write_packed

VERSION = 1
ROWS_PER_CHUNK = 20_000
ONLY_DOUBLE_COVERAGE = "only DoubleCoverage's ratio has a certificate, since the checker runs no user's code"


def certify_ratio(case: WorstCase, path: str | os.PathLike[str], *, progress: Progress = silent) -> None:
    """Write the proof of an exact ratio. A name that ends in .gz, .xz or .bz2 compresses it.

    Raises DctaxiError for the result of a search, and for any algorithm but DoubleCoverage.
    """
    require(case, WorstCase, "case")
    target = user_path(path)
    solved = solution_in(case, "a certificate")
    game, order = solved.game, solved.game.order
    if not (game.is_double_coverage and isinstance(solved, Solved)):
        raise DctaxiError(ONLY_DOUBLE_COVERAGE)
    parts = strategy_in(case, progress).plays(progress)
    edges = ([order.names[order.parent[v]], order.names[v], order.length[v]] for v in range(1, len(order)))
    head = Keys(
        format="dctaxi-ratio-certificate",
        version=VERSION,
        k=game.k,
        ratio=exact(Fraction(case.ratio)),
        depth=case.depth,
        leaves=game.leaves,
        rides=game.rides,
        tree=Keys(root=order.names[0], edges=Rows(edges)),
        start=solved.start.offline,
        lead_in=Rows(_plays(next(parts))),
        cycle=Rows(_plays(next(parts))),
    )
    *opening, closing = json_lines(head)
    write_packed(target, chain(opening, [',\n  "states": ['], _states(solved, progress), [closing]))


def _plays(plays: Sequence[Play]) -> Iterator[tuple[str, int, int]]:
    for place, play in enumerate(plays):
        if play.kind == "drop":
            yield "ride", plays[place - 1].start, play.goal
        elif play.kind != "lift":
            yield play.kind, play.start, play.goal


def _states(solved: Solved, progress: Progress) -> Iterator[str]:
    """A row to a line. There are millions, so a whole chunk is encoded at once."""
    layout, rows, gain, separator = solved.game.layout, solved.explored.rows, solved.solution.gain, ""
    assert gain is not None
    for start in range(0, len(rows), ROWS_PER_CHUNK):
        progress("writing the certificate", start, len(rows))
        chunk = slice(start, start + ROWS_PER_CHUNK)
        is_whole = layout.is_whole(rows[chunk])
        states, gains = rows[chunk][is_whole], gain[chunk][is_whole]
        columns = (layout.online(states).tolist(), layout.offline(states).tolist(), gains.tolist())
        if lines := [[*online, *offline, -value] for online, offline, value in zip(*columns, strict=True)]:
            yield separator + "\n    " + compact(lines)[1:-1].replace(" ", "").replace("],", "],\n    ")
            separator = ","
    yield "\n  ]"
