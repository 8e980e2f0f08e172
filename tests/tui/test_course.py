"""The course, taken by keys at 80×24."""

import os
import re
import signal
from pathlib import Path

import pytest

from dctaxi.engine import (
    Session,
    check_potential,
    debt_ratio,
    optimum,
    shape,
    tree_lower_bound,
    tree_ratio,
    worst_case,
    worst_case_of_depth,
)
from dctaxi.engine.course.lesson import PANELS, Page
from dctaxi.engine.course.page_guide import guide, meanings
from dctaxi.engine.course.quantities import FIGURES, meets, shown
from dctaxi.engine.course.questions.build_requests import Build
from dctaxi.engine.course.reasons import for_figure
from dctaxi.engine.course.side_tables import TABLES
from dctaxi.engine.course.step_account import movers
from dctaxi.engine.progress import silent
from dctaxi.engine.words.glossary import WORDS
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
# @x puts the cursor on x.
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
    "ground": [
        ("- 4 enter", "4 enter", "altitudes -3, -1"),
        ("3 enter", "0 enter", "from altitude -3 to 0"),
        ("4 enter", "1 2 enter", "(-4)"),
        ("1 2 1", "enter", "is waiting"),
    ],
    "hindsight": [("1 3 2", "1 enter", "more rounds"), ("1 2 2 1", "1 2 1 2", "In round 3")],
    "digging": [
        ("space j l space enter", "space j space l space enter", "x is cut off from y"),
        ("1 enter", "2 enter", "slope 0 may grow to 1"),
        ("1 enter", "0 enter", "slope 1 may fall to 0"),
        ("2 enter", "0 enter", "altitudes -1, -1"),
        ("0 enter", "1 enter", "taxi 2 rises by 1"),
        ("1 enter", "0 enter", "keeps its altitude"),
        ("2 enter", "1 enter", "taxi 2 sinks by 1"),
        ("1 enter", "0 enter", "taxi 2 sinks by 1"),
        ("0 enter", "1 enter", "taxi 1 rises by 1"),
        ("0 enter", "- 1 enter", "taxi 2 sinks by 1"),
    ],
    "savings": [
        (". . . . enter", ". enter", "ΔD 1"),
        ("1 enter", "- 1 enter", "is 3 before, and 2"),
        ("- 1 enter", "1 enter", "is 0 before, and 1"),
        ("space j 1 enter", "space enter", "stands on the pickup"),
        ("@z 1 enter 2 enter 3 enter", "@z 1 enter enter", "You have seen this step"),
        ("4 enter", "2 enter", "It spends 2"),
        ("0 enter", "3 enter", "is 4 before, and 6"),
    ],
    "broken": [("j j l r l l r", "j j r l r", "ΔΨ -1"), ("- 2 enter", "2 enter", "is 0 before, and 2")],
    "heights": [
        ("0 enter", "2 enter", "are 0, 0 from the leaves"),
        ("@x space @x1 2 @x2 3 enter", "@x2 2 enter", "drive in 1"),
        ("@y 2 enter 3 enter @x2 space enter", "@y 2 enter", "Try 1 of 3"),
        ("0 enter", "2 enter", "No taxi can"),
        ("2 enter", "3 enter", "rate(1,0) = 0"),
        ("3 enter", "2 enter", "rate(1,1) = 1"),
        ("1 5 enter", "5 enter", "rank 2 holds 0×1 + 2×2 + 3×3"),
        ("2 enter", "1 enter", "rank 2 drives in, in layer 1"),
        ("@x 1 @y 2 @z 3 enter", "@x 1 enter", "needs 4"),
        ("@x1 1 enter 2 enter 3 enter", "enter", "You have seen this step"),
        ("1 4 enter", "8 enter", "rate(3,2) = 6"),
    ],
    "any-tree": [
        ("j j r k k r", "j j r l r", "ΔΨ 0"),
        ("@y1 r @x1 r @y2 r @x2 r @x s @x1 s @x2 s", "@x1 s", "No ◇ stands at x1"),
        (". " * 6 + "enter", ". . enter", "drive in 2"),
    ],
    "matching": [
        ("2 enter", "0 enter", "b1 with b2"),
        ("1 2 3 enter", "3 enter", "Follow taxi 1"),
        ("2 enter", "0 enter", "a with a1"),
    ],
    "debts": [
        ("1 enter", "2 enter", "a lower price is safe too"),
        ("3 enter", "5 enter", "Go lower"),
        ("7 enter", "3 enter", "3 goes bankrupt, by the free requests y1 → x1, y2 → x2, y3 → x3, x."),
        ("1 3 enter", "1 1 enter", "2 debts at out(1) = 5"),
        ("1 3 enter", "1 0 enter", "2 debts at out(1) = 5"),
        ("1 7 enter", "1 6 enter", "1 debt at in(1) = 13 and 1 debt at out(0) = 1"),
        ("j space j l space enter", "j space enter", "x2 belongs too"),
        ("2 enter", "0 enter", "worth 6 before and 2 afterwards"),
        ("8 enter", "4 enter", "worth 30 before and 19 afterwards"),
        ("1 8 enter", "1 enter", "worth 34 before and 13 afterwards"),
        ("3 1 enter", "2 5 enter", "in(1) = 25 and 2 debts"),
    ],
    "bands": [
        ("- 7 enter", "7 enter", "minus the price"),
        ("5 enter", "1 enter", "may fall to -5"),
        ("3 enter", "5 enter", "taxi 2 rises by 1"),
        ("8 enter", "3 enter", "taxi 2 rises by 5"),
        ("4 enter", "1 2 enter", "loses at most 3"),
    ],
    "second-debt": [
        ("8 enter", "1 0 enter", "10 is safe"),
        ("1 2 enter", "1 4 enter", "14 is safe"),
        ("1 1 enter", "1 0 enter", "z1, z2."),
        ("1 5 enter", "1 7 enter", "17 is safe"),
        ("2 5 enter", "3 1 enter", "level 1: 7, 5, 3"),
        ("3 3 enter", "4 1 enter", "level 2: 11, 7"),
    ],
    "known": [],
}
BOUNDS = {"Theorem 14": tree_lower_bound, "second debts": debt_ratio, "Theorem 12": tree_ratio}
each_lesson = pytest.mark.parametrize("name", LESSONS)


