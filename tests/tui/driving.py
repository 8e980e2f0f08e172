"""Driving the real app by keys."""

import asyncio
from contextlib import asynccontextmanager

from textual import events
from textual.keys import _character_to_key

from dctaxi.engine import Session
from dctaxi.saved.sessions.document import open_document
from dctaxi.tui.app.app import DcTaxi
from dctaxi.tui.debugger.debugger import Debugger


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def debugger(self):
        return self.app.debugger

    def send(self, *keys):
        """All at once, as from a fast typist."""
        for key in keys:
            character = key if len(key) == 1 else None
            self.app.post_message(
                events.Key(key if key.isalnum() or not character else _character_to_key(key), character)
            )

    async def press(self, keys, wait=True):
        self.send(*(" " if key == "space" else key for key in keys.split()))
        await self.settle(wait)

    async def type(self, text):
        self.send(*text, "enter")
        await self.settle()

    async def settle(self, wait=True):
        """Until the app has dealt with every message and, with `wait`, every job and animation."""
        while True:
            seen = asyncio.Event()
            if not self.app.call_later(seen.set) or self.app._exit:
                return
            await asyncio.wait([asyncio.ensure_future(seen.wait())], timeout=2)
            if seen.is_set() and (
                not wait or (self.app.background.idle and not self.debugger.playback.playing)
            ):
                return
            await asyncio.sleep(0.002)

    async def screen(self):
        await self.pilot.pause()
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    async def sees(self, *texts):
        screen = await self.screen()
        assert all(text in screen for text in texts), screen

    @property
    def requests(self):
        return list(map(str, self.debugger.session.requests))


@asynccontextmanager
async def using(source, size=(80, 24), course=None, **options):
    session, document = (source, None) if isinstance(source, Session) else open_document(source)
    debugger = Debugger(session, document, **options)
    debugger.playback.speed = 1024
    async with DcTaxi(debugger, course=course).run_test(size=size) as pilot:
        await pilot.pause()
        await (user := User(pilot)).settle()
        yield user
