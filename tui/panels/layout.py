"""Where each panel goes, for a terminal of any size."""

from collections.abc import Callable
from typing import NamedTuple

from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, fit, line, span, wrap
from dctaxi.tui.panels import (
    bars,
    chart_panel,
    classroom,
    fleet_panels,
    gauge_panels,
    log_panel,
    map_panel,
    mountain_panel,
    notes_panel,
    proof_panel,
    requests_panel,
    tree_panel,
    why_panel,
)

Painter = Callable[[Snapshot, int, int], list[Line]]
SMALLEST = (60, 20)


def _too_small(now: Snapshot, width: int, height: int) -> list[Line]:
    text = (
        f"dctaxi needs {SMALLEST[0]}×{SMALLEST[1]} cells, and is whole at 80×24. "
        "Enlarge the window, or press q."
    )
    return [fit(row, width) for row in [*wrap(line(text), width), *[[]] * height][:height]]


PANELS: dict[str, Painter] = {
    "tree": tree_panel.paint,
    "cost": gauge_panels.cost,
    "potential": gauge_panels.potential,
    "dual": gauge_panels.dual,
    "proof": proof_panel.paint,
    "chart": chart_panel.paint,
    "requests": requests_panel.paint,
    "notes": notes_panel.paint,
    "log": log_panel.paint,
}
"""`z` shows each in turn on the whole screen. `arrange` gives them their places beside each other."""
ZOOMABLE = tuple(PANELS)
PAINTERS: dict[str, Painter] = {
    **PANELS,
    "mountain": mountain_panel.paint,
    "map": map_panel.paint,
    "why": why_panel.paint,
    "header": bars.header,
    "breadcrumb": bars.breadcrumb,
    "footer": bars.footer,
    "too-small": _too_small,
    **classroom.PAINTERS,
}
TOPIC_OF = {"cost": "cost", "potential": "potential", "dual": "dual", "proof": "proof", "chart": "proof"}
"""What a click on a panel explains."""
_HEAVY = str.maketrans("╭╮╰╯─│", "┏┓┗┛━┃")
BESIDE, TALL = 78, 34
"""The width that the tree and the mountain need together, and the height of a large terminal."""


class Area(NamedTuple):
    x: int
    y: int
    width: int
    height: int


def arrange(now: Snapshot, width: int, height: int) -> dict[str, Area]:
    if width < SMALLEST[0] or height < SMALLEST[1]:
        return {"too-small": Area(0, 0, width, height)}
    if now.teaching:
        places = classroom.places(now, now.teaching, width, height, tall=height >= TALL)
        areas = {name: Area(*place) for name, place in places.items()}
        room = areas.pop("pictures", None)
        return areas | _pictures(now, room, with_chart=False) if room else areas
    areas = {"header": Area(0, 0, width, 1), "footer": Area(0, height - 1, width, 1)}
    view = now.view
    if view.zoom:
        name = view.picture if view.zoom == "tree" else view.zoom
        return areas | {name: Area(0, 1, width, height - 2)}
    crumbs = int(bool(now.session.outline))
    low = max(min(max(6 - crumbs, (height - 2) // 5), height - 17 - crumbs + (height < 23), 12), 3)
    low = 0 if view.why and height < TALL else low
    high = height - 2 - crumbs - low
    if view.why:
        side = min(max(width * (50 if view.mountain else 56) // 100, 34), 56 if width < 170 else 70)
        areas["why"] = Area(width - side, 1, side, high)
    else:
        side, y = min(max(34, width * 34 // 100), 56), 1
        for name, rows in zip(("cost", "potential", "dual", "proof"), _side_heights(now, high), strict=True):
            areas[name] = Area(width - side, y, side, rows)
            y += rows
    areas |= _pictures(now, Area(0, 1, width - side, high), with_chart=height >= TALL)
    if crumbs:
        areas["breadcrumb"] = Area(0, 1 + high, width, 1)
    return areas | (_strip(now, Area(0, 1 + high + crumbs, width, low), side) if low else {})


def painted(now: Snapshot, name: str, width: int, height: int) -> list[Line]:
    """A panel that the lesson is about gets a heavy frame."""
    painter = fleet_panels.PAINTERS.get(name) if now.view.fleets else None
    lines = (painter or PAINTERS[name])(now, width, height)
    if not now.teaching or name.removeprefix("lesson-") not in now.teaching.page.light:
        return lines
    return [
        [
            span(piece.text.translate(_HEAVY), "route", piece.target) if piece.role == "border" else piece
            for piece in row
        ]
        for row in lines
    ]


def _pictures(now: Snapshot, room: Area, with_chart: bool) -> dict[str, Area]:
    areas = {}
    if with_chart:
        rows = min(room.height // 3, 14)
        room = room._replace(height=room.height - rows)
        areas["chart"] = room._replace(y=room.y + room.height, height=rows)
    if now.view.picture == "tree" or room.width < BESIDE:
        return areas | {now.view.picture: room}
    tree_width = max(room.width * 2 // 5, 34)
    beside = room._replace(x=tree_width, width=room.width - tree_width)
    return areas | {"tree": room._replace(width=tree_width), now.view.picture: beside}


def _strip(now: Snapshot, room: Area, side: int) -> dict[str, Area]:
    """Long names widen the list of requests, and a note that needs the room takes it all."""
    areas = {}
    if room.width >= 130:
        room = room._replace(width=room.width - side)
        areas["log"] = room._replace(x=room.width, width=side)
    usual = room.width * (44 if now.session.outline else 36) // 100
    widest = min(max(usual, requests_panel.wanted_width(now)), room.width * 62 // 100)
    for listed in (widest, usual):
        if len(notes_panel.body(now, room.width - listed)) <= room.height - 2:
            rest = room._replace(x=listed, width=room.width - listed)
            return areas | {"requests": room._replace(width=listed), "notes": rest}
    return areas | {"notes": room}


def _side_heights(now: Snapshot, total: int) -> list[int]:
    spare = total - 16
    if spare < 0:  # The second lines of Dual and Cost go first.
        return [4 - (spare < -1), 3, 3, total - 10 + (spare < -1)]
    if now.known.analysis and not (now.known.analysis.upward or now.view.fleets):
        told, each = min(spare // 4, 2), (spare - min(spare // 4, 2) - (spare > 0)) // 2
        return [4 + each, 3 + told, 4 + each, 5 + spare - told - 2 * each]
    each = max(spare - 1, 0) // 3
    return [4 + each, 3 + each, 4 + each, 5 + spare - 3 * each]


def whole_screen(now: Snapshot, width: int, height: int) -> list[Line]:
    rows: list[Line] = [[] for _ in range(height)]
    for name, area in sorted(arrange(now, width, height).items(), key=lambda item: item[1].x):
        for offset, row in enumerate(painted(now, name, area.width, area.height)):
            rows[area.y + offset] += row
    return rows
