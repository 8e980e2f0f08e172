"""The main screen: one widget for each panel, placed by the layout."""

from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.screen import Screen

from dctaxi.engine.words.topics import TOPICS
from dctaxi.tui.app.panel_widget import Panel
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line
from dctaxi.tui.panels import why_panel
from dctaxi.tui.panels.layout import TOPIC_OF, Area, arrange, painted


class Board(Screen[None]):
    """A panel is made when it is first shown."""

    DEFAULT_CSS = "Board { overflow: hidden; & > Panel { position: absolute; } }"

    def __init__(self, look: Callable[[], Snapshot]) -> None:
        super().__init__()
        self._look, self._snapshot = look, look()
        self._panels: dict[str, Panel] = {}
        self._areas: dict[str, Area] = {}
        self._due = False

    def compose(self) -> ComposeResult:
        yield from self._place()

    def on_resize(self) -> None:
        self.show()

    def show(self) -> None:
        """A burst of keys is painted once: the app's queue is emptied first."""
        if not self._due:
            self._due = self.app.call_later(self._paint)

    def _paint(self) -> None:
        self._due = False
        if not self.is_attached:  # The app is closing.
            return
        if new := self._place():
            self.mount(*new)
        for name in self._areas:
            self._panels[name].repaint()

    def pages_of_why(self) -> int:
        now = self._look()
        area = arrange(now, *self.app.size).get("why")
        return len(why_panel.pages(now, area.width, area.height)) if area else 1

    def _lines(self, name: str, width: int, height: int) -> list[Line]:
        return painted(self._snapshot, name, width, height)

    def _place(self) -> list[Panel]:
        """Gives the panels that are new."""
        self._snapshot = self._look()
        areas = arrange(self._snapshot, *self.app.size)
        new = {name: self._panel(name) for name in areas if name not in self._panels}
        self._panels |= new
        for name, panel in self._panels.items() if areas != self._areas else ():
            panel.display = name in areas
            if area := areas.get(name):
                panel.styles.offset = (area.x, area.y)
                panel.styles.width, panel.styles.height = area.width, area.height
        self._areas = areas
        return list(new.values())

    def _panel(self, name: str) -> Panel:
        target = ("why", list(TOPICS).index(TOPIC_OF[name])) if name in TOPIC_OF else None
        return Panel(partial(self._lines, name), name, target)
