"""The course: opening it, its keys, and leaving it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dctaxi.engine.course.lesson import part_numbers
from dctaxi.engine.course.page_guide import guide, meanings
from dctaxi.engine.course.questions.question import Control
from dctaxi.engine.errors import DctaxiError
from dctaxi.saved.lessons.lesson_files import course as shipped_course
from dctaxi.saved.lessons.lesson_format import MAX_REQUESTS
from dctaxi.tui.app.actions import definitions, filing
from dctaxi.tui.app.dialogs import Item, Menu, Report
from dctaxi.tui.app.host import Command, Host
from dctaxi.tui.debugger.course import Course
from dctaxi.tui.debugger.course_keys import APP_KEYS

_KEYS = "H gives a hint. A shows an answer, which then no longer counts as yours. R starts the page again."
_ALWAYS = ("q", "L")


def begin(app: Host) -> None:
    app.debugger.playback.pause()
    app.course = Course(shipped_course(), speed=app.debugger.playback.speed)


def press(app: Host, course: Course, key: str, usual: Command | None) -> None:
    """The course's own keys, or else those of the app that make sense on this page."""
    own: dict[str, Callable[[], object]] = {
        "enter": course.check if course.task else partial(_onward, app, course),
        "tab": partial(_onward, app, course),
        "B": partial(course.turn, -1),
        "R": course.reset,
        "H": course.hint,
        "A": partial(_give_away, app, course),
        "?": lambda: definitions.show(app, meanings(course.lesson.words)),
        "i": partial(_explain, app, course),
        "!": partial(_menu, app, course),
    }
    if not (course.debugger.status.busy or course.debugger.selection.pickup):
        own["escape"] = own["!"]
    if key in own and not (key == "enter" and course.debugger.selection.pickup):
        own[key]()
    elif usual and _is_allowed(course, usual):
        usual.run(app)
    else:
        course.enter(key)


def _is_allowed(course: Course, command: Command) -> bool:
    (key, *_), controls = command.keys, course.task.controls if course.task else {Control.STEP}
    if key in _ALWAYS or key == "escape":
        return True
    if command.group == "cursor":
        return course.pointing
    if command.group == "time":
        return Control.STEP in controls and not course.page.stage(course.attempt)
    control = APP_KEYS.get(key)
    if control is Control.RIDE and control not in controls and Control.CALL in controls:
        raise DctaxiError("there are no rides on this page; press s to call a taxi")
    if control in controls - {Control.UNDO} and len(course.debugger.session.requests) >= 2 * MAX_REQUESTS:
        raise DctaxiError("that is plenty of requests; R starts again")
    return control in controls


def _explain(app: Host, course: Course) -> None:
    entries = [
        *guide(course.page, course.attempt, course.lesson.words, is_open=bool(course.task)),
        ("keys", _KEYS),
    ]
    app.ask(
        Report("On this page", lambda width, _: definitions.entry_lines(entries, width), {"i": lambda: None})
    )


def _onward(app: Host, course: Course) -> None:
    left = course.index
    if not course.turn(1):
        _menu(app, course, "That was the last page. ", leaving=True)
    elif course.index != left and course.lesson.begins:
        _menu(app, course, f"Part {part_numbers(course.lessons)[left]} is over: a good place to stop. ")


def _give_away(app: Host, course: Course) -> None:
    if course.task is None:
        raise DctaxiError("there is no open question here; Enter goes on")
    app.start_task("looking for a solution", partial(course.task.solution, course.start), course.give_away)


def _menu(app: Host, course: Course, news: str = "", leaving: bool = False) -> None:
    def leave() -> None:
        app.course = None

    def keep() -> None:
        session, position = course.debugger.session, course.debugger.playback.position

        def switch() -> None:
            app.debugger.load(replace(session, title=course.lesson.title), None, "play on from the lesson")
            app.debugger.playback.go(position)

        leave()
        filing.once_safe(app, "Open the lesson's session", switch)

    items = [
        Item("l", "Leave the course, for your own session", leave),
        Item("p", "Leave it, and play on with this page's session", keep),
        Item("q", "Quit", partial(filing.leave, app)),
    ]
    start, done, parts = 0, 0, part_numbers(course.lessons)
    for index, lesson in enumerate(course.lessons):
        standing, go = course.record.standing(lesson), partial(course.open, index)
        if lesson.begins:
            items.append(
                Item("", f"Part {parts[index]}: {lesson.begins.title}, about {lesson.begins.minutes} min", go)
            )
        if index == course.index and not leaving:
            start = len(items)
        remark = f" ({standing})" if str(standing) else ""
        items.append(Item("", f"{'✓' if standing.done else '○'} {index + 1:>2}  {lesson.title}{remark}", go))
        done += standing.done
    text = f"{news}{done} of {len(course.lessons)} done. Your progress is kept; ! brings you back."
    app.ask(Menu("The course", text, items, start=start))
