"""Writing a file so that, whatever happens, it holds the whole old text or the whole new one."""

import errno
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from dctaxi.engine.errors import DctaxiError, TooLarge
from dctaxi.saved.disk.decoding import naming

SHIPPED_FOLDER = Path(__file__).resolve().parent.parent / "sessions" / "shipped"
_CURES = {
    errno.ENOENT: "there is no such folder; create it or choose another",
    errno.EACCES: "you have no permission to write there; choose another place",
    errno.ENOSPC: "the disk is full; free some space or choose another disk",
    errno.EISDIR: "that is a folder; add a file name",
}
_unfinished: set[Path] = set()


def write_atomic(path: Path, chunks: Iterable[str | bytes], limit: int | None = None) -> None:
    """Write beside the target, flush to disk, then rename over it. `limit` is what could be read back."""
    with naming(path):
        try:
            if path.exists() and not path.is_file():  # A device or pipe must not be replaced.
                with path.open("wb") as stream:
                    stream.writelines(map(_encoded, chunks))
            else:
                _replace(Path(os.path.realpath(path)), chunks, limit)
        except BrokenPipeError:
            raise
        except OSError as error:
            cause = _CURES.get(error.errno or 0) or (error.strerror or str(error)).lower()
            raise DctaxiError(f"not written: {cause}") from None


def _encoded(chunk: str | bytes) -> bytes:
    # Half of a surrogate pair, which JSON allows, goes back out as the escape that it came in as.
    return chunk if isinstance(chunk, bytes) else chunk.encode("utf-8", "backslashreplace")


def _replace(target: Path, chunks: Iterable[str | bytes], limit: int | None) -> None:
    if is_shipped(target):
        raise DctaxiError("a shipped session is never overwritten; choose another folder")
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise PermissionError(errno.EACCES, "read-only")
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    _unfinished.add(temporary)
    try:
        with temporary.open("xb") as file:
            if target.exists():
                temporary.chmod(target.stat().st_mode & 0o777)
            size = 0
            for chunk in chunks:
                size += file.write(_encoded(chunk))
                if limit is not None and size > limit:
                    raise TooLarge(f"not written: it would pass the limit of {limit // 10**6} MB")
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        _remove(temporary)


def is_shipped(path: Path) -> bool:
    """By the folder's identity, since on macOS and Windows its name may be written in any case."""
    folder = Path(os.path.realpath(path)).parent
    return os.path.isdir(folder) and folder.samefile(SHIPPED_FOLDER)


def remove_unfinished() -> None:
    """For a process that exits while another of its threads is writing."""
    for temporary in list(_unfinished):
        _remove(temporary)


def _remove(temporary: Path) -> None:
    _unfinished.discard(temporary)
    with suppress(OSError):
        temporary.unlink()
