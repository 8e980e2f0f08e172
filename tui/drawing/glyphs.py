"""Text made safe for a terminal and, with --ascii, free of glyphs that some terminals draw double width."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_ASCII = str.maketrans(
    {
        **dict.fromkeys("╭╮╰╯┌┐└┘┬┴├┤┼", "+"),
        **dict(zip("─━│┃┊⋮►◄▸▾▼‹›◇●○↺↑↓·×−–■▶▁▂▃▄▅▆▇█", "-=|H::><>v#()@*o~^v.x--#>__--==##", strict=True)),
        **{"→": "->", "←": "<-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "…": "..", "✓": "ok", "✗": "NO"},
        **{
            "Ψ": "Psi",
            "Δ": "d",
            "δ": "delta",
            "α": "alpha",
            "Σ": "sum",
            "∅": "{}",
            "§": "Sec. ",
            "λ": "lambda",
        },
    }
)
_ascii_only = False


def use_ascii(wanted: bool) -> None:
    global _ascii_only
    _ascii_only = wanted


def is_ascii() -> bool:
    return _ascii_only


def printable(text: str) -> str:
    """One line with no control characters, so that a user's text cannot steer the terminal."""
    if text.isprintable():
        return text
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "?", text)


def shown(text: str) -> str:
    text = printable(text)
    if _ascii_only and not text.isascii():
        return text.replace(" · ", " | ").replace(" › ", " > ").replace("·", "*").translate(_ASCII)
    return text
