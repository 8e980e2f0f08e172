"""Unsaved work, kept in the user's state folder.

Each app has its own pair of files: a session, and a slip that says where the session belongs. It holds a lock
on the slip while it lives, so a slip that can be locked was left by an app that died.
"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import IO

from dctaxi.engine.model.session import Session
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import MAX_FILE_BYTES, naming
from dctaxi.saved.disk.json_text import json_lines
from dctaxi.saved.sessions.document import Document
from dctaxi.saved.sessions.session_files import load
from dctaxi.saved.sessions.session_format import session_to_json


def state_folder() -> Path:
    from platformdirs import user_state_path

    return user_state_path("dctaxi", appauthor=False)


def first_start() -> bool:
    """True once for each user."""
    try:
        state_folder().mkdir(parents=True, exist_ok=True)
        (state_folder() / "welcomed").touch(exist_ok=False)
    except OSError:
        return False
    return True


class Autosave:
    def __init__(self, path: Path | None = None) -> None:
        self._path = path or state_folder() / "autosave" / f"{os.getpid()}-{os.urandom(4).hex()}.json"
        self._slip: IO[str] | None = None
        self._busy = Lock()
        self._closed = False
        self.document = Document()

    @property
    def time(self) -> float:
        return self._path.stat().st_mtime

    def _claim(self) -> IO[str]:
        self._path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        slip = self._path.with_suffix(".slip").open("a+", encoding="utf-8")
        try:
            _lock(slip)
        except OSError:
            slip.close()
            raise
        self._slip = slip
        return slip

    def write(self, session: Session, document: Document, progress: Progress = silent) -> None:
        with self._busy, naming(self._path.parent):
            if self._closed:
                return
            slip = self._slip or self._claim()
            lines = json_lines(session_to_json(session))
            write_atomic(self._path, _reporting(lines, progress), MAX_FILE_BYTES)
            slip.truncate(0)
            json.dump([document.name, document.path and str(document.path), document.digest], slip)
            slip.flush()

    def read(self) -> Session:
        return load(self._path)

    def discard(self, *, for_good: bool = False) -> None:
        with self._busy:
            self._closed |= for_good
            if self._slip is not None:
                # The session goes while the slip still guards it. Windows removes no file that is open.
                with suppress(OSError):
                    self._path.unlink()
                self.release()
                with suppress(OSError):
                    self._path.with_suffix(".slip").unlink()

    def release(self) -> None:
        """Leave the files for a later start to offer."""
        if self._slip is not None:
            with suppress(OSError):
                self._slip.close()
            self._slip = None

    @classmethod
    def orphans(cls) -> list["Autosave"]:
        """The autosaves of apps that died, newest first. Each stays claimed until released or discarded."""
        found = []
        for path in (state_folder() / "autosave").glob("*.json"):
            orphan = cls(path)
            with suppress(OSError):
                slip = orphan._claim()
                slip.seek(0)
                with suppress(ValueError, TypeError):  # A torn slip loses only the file's name.
                    name, home, digest = json.load(slip)
                    orphan.document = Document(name, home and Path(home), digest)
                found.append((orphan.time, orphan))
        return [orphan for _, orphan in sorted(found, key=lambda pair: -pair[0])]


def _reporting(chunks: Iterator[str], progress: Progress) -> Iterator[str]:
    for done, chunk in enumerate(chunks, 1):
        if done % 128 == 0:
            progress("autosaving", done, 0)
        yield chunk


def _lock(file: IO[str]) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
