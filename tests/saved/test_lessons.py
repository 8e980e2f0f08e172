"""Lesson files and the record of progress."""

import json
import random
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from dctaxi.engine import DctaxiError, optimum
from dctaxi.engine.course.lesson import Page
from dctaxi.engine.course.quantities import FIGURES
from dctaxi.engine.course.questions.kinds import KINDS, question_class
from dctaxi.engine.course.reasons import for_figure
from dctaxi.engine.debug.conditions import parse_condition
from dctaxi.engine.debug.watch import Watch
from dctaxi.engine.offline.prefixes import PrefixOptima
from dctaxi.engine.progress import silent
from dctaxi.saved import load, save
from dctaxi.saved.lessons.course_progress import Record
from dctaxi.saved.lessons.lesson_files import course, find_lesson
from dctaxi.saved.lessons.lesson_format import lesson_from_json
from dctaxi.saved.sessions.autosave import state_folder
from dctaxi.tui.debugger.course import Course
from dctaxi.tui.panels.layout import whole_screen
from helpers import ROOT, refusal, report, run_command

FROZEN = ROOT / "tests/saved/frozen"


def take(lesson):
    """Every screen of a lesson, before and after each answer is given away."""
    taken = Course([lesson], 0)
    while True:
        yield "".join(piece.text for row in whole_screen(taken.snapshot(), 80, 24) for piece in row)
        if taken.task:
            taken.check()
        if taken.task:
            taken.give_away(taken.task.solution(taken.start, silent))
            whole_screen(taken.snapshot(), 80, 24)
        if not taken.turn(1):
            return


def test_the_frozen_lesson_of_version_1_opens_and_can_be_solved():
    (lesson,), _ = find_lesson(str(FROZEN / "lesson-v1.json"))
    first, *_ = take(lesson)
    assert "[/] every key" in first and "D is 4. [b]y[v]" in first
    assert {type(page.question) for page in lesson.pages[1:]} == set(map(question_class, list(KINDS)[:7]))


def test_the_frozen_progress_of_version_1():
    state_folder().mkdir(parents=True)
    shutil.copy(FROZEN / "progress-v1.json", state_folder() / "course.json")
    assert [row["name"] for row in report("learn", "--list")["lessons"] if row["done"]] == ["nearest"]
    taken = Course(course())
    assert (taken.lesson.name, taken.page_index) == ("rides", 1)


def test_the_progress_that_release_e3af737_wrote():
    """Its learner answered every question up to the middle of lesson 12."""
    state_folder().mkdir(parents=True)
    shutil.copy(FROZEN / "progress-e3af737.json", state_folder() / "course.json")
    released = json.loads((state_folder() / "course.json").read_text())["lessons"]
    for _ in ("as it was written", "once every lesson has been opened"):
        rows = {row["name"]: row for row in report("learn", "--list")["lessons"]}
        assert [row["number"] for row in rows.values() if row["done"]] == [1, 2, 3, 4, 5, 7, 10]
        assert [row["number"] for row in rows.values() if row["done_before"]] == [*range(1, 12)]
        assert [rows[name]["left"] for name in ("ground", "digging", "savings", "any-tree")] == [2, 6, 4, 2]
        taken = Course(course())
        assert (taken.lesson.name, taken.page_index) == ("any-tree", 0)
        for index in (*range(len(course())), 11):
            taken.open(index, 0)
    kept = json.loads((state_folder() / "course.json").read_text())["lessons"]
    assert all(kept[name]["passed"] == entry["passed"] for name, entry in released.items())


def test_the_frozen_progress_of_version_2():
    state_folder().mkdir(parents=True)
    shutil.copy(FROZEN / "progress-v2.json", state_folder() / "course.json")
    assert [Record().standing(lesson) for lesson in course()[1:3]] == [(0, 0, True), (2, 1, False)]


def write_lesson(ask, **page):
    first = {
        "session": {"tree": "star:2", "taxis": ["a"], "requests": ["b"]},
        "text": "Go.",
        "ask": ask,
    } | page
    Path("mine.json").write_text(
        json.dumps({"format": "dctaxi-lesson", "version": 1, "title": "Mine", "pages": [first]})
    )
    return find_lesson("mine.json")[0][0]


def test_a_changed_question_is_open_again_and_a_reworded_one_is_not():
    state_folder().mkdir(parents=True)
    lesson = write_lesson({"kind": "number", "figure": "k"})
    released = {
        "format": "dctaxi-progress",
        "version": 1,
        "last": "",
        "lessons": {lesson.name: {"page": 0, "passed": [0]}},
    }
    (state_folder() / "course.json").write_text(json.dumps(released))
    Record().note(lesson, 0)
    assert Record().standing(write_lesson({"kind": "number", "figure": "k"}, text="Now go.")).done
    changed = Record().standing(write_lesson({"kind": "number", "figure": "opt"}))
    assert (changed.done, str(changed)) == (False, "changed since done: 1 new")


@pytest.mark.parametrize(
    ("ask", "why"),
    [
        ({"kind": "build", "goal": "ratio >= 50", "par": 2}, "none of 15 tries solves it"),
        ({"kind": "find", "goal": "cost > 2"}, "none of 3 tries"),
        (
            {"kind": "place", "goal": "down == 1", "par": 1, "impossible": True},
            "is met by taxis at r, pickup a",
        ),
    ],
)
def test_check_names_the_page_that_it_cannot_solve(ask, why):
    write_lesson(ask, at=1 if ask["kind"] == "place" else "end")
    result = run_command("learn", "mine.json", "--check", "--json")
    (question,) = json.loads(result.stdout)["questions"]
    assert (result.exit_code, question["page"], question["solved"]) == (1, 1, False) and why in question[
        "answer"
    ]
    assert "page 1" in run_command("learn", "mine.json", "--check").stdout
    assert run_command("learn", "nearest", "--check").exit_code == 0


