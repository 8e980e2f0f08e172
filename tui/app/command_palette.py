"""The command palette."""

from collections.abc import Sequence
from typing import NamedTuple

from textual import events
from textual.widgets import Input, OptionList

from dctaxi.engine.errors import DctaxiError
from dctaxi.tui.app.dialogs import Action, Prompt, option


class Entry(NamedTuple):
    key: str
    """Empty for a definition."""
    about: str
    action: Action


class Palette(Prompt):
    """A prompt that narrows a list as the user types."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        text = "Type a few letters of a command, or a word that you want defined:"
        super().__init__("Commands and words", text, self._refuse, options=[("", "")])
        self._entries, self._found = entries, list(entries)
        self._filter: str | None = None

    def _refuse(self, text: str) -> None:
        raise DctaxiError("no command or definition has those words; Esc, then ? lists them all")

    def _narrow(self) -> None:
        if self._filter == (text := self.field.value.casefold()):
            return
        self._filter, words = text, text.split()

        def defines_another_word(entry: Entry) -> bool:
            return not entry.key and text.strip() not in entry.about.casefold().partition(":")[0].split()

        found = [entry for entry in self._entries if all(word in entry.about.casefold() for word in words)]
        # A word's own definition comes before those that only mention it.
        self._found = sorted(found, key=defines_another_word)
        options = self.query_one(OptionList)
        options.set_options([option(f"{key:<11}" if key else "", about) for key, about, _ in self._found])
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
        return self.then(self._found[place].action)
