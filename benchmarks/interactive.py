"""The whole app in a pseudo-terminal of 80×24: from a key's bytes going in to a frame's coming out."""

import os
import random
import signal
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from terminal import Terminal
from workloads import DCTAXI, LARGE, row, session_file

BARE_APP = """
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self):
        yield Static("help quit")
Bare().run()
"""
# A frame that repaints the header or the tree, up to its last bytes, which park the cursor.
FRAME = rb"(?s)\x1b\[([1-9]|1[0-6]);1H\x1b\[[0-9;]*m.*\x1b\[1;1H"
PRESSES = 100
OPTIMUM = "≤ OPT 8"


def start(*words):
    """The terminal, and the seconds until its first frame."""
    os.environ["XDG_STATE_HOME"] = tempfile.mkdtemp(dir=os.getcwd())
    began, terminal = time.perf_counter(), Terminal(words)
    terminal.wait_for("quit")
    return terminal, time.perf_counter() - began


def stop(terminal):
    os.kill(terminal.pid, signal.SIGKILL)
    terminal.status()


def first_frame():
    Path("bare.py").write_text(BARE_APP)
    times = {(DCTAXI, "play"): [], (sys.executable, "bare.py"): []}
    for _ in range(15):
        for words, samples in times.items():
            terminal, seconds = start(*words)
            samples.append(seconds * 1000)
            stop(terminal)
    yield row("first frame of `play`", *map(median, times.values()), "bare Textual", "ms")
    yield row("OPT of `replay two-districts` on the screen", *_small_optimum(), "the first frame", "ms")


def _small_optimum():
    """Milliseconds until the screen shows OPT, and until its first frame. Equal if OPT is in that frame."""
    first, solved = [], []
    for _ in range(5):
        began = time.perf_counter()
        terminal = Terminal([DCTAXI, "replay", "two-districts"])
        frame = terminal.wait_for("quit").string
        first.append((time.perf_counter() - began) * 1000)
        if OPTIMUM not in frame:
            terminal.wait_for(OPTIMUM)
        solved.append((time.perf_counter() - began) * 1000)
        stop(terminal)
    return median(solved), median(first)


def _latency(terminal, presses, between=""):
    """The 95th percentile, in ms."""
    samples = []
    for press in presses:
        terminal.drain(0.1)  # Long enough for background work to be running again when the key comes.
        began = time.perf_counter()
        terminal.send(press)
        terminal.wait_for(FRAME)
        samples.append((time.perf_counter() - began) * 1000)
        terminal.send(between)
    return quantiles(samples, n=20)[-1]


def _clicks(y=17):
    """On the timeline in row y, alternately in two parts of it."""
    rng = random.Random(1)
    columns = [rng.randint(9, 18) + 11 * (press % 2) for press in range(PRESSES)]
    return [f"\x1b[<0;{x};{y}M\x1b[<0;{x};{y}m" for x in columns]


def _latencies(terminal):
    terminal.send("g")
    yield "cursor", _latency(terminal, "jk" * (PRESSES // 2))
    yield "step", _latency(terminal, "." * PRESSES)
    yield "step back", _latency(terminal, "," * PRESSES)
    yield "jump", _latency(terminal, _clicks())
    terminal.send("Gjj")
    terminal.drain(0.1)
    yield "new request", _latency(terminal, "s" * PRESSES, between="uG")


def _with_views(terminal):
    """Steps and jumps with each view open. The explanation of D is timed once its sum is ready."""
    views = {
        "the mountain": ("m", "m", "Mountain"),
        "ΔD explained": ("4", "i", "come from"),
        "D explained": ("3", "i", "by the end"),
        "the debts": ("d", "", "Debts Φ"),
        "the debts explained": ("5", "idd", "What is Φ"),
        "the chart": ("zzzzzz", "\x1b", "is within its"),
    }
    for name, (opening, closing, sign) in views.items():
        terminal.send("g" + opening)
        terminal.wait_for(sign, 120)
        yield f"step, with {name}", _latency(terminal, "." * PRESSES)
        if opening in ("m", "d", "5"):
            yield f"jump, with {name}", _latency(terminal, _clicks(23 if opening == "5" else 17))
        terminal.send(closing)
        terminal.drain(0.3)


def _cpu_seconds(terminal):
    fields = Path(f"/proc/{terminal.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _held_key(terminal):
    """Milliseconds from the last of 300 keys, at 100 a second, to the frame that shows it."""
    terminal.send("g")
    for _ in range(300):
        terminal.send(".")
        deadline = time.perf_counter() + 0.01
        while time.perf_counter() < deadline:
            terminal.drain(0.001)
    began = time.perf_counter()
    terminal.send("g")
    terminal.wait_for("request 0/")
    return (time.perf_counter() - began) * 1000


def keys():
    results = []
    for requests in (10, 100_000):
        terminal, _ = start(DCTAXI, "replay", session_file(requests=requests))
        terminal.wait_for("end +D/c", 120)
        terminal.drain(1)
        before = _cpu_seconds(terminal)
        time.sleep(5)
        idle = (_cpu_seconds(terminal) - before) / 5
        results.append(
            dict(_with_views(terminal))
            | dict(_latencies(terminal))
            | {"last key of a held run": _held_key(terminal)}
        )
        stop(terminal)
    for name in results[0]:
        yield row(f"key to frame: {name}", results[1][name], results[0][name], "10 requests", "ms")
    yield "idle app", f"{idle:.1%} of a core", "", ""


def large_sessions():
    """Keys are pressed at once, while the simulation, the dual and OPT are still being computed."""

    def measure(**settings):
        terminal, seconds = start(DCTAXI, "replay", session_file(**settings))
        latency = _latency(terminal, "." * PRESSES)
        stop(terminal)
        return seconds, latency

    _, usual = measure(requests=10)
    for name, settings in {"100,000 requests": {"requests": 100_000}, **LARGE}.items():
        seconds, latency = measure(**settings)
        yield row(f"{name}: opens in {seconds:.1f} s; a step", latency, usual, "10 requests", "ms")
