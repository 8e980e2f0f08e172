"""How far a learner has got, kept in the user's state folder. Format version 2.

A question is known by its fingerprint, so an answer counts for as long as that question is asked, on
whichever page. Version 1 knew questions by their pages' indexes; those stay in the file, as `passed`.
"""

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from dctaxi.engine.course.lesson import Lesson
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.numbers import counted
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import naming, read_text
from dctaxi.saved.disk.json_text import check_header, parse_json
from dctaxi.saved.lessons.lesson_format import fingerprint
from dctaxi.saved.sessions.autosave import state_folder

VERSION = 2
Outcome = Literal["own", "shown"]


@dataclass
class _Entry:
    page: int = 0
    edition: str = ""
    """Of the lesson that `page` is in. Version 1 had none."""
    own: set[str] = field(default_factory=set)
    shown: set[str] = field(default_factory=set)
    finished: bool = False
    """Whether some edition was done."""
    passed: set[int] = field(default_factory=set)


class Standing(NamedTuple):
    left: int
    """The questions with no answer yet."""
    shown: int
    done_before: bool

    @property
    def done(self) -> bool:
        return not (self.left or self.shown)

    def __str__(self) -> str:
        """What keeps a lesson from being done, once it has been gone through."""
        if self.left and self.done_before:
            return f"changed since done: {self.left} new"
        return f"{counted(self.shown, 'answer')} shown" if self.shown else ""


@cache
def _first_edition() -> dict[str, dict[int, str]]:
    """The questions that version 1's indexes stood for in each shipped lesson."""
    lessons = parse_json(read_text(Path(__file__).with_name("first_edition.json")))
    return {name: {int(page): mark for page, mark in pages.items()} for name, pages in lessons.items()}


class Record:
    """Each change is merged with the file and written at once, so a kill or a second app loses none."""

    def __init__(self) -> None:
        self._path: Path = state_folder() / "course.json"
        self.last = ""
        """The name of the lesson that was open last."""
        self._entries: dict[str, _Entry] = defaultdict(_Entry)
        self._merge()

    def _entry(self, lesson: Lesson) -> _Entry:
        """Of a user's own lesson, version 1 can only be taken to mean the file as it is now."""
        entry = self._entries.get(lesson.name, _Entry())
        if entry.edition:
            return entry
        then = _first_edition().get(lesson.name, lesson.questions)
        own = {mark for page, mark in then.items() if page in entry.passed}
        edition = fingerprint(then)
        return replace(entry, edition=edition, own=entry.own | own, finished=then.keys() <= entry.passed)

    def page_of(self, lesson: Lesson) -> int:
        """A lesson that has changed starts again."""
        entry = self._entry(lesson)
        is_same = entry.edition == fingerprint(lesson.questions)
        return min(max(entry.page, 0), len(lesson.pages) - 1) if is_same else 0

    def standing(self, lesson: Lesson) -> Standing:
        entry = self._entry(lesson)
        not_own = set(lesson.questions.values()) - entry.own
        return Standing(len(not_own - entry.shown), len(not_own & entry.shown), entry.finished)

    def was_shown(self, lesson: Lesson, page: int) -> bool:
        entry = self._entry(lesson)
        return lesson.questions.get(page) in entry.shown - entry.own

    def note(self, lesson: Lesson, page: int, outcome: Outcome | None = None) -> None:
        """Raises DctaxiError if it cannot be written; it is then still remembered for this run."""
        readable = self._merge()
        self.last, entry = lesson.name, self._entry(lesson)
        self._entries[lesson.name] = entry
        entry.page, entry.edition = page, fingerprint(lesson.questions)
        if outcome and (mark := lesson.questions.get(page)) and mark not in entry.own | entry.shown:
            (entry.own if outcome == "own" else entry.shown).add(mark)
        entry.finished |= self.standing(lesson).done
        lessons = {name: asdict(each) for name, each in self._entries.items()}
        data = {"format": "dctaxi-progress", "version": VERSION, "last": self.last, "lessons": lessons}
        with naming(self._path):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if not readable:
                self._path.replace(self._path.with_suffix(".unreadable"))
        write_atomic(self._path, [json.dumps(data, default=sorted), "\n"])

    def _merge(self) -> bool:
        """False if there is a file that cannot be read."""
        with suppress(
            OSError, DctaxiError, LookupError, TypeError, ValueError, AttributeError, OverflowError
        ):
            if not self._path.exists():
                return True
            data = check_header(parse_json(read_text(self._path)), "progress", VERSION)
            for name, saved in data["lessons"].items():
                entry = self._entries[name]
                entry.page, entry.edition = int(saved["page"]), str(saved.get("edition") or entry.edition)
                entry.passed.update(map(int, saved["passed"]))
                entry.own.update(map(str, saved.get("own", ())))
                entry.shown.update(map(str, saved.get("shown", ())))
                entry.finished |= bool(saved.get("finished"))
            self.last = str(data["last"])
            return True
        return False
