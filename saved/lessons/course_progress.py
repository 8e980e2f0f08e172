"""How far a learner has got, kept in the user's state folder. Format version 1."""

import json
from contextlib import suppress
from pathlib import Path

from dctaxi.engine.course.lesson import Lesson
from dctaxi.engine.errors import DctaxiError
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import naming, read_text
from dctaxi.saved.disk.json_text import check_header, parse_json
from dctaxi.saved.sessions.autosave import state_folder

VERSION = 1


class Record:
    """Each change is merged with the file and written at once, so a kill or a second app loses none."""

    def __init__(self) -> None:
        self._path: Path = state_folder() / "course.json"
        self.last = ""
        """The name of the lesson that was open last."""
        self._pages: dict[str, int] = {}
        self._passed: dict[str, set[int]] = {}
        self._merge()

    def page_of(self, lesson: Lesson) -> int:
        return min(max(self._pages.get(lesson.name, 0), 0), len(lesson.pages) - 1)

    def open_questions(self, lesson: Lesson) -> set[int]:
        """A lesson with no question has its last page to be read."""
        return (lesson.questions or {len(lesson.pages) - 1}) - self._passed.get(lesson.name, set())

    def note(self, lesson: Lesson, page: int, passed: bool = False) -> None:
        """Raises DctaxiError if it cannot be written; it is then still remembered for this run."""
        readable = self._merge()
        self.last, self._pages[lesson.name] = lesson.name, page
        self._passed.setdefault(lesson.name, set()).update([page] if passed else [])
        lessons = {
            name: {"page": self._pages.get(name, 0), "passed": sorted(pages)}
            for name, pages in self._passed.items()
        }
        data = {"format": "dctaxi-progress", "version": VERSION, "last": self.last, "lessons": lessons}
        with naming(self._path):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if not readable:
                self._path.replace(self._path.with_suffix(".unreadable"))
        write_atomic(self._path, [json.dumps(data), "\n"])

    def _merge(self) -> bool:
        """False if there is a file that cannot be read."""
        with suppress(
            OSError, DctaxiError, LookupError, TypeError, ValueError, AttributeError, OverflowError
        ):
            if not self._path.exists():
                return True
            data = check_header(parse_json(read_text(self._path)), "progress", VERSION)
            for name, entry in data["lessons"].items():
                self._pages[name] = int(entry["page"])
                self._passed.setdefault(name, set()).update(map(int, entry["passed"]))
            self.last = str(data["last"])
            return True
        return False
