"""What an action may ask of the app. Actions know the app only through this."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from dctaxi.engine.progress import Progress
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.scheduler import Solve

if TYPE_CHECKING:
    from dctaxi.tui.app.dialogs import Dialog
    from dctaxi.tui.debugger.course import Course


class Command(NamedTuple):
    group: str
    keys: tuple[str, ...]
    label: str
    about: str
    run: Callable[[Host], object]


class Host(Protocol):
    commands: Sequence[Command]
    course: Course | None
    solve: Solve
    """For the user's tasks; the debugger has its own."""

    @property
    def debugger(self) -> Debugger:
        """The lesson's during the course, and otherwise the user's own."""

    def ask(self, dialog: Dialog) -> None:
        """Open a dialog once the current action is over."""

    def start_task(self, what: str, work: Callable[[Progress], Any], done: Callable[[Any], object]) -> None:
        """Long work that the user asked for. Esc stops it, and so does an edit."""

    def stop_task(self) -> None: ...

    def read_on(self, way: int) -> None:
        """Turn a page of the explanation, whose length depends on the screen."""

    def switch_theme(self) -> None: ...

    def leave(self, keep: bool = True) -> None:
        """Quit, with unsaved work left to be offered back, or not."""
