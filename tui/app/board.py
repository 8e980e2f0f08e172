"""The main screen: one widget for each panel, placed by the layout."""

from functools import partial

from textual.app import ComposeResult
from textual.screen import Screen

from dctaxi.tui.app.panel import Panel
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.panels.layout import PAINTERS, Area, arrange


class Board(Screen[None]):
    def __init__(self, debugger: Debugger) -> None:
        super().__init__()
        self._debugger = debugger
        self._panels = {name: Panel(partial(paint, debugger), name) for name, paint in PAINTERS.items()}
        self._areas: dict[str, Area] = {}

    def compose(self) -> ComposeResult:
        self.show()
        yield from self._panels.values()

    def on_resize(self) -> None:
        self.show()

    def show(self) -> None:
        areas = arrange(self._debugger, *self.app.size)
        for name, panel in self._panels.items():
            area = areas.get(name)
            if area != self._areas.get(name) or not self._areas:
                panel.display = area is not None
                if area:
                    panel.styles.offset = (area.x, area.y)
                    panel.styles.width, panel.styles.height = area.width, area.height
            if area:
                panel.repaint()
        self._areas = areas
