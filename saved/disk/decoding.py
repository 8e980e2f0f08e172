"""The one place where a user's file becomes text."""

import codecs
import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import IO

from dctaxi.engine.errors import DctaxiError, TooLarge, brief, described

MAX_FILE_BYTES = 200 * 10**6
BLOCK_BYTES = 1 << 20

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_PACKED = {b"PK\x03\x04": "a zip or spreadsheet", b"\x1f\x8b": "a gzip", b"PAR1": "a Parquet"}
# Western text has lone accented letters. Other scripts make runs of them, and UTF-8 makes certain pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]")
_DOT_CHARSET = re.compile(rb'(?i)\bcharset"?\s*=\s*"?(?:latin-?1|l1|iso[-_]?8859-1|iso-ir-100|(big-?5))\b')


class FileError(DctaxiError):
    """An error whose message already names its file."""


@contextmanager
def naming(path: object) -> Iterator[None]:
    """Put the file's name before any error, and turn the system's errors into ours."""
    try:
        yield
    except (FileError, BrokenPipeError):
        raise
    except DctaxiError as error:
        raise FileError(f"{path}: {error}") from None
    except OSError as error:
        raise FileError(f"{path}: {(error.strerror or str(error)).lower()}") from None


def require_path(path: object) -> None:
    if not isinstance(path, str | os.PathLike):
        raise DctaxiError(f"give a file's name, as text or a Path, not {described(path)}")


def user_path(text: str | os.PathLike[str]) -> Path:
    require_path(text)
    if "\0" in os.fspath(text):
        raise DctaxiError("a file name cannot hold a null character")
    return Path(os.path.expanduser(text))


def check_size(size: int, cure: str = "split it") -> None:
    if size > MAX_FILE_BYTES:
        raise TooLarge(f"the file is over the limit of {MAX_FILE_BYTES // 10**6} MB; {cure}")


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, BLOCK_BYTES), b"")


def _bounded(data: Iterable[bytes]) -> Iterator[bytes]:
    """The blocks, as far as the limit on a file. A pipe does not tell its size beforehand."""
    size = 0
    for block in data:
        check_size(size := size + len(block))
        yield block


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        check_size(os.fstat(file.fileno()).st_size)
        return "".join(decoded(_bounded(blocks(file))))


def decoded(
    data: Iterator[bytes], encoding: str | None = None, on_guess: Callable[[str], None] | None = None
) -> Iterator[str]:
    """Decode by byte-order mark, `encoding`, XML declaration or UTF-8, and end lines with \\n.

    With `on_guess`, text that looks Western European is read as Windows-1252, and the guess is reported.
    """
    head = next(data, b"")
    for magic, kind in _PACKED.items():
        if head.startswith(magic):
            raise DctaxiError(f"this is {kind} file, not text; unpack it or export it as CSV")
    marked = (
        next((name for mark, name in _MARKS if head.startswith(mark)), None) or encoding or _implied(head)
    )
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    texts = _characters(chain([head], data), marked, on_guess)
    text: str | None = next(texts).lstrip("\ufeff")
    while text is not None:
        if (following := next(texts, None)) is None:
            text = text.rstrip("\x1a\0")
        if "\0" in text:
            raise DctaxiError("this is not a text file: it holds null bytes")
        yield newlines.decode(text, final=following is None)
        text = following


def _characters(
    data: Iterator[bytes], marked: str | None, on_guess: Callable[[str], None] | None
) -> Iterator[str]:
    try:
        b"\0\0\0\0".decode(marked or "utf-8", "ignore")  # Refuses codecs that make no text, such as zlib.
        decoder = codecs.getincrementaldecoder(marked or "utf-8")()
    except (LookupError, ValueError):
        raise DctaxiError(f"no encoding {brief(marked)}; try utf-8, cp1252 or shift_jis") from None
    line, may_guess, guessed = 1, not marked, False
    for block, following in pairwise(chain(data, [b""])):
        try:
            if guessed and _NOT_WESTERN.search(block):
                raise UnicodeError
            text = block.decode("cp1252") if guessed else decoder.decode(block, final=not following)
            may_guess = may_guess and block.isascii()
        except UnicodeError as error:
            fault = line + block.count(b"\n", 0, getattr(error, "start", 0))
            if not (on_guess and may_guess) or _NOT_WESTERN.search(block):
                cure = "save it as UTF-8" + (" or name its code page with --encoding" if on_guess else "")
                raise DctaxiError(f"line {fault} is not valid {marked or 'UTF-8'} text; {cure}") from None
            on_guess(
                f"line {fault} is not UTF-8, so the file was read as Windows-1252; --encoding names another"
            )
            text, guessed = block.decode("cp1252"), True
        line += text.count("\n")
        yield text


def _implied(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    charset = _DOT_CHARSET.search(data) if re.search(rb"(?i)graph\b", data[:10_000]) else None
    if charset and "\ufffd" in data.decode(errors="replace"):  # An editor may have saved it as UTF-8 since.
        return "big5" if charset[1] else "latin-1"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", head)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
