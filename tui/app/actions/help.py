"""Help and the command palette, both made from the table of keys."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, zip_longest

from dctaxi.tui.app.actions import exploring
from dctaxi.tui.app.dialogs import Report
from dctaxi.tui.app.host import Command, Host
from dctaxi.tui.app.palette import Palette
from dctaxi.tui.drawing.lines import Line, Span, fit, line, wrap

WORDS = [
    (
        "U",
        "taxi",
        "the taxis that move up, towards the root, in this small step. "
        "Every taxi with no other between it and the request moves one unit.",
    ),
    ("B", "taxi", "the taxi that moves down, if any. A step costs |U| + |B|."),
    (
        "Ψ",
        "potential",
        "the potential: a savings account that depends only on where the taxis stand. "
        "Some steps pay in, and others are paid out of it.",
    ),
    (
        "D",
        "dual",
        "the dual: a lower bound on what any schedule must pay. "
        "It is built backwards from the last request, so a new one can rewrite (↺) the past.",
    ),
    (
        "c",
        "good",
        "the proven ratio. If every step keeps the Proof panel's inequality, "
        "DoubleCoverage pays at most c times the optimum, plus a constant.",
    ),
    ("OPT", "offline", "the least cost with the future known. OPT↑ charges only upward moves."),
]
MARKS = [
    ("[1]", "taxi", "taxi 1; [1↑] just moved up. Inside an edge, 3/10 is 3 of 10 units up."),
    ("►a◄", "pickup", "the pickup. ▸b is the drop-off, ‹c› the cursor, ● a breakpoint."),
    ("◇", "offline", "an offline taxi. [1]◇ is a matched pair. +12 is twelve folded vertices."),
    (
        "h,↑",
        "accent",
        "in Theorem 14: one taxi is unmatched, at height h, with its ◇ just above (↑) or below (↓). "
        "A j-match uses j pairs to pull a taxi down one edge.",
    ),
    ("≈", "strong", "rounded to fit; z zooms in, and `dctaxi run --json` has every digit."),
]
INTRODUCTION = (
    "Arrows move, s requests a taxi, r starts a ride, . and , step through time, u undoes. "
    "All keys are listed below. Press ! for a guided tour."
)
COLUMN = 37


def _entries(entries: list[tuple[str, str, str]], width: int) -> Iterator[Line]:
    for word, role, meaning in entries:
        for number, row in enumerate(wrap(line(meaning), width - 5)):
            yield fit(line("" if number else word, role), 5) + row


def help_lines(table: Sequence[Command], width: int, height: int) -> list[Line]:
    lines = [*wrap(line(INTRODUCTION, "accent"), width), [], *_entries(WORDS, width), []]
    lines += _entries(MARKS, width)
    across = max(width // COLUMN, 1)
    for group, commands in groupby(table, key=lambda command: command.group):
        cells = [fit(fit(line(c.label, "accent"), 9) + line(c.about), COLUMN) for c in commands]
        rows = -(-len(cells) // across)
        columns = [cells[start : start + rows] for start in range(0, len(cells), rows)]
        lines += [[], line(group.capitalize(), "strong")]
        lines += [
            [piece for cell in row for piece in [*cell, Span(" ")]]
            for row in zip_longest(*columns, fillvalue=[])
        ]
    return lines


def show(app: Host) -> None:
    app.ask(Report("Help", partial(help_lines, app.commands), {"!": partial(exploring.tour, app)}))


def palette(app: Host) -> None:
    entries: list[tuple[str, str, Callable[[], object]]] = [
        (command.label, command.about, partial(command.run, app))
        for command in sorted(
            app.commands, key=lambda command: command.group in ("cursor", "request", "time")
        )
    ]
    app.ask(Palette(entries))
