"""A replay as an asciinema recording (format 2), painted by the app's own panels."""

import json
from collections.abc import Iterator

from rich.style import Style

from dctaxi.engine.words.printable import printable
from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.drawing.styles import STYLES
from dctaxi.tui.panels.layout import whole_screen

WIDTH, HEIGHT = 100, 30
MAX_FRAMES = 5_000
SECONDS_A_STEP, SECONDS_A_NOTE = 0.7, 3.0


def cast_lines(excerpt: Excerpt) -> Iterator[str]:
    positions, progress = excerpt.positions, excerpt.progress
    excerpt.check_length(MAX_FRAMES, "frames")
    debugger = Debugger(excerpt.ledger.tape.session, choice=excerpt.choice).settle()
    debugger.view = View(mountain=excerpt.options.mountain)
    yield json.dumps(
        {"version": 2, "width": WIDTH, "height": HEIGHT, "title": printable(debugger.session.title)}
    )
    styles = {role: Style.parse(text) for role, text in STYLES[True].items()}
    time, request, on_screen = 0.0, -1, [""] * HEIGHT
    yield json.dumps([time, "o", "\x1b[2J\x1b[?25l"])
    for done, position in enumerate(positions):
        progress("recording", done, len(positions))
        debugger.playback.go(position)
        lines = whole_screen(debugger.settle().snapshot(), WIDTH, HEIGHT)
        rows = ["".join(styles[role].render(text) for text, role, _ in spans) for spans in lines]
        changed = (f"\x1b[{y + 1};1H{row}" for y, row in enumerate(rows) if row != on_screen[y])
        yield json.dumps([round(time, 2), "o", "".join(changed)])
        shown, session = debugger.moment.request, debugger.session
        has_note = shown != request and (session.requests[shown - 1].note if shown else session.note)
        time, request, on_screen = time + (SECONDS_A_NOTE if has_note else SECONDS_A_STEP), shown, rows
    yield json.dumps([round(time + SECONDS_A_NOTE, 2), "o", f"\x1b[{HEIGHT};1H\x1b[?25h\r\n"])
