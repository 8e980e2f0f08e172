"""Where each panel goes, for a terminal of any size."""

from collections.abc import Callable
from typing import NamedTuple

from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, fit, line, wrap
from dctaxi.tui.panels import bars, gauges, inspector, log, notes, proof, requests, tree

Painter = Callable[[Snapshot, int, int], list[Line]]
SMALLEST = (60, 20)


def _too_small(now: Snapshot, width: int, height: int) -> list[Line]:
    text = (
        f"dctaxi needs {SMALLEST[0]}×{SMALLEST[1]} cells, and is whole at 80×24. "
        "Enlarge the window, or press q."
    )
    return [fit(row, width) for row in [*wrap(line(text), width), *[[]] * height][:height]]


PAINTERS: dict[str, Painter] = {
    "header": bars.header,
    "tree": tree.paint,
    "cost": gauges.cost,
    "potential": gauges.potential,
    "dual": gauges.dual,
    "proof": proof.paint,
    "inspector": inspector.paint,
    "breadcrumb": bars.breadcrumb,
    "requests": requests.paint,
    "notes": notes.paint,
    "log": log.paint,
    "footer": bars.footer,
    "too-small": _too_small,
}
ZOOMABLE = ("tree", "cost", "potential", "dual", "proof", "requests", "notes", "log")


class Area(NamedTuple):
    x: int
    y: int
    width: int
    height: int


def arrange(now: Snapshot, width: int, height: int) -> dict[str, Area]:
    if width < SMALLEST[0] or height < SMALLEST[1]:
        return {"too-small": Area(0, 0, width, height)}
    areas = {"header": Area(0, 0, width, 1), "footer": Area(0, height - 1, width, 1)}
    if now.view.zoom:
        return areas | {now.view.zoom: Area(0, 1, width, height - 2)}
    crumbs = int(bool(now.session.outline))
    low = min(max(6 - crumbs, (height - 2) // 4), height - 17 - crumbs + (height < 23), 12)
    low = max(low, 3)
    high = height - 2 - crumbs - low
    side = min(max(34, width * 34 // 100), 56)
    if now.view.inspector:
        side = max(side, min(40, width // 2))
        areas["inspector"] = Area(width - side, 1, side, high)
    else:
        y = 1
        for name, rows in zip(("cost", "potential", "dual", "proof"), _side_heights(high), strict=True):
            areas[name] = Area(width - side, y, side, rows)
            y += rows
    areas["tree"] = Area(0, 1, width - side, high)
    if crumbs:
        areas["breadcrumb"] = Area(0, 1 + high, width, 1)
    y, rest = 1 + high + crumbs, width
    if width >= 130:
        areas["log"], rest = Area(width - side, y, side, low), width - side
    listed = max(rest * (44 if crumbs else 36) // 100, 24)
    return areas | {"requests": Area(0, y, listed, low), "notes": Area(listed, y, rest - listed, low)}


def _side_heights(total: int) -> list[int]:
    heights = [4, 3, 4, 5]
    spare = total - sum(heights)
    if spare < 0:  # The second lines of Dual and Cost go first.
        return [4 - (spare < -1), 3, 3, total - 10 + (spare < -1)]
    each = max(spare - 1, 0) // 3
    return [4 + each, 3 + each, 4 + each, 5 + spare - 3 * each]


def whole_screen(now: Snapshot, width: int, height: int) -> list[Line]:
    rows: list[Line] = [[] for _ in range(height)]
    for name, area in sorted(arrange(now, width, height).items(), key=lambda item: item[1].x):
        for offset, row in enumerate(PAINTERS[name](now, area.width, area.height)):
            rows[area.y + offset] += row
    return rows
