"""The optimum, solved in another process: SciPy holds the interpreter's lock, and cannot be interrupted."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import IO, Any

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.optimum import Schedule, optimum
from dctaxi.engine.progress import Progress

GRACE_SECONDS = 1.5
"""An unwanted solve this young may finish, because a new process takes about as long to start."""


def _forward(stream: IO[bytes], inbox: SimpleQueue[object]) -> None:
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))
    inbox.put(None)


class Solver:
    """Call it from one thread at a time."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: SimpleQueue[object] = SimpleQueue()
        self._closed = False

    def _start(self) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._answers = SimpleQueue()
        Thread(target=_forward, args=(process.stdout, self._answers), daemon=True).start()
        return process

    def __call__(self, session: Session, upward: bool, progress: Progress) -> Schedule:
        progress("solving for the optimum", 0, 0)
        began, answer = monotonic(), None
        try:
            with suppress(OSError, ValueError):
                process = self._process = None if self._closed else self._process or self._start()
                if process and process.stdin:
                    _send(process.stdin, session, upward, progress)
                    answer = self._wait(began, progress)
        finally:
            if answer is None:
                self._kill()
        if not isinstance(answer, Schedule):
            raise DctaxiError("the optimum's solver stopped, perhaps for want of memory")
        return answer

    def _wait(self, began: float, progress: Progress) -> object:
        while True:
            with suppress(Empty):
                return self._answers.get(timeout=0.1)
            if monotonic() - began > GRACE_SECONDS:
                progress("solving for the optimum", 0, 0)

    def _kill(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError, ValueError):
                process.wait()
                if process.stdin:
                    process.stdin.close()

    def close(self) -> None:
        self._closed = True
        if process := self._process:
            process.kill()


def _send(stream: IO[bytes], session: Session, upward: bool, progress: Progress) -> None:
    """In small parts, so that the screen's thread is never kept waiting."""
    pickle.dump((session.tree.root, session.taxis, upward), stream)
    for items, fields in ((session.tree.edges, 3), (session.requests, 2)):
        for start in range(0, len(items), 1000):
            if start:
                progress("solving for the optimum", 0, 0)
            pickle.dump([item[:fields] for item in items[start : start + 1000]], stream)
        pickle.dump([], stream)
    stream.flush()


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    # First, because on Windows NumPy cannot load while another thread waits on standard input.
    import_module("dctaxi.engine.offline.hub_flow")
    inbox: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        _forward(sys.stdin.buffer, inbox)
        os._exit(0)  # The app is gone, however it went.

    Thread(target=listen, daemon=True).start()
    while True:
        root, taxis, upward = inbox.get()
        edges, trips = ([item for part in iter(inbox.get, []) for item in part] for _ in range(2))
        pickle.dump(optimum(Session(Tree(root, edges), taxis, trips), upward=upward), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
