"""Figures as TikZ pictures, in ASCII but for characters that plain LaTeX cannot set."""

import unicodedata
from collections.abc import Iterator, Sequence

from dctaxi.saved.figures.geometry import COLOURS, Area, Box, Figure, Inset, Line, Place, Shape, Text

POINTS_A_PIXEL = 0.75
_MATHS = {
    **{"↑": "uparrow", "↓": "downarrow", "←": "gets", "→": "to", "◇": "diamondsuit", "…": "ldots"},
    **{"Ψ": "Psi", "α": "alpha", "δ": "delta", "Δ": "Delta", "×": "times"},
    **{"≈": "approx", "≤": "le", "·": "cdot", "÷": "div", "\\": "backslash", "{": "{", "}": "}"},
}
_SYMBOLS = {
    **{sign: rf"\ensuremath{{\{name}}}" for sign, name in _MATHS.items()},
    **{sign: rf"\ensuremath{{{sign}}}" for sign in "<>|"},
    **{sign: "\\" + sign for sign in "#$%&_"},
    **{sign: "\\" + sign + "{}" for sign in "~^`"},
    **{'"': r"\texttt{\char34}", "-": "-{}", "−": "$-$", "–": "--", "ß": r"\ss{}"},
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


def tikz_lines(figures: Sequence[Figure]) -> Iterator[str]:
    yield from _definitions()
    for figure in figures:
        yield from _fitted(figure, _shapes(figure))


def overlay_lines(figures: Sequence[Figure]) -> Iterator[str]:
    yield from _definitions()
    yield from _fitted(figures[0], _overlays(figures))


def document_lines(figures: Sequence[Figure]) -> Iterator[str]:
    """A page for each figure, of the figure's own size."""
    paper = f"{_points(figures[0].width + 2)},{_points(figures[0].height + 2)}"
    yield r"\documentclass{article}"
    yield rf"\usepackage[papersize={{{paper}}}, margin=0pt]{{geometry}}"
    yield r"\usepackage{tikz}\pagestyle{empty}\setlength{\parindent}{0pt}"
    yield from _definitions()
    yield r"\begin{document}"
    for figure in figures:
        yield from _picture(figure, _shapes(figure))
        yield r"\newpage"
    yield r"\end{document}"


def beamer_lines(figures: Sequence[Figure]) -> Iterator[str]:
    yield r"\documentclass[aspectratio=169]{beamer}"
    yield r"\usepackage{tikz}\setbeamertemplate{navigation symbols}{}"
    yield from _definitions()
    yield r"\begin{document}\begin{frame}\centering"
    yield from _fitted(figures[0], _overlays(figures))
    yield r"\end{frame}\end{document}"


def _definitions() -> Iterator[str]:
    yield r"% With a font that has them, define \dctaxichar[2]{#2} first to print other scripts."
    yield r"\providecommand{\dctaxichar}[2]{\texttt{<U+#1>}}%"
    yield from (rf"\definecolor{{dc{name}}}{{HTML}}{{{code}}}%" for name, (code, _) in COLOURS.items())


def _overlays(figures: Sequence[Figure]) -> Iterator[str]:
    """The last one stays, whatever the frame uncovers after it."""
    for number, figure in enumerate(figures, 1):
        yield r"\only<+>{" if number < len(figures) else r"\only<+->{"
        yield from _shapes(figure)
        yield "}"


def _fitted(frame: Figure, body: Iterator[str]) -> Iterator[str]:
    """Shrunk as far as the line and the page demand, with room for a slide's title."""
    across, down = rf"\linewidth/{_points(frame.width + 2)}", rf"0.85*\textheight/{_points(frame.height)}"
    yield rf"\pgfmathsetmacro{{\dctaxiscale}}{{min(1, {across}, {down})}}%"
    yield r"\noindent\scalebox{\dctaxiscale}{%"
    yield from _picture(frame, body)
    yield "}\n"


def _picture(frame: Figure, body: Iterator[str]) -> Iterator[str]:
    yield rf"\begin{{tikzpicture}}[x={POINTS_A_PIXEL}pt, y=-{POINTS_A_PIXEL}pt, inner sep=0, line join=round]"
    yield rf"\useasboundingbox (0,0) rectangle {_at((frame.width, frame.height))};"
    yield from body
    yield r"\end{tikzpicture}%"


def _points(pixels: float) -> str:
    return f"{pixels * POINTS_A_PIXEL:.2f}pt"


def _at(place: Place) -> str:
    return f"({place[0]:.1f},{place[1]:.1f})"


def _shapes(figure: Figure) -> Iterator[str]:
    return (line for shape in figure.shapes for line in _shape(shape))


def _shape(shape: Shape) -> Iterator[str]:
    match shape:
        case Inset(corner, figure):
            yield from (rf"\begin{{scope}}[shift={{{_at(corner)}}}]", *_shapes(figure), r"\end{scope}")
        case Area(_, points, colour):
            yield rf"\fill[dc{colour}] {' -- '.join(map(_at, points))} -- cycle;"
        case Line(_, points, colour, width, dashes):
            style = f"dc{colour}, line width={_points(width)}"
            if dashes:
                style += f", dash pattern=on {_points(dashes[0])} off {_points(dashes[1])}"
            yield rf"\draw[{style}] {' -- '.join(map(_at, points))};"
        case Text(_, (x, y), text, colour, size, anchor, bold):
            font = rf"\sffamily\fontsize{{{int(size * POINTS_A_PIXEL)}}}{{12}}\selectfont"
            font += r"\bfseries" if bold else ""
            style = f"dc{colour}, anchor={_ANCHORS[anchor]}, font={font}"
            yield rf"\node[{style}] at {_at((x, y + 0.35 * size))} {{{tex(text)}}};"
        case Box(_, (x, y), width, height, fill, outline, text):
            style = f"rounded corners={_points(height / 2 - 0.1)}, line width={_points(shape.thickness)}"
            style += (f", fill=dc{fill}" if fill else "") + (f", draw=dc{outline}" if outline else "")
            yield rf"\path[{style}] {_at((x - width / 2, y - height / 2))} rectangle +{_at((width, height))};"
            yield from _shape(shape.label) if text else ()
