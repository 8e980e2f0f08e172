"""The command palette."""

from collections.abc import Sequence

from textual import events
from textual.widgets import Input, OptionList

from dctaxi.engine.errors import DctaxiError
from dctaxi.tui.app.dialogs import Action, Prompt, option


class Palette(Prompt):
    """A prompt that narrows a list of (key, description, action) as the user types."""

    def __init__(self, entries: Sequence[tuple[str, str, Action]]) -> None:
        super().__init__("Commands", "Type a few letters of what you want:", self._refuse, options=[("", "")])
        self._entries = self._found = entries
        self._filter: str | None = None

    def _refuse(self, text: str) -> None:
        raise DctaxiError("no command has those words; Esc, then ? lists them all")

    def _narrow(self) -> None:
        if self._filter != (text := self.field.value.casefold()):
            self._filter = text
            self._found = [e for e in self._entries if all(word in e[1].casefold() for word in text.split())]
            options = self.query_one(OptionList)
            options.set_options([option(f"{key:<10}", about) for key, about, _ in self._found])
            options.highlighted = 0 if self._found else None

    def on_mount(self) -> None:
        self._narrow()

    def on_input_changed(self, event: Input.Changed) -> None:
        self._narrow()

    async def take_key(self, event: events.Key) -> Action | None:
        if event.key == "enter" and self._found:
            return self.chosen(self.query_one(OptionList).highlighted or 0)
        if self.move(event.key) is not None:
            return None
        action = await super().take_key(event)
        self._narrow()
        return action

    def chosen(self, place: int) -> Action:
        return self.then(self._found[place][2])