def taking(name):
    return using("line", course=Course(course(), LESSONS[name], speed=1024))


def done():
    record = Record()
    return [lesson.name for lesson in course() if record.standing(lesson).done]


async def reads_whole(user):
    """Every row of the lesson's text is on the screen."""
    rows = lesson_panel.body(user.app.course.snapshot(), 80)
    await user.sees(*("".join(piece.text for piece in row).strip() for row in rows))


async def press_each(user, keys):
    for key in keys.split():
        if key.startswith("@"):
            user.debugger.point_at(key[1:])
        else:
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
                assert not re.search("⋮|levels? (above|below)", screen := await user.screen()), screen
                assert done() == []
                await press_each(user, f"R {right}")
                await user.sees("✓")
                await reads_whole(user)
            await user.press("enter")
    assert (answers, done()) == ([], [name])


async def test_the_keys_that_the_text_names_finish_no_lesson():
    async with taking("problem") as user:
        for index, lesson in enumerate(course()):
            for number, page in enumerate(lesson.pages):
                named = [key if len(key) == 1 else key.lower() for key in re.findall("`(.+?)`", page.text)]
                if page.question and named:
                    user.app.course.open(index, number)
                    for key in named * 4:
                        if user.app.course.task or user.app.screen is not user.app.board:
                            await user.press(key)
                    if user.app.screen is not user.app.board:
                        await user.press("escape")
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
        "rank": 10,
        "debt": 13,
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
    assert done() == ["known"]


