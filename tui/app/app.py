"""The app: it routes keys to actions, starts the jobs that the debugger wants, and plays the animation."""

from __future__ import annotations

import asyncio
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.console import RenderableType
from textual import events
from textual.app import App, SuspendNotSupported
from textual.driver import Driver
from textual.theme import Theme
from textual.timer import Timer

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.progress import Progress
from dctaxi.engine.words.topics import TOPICS
from dctaxi.tui.app.autosaver import Keeper
from dctaxi.tui.app.background import FRAME_SECONDS, Background
from dctaxi.tui.app.board import Board
from dctaxi.tui.app.host import Command
from dctaxi.tui.app.keys import BY_KEY, COMMANDS, why_unknown
from dctaxi.tui.app.panel_widget import Panel
from dctaxi.tui.app.process import hang_up, stop_until_foreground
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.jobs import Job
from dctaxi.tui.debugger.scheduler import Scheduler, Solve, solve_here
from dctaxi.tui.drawing.glyphs import is_ascii
from dctaxi.tui.drawing.styles import BACKGROUND, FOREGROUND

if TYPE_CHECKING:
    from dctaxi.tui.app.dialogs import Dialog
    from dctaxi.tui.debugger.course import Course

THEMES = {
    name: Theme(
        f"dctaxi-{name}",
        primary=primary,
        background=BACKGROUND[dark],
        foreground=FOREGROUND[dark],
        surface=surface,
        panel=panel,
        error="#ff6b6b" if dark else "#c81e1e",
        dark=dark,
    )
    for name, dark, primary, surface, panel in (
        ("dark", True, "#7db4ff", "#1b2030", "#2c344a"),
        ("light", False, "#1a5fc4", "#ffffff", "#e4e8f0"),
    )
}


class LongTask(NamedTuple):
    job: Job
    scheduler: Scheduler
    """The task ends when these are replaced."""


