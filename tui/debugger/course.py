"""A learner's way through lessons. Each page has its own debugger, so the user's work is never touched."""

from collections.abc import Sequence
from dataclasses import replace

from dctaxi.engine.course.attempt import Attempt
from dctaxi.engine.course.lesson import Lesson, Page, part_numbers
from dctaxi.engine.course.quantities import filled
from dctaxi.engine.course.questions.question import Control, Question
from dctaxi.engine.course.side_tables import TABLES
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import counted
from dctaxi.engine.pictures.scene import Lit
from dctaxi.saved.lessons.course_progress import Outcome, Record
from dctaxi.tui.debugger import course_keys
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.debugger.teaching import Teaching
from dctaxi.tui.debugger.view import View


class Course:
    def __init__(self, lessons: Sequence[Lesson], index: int | None = None, speed: int = 4) -> None:
        """Without `index`, it opens where the learner left off."""
        self.lessons, self.record, self._speed = lessons, Record(), speed
        names = [lesson.name for lesson in lessons]
        if index is None:
            index = names.index(self.record.last) if self.record.last in names else 0
        self.open(index)

    @property
    def lesson(self) -> Lesson:
        return self.lessons[self.index]

    @property
    def page(self) -> Page:
        return self.lesson.pages[self.page_index]

    @property
    def task(self) -> Question | None:
        """The question, while it is open."""
        return None if self._outcome else self.page.question

    @property
    def pointing(self) -> bool:
        return bool(self.task and self.task.controls & {Control.MARK, Control.PLACE, Control.CALL})

    def open(self, index: int, page: int | None = None) -> None:
        """A lesson that is done starts again; any other goes on."""
        self.index = index
        if page is None:
            page = self.record.page_of(self.lesson) if self.record.standing(self.lesson).left else 0
        self.page_index, self._hints, self._outcome = page, 0, ""
        self._feedback = self._answer = self._after = ""
        self._wrong, self.start = False, self.page.start
        self._show(self.start)
        self._note(None if self.page.question else "own")

    def _show(self, attempt: Attempt) -> None:
        self.attempt = self._judged = attempt
        self.debugger = Debugger(attempt.session)
        self.debugger.view = View(mountain="mountain" in self.page.show, optimum="optimum" in self.page.show)
        self.debugger.playback.speed = 1024 if self.page.fleet == "nearest" else self._speed
        self.debugger.playback.go(attempt.position)
        self.debugger.settle()

    def _note(self, outcome: Outcome | None) -> None:
        try:
            self.record.note(self.lesson, self.page_index, outcome)
        except DctaxiError as error:
            self.debugger.say(f"Your progress is not being kept. {error}", alarm=True)

    def turn(self, way: int) -> bool:
        """To the next or the previous page. False if there is none."""
        page, index, left = self.page_index + way, self.index + way, self.lesson
        if 0 <= page < len(left.pages):
            self.open(self.index, page)
        elif 0 <= index < len(self.lessons):
            self.open(index, 0 if way > 0 else len(self.lessons[index].pages) - 1)
            if way > 0 and (unanswered := self.record.standing(left).left):
                self.debugger.say(
                    f"Lesson {index} is not done: {counted(unanswered, 'question')} "
                    "left. Esc lists the lessons."
                )
        else:
            return False
        return True

    def reset(self) -> None:
        self.open(self.index, self.page_index)

    def enter(self, key: str) -> None:
        if not self.task:
            return
        if key == course_keys.MARK:
            self.attempt = self.task.marked(self.attempt, self.debugger.cursor)
        elif key == course_keys.ERASE:
            self.attempt = self.task.erased(self.attempt)
        elif len(key) == 1:
            self.attempt = self.task.entered(self.attempt, key, self.debugger.cursor)
        self._catch_up()

    def _catch_up(self) -> None:
        if self.attempt.session is not self.debugger.session:
            self.debugger.edit(self.attempt.session, "answer")
            self.debugger.playback.go(self.attempt.position)
            self.debugger.say("")

    def follow(self) -> None:
        """Take in what the keys did to the debugger, and judge an attempt that is complete."""
        debugger, attempt = self.debugger, self.attempt
        if debugger.session is not attempt.session and not debugger.status.alarm:
            debugger.say("")  # The playground's news uses words that the course has yet to introduce.
        if debugger.playback.playing and self.task:
            return
        if debugger.session is not attempt.session or debugger.playback.position != attempt.position:
            self.attempt = replace(attempt, session=debugger.session, position=debugger.playback.position)
        if self.task and self.attempt is not self._judged:
            self._judged = self.attempt
            if self.task.is_complete(self.attempt):
                self.check()
            elif self._wrong and not self.attempt.typed and self.attempt.stake is None:
                self._feedback = ""  # The reason stays while a number is typed, or a bankruptcy replayed.

    def check(self) -> None:
        if not self.task or self.debugger.playback.playing:
            return
        passed, reason, advice, expected = self.task.judge(self.attempt)
        if passed:
            self._conclude("repeated" if self.record.was_shown(self.lesson, self.page_index) else "passed")
            self._note("own")
            return
        how = course_keys.advice(advice, self.task.choices(self.attempt)) if advice else ""
        self._wrong = not expected
        self._feedback = " ".join(filter(None, ["✗" if self._wrong else "", reason, how]))
        self.attempt = self._judged = self.task.retried(self.attempt)
        self._catch_up()

    def _conclude(self, outcome: str) -> None:
        assert self.task is not None
        shown = self.task.revealed(self.attempt)
        self._wrong, self._feedback = False, self.task.judge(self.attempt).reason
        self._answer, self._outcome = self.task.answer(self.attempt), outcome
        if shown.session is self.attempt.session and shown.position < self.attempt.position:
            self._after = filled(self.page.after, self.attempt)
            self.debugger.playback.step(-1)  # Taking the step back shows what it dug.
        else:
            self.attempt, self._after = shown, filled(self.page.after, shown)
            self._catch_up()
            self.debugger.playback.go(shown.position)

    def hint(self) -> None:
        if not self.task:
            raise DctaxiError("there is no open question here; Enter goes on")
        hints = [*self.page.hints, "There are no more hints. `A` shows an answer."]
        self._feedback = "Hint: " + filled(hints[self._hints % len(hints)], self.attempt)
        self._wrong, self._hints = False, self._hints + 1

    def give_away(self, solution: Attempt) -> None:
        if self.task and solution.given is self.page.session:
            self._show(solution)
            self._conclude("shown")
            self._note("shown")

    def snapshot(self) -> Snapshot:
        page, attempt, task = self.page, self.attempt, self.task
        place = f"Lesson {self.index + 1} of {len(self.lessons)}: " if len(self.lessons) > 1 else ""
        if part := part_numbers(self.lessons)[self.index]:
            place = f"Part {part} · {place}"
        number, offer = preorder(attempt.session.tree).number, None
        if task:
            control, effect = task.offer
            offer = (course_keys.label(control, task.choices(attempt)), effect)
        hides_the_rise = bool(page.question and page.question.hides_the_rise(answered=not task))
        teaching = Teaching(
            heading=place + self.lesson.title,
            pages=(self.page_index + 1, len(self.lesson.pages)),
            page=page,
            text=self._after or filled(page.text, self.start),
            outcome=self._outcome,
            answer=task.answer(attempt) if task else self._answer,
            feedback=self._feedback,
            wrong=self._wrong,
            offer=offer,
            tables={
                name: (TABLES[name].title, TABLES[name].rows(page, attempt))
                for name in page.show
                if name in TABLES
            },
            stage=page.stage(attempt),
            lit=Lit(vertices={number[name]: "" for name in (*page.light, *attempt.marks) if name in number}),
            pointing=self.pointing,
            ahead=bool(task and task.looks_ahead),
            predicting=hides_the_rise or bool(task and task.hides_the_answer),
            hides_the_rise=hides_the_rise,
        )
        return replace(self.debugger.snapshot(), teaching=teaching)
