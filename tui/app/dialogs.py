"""The three dialogs: a menu, a prompt and a report.

The app hands them each key and waits for it, so keys that are typed ahead land in the right place.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.message import Message
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.words.printable import printable
from dctaxi.tui.app.panel_widget import Panel
from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, box, clipped, line

Action = Callable[[], object]
OPTION_WIDTH = 71
_MOVES = {"up": -1, "down": 1, "pageup": -10, "pagedown": 10, "home": -(10**6), "end": 10**6}


def _text(text: str) -> Text:
    return Text("\n".join(map(shown, text[:1500].split("\n"))))


def option(head: str, rest: str) -> Text:
    head = clipped(shown(head), OPTION_WIDTH)
    return Text.assemble((head, "bold"), clipped(shown(rest[:200]), OPTION_WIDTH - cell_len(head)))


class Dialog(ModalScreen[None]):
    CSS_PATH = Path(__file__).with_name("app.tcss")  # Read with the first dialog, not at the start.

    class Acted(Message):
        """The mouse chose something; the app runs it as it would a key."""

        def __init__(self, action: Action) -> None:
            super().__init__()
            self.action = action

    async def take_key(self, event: events.Key) -> Action | None:
        """What the app should now do, if anything."""
        return self.close if event.key == "escape" else None

    def close(self) -> None:
        if self.is_active:
            self.dismiss()

    def then(self, action: Action | None) -> Action:
        """Close, and then do something."""

        def both() -> None:
            self.close()
            if action:
                action()

        return both

    def _frame(self, title: str, hint: str) -> Vertical:
        frame = Vertical(classes="frame")
        frame.border_title, frame.border_subtitle = _text(title), _text(hint)
        return frame

    def move(self, key: str) -> int | None:
        """Move the list's highlight if the key says so, and give the new one."""
        options = self.query_one(OptionList)
        if key not in _MOVES or not options.option_count:
            return None
        now = -1 if options.highlighted is None else options.highlighted
        options.highlighted = min(max(now + _MOVES[key], 0), options.option_count - 1)
        return options.highlighted


class Item(NamedTuple):
    key: str
    label: str
    action: Action
    remove: Action | None = None


class Menu(Dialog):
    def __init__(
        self,
        title: str,
        text: str,
        items: Sequence[Item],
        hint: str = "",
        start: int = 0,
        cancel: Action | None = None,
    ) -> None:
        super().__init__()
        self.heading, self._text, self._items, self._start, self._cancel = title, text, items, start, cancel
        self._hint = hint or "a letter or Enter chooses · Esc cancels"

    def compose(self) -> ComposeResult:
        with self._frame(self.heading, self._hint):
            if self._text:
                yield Static(_text(self._text), classes="text")
            options = OptionList(*(option(f"{item.key:1}  ", item.label) for item in self._items))
            options.highlighted = min(self._start, len(self._items) - 1)
            yield options

    async def take_key(self, event: events.Key) -> Action | None:
        current = self._items[self.query_one(OptionList).highlighted or 0]
        if item := next((item for item in self._items if item.key == event.character), None):
            return self.then(item.action)
        if event.key in ("enter", "space", "escape"):
            return self.then(self._cancel if event.key == "escape" else current.action)
        if event.key in ("x", "delete") and current.remove:
            return self.then(current.remove)
        self.move({"k": "up", "j": "down"}.get(event.key, event.key))
        return None

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.post_message(self.Acted(self.then(self._items[event.option_index].action)))


class Prompt(Dialog):
    """If `accept` raises DctaxiError, the dialog shows it and stays, with what was typed."""

    def __init__(
        self,
        title: str,
        text: str,
        accept: Callable[[str], object],
        value: str = "",
        options: Sequence[tuple[str, str]] = (),
    ) -> None:
        super().__init__()
        self.heading, self._text, self._accept, self._options = title, text, accept, options
        self.field = Input(printable(value))
        self.field.cursor_blink = False

    def compose(self) -> ComposeResult:
        choosing = "↑ ↓ choose · " if self._options else ""
        with self._frame(self.heading, f"{choosing}Enter accepts · Esc cancels"):
            yield Static(_text(self._text), classes="text")
            yield self.field
            yield Static(id="error")
            width = min(max((len(value) for value, _ in self._options), default=0), 40) + 2
            options = OptionList(*(option(f"{value:<{width}}", about) for value, about in self._options))
            options.can_focus, options.display, options.highlighted = False, bool(self._options), None
            yield options

    def on_mount(self) -> None:
        self.field.select_on_focus = False
        self.field.select_all()

    def _submit(self) -> None:
        try:
            self._accept(self.field.value)
        except DctaxiError as error:
            self.add_class("failed")
            self.query_one("#error", Static).update(_text(f"✗ {error}"))
        else:
            self.close()

    async def take_key(self, event: events.Key) -> Action | None:
        if event.key in ("enter", "escape"):
            return self._submit if event.key == "enter" else self.close
        if event.is_printable and event.character:
            self.field.replace(event.character, *self.field.selection)
        elif event.key not in ("home", "end") and (place := self.move(event.key)) is not None:
            self.field.value = self._options[place][0]
            self.field.action_end()
        else:
            for binding in Binding.make_bindings(Input.BINDINGS):
                if binding.key == event.key:
                    await self.app.run_action(binding.action, self.field)
        return None

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.post_message(self.Acted(self.chosen(event.option_index)))

    def chosen(self, place: int) -> Action:
        self.field.value = self._options[place][0]
        return self._submit


class Report(Dialog):
    """Lines that fill the screen and scroll."""

    def __init__(
        self, title: str, lines: Callable[[int, int], list[Line]], keys: dict[str, Action] | None = None
    ) -> None:
        super().__init__()
        self.heading, self._lines, self._keys, self._top = title, lines, keys or {}, 0

    def compose(self) -> ComposeResult:
        yield Panel(self._paint)

    def _paint(self, width: int, height: int) -> list[Line]:
        lines, room = self._lines(width - 4, height - 2), height - 2
        self._top = min(max(self._top, 0), max(len(lines) - room, 0))
        more = "↓ or Space for more · " if self._top + room < len(lines) else ""
        if self._top:
            more += "↑ back · "
        heading, hint = line(self.heading, "accent"), line(f"{more}Esc closes", "dim")
        return box(lines[self._top :], width, height, heading, None, hint, "accent")

    def _scroll(self, lines: int) -> None:
        self._top += lines
        self.query_one(Panel).repaint()

    async def take_key(self, event: events.Key) -> Action | None:
        page = self.size.height - 2
        moves = _MOVES | {"k": -1, "j": 1, "space": page, "pagedown": page, "pageup": -page}
        if event.key in moves:
            self._scroll(moves[event.key])
        elif action := self._keys.get(event.character or ""):
            return self.then(action)
        elif event.key in ("escape", "enter", "q", "question_mark"):
            return self.close
        return None

    def on_mouse_scroll_down(self) -> None:
        self._scroll(3)

    def on_mouse_scroll_up(self) -> None:
        self._scroll(-3)
