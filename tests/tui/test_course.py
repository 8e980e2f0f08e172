"""The course, taken by keys at 80×24."""

import os
import re
import signal
from pathlib import Path

import pytest

from dctaxi.engine import (
    Session,
    check_potential,
    optimum,
    shape,
    tree_lower_bound,
    worst_case,
    worst_case_of_depth,
)
from dctaxi.engine.course.planner import best_schedules
from dctaxi.engine.course.quantities import meets
from dctaxi.engine.course.questions.build_requests import Build
from dctaxi.engine.progress import silent
from dctaxi.saved.lessons.course_progress import Record
from dctaxi.saved.lessons.lesson_files import course
from dctaxi.saved.sessions.autosave import Autosave
from dctaxi.tui.debugger.course import Course
from dctaxi.tui.drawing.glyphs import use_ascii
from dctaxi.tui.drawing.lines import measure
from dctaxi.tui.panels import lesson_panels as lesson_panel
from dctaxi.tui.panels.layout import arrange, whole_screen
from driving import using
from helpers import DCTAXI, random_session, report
from terminal import Terminal

LESSONS = {lesson.name: index for index, lesson in enumerate(course())}
# For each question: the keys of a right answer, those of a wrong one, and a part of the reason for that.
ANSWERS = {
    "problem": [("2 1 2 1", "enter", "is waiting"), ("2 1 2 2 1", "1 1 1 1 1", "taxi 1 to request 1 lost")],
    "nearest": [("s j s k " * 5, "j s l s h " * 5, "nearest ÷ OPT"), ("2 enter", "4 0 enter", "best plan")],
    "double-coverage": [
        ("3 2 enter", "1 2 3 enter", "Taxi 1 waits: taxi 2"),
        ("1 3 enter", "3 enter", "Follow taxi 1 from r"),
        (". . . . enter", ". enter", "has paid 2"),
    ],
    "long-run": [("s j s l s * *", "s j s * *", "lap ratio –")],
    "rides": [
        ("3 enter", "2 enter", "in turn: 2, 1"),
        ("s j l s k r j r * *", "s j s l s * *", "lap ratio 2"),
    ],
    "ground": [("4 enter", "1 2 enter", "(-4)"), ("1 2 1", "enter", "is waiting")],
    "hindsight": [("1 3 2", "1 enter", "more rounds"), ("1 2 2 1", "1 2 1 2", "In round 3")],
    "digging": [
        ("space j l space enter", "space j space l space enter", "a is cut off from b"),
        ("1 enter", "2 enter", "slope 0 may grow to 1"),
        ("1 enter", "0 enter", "slope 1 may fall to 0"),
        ("0 enter", "1 enter", "taxi 2 rises by 1"),
        ("1 enter", "0 enter", "keeps its altitude"),
    ],
    "savings": [
        (". . . . enter", ". enter", "ΔD 1"),
        ("1 enter", "- 1 enter", "is 3 before, and 2"),
        ("- 1 enter", "1 enter", "is 0 before, and 1"),
    ],
    "broken": [("j j l r l l r", "j j r l r", "ΔΨ -1"), ("- 2 enter", "2 enter", "is 0 before, and 2")],
    "heights": [
        ("0 enter", "2 enter", "heights are 0, 0"),
        ("1 enter", "0 enter", "layer 1"),
        ("3 enter", "2 enter", "c(1,1) = 1"),
        ("6 enter", "7 enter", "c(2,1) = 2"),
    ],
    "any-tree": [
        ("j j r k k r", "j j r l r", "ΔΨ 0"),
        (". . enter", ". enter", "taxis that descend 0"),
        ("4 enter", "1 2 enter", "loses at most 3"),
        (". " * 5 + "enter", ". enter", "taxis that climb"),
    ],
    "matching": [("2 enter", "0 enter", "b1 with b2"), ("2 enter", "0 enter", "a with a1")],
}
each_lesson = pytest.mark.parametrize("name", LESSONS)


def taking(name):
    return using("line", course=Course(course(), LESSONS[name], speed=1024))


def done():
    return [row["name"] for row in report("learn", "--list")["lessons"] if row["done"]]


async def reads_whole(user):
    """Every row of the lesson's text is on the screen."""
    rows = lesson_panel.body(user.app.course.snapshot(), 80)
    await user.sees(*("".join(piece.text for piece in row).strip() for row in rows))


async def press_each(user, keys):
    for key in keys.split():
        await user.press(key)


@each_lesson
async def test_a_wrong_answer_gets_its_reason_and_the_right_ones_finish_the_lesson(name):
    answers = list(ANSWERS[name])
    async with taking(name) as user:
        for page in course()[LESSONS[name]].pages:
            await reads_whole(user)
            if page.question:
                right, wrong, reason = answers.pop(0)
                await press_each(user, f"{wrong} enter" if isinstance(page.question, Build) else wrong)
                assert user.app.course.task and reason in user.app.course.snapshot().teaching.feedback
                await reads_whole(user)
                assert done() == []
                await press_each(user, f"R {right}")
                await user.sees("✓")
                await reads_whole(user)
            await user.press("enter")
    assert (answers, done()) == ([], [name])


@each_lesson
async def test_the_keys_that_the_text_names_do_not_finish_it(name):
    async with taking(name) as user:
        for number, page in enumerate(course()[LESSONS[name]].pages):
            named = (
                " ".join(re.findall("`(.+?)`", page.text)).replace("Enter", "enter").replace("Space", "space")
            )
            for key in named.split() * 4 if page.question else ():
                if user.app.course.task or user.app.screen is not user.app.board:
                    await user.press(key)
            assert user.app.course.page_index == number
            await user.press("escape escape" if user.app.screen is user.app.board else "escape")
            await user.press("tab")
    assert done() == []


