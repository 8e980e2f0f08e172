"""The shipped course, and a lecturer's own lesson."""

from functools import cache
from pathlib import Path

from dctaxi.engine.course.lesson import Lesson
from dctaxi.engine.errors import DctaxiError, suggestion
from dctaxi.saved.disk.decoding import naming, read_text, user_path
from dctaxi.saved.disk.json_text import parse_json
from dctaxi.saved.lessons.lesson_format import lesson_from_json

COURSE_FOLDER = Path(__file__).resolve().parent / "shipped"


def _read(path: Path, name: str) -> Lesson:
    with naming(path):
        return lesson_from_json(parse_json(read_text(path)), name, path.parent)


@cache
def course() -> tuple[Lesson, ...]:
    """Files are named 01-name.json, in the order of teaching."""
    return tuple(_read(path, path.stem[3:]) for path in sorted(COURSE_FOLDER.glob("*.json")))


def find_lesson(source: str) -> tuple[tuple[Lesson, ...], int]:
    """The lessons to take and the index of the one that is named: by its file, its name or its number."""
    if (path := user_path(source)).exists() and not path.is_dir():
        return (_read(path, str(path.resolve())),), 0
    names = [lesson.name for lesson in course()]
    for index, name in enumerate(names):
        if source in (name, str(index + 1), f"{index + 1:02}"):
            return course(), index
    cure = (
        suggestion(source, names)
        or f"; the lessons are 1 to {len(names)}, and `dctaxi learn --list` shows them"
    )
    raise DctaxiError(f"{source}: no such file or lesson{cure}")
