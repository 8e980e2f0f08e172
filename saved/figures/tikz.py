"""Figures as TikZ pictures, in ASCII but for characters that plain LaTeX cannot set."""

import unicodedata
from collections.abc import Iterator

from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.saved.figures.geometry import COLOURS
from dctaxi.saved.figures.tree_figure import figures

_SYMBOLS = {
    **{sign: "\\" + sign for sign in "#$%&_"},
    **{"\\": r"\ensuremath{\backslash}", "{": r"\ensuremath{\{}", "}": r"\ensuremath{\}}"},
    **{
        "~": r"\~{}",
        "^": r"\^{}",
        '"': r"\texttt{\char34}",
        "`": r"\`{}",
        "-": "-{}",
        "−": "$-$",
        "ß": r"\ss{}",
    },
    **{sign: rf"\ensuremath{{{sign}}}" for sign in "<>|"},
    **{
        sign: rf"\ensuremath{{\{name}}}"
        for sign, name in zip(
            "↑↓←→≈Ψα◇Δ≤·▼",
            [
                "uparrow",
                "downarrow",
                "gets",
                "to",
                "approx",
                "Psi",
                "alpha",
                "diamond",
                "Delta",
                "le",
                "cdot",
                "bigtriangledown",
            ],
            strict=True,
        )
    },
}
_ANCHORS = {"start": "base west", "middle": "base", "end": "base east"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def tex(text: str) -> str:
    def escaped(character: str) -> str:
        if character in _SYMBOLS or character.isascii():
            return _SYMBOLS.get(character, character)
        letter, *marks = list(unicodedata.normalize("NFD", character))
        if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
        return rf"\dctaxichar{{{ord(character):04X}}}{{{character}}}"

    return "".join(map(escaped, text))


def document_lines(excerpt: Excerpt) -> Iterator[str]:
    yield r"\IfFileExists{standalone.cls}{\documentclass[tikz]{standalone}}"
    yield r"  {\documentclass{article}\usepackage{tikz}\pagestyle{empty}}"
    yield r"\begin{document}"
    yield from tikz_lines(excerpt)
    yield r"\end{document}"


def tikz_lines(excerpt: Excerpt) -> Iterator[str]:
    yield r"% With a font that has them, define \dctaxichar[2]{#2} first to print other scripts."
    yield r"\providecommand{\dctaxichar}[2]{\texttt{<U+#1>}}"
    yield from (rf"\definecolor{{dc{name}}}{{HTML}}{{{code}}}" for name, code in COLOURS.items())
    for figure in figures(excerpt):
        scale = min(0.7, 480 / figure.width)
        yield rf"\begin{{tikzpicture}}[x={scale:.2f}pt, y=-{scale:.2f}pt, font=\sffamily\scriptsize]"
        for corners, colour in figure.areas:
            yield rf"  \fill[dc{colour}] {' -- '.join(f'({x:.1f},{y:.1f})' for x, y in corners)} -- cycle;"
        for (x1, y1), (x2, y2), colour, dashed in figure.strokes:
            style = f"dc{colour}, {'ultra thick' if colour == 'route' else 'thick'}"
            if dashed:
                style += ", dashed"
            yield rf"  \draw[{style}] ({x1:.1f},{y1:.1f}) -- ({x2:.1f},{y2:.1f});"
        for kind, x, y, colour, text in figure.marks:
            at = f"({x:.1f},{y:.1f})"
            if kind == "dot":
                yield rf"  \fill[dc{colour}] {at} circle ({4 if colour == 'pickup' else 2.5}pt);"
            elif kind != "box":
                yield rf"  \node[dc{colour}, anchor={_ANCHORS[kind]}, inner sep=0] at {at} {{{tex(text)}}};"
            else:
                yield (
                    rf"  \node[draw, fill=dc{colour}, rounded corners=2pt, "
                    rf"inner sep=2pt] at {at} {{{tex(text)}}};"
                )
        yield "\\end{tikzpicture}\n"
