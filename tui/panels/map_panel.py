"""The Map panel: the real points, the HST's top clusters, the real taxis and the current trip."""

from math import floor, log10

from dctaxi.engine.model.metric import Metric, measure_name
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import counted, measured
from dctaxi.engine.pictures.city import has_map
from dctaxi.engine.pictures.scene import Scene
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, first_fitting, line, wrap
from dctaxi.tui.drawing.map_picture import MapPicture, Sheet, sheet_of
from dctaxi.tui.panels import tree_panel


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    session, inner, title = now.session, width - 4, line("Map", "strong")
    if session.metric is None or not has_map(session):
        text = "This session has no real coordinates. `dctaxi embed` makes one that has."
        return tree_panel.framed(now, [], wrap(line(text, "dim"), inner), width, height, title, [])
    text_rows, order = tree_panel.caption_rows(inner), preorder(session.tree)
    sheet = sheet_of(session.metric, session.tree, inner, max(height - 3 - text_rows, 1))
    spots, fleet, request = sheet.city.spots, now.known.real_fleet, now.moment.request
    taxis = fleet.vertices(now.score.served, True) if fleet else ()
    scene, origin = Scene(session.tree, (0,), [order.point[vertex] for vertex in taxis]), None
    told = "Each real taxi waits until its twin on the tree serves, and then drives straight there."
    if fleet and request and all(order.number[end] in spots for end in session.requests[request - 1].trip):
        trip = session.requests[request - 1]
        pickup, dropoff = (order.number[end] for end in trip.trip)
        scene = scene._replace(pickup=pickup, dropoff=dropoff if trip.is_ride else None)
        if (origin := fleet.origin(request, pickup)) in spots:
            real = session.metric.distance(order.names[origin], trip.at) * session.metric.unit
            drive = f"drives {measured(real)}{measure_name(session.metric)} to" if real else "waits at"
            told = f"A real taxi {drive} ▼ {trip.at}"
            told += f", then rides to ▸ {trip.to}." if trip.is_ride else "."
    if sheet.beyond:
        title += line(f" {counted(sheet.beyond, 'point')} outside", "dim")
    picture, left_out = MapPicture(scene, sheet).draw(origin)
    body, caption = [*picture, _legend(sheet, scene, inner)], wrap(line(told), inner, text_rows)
    return tree_panel.framed(
        now, body, caption, width, height, title, _ruler(sheet, session.metric), left_out
    )


def _legend(sheet: Sheet, scene: Scene, width: int) -> Line:
    clusters, coloured, pickup = sheet.city.clusters, len(sheet.looks), scene.pickup
    tops = [top for top in clusters if pickup is not None and scene.order.holds(top, pickup)]
    where = f"; ▼ is in {scene.order.names[max(tops)]}" if tops else ""
    if coloured == len(clusters):
        texts = ["Each colour and shape is a top cluster of the tree", "Clusters in colour"]
    else:
        share = f"{coloured} of {len(clusters):,}"
        texts = [
            f"In colour: the largest {share} top clusters",
            f"{share} clusters in colour",
            f"{share} in colour",
        ]
    return first_fitting((line(text + where, "dim") for text in texts), width)


def _ruler(sheet: Sheet, metric: Metric) -> Line:
    """A round distance, drawn to scale."""
    power = 10.0 ** floor(log10(12 * sheet.cell_width))
    length = max(digit * power for digit in (1, 2, 5) if digit * power <= 12.01 * sheet.cell_width)
    cells = max(round(length / sheet.cell_width), 2)
    return line(f"├{'─' * (cells - 2)}┤ {length:,g}{measure_name(metric)}", "dim")
