"""A program in a pseudo-terminal, for the tests and the benchmarks."""

import fcntl
import os
import pty
import re
import select
import struct
import termios
import time

ESCAPES = re.compile(rb"\x1b\[[0-9;?<>=$ ]*[a-zA-Z]")


def _fork_detached():
    ours, theirs = pty.openpty()
    if not (pid := os.fork()):
        os.setsid()
        for number in range(3):
            os.dup2(theirs, number)
    os.close(theirs)
    return pid, ours


class Terminal:
    def __init__(self, words, columns=80, rows=24, hangs_up=True):
        """Without `hangs_up`, the program gets no SIGHUP when the terminal goes."""
        self.pid, self.fd = pty.fork() if hangs_up else _fork_detached()
        if not self.pid:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
            usual = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
            os.execve(words[0], list(map(str, words)), usual | {"TERM": "xterm-256color", "LANG": "C.UTF-8"})

    def send(self, keys):
        os.write(self.fd, keys if isinstance(keys, bytes) else keys.encode())

    def wait_for(self, pattern, seconds=60):
        """Read until new output matches. A str pattern sees it without its escape codes."""
        seen, deadline = b"", time.monotonic() + seconds
        raw = isinstance(pattern, bytes)
        while not (
            found := re.search(pattern, seen if raw else ESCAPES.sub(b"", seen).decode(errors="replace"))
        ):
            assert select.select([self.fd], [], [], max(deadline - time.monotonic(), 0))[0], seen[-3000:]
            seen = seen[-200_000:] + os.read(self.fd, 1 << 16)
        return found

    def drain(self, seconds):
        """Read until it has been quiet for so long."""
        while select.select([self.fd], [], [], seconds)[0] and os.read(self.fd, 1 << 16):
            pass

    def status(self):
        try:
            self.drain(60)
        except OSError:  # Linux says so when the program has closed its end.
            os.close(self.fd)
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