def test_a_price_needs_the_sequence_that_collects_it():
    requests = [{"at": "b", "adversary": [["r", "a"]]}, "a"]
    session = {"tree": "kary:2,2", "taxis": ["r", "b"], "requests": requests}
    with pytest.raises(DctaxiError, match="the debts are worth 3, but the later requests collect 1"):
        write_lesson({"kind": "price"}, session=session, at=1)


def test_a_lesson_uses_a_session_beside_it():
    Path("class").mkdir()
    save(load("line"), "class/city.json")
    save(load("line"), "outside.json")
    for name in ("city.json", "../outside.json"):
        pages = [{"session": name, "text": "Look."}]
        Path("class/one.json").write_text(
            json.dumps({"format": "dctaxi-lesson", "version": 1, "title": "", "pages": pages})
        )
        if name == "city.json":
            assert find_lesson("class/one.json")[0][0].pages[0].session == load("line")
    assert "no such file beside the lesson" in refusal("learn", "class/one.json")


@pytest.mark.parametrize("name", ["dual_so_far", "dual_total", "opt_so_far", "opt_total"])
def test_a_name_means_the_same_in_a_goal_and_in_a_breakpoint(name):
    start = Page("", load("two-districts")).start
    values = [FIGURES[name].value(start.at(position)) for position in range(start.ledger.tape.end + 1)]
    for value in set(values[1:]):
        watch = Watch(
            parse_condition(f"{name} == {value}"),
            start.ledger,
            PrefixOptima(start.session, lambda part: optimum(part).cost),
            silent,
        )
        reached = [
            at for at in range(1, len(values)) if values[at] == value and (at == 1 or values[at - 1] != value)
        ]
        assert list(watch.rises(0)) == reached
    assert [FIGURES[released].value(start) for released in ("dual", "opt")] == [4, 8]


@pytest.mark.parametrize("text", ["{", "[]", '{"format": "dctaxi-progress", "version": 3}'])
def test_unreadable_progress_is_set_aside_not_lost(text):
    state_folder().mkdir(parents=True)
    (state_folder() / "course.json").write_text(text)
    Record().note(course()[0], 1)
    assert ((state_folder() / "course.unreadable").read_text(), Record().page_of(course()[0])) == (text, 1)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["version"], 2, "version: 2 is newer"),
        (["pages", 0, "txet"], "", "pages[0]: no key 'txet'; did you mean 'text'"),
        (["pages", 0, "text"], "{duel}", "pages[0].text: no figure 'duel'; did you mean 'dual'"),
        (["pages", 0, "text"], "x" * 400, "split the page"),
        (["pages", 0, "at"], 99, "pages[0].at: the positions of this session are 0 to 10"),
        (["pages", 0, "session"], "/etc/passwd", "pages[0].session: no shipped session"),
        (["pages", 5, "session", "taxis"], ["z"], "pages[5].session.taxis[0]: no vertex 'z'"),
        (["pages", 5, "session", "tree"], "kary:3,3", "a lesson's session is small"),
        (["pages", 4, "ask", "goal"], "__import__('os')", "pages[4].ask.goal: column 1"),
        (["pages", 4, "ask", "goal"], "", "pages[4].ask.goal: this question needs one"),
        (["pages", 1, "at"], 2, "pages[1].ask: it is about a small step"),
    ],
)
def test_a_broken_lesson_names_the_place(path, value, message):
    holder = data = json.loads((FROZEN / "lesson-v1.json").read_text("utf-8"))
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    Path("mine.json").write_text(json.dumps(data))
    assert "mine.json: " in (told := refusal("learn", "mine.json")) and message in told


def test_a_mangled_lesson_runs_or_gets_a_clear_error(monkeypatch):
    monkeypatch.setattr("dctaxi.engine.course.questions.question.MOST_TRIES", 100)
    rng, refused = random.Random(1), 0
    junk = [
        None,
        True,
        -1,
        0,
        2,
        1.5,
        "",
        "end",
        "r",
        "star:2",
        "line",
        "rates",
        "mountain",
        [],
        {},
        ["tree"],
        *KINDS,
        *list(FIGURES)[::3],
    ]
    for _ in range(90):
        holder = data = json.loads((FROZEN / "lesson-v1.json").read_text("utf-8"))
        key = "pages"
        while isinstance(holder[key], dict | list) and rng.random() < 0.95:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice(junk)
        try:
            list(take(lesson_from_json(data, "mine")))
        except DctaxiError:
            refused += 1
    assert 30 < refused < 90


def test_lessons_are_found_by_number_or_name():
    assert find_lesson("7")[1] == find_lesson("hindsight")[1] == 6
    assert "did you mean 'hindsight'" in refusal("learn", "hindsite")


def test_a_wrong_cost_inside_a_request_is_not_answered_with_the_whole_requests():
    page = {
        "session": "two-districts",
        "text": "?",
        "ask": {"kind": "number", "figure": "cost", "ahead": True},
    }
    lesson = lesson_from_json({"format": "dctaxi-lesson", "version": 1, "title": "t", "pages": [page]}, "t")
    start = Course([lesson], 0).attempt
    assert "first 1 small step" in for_figure("cost", replace(start, position=1))
