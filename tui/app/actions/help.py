"""Help and the command palette, both made from the table of keys."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby, zip_longest

from dctaxi.engine.words.glossary import WORDS
from dctaxi.tui.app.actions import definitions
from dctaxi.tui.app.command_palette import Entry, Palette
from dctaxi.tui.app.dialogs import Action, Report
from dctaxi.tui.app.host import Command, Host
from dctaxi.tui.drawing.lines import Line, Span, fit, line, wrap

INTRODUCTION = (
    "Arrows move, s requests a taxi, r starts a ride, . and , step through time, i explains any number, "
    "u undoes. Press ! for the course, or w for what each word and symbol means."
)
COLUMN = 37


def help_lines(table: Sequence[Command], width: int, height: int) -> list[Line]:
    lines = wrap(line(INTRODUCTION, "accent"), width)
    across = max(width // COLUMN, 1)
    for group, commands in groupby(table, key=lambda command: command.group):
        cells = [
            fit(fit(line(c.label, "accent"), 9 if len(c.label) < 9 else 12) + line(c.about), COLUMN)
            for c in commands
        ]
        rows = -(-len(cells) // across)
        columns = [cells[start : start + rows] for start in range(0, len(cells), rows)]
        lines += [[], line(group.capitalize(), "strong")]
        lines += [
            [piece for cell in row for piece in [*cell, Span(" ")]]
            for row in zip_longest(*columns, fillvalue=[])
        ]
    return [*lines, [], *definitions.word_lines(width, height)]


def show(app: Host) -> None:
    learn = next(command for command in app.commands if "!" in command.keys)
    keys: dict[str, Action] = {"!": partial(learn.run, app), "w": partial(definitions.show, app)}
    app.ask(Report("Help", partial(help_lines, app.commands), keys))


def palette(app: Host) -> None:
    commands = sorted(app.commands, key=lambda command: command.group in ("cursor", "request", "time"))
    entries = [Entry(command.label, command.about, partial(command.run, app)) for command in commands]
    entries += [
        Entry("", f"{word}: {meaning}", partial(app.debugger.say, f"{word}: {meaning}."))
        for group in WORDS.values()
        for word, meaning in group.items()
    ]
    app.ask(Palette(entries))
