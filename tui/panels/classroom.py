"""Where each panel goes on a lesson's page."""

from collections.abc import Callable
from functools import partial

from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.debugger.teaching import Teaching
from dctaxi.tui.drawing.lines import Line
from dctaxi.tui.panels import lesson_panels

Place = tuple[int, int, int, int]
"""x, y, width and height."""
PAINTERS: dict[str, Callable[[Snapshot, int, int], list[Line]]] = {
    "lesson": lesson_panels.paint,
    "lesson-header": lesson_panels.header,
    "lesson-footer": lesson_panels.footer,
    "lesson-requests": lesson_panels.requests,
    **{
        name: partial(lesson_panels.table, name)
        for name in ("score", "board", "movers", "savings", "debts", "rates")
    },
}
_ROWS = {"cost": 4, "potential": 3, "dual": 4, "proof": 6, "requests": 3}


def places(now: Snapshot, taught: Teaching, width: int, height: int, tall: bool) -> dict[str, Place]:
    """Only what the page shows, over a box that is as tall as its text needs. "pictures" is their room."""
    low = min(max(len(lesson_panels.body(now, width)) + 2, 9 if tall else 7), height - 10)
    high = min(height - 2 - low, 24)
    found = {
        "lesson-header": (0, 0, width, 1),
        "lesson": (0, 1 + high, width, low),
        "lesson-footer": (0, height - 1, width, 1),
    }
    needs = _ROWS | {name: len(rows) + 2 for name, (_, rows) in taught.tables.items()}
    beside = [name for name in taught.page.show if name in needs]
    side, y = min(max(34, width // 3), 50) if beside else 0, 1
    for name in beside:
        rows = min(needs[name], high - 3) if name != beside[-1] else 1 + high - y
        found["lesson-requests" if name == "requests" else name] = (width - side, y, side, rows)
        y += rows
    return found | {"pictures" if "tree" in taught.page.show else "mountain": (0, 1, width - side, high)}
