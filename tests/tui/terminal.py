"""A program in a pseudo-terminal, for the tests and the benchmarks."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import termios
import time

ESCAPES = re.compile(rb"\x1b\[[0-9;?<>=$ ]*[a-zA-Z]")


def until(happened, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := happened()):
        assert time.monotonic() < deadline, f"nothing happened in {seconds} s"
        time.sleep(0.01)
    return found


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

    def resize(self, columns, rows):
        fcntl.ioctl(self.fd, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def send(self, keys):
        os.write(self.fd, keys if isinstance(keys, bytes) else keys.encode())

    def wait_for(self, pattern, seconds=60):
        """Read until new output matches. A str pattern sees it without its escape codes."""
        seen, deadline = b"", time.monotonic() + seconds
        raw = isinstance(pattern, bytes)
        while not (
            found := re.search(pattern, seen if raw else ESCAPES.sub(b"", seen).decode(errors="replace"))
        ):
            left = deadline - time.monotonic()
            assert left > 0 and select.select([self.fd], [], [], left)[0], seen[-3000:]
            seen = seen[-200_000:] + os.read(self.fd, 1 << 16)
        return found

    def drain(self, seconds):
        """Read until it has been quiet for so long."""
        deadline = time.monotonic() + seconds + 60
        while select.select([self.fd], [], [], seconds)[0] and os.read(self.fd, 1 << 16):
            assert time.monotonic() < deadline, "the program never falls quiet"

    def status(self):
        try:
            self.drain(60)
        except OSError:  # Linux says so when the program has closed its end.
            os.close(self.fd)
        return self.ending()

    def ending(self):
        """The exit status. A program that does not end is killed, and fails the test."""
        try:
            until(lambda: os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT), 30)
        finally:
            os.kill(self.pid, signal.SIGKILL)
            _, status = os.waitpid(self.pid, 0)
        return os.waitstatus_to_exitcode(status)
