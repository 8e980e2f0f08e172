"""learn."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from dctaxi.engine.proof.analysis import Choice
from dctaxi.engine.words.judgement import Judgement
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import CHECK_FAILED, Cell, print_json, print_table, working
from dctaxi.tui.commands.playing import playground

if TYPE_CHECKING:
    from dctaxi.engine.course.lesson import Lesson


def learn(
    lesson: Annotated[
        str | None,
        Argument(metavar="[LESSON]", help="A lesson's number or name, or a lesson file of your own."),
    ] = None,
    listing: Annotated[bool, Option("--list", help="List the lessons, and which are done.")] = False,
    check: Annotated[
        bool, Option("--check", help="Work every question; exit 1 if one cannot be solved.")
    ] = False,
    figures: Annotated[
        bool, Option("--figures", help="List the figures that a lesson file can name.")
    ] = False,
    json: options.Json = False,
    *,
    look: options.Look,
) -> None:
    """Take the course: the problem, the algorithm and its proof, in three parts of 35 to 70 minutes.

    Example: dctaxi learn
    """
    from dctaxi.saved.lessons.lesson_files import course, find_lesson

    lessons, index = (course(), None) if lesson is None else find_lesson(lesson)
    if figures:
        _list_figures(json)
    elif check:
        _check(lessons if index is None else [lessons[index]], json)
    elif listing or json:
        _list_lessons(lessons, json)
    else:
        from dctaxi.tui.app.launch import launch
        from dctaxi.tui.debugger.course import Course

        begin = partial(Course, lessons, index)
        launch(playground(3), None, Choice(), ascii_only=look.ascii_only, light=look.light, course=begin)


def _list_lessons(lessons: Sequence["Lesson"], json: bool) -> None:
    from dctaxi.engine.course.lesson import part_numbers
    from dctaxi.saved.lessons.course_progress import Record

    record, entries, rows = Record(), [], list[list[Cell]]()
    for number, (lesson, part) in enumerate(zip(lessons, part_numbers(lessons), strict=True), 1):
        name, title, standing = lesson.name, lesson.title, record.standing(lesson)
        entries.append(
            {
                "number": number,
                "name": name,
                "title": title,
                "done": standing.done,
                "part": part,
                **standing._asdict(),
            }
        )
        if lesson.begins:
            rows.append(["", f"PART {part}", lesson.begins.title, f"about {lesson.begins.minutes} min"])
        rows.append([str(number), name, title, Judgement(True) if standing.done else str(standing)])
    if json:
        return print_json({"lessons": entries})
    return print_table("Open one with `dctaxi learn NAME`.", rows, ["", "name", "title", "done"])


def _list_figures(json: bool) -> None:
    from dctaxi.engine.course.quantities import FIGURES

    if json:
        return print_json({"figures": {name: figure.label for name, figure in FIGURES.items()}})
    return print_table("", [(name, figure.label) for name, figure in FIGURES.items()])


def _check(lessons: Sequence["Lesson"], json: bool) -> None:
    from dctaxi.engine.course.lesson import worked_questions

    worked = working(
        lambda progress: [one for lesson in lessons for one in worked_questions(lesson, progress)]
    )
    if json:
        print_json({"questions": [one._asdict() for one in worked]})
    else:
        rows: list[list[Cell]] = [
            [one.lesson, f"page {one.page}", Judgement(one.solved, one.answer)] for one in worked
        ]
        print_table(f"{sum(one.solved for one in worked)} of {len(worked)} questions solved.", rows)
    if not all(one.solved for one in worked):
        raise Exit(CHECK_FAILED)
