"""The widget that shows a painter's lines."""

from collections.abc import Callable
from functools import lru_cache

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from dctaxi.tui.drawing.lines import Line, Target, fit, measure
from dctaxi.tui.drawing.palette import STYLES


@lru_cache(maxsize=8)
def _styles(base: Style, dark: bool) -> dict[str, Style]:
    return {role: base + Style.parse(text) for role, text in STYLES[dark].items()}


class Panel(Widget):
    """It paints when Textual asks for a line, so a burst of keys costs one painting."""

    ALLOW_SELECT = False

    class Chosen(Message):
        def __init__(self, target: Target) -> None:
            super().__init__()
            self.target = target

    def __init__(self, paint: Callable[[int, int], list[Line]], id: str | None = None) -> None:
        super().__init__(id=id)
        self._paint = paint
        self._painted: tuple[tuple[int, int], list[Line], dict[str, Style]] | None = None

    def repaint(self) -> None:
        self._painted = None
        self.refresh()

    def _current(self) -> tuple[list[Line], dict[str, Style]]:
        if self._painted is None or self._painted[0] != self.size:
            styles = _styles(self.rich_style, self.app.current_theme.dark)
            self._painted = (self.size, self._paint(*self.size), styles)
        return self._painted[1:]

    def render_line(self, y: int) -> Strip:
        (lines, styles), width = self._current(), self.size.width
        spans = fit(lines[y] if y < len(lines) else [], width)
        return Strip([Segment(text, styles[role]) for text, role, _ in spans if text], width)

    def on_click(self, event: events.Click) -> None:
        """The target under the pointer, or else one a cell or two away: names are small marks to hit."""
        lines, _ = self._current()
        near, x = [], 0
        for piece in lines[event.y] if 0 <= event.y < len(lines) else []:
            size = measure([piece])
            if piece.target and size:
                near.append((max(x - event.x, event.x - (x + size - 1), 0), piece.target))
            x += size
        if near and min(near)[0] <= 2:
            self.post_message(self.Chosen(min(near)[1]))
