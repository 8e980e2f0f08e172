"""The table of small steps, as rows and as CSV."""

import csv
from collections.abc import Iterable, Iterator
from io import StringIO
from typing import NamedTuple

from dctaxi.engine.limits import check_count
from dctaxi.engine.numbers import Exact, exact
from dctaxi.engine.online.phases import descending
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.words.printable import printable
from dctaxi.saved.figures.excerpt import Excerpt

MAX_ROWS = 5_000_000


class StepRow(NamedTuple):
    """A small step or, by phases, a phase that ends with small step `step`."""

    step: int
    request: int
    up: list[int]
    down: list[int]
    small_steps: int
    potential_change: Exact
    dual_change: int
    cost: int
    potential: Exact
    dual: int
    slack: Exact
    holds: bool


def step_rows(
    ledger: Ledger, positions: range | None = None, progress: Progress = silent
) -> Iterator[StepRow]:
    """Too many rows are refused at once, before the first is asked for."""
    tape = ledger.tape
    positions = positions or range(tape.end + 1)
    if ledger.analysis.grain == "step":
        count = min(tape.small_steps, positions.stop - positions.start)
        check_count(count, MAX_ROWS, "rows", "use --grain phase for one row a phase")
    return _rows(ledger, positions, progress)


def _rows(ledger: Ledger, positions: range, progress: Progress) -> Iterator[StepRow]:
    tape, by_phase = ledger.tape, ledger.analysis.grain == "phase"
    last_block = min(tape.block_of(positions.stop - 1), len(tape.blocks) - 1)
    for place in range(tape.block_of(positions.start), last_block + 1):
        progress("listing the steps", place, len(tape.blocks))
        start, potential, dual = tape.blocks[place].start, ledger.potentials[place], ledger.duals[place]
        step, cost, done = start.step, start.cost_up + start.cost_down, 0
        for first, events, (index, steps, ups, down), change, gain, check in ledger.pieces(place):
            up, b = sorted(taxi + 1 for _, taxi, _ in ups), list(descending(steps, down))
            done = done + events if steps else 0
            wanted = range(max(first, positions.start), min(first + events, positions.stop))
            if by_phase:
                wanted = range(first + events - 1, first + events) if wanted and done == steps else range(0)
            for count in (position - first + 1 for position in (wanted if steps else ())):
                yield StepRow(
                    step=step + count,
                    request=index + 1,
                    up=up,
                    down=b,
                    small_steps=steps if by_phase else 1,
                    potential_change=check.potential_change,
                    dual_change=check.dual_change,
                    cost=cost + count * (len(up) + len(b)),
                    potential=potential + count * change,
                    dual=dual + count * gain,
                    slack=check.slack,
                    holds=check.holds,
                )
            if steps:
                step, cost = step + events, cost + events * (len(up) + len(b))
            potential, dual, done = potential + events * change, dual + events * gain, done % (steps or 1)


def _safe(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_lines(excerpt: Excerpt) -> Iterator[str]:
    ledger = excerpt.ledger
    rows = step_rows(ledger, excerpt.positions, excerpt.progress)

    def joined(cells: Iterable[object]) -> str:
        csv.writer(buffer := StringIO(), lineterminator="").writerow(cells)
        return buffer.getvalue()

    yield joined([*StepRow._fields, "at", "to", "note"])
    for row in rows:
        request = ledger.tape.session.requests[row.request - 1]
        movers = (" ".join(map(str, taxis)) for taxis in (row.up, row.down))
        texts = map(_safe, (request.at, request.to or "", request.note))
        changes = (row.small_steps, row.potential_change, row.dual_change)
        figures = map(exact, (*changes, row.cost, row.potential, row.dual, row.slack))
        yield joined([row.step, row.request, *movers, *figures, str(row.holds).lower(), *texts])
