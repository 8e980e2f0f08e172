"""Certificate files, format version 1. `verifier` checks them and docs/certificates.md describes them."""

from pathlib import Path

from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.numbers import for_json
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.certificate import dual_rows, schedule_rows
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.json_text import Keys, Rows, check_header, json_lines, parse_json
from dctaxi.saved.disk.text import MAX_FILE_BYTES, naming, read_text
from dctaxi.saved.proofs.verifier import Verdict, verify
from dctaxi.saved.sessions.format import session_to_json

VERSION = 1


def write_certificate(ledger: Ledger, path: Path, progress: Progress = silent) -> None:
    tape, analysis, full = ledger.tape, ledger.analysis, ledger.tape.session
    session = Session(full.tree, full.taxis, [Request(r.at, r.to) for r in full.requests], title=full.title)
    rows = dual_rows(tape, analysis, progress)
    certificate = Keys(
        format="dctaxi-certificate",
        version=VERSION,
        session=session_to_json(session),
        cost=tape.cost,
        schedule=Rows(schedule_rows(tape, progress)),
        dual=Keys(
            upward=analysis.upward,
            scale=1 if analysis.upward else for_json(analysis.c),
            value=for_json(ledger.dual),
            rises=Rows({vertex: for_json(amount) for vertex, amount in row.items()} for row in rows),
        ),
    )
    write_atomic(path, json_lines(certificate), MAX_FILE_BYTES)


def verify_file(path: Path) -> Verdict:
    """Raises DctaxiError if the file is no certificate, and Refused if it is a false one."""
    with naming(path):
        certificate = check_header(parse_json(read_text(path)), "certificate", VERSION)
    return verify(certificate)
