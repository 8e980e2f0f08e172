"""Writing a session's certificate, and checking one of either kind. See docs/certificates.md."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.tree import Tree, decode, preorder
from dctaxi.engine.numbers import for_json, short
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.ledger import Ledger, flat_slopes
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import MAX_FILE_BYTES, naming
from dctaxi.saved.disk.json_text import Keys, Rows, check_header, json_lines, parse_json
from dctaxi.saved.proofs import ratio_verifier, verifier
from dctaxi.saved.proofs.compression import read_packed
from dctaxi.saved.sessions.session_format import session_to_json

VERSION = 1
REFUSALS = (verifier.Refused, ratio_verifier.Refused)


def write_certificate(ledger: Ledger, path: Path, progress: Progress = silent) -> None:
    tape, analysis, full = ledger.tape, ledger.analysis, ledger.tape.session
    session = Session(full.tree, full.taxis, [Request(r.at, r.to) for r in full.requests], title=full.title)
    rows = _dual_rows(ledger, progress)
    certificate = Keys(
        format="dctaxi-certificate",
        version=VERSION,
        session=session_to_json(session),
        cost=tape.cost,
        schedule=Rows(_schedule_rows(tape, progress)),
        dual=Keys(
            upward=analysis.upward,
            scale=1 if analysis.upward else for_json(analysis.c),
            value=for_json(ledger.dual),
            rises=Rows({vertex: for_json(amount) for vertex, amount in row.items()} for row in rows),
        ),
    )
    write_atomic(path, json_lines(certificate), MAX_FILE_BYTES)


def _schedule_rows(tape: Tape, progress: Progress) -> Iterator[list[tuple[int, str, int]]]:
    """For each request, (taxi, vertex, above) for each taxi that moves, as the pickup is reached."""
    order = preorder(tape.session.tree)
    for _, moved in tape.outcomes(progress):
        yield [(taxi + 1, *decode(order, moved[taxi])) for taxi in sorted(moved)]


def _dual_rows(ledger: Ledger, progress: Progress) -> list[dict[str, int]]:
    """For each request, {vertex: amount}: the altitudes of that whole subtree gain the amount."""
    tape = ledger.tape
    slopes = flat_slopes(tape.session, ledger.analysis)
    names = slopes.tree.names
    rows: list[dict[str, int]] = [{} for _ in tape.session.requests]
    for done, block in enumerate(reversed(tape.blocks)):
        progress("writing out the dual", done, len(tape.blocks))
        for phase in reversed(block.phases()):
            index, steps, ups, down = phase
            if not steps:
                continue
            edges = [edge for _, _, edge in ([*ups, down] if down else ups)]
            later = [slopes.root, *map(slopes.rise, edges)]
            slopes.rewind(phase)
            earlier = [slopes.root, *map(slopes.rise, edges)]
            row = rows[index]
            for vertex, after, before in zip([0, *edges], later, earlier, strict=True):
                if amount := row.pop(names[vertex], 0) + after - before:
                    row[names[vertex]] = amount
    return rows


class Checked(NamedTuple):
    """A session's certificate that is true."""

    verdict: verifier.Verdict
    is_double_coverage: bool | None
    """Whether the schedule is DoubleCoverage's. None if the session is past what dctaxi replays."""
    remark: str


def verify_file(path: Path, progress: Progress = silent) -> Checked | ratio_verifier.Verdict:
    """Raises DctaxiError if the file is no certificate, and one of REFUSALS if it is a false one."""
    progress("reading", 0, 0)
    with naming(path):
        certificate = parse_json(read_packed(path))
        stated = certificate.get("format") if isinstance(certificate, dict) else None
        is_of_ratio = stated == "dctaxi-ratio-certificate"
        check_header(certificate, "ratio-certificate" if is_of_ratio else "certificate", VERSION)
    if is_of_ratio:
        return ratio_verifier.verify(certificate, progress)
    progress("checking", 0, 0)
    return _replayed(certificate, verifier.verify(certificate), progress)


def _replayed(certificate: Any, verdict: verifier.Verdict, progress: Progress) -> Checked:
    """Runs DoubleCoverage beside a schedule that the verifier has accepted."""
    stated, integer = certificate["session"], verifier.integer
    try:
        edges = [(parent, child, integer(length)) for parent, child, length in stated["tree"]["edges"]]
        requests = [Request(request["at"], request.get("to")) for request in stated["requests"]]
        session = Session(Tree(stated["tree"]["root"], edges), stated["taxis"], requests)
    except DctaxiError as error:
        return Checked(verdict, None, f"unknown, since dctaxi cannot replay this session: {error}")
    tape, taxis = Tape(session).record(progress), [(vertex, 0) for vertex in session.taxis]
    other = f"not DoubleCoverage's, which costs {short(tape.cost, 60)}"
    rows = zip(requests, certificate["schedule"], _schedule_rows(tape, progress), strict=True)
    for count, (request, *both) in enumerate(rows, 1):
        ends = [{integer(taxi) - 1: (vertex, integer(above)) for taxi, vertex, above in row} for row in both]
        moved, expected = ({taxi: to for taxi, to in end.items() if to != taxis[taxi]} for end in ends)
        if moved != expected:
            return Checked(verdict, False, f"{other}; they part at request {count:,}")
        for taxi, point in moved.items():
            taxis[taxi] = point
        taxis[taxis.index((request.at, 0))] = (request.end, 0)
    if verdict.cost != tape.cost:
        return Checked(verdict, False, f"{other}; this one makes detours")
    return Checked(verdict, True, "DoubleCoverage's, by a replay")
