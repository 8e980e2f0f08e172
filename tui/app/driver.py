"""Textual's terminal driver for Linux and macOS, with a reader that survives what terminals really do.

Textual's own ends the app on a byte that is not UTF-8, and spins for ever once the terminal is gone.
"""

import os
import re
import sys
from codecs import getincrementaldecoder
from select import select
from typing import Any, Protocol, cast

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from dctaxi.tui.app.background import FRAME_SECONDS, Background
from dctaxi.tui.app.process import hang_up

_OLD_MOUSE_REPORT = re.compile(rb"\x1b\[M(.)(.)(.)", re.DOTALL)
_UNFINISHED_REPORT = re.compile(rb"\x1b\[M.{0,2}\Z", re.DOTALL)
_RELEASE = 3


def _as_modern_report(found: re.Match[bytes]) -> bytes:
    """The old form holds raw bytes, which past column 95 are not text at all."""
    button, x, y = (max(ord(byte) - 32, 0) for byte in found.groups())
    return b"\x1b[<0;%d;%dm" % (x, y) if button == _RELEASE else b"\x1b[<%d;%d;%dM" % (button, x, y)


class _App(Protocol):
    background: Background

    def keep_work(self) -> None: ...


class Driver(LinuxDriver):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._file = sys.__stdout__  # Textual draws on stderr, which `2>log` takes away.

    def run_input_thread(self) -> None:
        parser, decode = XTermParser(), getincrementaldecoder("utf-8")("replace").decode
        held = b""
        while not self.exit_event.is_set():
            readable, _, _ = select([self.fileno], [], [], 0.1)
            data = _OLD_MOUSE_REPORT.sub(_as_modern_report, held + self._read()) if readable else b""
            unfinished = _UNFINISHED_REPORT.search(data)
            held = unfinished.group() if unfinished else b""
            text = decode(data.removesuffix(held), final=not readable)
            for event in [*(parser.feed(text) if text else ()), *parser.tick()]:
                self.process_message(event)

    def _read(self) -> bytes:
        # Already here, or a key waits behind every busy thread at each hand-over on its way to the app.
        cast(_App, self._app).background.give_way(FRAME_SECONDS)
        try:
            data = os.read(self.fileno, 4096)
        except BlockingIOError:
            return b""
        except OSError:
            data = b""
        if not data:
            # In this thread, because the main one may be stuck writing to the lost terminal.
            hang_up(cast(_App, self._app).keep_work)
        return data
