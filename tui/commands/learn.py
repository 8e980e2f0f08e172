"""learn."""

from functools import partial
from typing import Annotated

from typer import Argument, Option

from dctaxi.engine.proof.analysis import Choice
from dctaxi.engine.words.judgement import Judgement
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import Cell, command, print_json, print_table
from dctaxi.tui.commands.playing import playground


@command
def learn(
    lesson: Annotated[
        str | None,
        Argument(metavar="[LESSON]", help="A lesson's number or name, or a lesson file of your own."),
    ] = None,
    listing: Annotated[bool, Option("--list", help="List the lessons, and which are done.")] = False,
    json: options.Json = False,
    *,
    look: options.Look,
) -> None:
    """Take the course: the problem, the algorithm and its proof, in about half an hour.

    Example: dctaxi learn
    """
    from dctaxi.saved.lessons.course_progress import Record
    from dctaxi.saved.lessons.lesson_files import course, find_lesson

    lessons, index = (course(), None) if lesson is None else find_lesson(lesson)
    if not (listing or json):
        from dctaxi.tui.app.launch import launch
        from dctaxi.tui.debugger.course import Course

        begin = partial(Course, lessons, index)
        return launch(
            playground(3), None, Choice(), ascii_only=look.ascii_only, light=look.light, course=begin
        )
    record = Record()
    rows = [
        (number, each.name, each.title, not record.open_questions(each))
        for number, each in enumerate(lessons, 1)
    ]
    if json:
        return print_json(
            {"lessons": [dict(zip(("number", "name", "title", "done"), row, strict=True)) for row in rows]}
        )
    table: list[list[Cell]] = [
        [str(number), name, title, Judgement(True) if done else ""] for number, name, title, done in rows
    ]
    return print_table("Open one with `dctaxi learn NAME`.", table, ["", "name", "title", "done"])
