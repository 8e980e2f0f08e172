"""What every command shares: errors and exit codes, progress, and printing."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout, suppress
from fractions import Fraction
from itertools import islice
from pathlib import Path
from threading import Thread
from time import monotonic
from typing import TypeVar

import typer

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.numbers import for_json
from dctaxi.engine.progress import Progress, progress_text
from dctaxi.engine.words.judgement import Judgement
from dctaxi.saved.disk.atomic import remove_unfinished
from dctaxi.tui.drawing.glyphs import shown

Result = TypeVar("Result")
CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
QUIET_SECONDS, LOG_SECONDS = 0.7, 5
TABLE_ROWS = 2_000
ERASE_LINE = b"\r\x1b[K"
Cell = str | Judgement


def tell(message: str) -> None:
    print("\n".join(map(shown, message.split("\n"))), file=sys.stderr)


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except (DctaxiError, MemoryError, OSError) as error:
        tell(f"dctaxi: {str(error) or 'out of memory; try a smaller input'}")
        raise typer.Exit(BAD_INPUT) from None


def interrupted(*_: object) -> None:
    """Ends the process at once: a solver in another thread cannot be asked to stop."""
    remove_unfinished()
    with suppress(OSError):
        os.write(2, (ERASE_LINE if os.isatty(2) else b"") + b"dctaxi: interrupted\n")
    os._exit(INTERRUPTED)


def working(work: Callable[[Progress], Result]) -> Result:
    """Run in a thread, so that this one can show progress and hear Ctrl+C whatever a solver does."""
    state: list[tuple[str, int, int]] = [("working", 0, 0)]
    results: list[Result] = []
    errors: list[BaseException] = []

    def report(what: str, done: int, total: int) -> None:
        state[0] = (what, done, total)

    def run() -> None:
        try:
            results.append(work(report))
        except BaseException as error:
            errors.append(error)

    thread, began, on_terminal = Thread(target=run, daemon=True), monotonic(), sys.stderr.isatty()
    with redirect_stdout(sys.stderr):  # A user's potential may print; results must stay clean.
        thread.start()
        thread.join(QUIET_SECONDS if on_terminal else LOG_SECONDS / 2)
        if on_terminal and thread.is_alive():
            _show_bar(thread, lambda: state[0], began)
        while thread.is_alive():
            tell(f"{progress_text(*state[0])} ({monotonic() - began:.0f} s)")
            thread.join(LOG_SECONDS)
    if errors:
        raise errors[0]
    return results[0]


def _show_bar(thread: Thread, state: Callable[[], tuple[str, int, int]], began: float) -> None:
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(20), progress.TextColumn("{task.description}", markup=False))
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        bar.console.show_cursor()  # Ctrl+C ends the process without unwinding.
        task = bar.add_task("", total=None)
        while thread.is_alive():
            what, done, total = state()
            told = f"{shown(progress_text(what, done, total))} ({monotonic() - began:.0f} s)"
            bar.update(task, description=told, completed=min(done / total, 1) if total else 0, total=1)
            thread.join(0.1)


def jsonable(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(jsonable, value))
    return for_json(value) if isinstance(value, int | Fraction) and not isinstance(value, bool) else value


def print_json(report: Mapping[str, object], steps: Iterable[object] | None = None) -> None:
    """The steps are streamed: there may be millions."""
    out, text = sys.stdout, json.dumps(jsonable(report))
    if steps is None:
        return print(text)
    out.write(text[:-1] + ', "steps": [')
    with redirect_stdout(sys.stderr):
        for place, step in enumerate(steps):
            out.write((", " if place else "") + json.dumps(jsonable(step)))
    return print("]}")


def print_first_rows(rows: Iterator[Iterable[Cell]], header: Iterable[str]) -> None:
    with redirect_stdout(sys.stderr):
        first = list(islice(rows, TABLE_ROWS + 1))
    print_table("", first[:TABLE_ROWS], header)
    if len(first) > TABLE_ROWS:
        tell(f"These are the first {TABLE_ROWS:,} rows; --json gives all.")


def print_table(title: str, rows: Iterable[Iterable[Cell]], header: Iterable[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    rows, header = [list(row) for row in rows], list(header)
    table = Table(box=box.ROUNDED, show_header=bool(header), border_style="dim")
    for place in range(max(map(len, rows), default=len(header))):
        table.add_column(header[place] if header else "", overflow="fold", style="" if place else "bold")
    for row in rows:
        table.add_row(*(Text(shown(str(cell)), _style(cell)) for cell in row))
    console = Console(highlight=False)
    if title:
        console.print(Text(shown(title), "bold"))
    console.print(table)


def _style(cell: Cell) -> str:
    if isinstance(cell, Judgement):
        return "green" if cell.holds else "red"
    return ""


def check_output(output: Path | None, *inputs: object) -> None:
    """Refuse before the work, not after it."""
    if output is None:
        return
    if not output.absolute().parent.is_dir():
        raise DctaxiError(f"{output}: not written: there is no such folder; create it or choose another")
    if output.is_file() and any(os.path.isfile(str(i)) and output.samefile(str(i)) for i in inputs if i):
        raise DctaxiError(f"{output} is also an input, and would be lost; give -o another name")