def test_the_claims_that_no_placeholder_computes():
    by_name = {lesson.name: lesson.pages for lesson in course()}
    assert worst_case(shape("star:2"), 2, rides=False).ratio == 2
    digging = by_name["digging"][1].start
    assert meets("start + rides + gained == 0 and dual == lifts - gained and delta == 1", digging)
    assert [digging.inspection.before(point) for point in range(4)] == [-1, 0, -1, 0]
    assert [digging.inspection.after(point) for point in range(4)] == [0, 0, 0, 0]
    cases = [[(c.up, c.slope) for c in page.start.inspection.crossings] for page in by_name["digging"][6:11]]
    assert cases == [
        [(True, 0), (True, 0)],
        [(True, 1), (True, 1), (True, 0)],
        [(True, 1), (False, 0)],
        [(True, 0), (False, 1)],
        [(True, 1), (False, 1)],
    ]
    for lesson, page, label, formula, sizes in [
        *(("second-debt", 8, *row, [(3, 2), (4, 2), (5, 2)]) for row in BOUNDS.items()),
        *(("known", 1, *row, [(3, 2), (3, 3), (3, 4)]) for row in BOUNDS.items()),
    ]:
        (row,) = (row for row in by_name[lesson][page].board if row.startswith(label))
        assert row.split()[-3:] == [str(formula(k, d)) for k, d in sizes]
    assert [
        worst_case(shape("kary:2,2"), 2, algorithm=name).ratio for name in ("double_coverage", "best")
    ] == [7, 4]
    assert all(tree_ratio(k, 1) == tree_lower_bound(k, 1) == 2 * k - 1 for k in range(2, 9))
    assert by_name["any-tree"][-1].start.ledger.tape.cost == 15
    assert worst_case_of_depth(k=3, d=2).ratio == tree_lower_bound(3, 2)
    assert check_potential("matching", shape("hst:2,3,2"), 2, leaves=True).c == 3
    shuttle = by_name["nearest"][1].session
    assert {optimum(shuttle.splice(n, 40)).cost for n in range(3, 41)} == {2}
    for first in (1, 2):
        taken = Course(course(), LESSONS["ground"])
        for plan in ("11", "12", "21", "22"):
            taken.open(taken.index, 5)
            for key in f"{first}{plan}":
                taken.enter(key)
            assert sum(taken.attempt.walked_down(taken.attempt.drives)) >= 4
    for picks in ("111", "123", "232", "333"):
        taken.open(LESSONS["hindsight"], 0)
        for key in picks:
            taken.enter(key)
        assert FIGURES["forced"].value(taken.attempt) <= 0


def test_the_movers_savings_add_up_to_the_change_of_the_potential():
    start = Page(
        "",
        Session(
            shape("hst:2,3,2"), ["a11", "a12", "a21", "b11"], ["b22", "a22", "r", "a11", "b"], analysis="hst"
        ),
    ).start
    for now in map(start.at, range(1, start.ledger.tape.end + 1)):
        assert sum(mover.saves for mover in movers(now)) == now.frame.potential_change


def test_every_figure_and_table_stands_any_session():
    """A lecturer may name any of them anywhere."""
    sessions = [
        random_session(seed, kind, 3, 2, 3) for seed, kind in enumerate(["tree", "hst", "server"] * 2)
    ]
    for session in [*sessions, Session(shape("path:1"), ["v0"]), Session(shape("star:2"), ["a"], ["b"])]:
        page = Page("", session)
        for now in (page.start, page.start.at(min(1, page.start.ledger.tape.end)), page.start.after(session)):
            assert all(shown(name, now) and for_figure(name, now) for name in FIGURES)
            assert all(isinstance(table.rows(page, now), list) for table in TABLES.values())


