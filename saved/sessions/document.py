"""Where an open session belongs on disk, and whether someone else has written there since."""

from pathlib import Path
from typing import NamedTuple

from dctaxi.engine.model.session import Session
from dctaxi.saved.disk.atomic import is_shipped
from dctaxi.saved.sessions.session_files import load, locate, save


class Document(NamedTuple):
    name: str = "untitled"
    path: Path | None = None
    """None for a new or shipped session."""
    digest: str | None = None
    """Of the file as it was last read or written; None if there was none."""

    def would_overwrite(self, path: Path) -> bool:
        """Whether saving there would replace a file, or a version of ours, that the user has not seen."""
        return _digest(path) not in (None, self.digest if path.absolute() == self.path else None)


def open_document(source: str) -> tuple[Session, Document]:
    path = locate(source)
    digest = _digest(path)  # Taken first, so that a write during the load counts as unseen.
    session = load(source)
    return session, Document(path.stem, None if is_shipped(path) else path.absolute(), digest)


def save_document(session: Session, path: Path) -> Document:
    save(session, path)
    return Document(path.stem, path.absolute(), _digest(path))


def _digest(path: Path) -> str | None:
    try:
        if not path.is_file():
            return None
        if (size := path.stat().st_size) > 10**9:
            return str(size)
        from hashlib import file_digest

        with path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"
