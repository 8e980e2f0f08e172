"""The widget that shows a painter's lines."""

from collections.abc import Callable
from functools import lru_cache
from itertools import groupby

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region, Size
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from dctaxi.tui.drawing.lines import Line, Target, fit, measure
from dctaxi.tui.drawing.styles import BACKGROUND, FOREGROUND, STYLES


@lru_cache(maxsize=2)
def _styles(dark: bool) -> dict[str, Style]:
    base = Style(color=FOREGROUND[dark], bgcolor=BACKGROUND[dark])
    return {role: base + Style.parse(text) for role, text in STYLES[dark].items()}


class Panel(Widget):
    """Only the rows that changed go back to Textual, which is where most of a frame's time goes."""

    ALLOW_SELECT = False

    class Chosen(Message):
        def __init__(self, target: Target) -> None:
            super().__init__()
            self.target = target

    def __init__(
        self, paint: Callable[[int, int], list[Line]], id: str | None = None, target: Target | None = None
    ) -> None:
        """`target` is what a click means where no span has its own."""
        super().__init__(id=id)
        self._paint, self._target = paint, target
        self._lines: list[Line] = []
        self._look: tuple[Size, dict[str, Style]] | None = None

    def repaint(self) -> None:
        old, look = self._lines, self._look
        self._look = (self.size, _styles(self.app.current_theme.dark))
        self._lines = self._paint(*self.size) if self.size else []
        if look != self._look or len(old) != len(self._lines):
            self.refresh()
        elif rows := [y for y, row in enumerate(self._lines) if row != old[y]]:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in rows))

    def render_line(self, y: int) -> Strip:
        if self._look is None or self._look[0] != self.size:
            self.repaint()
        assert self._look is not None
        (width, _), styles = self._look
        runs = groupby(
            fit(self._lines[y] if y < len(self._lines) else [], width), key=lambda piece: piece.role
        )
        return Strip(
            [Segment("".join([piece.text for piece in run]), styles[role]) for role, run in runs], width
        )

    def on_click(self, event: events.Click) -> None:
        """The target under the pointer, or else one a cell or two away: names are small marks to hit."""
        lines, near, x = self._lines, [], 0
        for piece in lines[event.y] if 0 <= event.y < len(lines) else []:
            size = measure([piece])
            if piece.target and size:
                near.append((max(x - event.x, event.x - (x + size - 1), 0), piece.target))
            x += size
        distance, target = min(near, default=(0, None))
        if chosen := (target if distance <= 2 else None) or self._target:
            self.post_message(self.Chosen(chosen))