class DcTaxi(App[None]):
    TITLE = "dctaxi"
    ENABLE_COMMAND_PALETTE = False  # Ours is a dialog that also shows each command's key.

    def __init__(
        self, debugger: Debugger, solve: Solve = solve_here, light: bool = False, course: Course | None = None
    ) -> None:
        super().__init__()
        self._own, self.course = debugger, course
        self.solve = solve
        self.commands: Sequence[Command] = COMMANDS
        self.board = Board(lambda: (self.course or self._own).snapshot())
        self.keeper = Keeper(debugger)
        self.background = Background(self._post, self._show_progress)
        self.dialog_queue: list[Dialog] = []
        self._long_task: LongTask | None = None
        self._explained: set[str] = set()
        self._ticker: Timer | None = None
        for theme in THEMES.values():
            self.register_theme(theme)
        self.theme = THEMES["light" if light else "dark"].name
        self.set_class(is_ascii(), "ascii")

    @property
    def debugger(self) -> Debugger:
        return self.course.debugger if self.course else self._own

    def get_default_screen(self) -> Board:
        return self.board

    def on_mount(self) -> None:
        if sys.platform != "win32" and not self.is_headless:
            for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(number, self._on_signal, number)
        self.call_after_refresh(self._post, lambda: None if self.course else self.keeper.offer_recovery(self))

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from dctaxi.tui.app import driver

        return driver.Driver

    def keep_work(self) -> None:
        """For an app that is about to end without the user's word."""
        self.background.want([])
        self.keeper.flush()

    def _on_signal(self, number: int) -> None:
        if sys.platform != "win32" and number == signal.SIGHUP:
            hang_up(self.keep_work)
        self.keep_work()
        self.exit(return_code=128 + number)

    def panic(self, *renderables: RenderableType) -> None:
        """Textual leaves the exit status at 0 for a fault in one of its threads."""
        self._return_code = 1
        super().panic(*renderables)

    def _suspend(self) -> None:
        with suppress(SuspendNotSupported), self.suspend():
            stop_until_foreground()

    def ask(self, dialog: Dialog) -> None:
        self.dialog_queue.append(dialog)

    def start_task(self, what: str, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        def end(action: Callable[[Any], object], result: object) -> None:
            self.stop_task()
            action(result)

        failed = partial(end, lambda message: self.debugger.say(_sentence(message), alarm=True))
        job = Job("task", object(), work, partial(end, done), failed)
        self._long_task = LongTask(job, self.debugger.scheduler)
        self._show_progress("task", what)

    def stop_task(self) -> None:
        self._long_task = None
        for debugger in (self._own, self.debugger):
            debugger.status = debugger.status._replace(busy="")

    def read_on(self, way: int) -> None:
        self.debugger.view = self.debugger.view.read_on(way, self.board.pages_of_why())

    def switch_theme(self) -> None:
        self.theme = THEMES["light" if self.current_theme.dark else "dark"].name
        self.call_after_refresh(self.board.show)

    def leave(self, keep: bool = True) -> None:
        self.background.want([])
        if not keep:
            self.keeper.forget()
        self.exit()

    def _show_progress(self, lane: str, told: str) -> None:
        if lane == "task":
            self.debugger.status = self.debugger.status._replace(busy=f"{told}…")
        elif lane == "proof":
            self.debugger.status = self.debugger.status._replace(working=told)

    def _post(self, action: Callable[[], object]) -> None:
        """Have it performed in its turn, from any thread."""
        self.call_later(self.perform, action)

    async def perform(self, action: Callable[[], object]) -> None:
        """Do something, then bring the jobs, the animation and the screen up to date."""
        self.background.give_way(FRAME_SECONDS)
        try:
            action()
            if self.course:
                self.course.follow()
        except DctaxiError as error:
            self.debugger.say(_sentence(str(error)), alarm=True)
        debugger = self.debugger
        if self._long_task and self._long_task.scheduler is not debugger.scheduler:
            self.stop_task()
        task = [self._long_task.job] if self._long_task else []
        self.background.want([*debugger.jobs(), *self.keeper.jobs(), *task])
        if debugger.playback.playing and self._ticker is None:
            self._ticker = self.set_timer(debugger.playback.tick_seconds, partial(self._post, self._tick))
        self.board.show()
        while self.dialog_queue:
            await self.push_screen(self.dialog_queue.pop(0))

    def _tick(self) -> None:
        self._ticker = None
        if self.debugger.playback.playing:
            self.debugger.playback.tick()

    async def on_event(self, event: events.Event) -> None:
        """Each key is dealt with before the next is looked at, which bindings do not promise."""
        if isinstance(event, events.MouseDown):
            self.background.give_way()
        if not isinstance(event, events.Key) or event.is_forwarded:
            return await super().on_event(event)
        self.background.give_way()
        if event.key == "ctrl+z":
            return await self.perform(self._suspend)
        if self.screen is self.board:
            return await self._press(event.character if event.is_printable and event.character else event.key)
        dialog: Dialog = self.screen  # type: ignore[assignment]
        if event.key in ("ctrl+c", "ctrl+q"):
            return await self.perform(self.leave if dialog.has_class("quitting") else dialog.close)
        if action := await dialog.take_key(event):
            await self.perform(action)
        return None

    async def _press(self, key: str) -> None:
        command = BY_KEY.get(key)
        if not command and (why := why_unknown(key)) and why not in self._explained:
            self._explained.add(why)
            await self.perform(partial(self.debugger.say, why, alarm=True))
        elif self.course:
            from dctaxi.tui.app.actions.learning import press

            self.debugger.say("")
            await self.perform(partial(press, self, self.course, key, command))
        elif command:
            self.debugger.say("")
            if command.group == "time":
                self.debugger.forget_comparison()
            await self.perform(partial(command.run, self))

    async def on_dialog_acted(self, message: Dialog.Acted) -> None:
        await self.perform(message.action)

    async def on_panel_chosen(self, message: Panel.Chosen) -> None:
        (kind, number), debugger = message.target, self.debugger
        if kind == "key":
            return await self._press({0x1B: "escape", 9: "tab", 13: "enter"}.get(number, chr(number)))
        if self.course and kind != "vertex":
            return None
        names = preorder(debugger.session.tree).names
        moves: dict[str, Callable[[], None]] = {
            "vertex": lambda: debugger.point_at(names[min(number, len(names) - 1)]),
            "position": lambda: debugger.playback.go(number),
            "why": lambda: setattr(debugger, "view", debugger.view.explaining(list(TOPICS)[number])),
            "zoom": lambda: setattr(debugger, "view", debugger.view._replace(zoom="notes")),
            "request": lambda: debugger.playback.seek(number, 1),
        }
        debugger.say("")
        return await self.perform(moves[kind])

    async def on_mouse_scroll_down(self) -> None:
        if self.screen is self.board:
            await self._press(".")

    async def on_mouse_scroll_up(self) -> None:
        if self.screen is self.board:
            await self._press(",")


def _sentence(message: str) -> str:
    """An error as the Notes panel shows it. A file's name at its start keeps its case."""
    first = message.split(" ")[0]
    return f"✗ {message[0].upper() + message[1:] if first.isalpha() else message}."
