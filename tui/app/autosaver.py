"""Keeps unsaved work safe: autosaves it, and offers back what a dead app left."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from time import localtime, strftime

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.saved.sessions.autosave import Autosave
from dctaxi.tui.app.host import Host
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.jobs import Job


class Keeper:
    def __init__(self, debugger: Debugger) -> None:
        self._debugger, self._autosave = debugger, Autosave()
        self._kept: Session | None = None
        self._writing: Job | None = None
        self._warned = False

    def jobs(self) -> Iterator[Job]:
        """A write is always finished, so that steady typing cannot put it off for ever."""
        session = self._debugger.session if self._debugger.editor.unsaved else None
        if self._writing is None and session is not self._kept:
            if session is None:
                self._autosave.discard()
            else:
                write = partial(self._autosave.write, session, self._debugger.editor.document)
                self._writing = Job("autosave", object(), write, self._written, self._failed)
            self._kept = session
        if self._writing:
            yield self._writing

    def _written(self, _: None) -> None:
        self._writing = None

    def _failed(self, message: str) -> None:
        if not self._warned:
            self._debugger.say(f"✗ Autosave failed, so save with S. {message}", alarm=True)
        self._writing, self._warned = None, True

    def flush(self) -> None:
        """For an app that is about to end without the user's word."""
        if not self._debugger.editor.unsaved:
            return self.forget()
        with suppress(DctaxiError):
            self._autosave.write(self._debugger.session, self._debugger.editor.document)
        return None

    def forget(self) -> None:
        """For a user who quits and wants nothing kept."""
        self._autosave.discard(for_good=True)

    def offer_recovery(self, app: Host) -> None:
        """Offer the newest lost work on this file or, if there is no file, the newest of any."""
        orphans, path = Autosave.orphans(), self._debugger.editor.home.document.path
        orphan = next((found for found in orphans if path in (None, found.document.path)), None)
        for other in orphans:
            if other is not orphan:
                other.release()
        if orphan is None:
            return
        from dctaxi.tui.app.dialogs import Item, Menu

        def restore() -> None:
            session = orphan.read()
            self._debugger.load(session, orphan.document, "restore unsaved work", saved=False)
            self._debugger.playback.seek(len(session.requests))
            self._autosave.write(session, orphan.document)
            orphan.discard()
            self._debugger.say("Restored your unsaved work. Press S to save it.")

        when = strftime("%Y-%m-%d %H:%M", localtime(orphan.time))
        items = [
            Item("r", "Restore it", restore),
            Item("d", "Discard it", orphan.discard),
            Item("l", "Leave it for later", orphan.release),
        ]
        text = f"dctaxi ended with unsaved work on {orphan.document.name} ({when})."
        app.ask(Menu("Unsaved work", text, items, cancel=orphan.release))
