"""Text made safe for a terminal and, with --ascii, free of glyphs that some terminals draw double width."""

from dctaxi.engine.words.printable import printable

_ASCII = str.maketrans(
    {
        **dict.fromkeys("╭╮╰╯┏┓┗┛┌┐└┘┬┴├┤┼", "+"),
        **dict(zip("─━│┃┊⋮►◄▸▾‹›◇●○↺↑↓·×−–■▶▁▂▃▄▅▆▇█", "-=|H::><>v()@*o~^v.x--#>__--==##", strict=True)),
        **dict(zip("█▒▓░÷ℓ▲•▼║═◆╱╲", "#+!./l^.V%%x/\\", strict=True)),
        **{"→": "->", "↔": "<>", "←": "<-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~"},
        **{"…": "..", "✓": "ok", "✗": "NO", "∅": "{}", "§": "Sec. "},
        **{"Ψ": "Psi", "Φ": "Phi", "Δ": "d", "δ": "delta", "α": "alpha", "Σ": "sum", "λ": "lambda"},
    }
)
_ascii_only = False


def use_ascii(wanted: bool) -> None:
    global _ascii_only
    _ascii_only = wanted


def is_ascii() -> bool:
    return _ascii_only


def shown(text: str) -> str:
    text = printable(text)
    if _ascii_only and not text.isascii():
        return text.replace(" · ", " | ").replace(" › ", " > ").replace("·", "*").translate(_ASCII)
    return text


def in_ascii(error: UnicodeError) -> tuple[str, int]:
    """A codec's error handler: what a legacy code page lacks is written in its ASCII form."""
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end].translate(_ASCII)
    return text.encode("ascii", "backslashreplace").decode(), error.end
