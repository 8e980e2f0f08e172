"""The one place where a user's file becomes text."""

import codecs
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from dctaxi.engine.errors import DctaxiError, TooLarge, brief

MAX_FILE_BYTES = 200 * 10**6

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


def user_path(text: str | os.PathLike[str]) -> Path:
    if "\0" in os.fspath(text):
        raise DctaxiError("a file name cannot hold a null character")
    return Path(os.path.expanduser(text))


def read_text(
    path: Path,
    encoding: str | None = None,
    on_guess: Callable[[str], None] | None = None,
) -> str:
    """Decode by byte-order mark, `encoding`, XML declaration or UTF-8, and end lines with \\n.

    With `on_guess`, text that looks Western European is read as Windows-1252, and the guess is reported.
    """
    with path.open("rb") as file:
        size, data = os.fstat(file.fileno()).st_size, bytearray()
        while max(size, len(data)) <= MAX_FILE_BYTES and (chunk := file.read(1 << 20)):
            data += chunk
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise TooLarge(f"the file is over the limit of {MAX_FILE_BYTES // 10**6} MB; split it")
    for magic, kind in _PACKED.items():
        if data.startswith(magic):
            raise DctaxiError(f"this is {kind} file, not text; unpack it or export it as CSV")
    text = _decoded(data, encoding, on_guess).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise DctaxiError("this is not a text file: it holds null bytes")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytearray, encoding: str | None, on_guess: Callable[[str], None] | None) -> str:
    marked = (
        next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _implied(data)
    )
    try:
        return data.decode(marked or "utf-8")
    except LookupError:
        raise DctaxiError(f"no encoding {brief(marked)}; try utf-8, cp1252 or shift_jis") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if on_guess and not marked and not _NOT_WESTERN.search(data):
        on_guess(f"line {line} is not UTF-8, so the file was read as Windows-1252; --encoding names another")
        return data.decode("cp1252")
    cure = "save it as UTF-8" + (" or name its code page with --encoding" if on_guess else "")
    raise DctaxiError(f"line {line} is not valid {marked or 'UTF-8'} text; {cure}")


def _implied(data: bytearray) -> str | None:
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)", head)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
