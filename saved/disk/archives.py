"""A user's file as it was published: on disk or on standard input, plain or packed."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path, PurePath
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import check_count
from dctaxi.saved.disk.decoding import blocks

STANDARD_INPUT = "-"
PACKED_ENDINGS = (".zip", ".gz", ".bz2", ".xz")
MAX_LAYERS, MAX_MEMBERS = 3, 1000
MAX_COPY_MEGABYTES = 20_000

Opener = Callable[[], IO[bytes]]
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old or protected Office file; save it as .xlsx or CSV",
    rb"(?s).{257}ustar[\0 ]|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a tar, 7z, rar or zstd file; unpack it",
}
_NO_DATA = r"(?i)(^|/)(__MACOSX/|\.|(read_?me|licen[cs]e)[^/]*$)|(/|\.pdf|\.md|\.html|\.docx|thumbs\.db)$"


class Source(NamedTuple):
    name: PurePath
    """Of the innermost file: trips.csv for trips.csv.gz."""
    magic: bytes
    """Its first bytes."""
    parts: list[Opener]
    """Several for a table that was split over the files of an archive."""
    sheet: str | None = None

    @property
    def title(self) -> str:
        return "" if self.name.name == STANDARD_INPUT else self.name.stem


class _Cursor(io.RawIOBase):
    """A reader with its own place in a file that others read too."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._place = file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._file.seek(self._place)
        self._place = self._file.seek(offset, whence)
        return self._place

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._place)
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._place += len(data)
        return len(data)


def _from_the_start(file: IO[bytes]) -> IO[bytes]:
    return io.BufferedReader(_Cursor(file))


def split_path(path: Path) -> tuple[Path, str | None]:
    """(a.zip, "b.csv") for a.zip/b.csv, and likewise for a workbook's sheet."""
    file = next((above for above in path.parents if os.path.isfile(above)), None)
    return (path, None) if file is None else (file, path.relative_to(file).as_posix())


def is_source(path: Path) -> bool:
    return str(path) == STANDARD_INPUT or split_path(path)[0].exists()


@contextmanager
def opened(path: Path, note: Callable[[str], None]) -> Iterator[Source]:
    """Packing is known by its first bytes, and is undone as the parts are read."""
    outer, inner = split_path(path)
    with ExitStack() as stack:
        if str(path) == STANDARD_INPUT:
            file = stack.enter_context(_standard_input())
        else:
            file = stack.enter_context(outer.open("rb"))
            if not outer.is_file():
                file = stack.enter_context(copied(blocks(file)))

        try:
            yield _unpacked(
                PurePath(outer.name), partial(_from_the_start, file), inner, stack, note, MAX_LAYERS
            )
        except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile) as error:
            raise DctaxiError(f"the archive is damaged or cut short ({error}); fetch it again") from None


@contextmanager
def copied(data: Iterable[bytes]) -> Iterator[IO[bytes]]:
    """A copy on disk, for what must be read twice or out of order."""
    with TemporaryFile() as copy:
        for block in data:
            copy.write(block)
            check_count(copy.tell() // 10**6, MAX_COPY_MEGABYTES, "MB or more")
        copy.flush()
        copy.seek(0)
        yield copy


@contextmanager
def _standard_input() -> Iterator[IO[bytes]]:
    if sys.stdin is None or sys.stdin.isatty():
        raise DctaxiError("this stands for standard input, but nothing is piped in")
    with copied(blocks(sys.stdin.buffer)) as copy:
        if sys.stdin is sys.__stdin__:  # The pipe is spent, and `play` needs the keyboard next.
            with suppress(OSError), open("/dev/tty", "rb") as terminal:
                os.dup2(terminal.fileno(), 0)
        yield copy


def _unpacked(
    name: PurePath,
    part: Opener,
    inner: str | None,
    stack: ExitStack,
    note: Callable[[str], None],
    layers: int,
) -> Source:
    if layers < 0:
        raise DctaxiError(f"archives are nested deeper than the limit of {MAX_LAYERS}; unpack them")
    with part() as file:
        head = file.read(300)
    for magic, unpack in _COMPRESSED.items():
        if re.match(magic, head):
            plain = PurePath(re.sub(r"(?i)\.(gz|gzip|bz2|xz)$", "", name.name))
            unpacking = partial(_through, unpack, part, stack)
            return _unpacked(plain, unpacking, inner, stack, note, layers - 1)
    for magic, kind in _UNREAD.items():
        if re.match(magic, head):
            raise DctaxiError(f"this is {kind}")
    if not head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if inner is not None:
            raise DctaxiError(f"{name} is no folder, zip file or workbook")
        return Source(name, head, [part])
    file = stack.enter_context(part())
    if layers < MAX_LAYERS:
        file = stack.enter_context(copied(blocks(file)))
    try:
        archive = zipfile.ZipFile(file)
    except (NotImplementedError, ValueError) as error:
        raise zipfile.BadZipFile(error) from None
    if "xl/workbook.xml" in archive.namelist():
        return Source(name, head, [part], inner)
    if "mimetype" in archive.namelist():
        raise DctaxiError("this is an OpenDocument file; save it as .xlsx or CSV")
    members, inner = _members(archive, inner)
    sources = [
        _unpacked(PurePath(member), partial(_member, archive, member), inner, stack, note, layers - 1)
        for member in members
    ]
    if len(sources) == 1:
        return sources[0]
    if any(source.name.suffix.lower() not in (".csv", ".tsv") for source in sources) or (
        len({_first_line(source) for source in sources}) > 1
    ):
        raise DctaxiError(
            f"the archive holds {some(map(brief, members))}; name one, as in {name}/{members[0]}"
        )
    note(f"{some(members)} have one header, and were read as one table, whose lines are counted through")
    return Source(name.with_suffix(".csv"), b"", [each for source in sources for each in source.parts])


def _through(unpack: Callable[[IO[bytes]], IO[bytes]], part: Opener, stack: ExitStack) -> IO[bytes]:
    return unpack(stack.enter_context(part()))


def _members(archive: zipfile.ZipFile, inner: str | None) -> tuple[list[str], str | None]:
    """The files to read, and what is left of the path into them."""
    members = sorted(name for name in archive.namelist() if not re.search(_NO_DATA, name.removeprefix("./")))
    if inner is not None:
        for member in archive.namelist():
            if f"{inner}/".startswith(f"{PurePath(member).as_posix()}/") and not member.endswith("/"):
                return [member], inner.removeprefix(PurePath(member).as_posix())[1:] or None
        raise DctaxiError(f"the archive has no {brief(inner)}, only {some(map(brief, members))}")
    if not members:
        raise DctaxiError("the archive holds no file of data")
    check_count(len(members), MAX_MEMBERS, "files")
    return members, None


def _member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    try:
        return archive.open(name)
    except (RuntimeError, ValueError):
        raise DctaxiError(f"{brief(name)} is encrypted, or packed in an unusual way; unpack it") from None


def _first_line(source: Source) -> bytes:
    with source.parts[0]() as file:
        return file.readline(10_000).removeprefix(b"\xef\xbb\xbf").replace(b'"', b"").strip()
