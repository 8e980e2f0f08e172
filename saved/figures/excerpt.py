"""What a writer is given: some positions of a proof, and how to draw them."""

from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, require, whole
from dctaxi.engine.limits import check_count
from dctaxi.engine.model.session import Session
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice
from dctaxi.engine.proof.ledger import Ledger, ledger_of
from dctaxi.saved.figures.export_formats import Options


class Excerpt(NamedTuple):
    ledger: Ledger
    choice: Choice
    positions: range
    options: Options
    progress: Progress

    @property
    def requests(self) -> range:
        """The indexes of those that it touches."""
        first, last = (self.ledger.tape.at(self.positions[end]).request for end in (0, -1))
        return range(max(first - 1, 0), last)

    def check_length(self, limit: int, things: str) -> None:
        count = self.positions.stop - self.positions.start
        check_count(count, limit, things, "choose a shorter range with --steps, such as --steps 0-100")


def excerpt_of(session: Session, choice: Choice, options: Options, progress: Progress) -> Excerpt:
    """The chosen small steps and the rides between them; with none chosen, everything."""
    require(session, Session, "session")
    ledger = ledger_of(session, choice, progress)
    first, last = map(ledger.tape.position_of_step, options.steps) if options.steps else (0, ledger.tape.end)
    return Excerpt(ledger, choice, range(first, last + 1), options, progress)


def chosen_steps(step: int | None, last: int | None) -> tuple[int, int] | None:
    if step is None:
        return None
    first, last = whole(step, "step"), whole(step if last is None else last, "last")
    if first > last:
        raise DctaxiError(f"the first step, {first}, is after the last, {last}")
    return first, last