def test_the_engine_solves_every_question_and_every_screen_is_whole_and_in_order():
    """A symbol is on no screen before the lesson that introduces it."""
    first_in = {
        "OPT": 0,
        "DoubleCoverage": 2,
        "lap": 3,
        "Mountain": 5,
        "D": 5,
        "δ": 7,
        "ΔD": 7,
        "Ψ": 8,
        "HST": 10,
    }
    taken = Course(course(), 0)
    while True:
        for solved in (False, True) if taken.task else (False,):
            if solved:
                solution = taken.task.solution(taken.start, silent)
                assert taken.task.judge(solution).passed
                taken.give_away(solution)
            taken.debugger.settle().say("")
            for size, ascii_only in (((140, 40), True), ((60, 20), False), ((80, 24), False)):
                use_ascii(ascii_only)
                rows = whole_screen(taken.snapshot(), *size)
                text = "\n".join("".join(piece.text for piece in row) for row in rows)
                assert {measure(row) for row in rows if row} == {size[0]} and text.isascii() == ascii_only, (
                    text
                )
            assert "{" not in text and "…" not in text.replace(", …", "").replace("+ …", ""), text
            assert (
                len(lesson_panel.body(taken.snapshot(), 80))
                <= arrange(taken.snapshot(), 80, 24)["lesson"].height - 2
            )
            early = [
                word
                for word, index in first_in.items()
                if index > taken.index and re.search(rf"\b{word}\b", text)
            ]
            assert not early, text
        if not taken.turn(1):
            break
    assert done() == []


def test_the_claims_that_no_placeholder_computes():
    by_name = {lesson.name: lesson.pages for lesson in course()}
    assert worst_case(shape("star:2"), 2, rides=False).ratio == 2
    digging = by_name["digging"][-1].start
    assert meets("start + rides + gained == 0 and dual == lifts - gained and delta == 1", digging)
    assert [digging.facts.inspection.before(point) for point in range(4)] == [-1, 0, -1, 0]
    assert [digging.facts.inspection.after(point) for point in range(4)] == [0, 0, 0, 0]
    assert worst_case_of_depth(k=3, d=2).ratio == tree_lower_bound(3, 2)
    assert check_potential("matching", shape("hst:2,3,2"), 2, leaves=True).c == 3
    shuttle = by_name["nearest"][1].session
    assert {optimum(shuttle.splice(n, 40)).cost for n in range(3, 41)} == {2}
    for first in (1, 2):
        taken = Course(course(), LESSONS["ground"])
        for plan in ("11", "12", "21", "22"):
            taken.open(taken.index, 3)
            for key in f"{first}{plan}":
                taken.enter(key)
            assert sum(taken.attempt.walked_down(taken.attempt.drives)) >= 4
    for picks in ("111", "123", "232", "333"):
        taken.open(LESSONS["hindsight"], 0)
        for key in picks:
            taken.enter(key)
        assert int(dict(taken.snapshot().teaching.score)["descent forced"]) <= 0


def test_the_planner_agrees_with_the_flow():
    for seed in range(20):
        session = random_session(seed, most_taxis=4)
        for upward in (False, True):
            found = [schedule.cost for schedule in best_schedules(session, upward)]
            assert found[::4] == [optimum(session.splice(n, 12), upward=upward).cost for n in (0, 4, 8, 12)]


async def test_hints_solution_reset_back_and_skip():
    async with taking("nearest") as user:
        await user.press("H")
        await user.sees("Hint: Find two places")
        await user.press("H")
        await user.sees("Hint: Call at those two")
        await user.press("A")
        await user.sees("An answer: r, a, r, a")
        await user.press("R")
        await user.sees("Your requests: _")
        await user.press("r")
        await user.sees("no rides on this page")
        await user.press("tab tab")
        await user.sees("Lesson 3 of", "Lesson 2 is not done")
        await user.press(". B")
        await user.sees("Lesson 2 of", "page 2/2")


async def test_a_shortened_list_gets_no_fourth_dot():
    async with taking("nearest") as user:
        await user.press("tab 4 0 enter")
        assert "1, ... What" in user.app.course.snapshot().teaching.feedback


async def test_the_course_leaves_the_users_work_alone_and_can_hand_over_its_session():
    async with using(Session(shape("star:4"), ["a"])) as user:
        await user.press("t")
        mine = user.debugger.session
        await user.press("!")
        await user.sees("k-taxi problem")
        await user.press("enter 1 1 escape l")
        assert user.debugger.session is mine and user.debugger.editor.unsaved
        await user.press("!")
        await user.sees("page 2/3")
        await user.press("1 q")
        await user.sees("unsaved changes")
        await user.press("c ! 2 escape p")
        await user.sees("unsaved changes")
        user.app.keeper._autosave.release()
        (orphan,) = Autosave.orphans()
        assert orphan.read() == mine
        orphan.release()
        await user.press("d")
        assert user.requests == ["c", "b"]


def test_progress_survives_a_kill():
    terminal = Terminal([*DCTAXI, "learn", "broken"])
    terminal.wait_for("Your turn")
    terminal.send("\t-2\r")
    terminal.wait_for("only throws")
    os.kill(terminal.pid, signal.SIGKILL)
    terminal.status()
    assert Record().open_questions(course()[LESSONS["broken"]]) == {0}
    terminal = Terminal([*DCTAXI, "learn"])
    terminal.wait_for("Not every ride")
    terminal.send("q")
    assert terminal.status() == 0


async def test_progress_that_cannot_be_written_is_said_and_the_course_goes_on():
    Path("state").write_text("a file where the folder should be")
    async with taking("problem") as user:
        await user.press("enter")
        await user.sees("page 2/3", "not being kept")
