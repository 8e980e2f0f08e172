"""The app as a process on Linux and macOS: signals, a lost terminal, and Ctrl+Z."""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Lock
from time import sleep

_hanging_up = Lock()


def hang_up(keep_work: Callable[[], None]) -> None:
    """There is no screen to restore, and writing to it may block. Two threads may notice at once."""
    with _hanging_up:
        try:
            keep_work()
        finally:
            os._exit(128 + signal.SIGHUP if sys.platform != "win32" else 1)


def stop_until_foreground() -> None:
    """Stop the whole job, `make` and the solver included, as the terminal would on Ctrl+Z."""
    if sys.platform == "win32":
        return
    handler = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    with suppress(OSError):
        os.killpg(0, signal.SIGTSTP)
        sleep(0.05)  # Another thread may be the one that takes the signal.
        while os.tcgetpgrp(0) != os.getpgrp():  # After `bg`.
            os.killpg(0, signal.SIGTSTP)
            sleep(0.05)
    signal.signal(signal.SIGTSTP, handler)
