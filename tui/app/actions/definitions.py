"""The page of definitions."""

from dctaxi.engine.words.glossary import WORDS
from dctaxi.tui.app.dialogs import Report
from dctaxi.tui.app.host import Host
from dctaxi.tui.drawing.lines import Line, fit, line, wrap

TERM = 14


def word_lines(width: int, height: int) -> list[Line]:
    lines: list[Line] = []
    for group, words in WORDS.items():
        lines += [[], line(group, "strong")]
        for word, meaning in words.items():
            for number, row in enumerate(wrap(line(meaning), width - TERM)):
                lines.append(fit(line("" if number else word, "accent"), TERM) + row)
    return lines[1:]


def show(app: Host) -> None:
    app.ask(Report("Words and symbols", word_lines))