def test_each_lessons_words_are_in_the_glossary():
    words = [word for lesson in course() for word in lesson.words]
    words += [word for figure in FIGURES.values() for word in figure.words.split()]
    assert [word for word in words if not meanings([word])] == []


async def test_help_explains_the_page_and_keeps_an_open_answer_to_itself():
    async with taking("ground") as user:
        await user.press("?")
        assert (await user.screen()).split("\n")[2].split()[1] == "altitude"
        await user.press("escape tab tab i")
        await user.sees("a number for each point", "off the scale")
        assert not re.search("-[134]", await user.screen())
        await user.press("i - 4 enter i")
        await user.sees("why -4", "at altitudes -3,", "Take any fleet")
    for page in (page for lesson in course() for page in lesson.pages if page.question):
        fixed = {*PANELS.values(), *(meaning for words in WORDS.values() for meaning in words.values())}
        assert {text for _, text in guide(page, page.start, [], is_open=True)} <= fixed


async def test_a_price_that_is_too_low_is_played_until_it_is_bankrupt():
    async with taking("debts") as user:
        await user.press("tab tab tab G")
        assert len(user.requests) == 1
        await user.press("4 enter")
        assert (user.debugger.moment.cost, user.requests[-2:]) == (5, ["x", "x1"])
        assert user.app.course.snapshot().teaching.tables["score"][1] == [("coins left", "-1")]
        await user.press(",")
        await user.sees("4 goes bankrupt", "1 unit out to x1", "1 unit out to x3")
        await user.press("7 enter")
        await user.sees("✓ Your price: 7")


async def test_a_shown_answer_is_not_the_learners_own_after_a_reset_or_a_restart():
    async with taking("broken") as user:
        await user.press("j j l r l l r")
        await user.press("R A")
        await user.press("tab A")
    async with taking("broken") as user:
        await user.press("tab - 2 enter")
        await user.sees("not your own")
    row = report("learn", "--list")["lessons"][LESSONS["broken"]]
    assert (row["done"], row["left"], row["shown"]) == (False, 0, 1)


async def test_a_part_ends_with_an_offer_to_stop():
    async with taking("hindsight") as user:
        await user.press("tab tab enter")
        await user.sees("Part 1 is over", "Part 2: The proof")
        await user.press("enter")
        await user.sees("Part 2 · Lesson 8")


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
        assert "1, ... Add" in user.app.course.snapshot().teaching.feedback


async def test_the_course_leaves_the_users_work_alone_and_can_hand_over_its_session():
    async with using(Session(shape("star:4"), ["a"])) as user:
        await user.press("t")
        mine = user.debugger.session
        await user.press("!")
        await user.sees("k-taxi problem")
        await user.press("enter 1 1 escape l")
        assert user.debugger.session is mine and user.debugger.editor.unsaved
        await user.press("!")
        await user.sees("page 2/4")
        await user.press("1 q")
        await user.sees("unsaved changes")
        await user.press("c ! 2 escape p")
        await user.sees("unsaved changes")
        user.app.keeper._autosave.release()
        (orphan,) = Autosave.orphans()
        assert orphan.read() == mine
        orphan.release()
        await user.press("d")
        assert user.requests == ["z", "y"]


def test_progress_survives_a_kill():
    terminal = Terminal([*DCTAXI, "learn", "broken"])
    terminal.wait_for("Your turn")
    terminal.send("\t-2\r")
    terminal.wait_for("only throws")
    os.kill(terminal.pid, signal.SIGKILL)
    terminal.status()
    assert Record().standing(course()[LESSONS["broken"]]).left == 1
    terminal = Terminal([*DCTAXI, "learn"])
    terminal.wait_for("every ride")
    terminal.send("q")
    assert terminal.status() == 0


async def test_progress_that_cannot_be_written_is_said_and_the_course_goes_on():
    Path("state").write_text("a file where the folder should be")
    async with taking("problem") as user:
        await user.press("enter")
        await user.sees("page 2/4", "not being kept")
