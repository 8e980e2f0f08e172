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
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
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
    rb"SQLite format 3\0": "an SQLite database or GeoPackage; export its table as CSV",
    rb"ARROW1|FEA1|Obj\x01|ORC[\0-\x11]": "an Arrow, Feather, Avro or ORC file; save it as Parquet or CSV",
    rb"\0\0\x27\x0a": "a shapefile; export it as GeoJSON or CSV",
    rb"\x89HDF|\x93NUMPY|\x80[\x04\x05]\x95": "an HDF5, NumPy or pickle file; save its table as CSV",
    rb"%PDF-": "a PDF; give its table as CSV",
    rb"version https://git-lfs": "a Git LFS pointer, not the data; fetch the file itself with `git lfs pull`",
    rb"[./]*(git)?/annex/objects/": "a git-annex pointer, not the data; fetch it with `git annex get`",
}
_NO_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^/]|(read_?me|licen[cs]e)(?![a-z])[^/.]*(\.txt|\.rtf|\.rst)?$)"
    r"|(\.pdf|\.md|\.html|\.docx|thumbs\.db|_SUCCESS)$"
)


class Source(NamedTuple):
    name: PurePath
    """Of the innermost file: trips.csv for trips.csv.gz."""
    parts: list[Opener]
    """Several for a table that was split over the files of an archive."""
    stack: ExitStack
    """Closes what is opened for reading it."""
    inner: str | None = None
    """The sheet of a workbook, or the list in a JSON file, that the path names."""
    members: Sequence[str] = ()
    """The names of the parts, if there are several."""

    def open(self) -> IO[bytes]:
        return self.stack.enter_context(self.parts[0]())

    def magic(self) -> bytes:
        with self.parts[0]() as file:
            return file.read(300)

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
        elif outer.is_dir():
            raise _folder(outer)
        else:
            file = stack.enter_context(outer.open("rb"))
            if not outer.is_file():
                file = stack.enter_context(copied(blocks(file)))
        source = Source(PurePath(outer.name), [lambda: io.BufferedReader(_Cursor(file))], stack, inner)
        try:
            yield _unpacked(source, note, MAX_LAYERS)
        except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile) as error:
            raise DctaxiError(f"the archive is damaged or cut short ({error}); fetch it again") from None


def _folder(path: Path) -> DctaxiError:
    files = sorted(file for file in islice(path.rglob("[!._]*"), MAX_MEMBERS) if file.is_file())
    kind, cure = "a folder", "zip its CSV files to read them as one table"
    if {file.suffix for file in files} == {".parquet"}:
        kind, cure = "a folder of Parquet parts, as Spark writes", "join them into one file"
    return DctaxiError(f"this is {kind}; {cure}, or name one" + (f", as in {files[0]}" if files else ""))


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


def _unpacked(source: Source, note: Callable[[str], None], layers: int) -> Source:
    if layers < 0:
        raise DctaxiError(f"archives are nested deeper than the limit of {MAX_LAYERS}; unpack them")
    head = source.magic()
    if unpack := next((unpack for magic, unpack in _COMPRESSED.items() if re.match(magic, head)), None):
        plain = PurePath(re.sub(r"(?i)\.(gz|gzip|bz2|xz)$", "", source.name.name))
        return _unpacked(source._replace(name=plain, parts=[lambda: unpack(source.open())]), note, layers - 1)
    for magic, kind in _UNREAD.items():
        if re.match(magic, head):
            raise DctaxiError(f"this is {kind}")
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _unzipped(source, note, layers)
    if source.inner is not None and not re.match(rb"\W*\{", head):
        raise DctaxiError(f"{source.name} is no folder, zip file, workbook or JSON")
    return source


def _unzipped(source: Source, note: Callable[[str], None], layers: int) -> Source:
    file, stack = source.open(), source.stack
    try:
        archive = zipfile.ZipFile(file if layers == MAX_LAYERS else stack.enter_context(copied(blocks(file))))
    except (NotImplementedError, ValueError) as error:
        raise zipfile.BadZipFile(error) from None
    if "xl/workbook.xml" in archive.namelist():
        return source
    if "mimetype" in archive.namelist():
        raise DctaxiError("this is an OpenDocument file; save it as .xlsx or CSV")
    members, inner = _members(archive, source.inner, note)
    packed = (Source(PurePath(m.filename), [partial(_member, archive, m)], stack, inner) for m in members)
    sources = [_unpacked(member, note, layers - 1) for member in packed]
    if len(sources) == 1:
        return sources[0]
    names = [member.filename for member in members]
    stops = [path for path in names if PurePath(path).name == "stops.txt"]
    if stops or any(each.name.suffix.lower() not in (".csv", ".tsv") for each in sources):
        held = "a GTFS feed, with stops but no rides" if stops else some(map(brief, names), 12)
        raise DctaxiError(
            f"the archive holds {held}; name one file, as in {source.name}/{(stops or names)[0]}"
        )
    paths = [
        PurePath(path, within).as_posix()
        for path, each in zip(names, sources, strict=True)
        for within in each.members or [""]
    ]
    return Source(source.name, [part for each in sources for part in each.parts], stack, None, paths)


def _members(
    archive: zipfile.ZipFile, inner: str | None, note: Callable[[str], None]
) -> tuple[list[zipfile.ZipInfo], str | None]:
    """The files to read, and what is left of the path into them. It may name a file or a folder."""
    every = sorted(archive.infolist(), key=_in_counting_order)
    files = [(PurePath(file.filename).as_posix(), file) for file in every if not file.filename.endswith("/")]
    if inner is not None:
        if named := [(path, file) for path, file in files if f"{inner}/".startswith(f"{path}/")]:
            return [file for _, file in named], inner.removeprefix(named[0][0])[1:] or None
        known = some((brief(path) for path, _ in files if not _NO_DATA.search(path)), 12)
        if not (files := [(path, file) for path, file in files if path.startswith(f"{inner}/")]):
            raise DctaxiError(f"the archive has no {brief(inner)}, only {known}")
    if passed := [brief(path) for path, _ in files if _NO_DATA.search(path)]:
        note(f"passed over in the archive, as documents or hidden files: {some(passed, 12)}")
    if not (members := [file for path, file in files if not _NO_DATA.search(path)]):
        raise DctaxiError("the archive holds no file of data")
    check_count(len(members), MAX_MEMBERS, "files")
    first = {(file.CRC, file.file_size): file for file in reversed(members)}
    if copies := [brief(file.filename) for file in members if first[file.CRC, file.file_size] is not file]:
        note(f"these files repeat another in the archive, byte for byte: {some(copies)}")
    return members, None


def _in_counting_order(file: zipfile.ZipInfo) -> str:
    """Part 2 comes before part 10."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(20), file.filename)


def _member(archive: zipfile.ZipFile, file: zipfile.ZipInfo) -> IO[bytes]:
    try:
        return archive.open(file)
    except (RuntimeError, ValueError):
        raise DctaxiError(f"{brief(file.filename)} is encrypted, or oddly packed; unpack it") from None
