"""The Map panel: the real points, the HST's top clusters, the real taxis and the current trip."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import cycle
from math import floor, log10
from string import ascii_lowercase

from dctaxi.engine.model.metric import Metric, measure_name
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import measured
from dctaxi.engine.pictures.city import city, has_map
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.canvas import Canvas
from dctaxi.tui.drawing.lines import Line, first_fitting, line, wrap
from dctaxi.tui.panels import tree_panel

LOOKS = list(zip(ascii_lowercase, cycle(["dual-area", "potential-area", "cost-area", "dug", "spare"])))
OTHERS = (",", "dim")
Cell = tuple[int, int]


class Sheet:
    """The city in cells, which are twice as high as they are wide."""

    def __init__(self, metric: Metric, hst: Tree, width: int, height: int) -> None:
        self.city = found = city(metric, hst)
        (west, south), (east, north) = found.low, found.high
        self.cell_width = (
            max((east - west) / max(width - 5, 1), (north - south) / max(2 * height - 4, 1)) or 1.0
        )
        self._middle, self._size = ((west + east) / 2, (south + north) / 2), (width, height)
        self.looks = dict(zip(found.clusters, LOOKS, strict=False))
        self.points = {
            self.cell(vertex): self.looks.get(top, OTHERS)
            for top, members in found.clusters.items()
            for vertex in members
        }

    def cell(self, vertex: int) -> Cell:
        (east, north), (middle_x, middle_y), (width, height) = (
            self.city.spots[vertex],
            self._middle,
            self._size,
        )
        x, y = (
            (width - 1) / 2 + (east - middle_x) / self.cell_width,
            height / 2 - (north - middle_y) / self.cell_width / 2,
        )
        return min(max(round(x), 0), width - 1), min(max(floor(y + 0.25), 0), height - 1)


_sheet = lru_cache(maxsize=4)(Sheet)


def _way(start: Cell, goal: Cell) -> Iterator[Cell]:
    (x0, y0), (x1, y1) = start, goal
    steps = max(abs(x1 - x0), abs(y1 - y0))
    return ((round(x0 + (x1 - x0) * n / steps), round(y0 + (y1 - y0) * n / steps)) for n in range(1, steps))


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    session, inner, title = now.session, width - 4, line("Map", "strong")
    if session.metric is None or not has_map(session):
        text = "This session has no real coordinates. `dctaxi embed` makes one that has."
        return tree_panel.framed(now, [], wrap(line(text, "dim"), inner), width, height, title, [])
    text_rows, number = tree_panel.caption_rows(inner), preorder(session.tree).number
    rows = max(height - 3 - text_rows, 1)
    sheet, canvas = _sheet(session.metric, session.tree, inner, rows), Canvas(inner, rows)
    for (x, y), look in sheet.points.items():
        canvas.stroke(x, y, *look)
    spots, fleet, request = sheet.city.spots, now.known.real_fleet, now.moment.request
    taxis = fleet.vertices(now.score.served, True) if fleet else ()
    told = "Each real taxi waits until its twin on the tree serves, and then drives straight there."
    if fleet and request and all(number[end] in spots for end in session.requests[request - 1].trip):
        trip = session.requests[request - 1]
        pickup, dropoff = (number[end] for end in trip.trip)
        origin = fleet.origin(request, pickup)
        if origin in spots:
            for x, y in _way(sheet.cell(origin), sheet.cell(pickup)):
                canvas.stroke(x, y, "•", "route")
            real = (
                session.metric.distance(preorder(session.tree).names[origin], trip.at) * session.metric.unit
            )
            drive = f"drives • {measured(real)}{measure_name(session.metric)} to" if real else "waits at"
            told = f"A real taxi {drive} ▼ {trip.at}"
            told += f", then rides · to ▸ {trip.to}." if trip.is_ride else "."
        for x, y in _way(sheet.cell(pickup), sheet.cell(dropoff)):
            canvas.stroke(x, y, "·", "dropoff")
        canvas.label(*sheet.cell(pickup), line("▼", "pickup"))
        if trip.is_ride:
            canvas.label(*sheet.cell(dropoff), line("▸", "dropoff"), slide=2)
    together: dict[Cell, list[int]] = {}
    for taxi, vertex in enumerate(taxis, 1):
        if vertex in spots:
            together.setdefault(sheet.cell(vertex), []).append(taxi)
    for (x, y), here in together.items():
        badge = line(f"[{here[0]} +{len(here) - 1}]" if len(here) > 1 else f"[{here[0]}]", "taxi")
        if not any(canvas.centred(x, row, badge, slide=1) for row in (y, y - 1, y + 1)):
            canvas.centred(x, y, badge, slide=inner)
    body = [*canvas.lines(), _legend(sheet, inner)]
    return tree_panel.framed(
        now, body, wrap(line(told), inner, text_rows), width, height, title, _ruler(sheet, session.metric)
    )


def _legend(sheet: Sheet, width: int) -> Line:
    count = len(sheet.city.clusters)
    rest = f"; commas are the {count - len(LOOKS):,} smallest" if count > len(LOOKS) else ""
    texts = (
        f"A point's letter is its top cluster, of {count:,}{rest}.",
        "Letters: top clusters. Commas: the rest." if rest else "A point's letter is its top cluster.",
    )
    return first_fitting((line(text, "dim") for text in texts), width)


def _ruler(sheet: Sheet, metric: Metric) -> Line:
    """A round distance, drawn to scale."""
    power = 10.0 ** floor(log10(12 * sheet.cell_width))
    length = max(digit * power for digit in (1, 2, 5) if digit * power <= 12.01 * sheet.cell_width)
    cells = max(round(length / sheet.cell_width), 2)
    return line(f"├{'─' * (cells - 2)}┤ {length:,g}{measure_name(metric)}", "dim")
