"""The page of definitions."""

from collections.abc import Iterable, Mapping
from functools import partial

from dctaxi.engine.words.glossary import WORDS
from dctaxi.tui.app.dialogs import Report
from dctaxi.tui.app.host import Host
from dctaxi.tui.drawing.lines import Line, fit, line, wrap

TERM = 14


def entry_lines(entries: Iterable[tuple[str, str]], width: int) -> list[Line]:
    return [
        fit(line("" if number else word, "accent"), TERM) + row
        for word, meaning in entries
        for number, row in enumerate(wrap(line(meaning), width - TERM))
    ]


def word_lines(width: int, height: int, groups: Mapping[str, Mapping[str, str]] = WORDS) -> list[Line]:
    lines: list[Line] = []
    for group, words in groups.items():
        lines += [[], line(group, "strong"), *entry_lines(words.items(), width)]
    return lines[1:]


def show(app: Host, first: Mapping[str, str] | None = None) -> None:
    groups = {"In this lesson": first, **WORDS} if first else WORDS
    app.ask(Report("Words and symbols", partial(word_lines, groups=groups)))
