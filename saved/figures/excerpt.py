"""What a writer is given: some positions of a proof, and how to draw them."""

from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, require, whole
from dctaxi.engine.model.session import Session
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice
from dctaxi.engine.proof.ledger import Ledger, ledger_of


class Excerpt(NamedTuple):
    ledger: Ledger
    choice: Choice
    positions: range
    mountain: bool
    progress: Progress


def proved(session: Session, choice: Choice, progress: Progress) -> Ledger:
    require(session, Session, "session")
    return ledger_of(session, choice, progress)


def positions_of(tape: Tape, first: int | None, last: int | None, every_step: bool) -> range:
    """Those small steps and the relocations between them. With none chosen, all or the end."""
    if first is None:
        return range(0 if every_step else tape.end, tape.end + 1)
    first, last = whole(first, "step"), whole(first if last is None else last, "last")
    if first > last:
        raise DctaxiError(f"the first step, {first}, is after the last, {last}")
    return range(tape.position_of_step(first), tape.position_of_step(last) + 1)
