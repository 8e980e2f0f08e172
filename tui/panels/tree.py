"""The tree with its taxis, or the mountain; the sentence about this step; and the timeline."""

from bisect import bisect_left
from collections.abc import Sequence

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import short
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.proof.inspection import Inspection
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.drawing.charts import bar_chart, shares
from dctaxi.tui.drawing.lines import Line, Span, box, first_fitting, fit, line, span, wrap
from dctaxi.tui.drawing.path_picture import is_long_path, path_picture
from dctaxi.tui.drawing.scene import Scene, short_name
from dctaxi.tui.drawing.tree_picture import TreePicture
from dctaxi.tui.panels.story import signed, story

MOST_WANTED = 12
SHALLOW = 4


def moment_scene(session: Session, moment: Moment, start: Moment, offline: Sequence[int] = ()) -> Scene:
    """`start` is the moment before this request: a picture that shows its taxis stays still meanwhile."""
    order, event = preorder(session.tree), event_of(moment)
    _, steps, ups, down = event.phase
    movers = [*([down] if down else []), *ups]
    request = session.requests[moment.request - 1] if moment.request else None
    pickup = request and order.number[request.at]
    dropoff = order.number[request.end] if request and request.is_ride else None
    here = [order.edge_of(event.after[taxi]) for _, taxi, _ in movers[:MOST_WANTED]]
    starts = event_of(start).after
    wanted = [
        *(here[:1] if session.tree.depth > SHALLOW or not steps else []),
        *(vertex for vertex in (pickup, dropoff) if vertex is not None),
        *(order.edge_of(starts[taxi]) for _, taxi, _ in (movers[:MOST_WANTED] if session.k > 4 else [])),
        *map(order.edge_of, starts[:MOST_WANTED]),
        *offline[:MOST_WANTED],
    ]
    return Scene(
        session.tree,
        tuple(dict.fromkeys(wanted)) or (0,),
        event.after,
        up=set(moment.up),
        down=moment.down,
        jumped=down[1] + 1 if down and not steps else None,
        route={edge for _, _, edge in movers} if steps else (),
        pickup=pickup,
        dropoff=dropoff,
        offline=offline,
    )


def offline_taxis(debugger: Debugger) -> tuple[str, Sequence[int]]:
    """Whose taxis the ◇ are, and where."""
    figures, moment = debugger.figures, debugger.moment
    own = figures.adversary if figures.adversary and figures.adversary.void_at is None else None
    if not debugger.view.optimum and not debugger.session.has_adversary:
        return "", ()
    itinerary, whose = (
        (own, "adversary") if own and not debugger.view.optimum else (figures.optimal, "optimum")
    )
    if itinerary is None:
        return f"{whose}…", ()
    return whose, itinerary.vertices(moment.request, debugger.request_done)


def _scene(debugger: Debugger, offline: Sequence[int]) -> Scene:
    session, moment = debugger.session, debugger.moment
    number = preorder(session.tree).number
    start = debugger.moment_at(debugger.position_after(max(moment.request - 1, 0)))
    scene, cursor = moment_scene(session, moment, start, offline), number[debugger.cursor]
    wanted = (cursor, *scene.wanted) if debugger.view.follow_cursor else (*scene.wanted, cursor)
    stops = {
        number[str(point.value)] for point in session.breakpoints if point.kind == "vertex" and point.enabled
    }
    if debugger.pickup is not None:
        scene = scene._replace(pickup=number[debugger.pickup], dropoff=None)
        wanted = (cursor, number[debugger.pickup], *wanted)
    return scene._replace(cursor=cursor, stops=stops, wanted=tuple(dict.fromkeys(wanted)))


def paint(debugger: Debugger, width: int, height: int) -> list[Line]:
    inner, (whose, offline) = width - 4, offline_taxis(debugger)
    scene, words, skyline = _scene(debugger, offline), _sentence(debugger), 0
    found = debugger.figures.inspection(debugger.moment) if debugger.view.mountain else None
    if debugger.view.mountain:
        words = line(_mountain_sentence(debugger, found))
    if found:
        scene = scene._replace(tag=lambda vertex: _altitude(found, vertex))
        skyline = 7 * (height >= 24)
    text_rows = 4 if inner < 40 else 3 if inner < 70 else 2
    rows = max(height - 2 - text_rows - skyline - (height > 20), 1)
    if is_long_path(scene.tree):
        body = path_picture(scene, inner, rows)
        shown = list(range(max(scene.wanted[0] - 8, 0), len(scene.tree))[:16])
    else:
        picture = TreePicture(scene, inner, rows)
        body, shown = picture.lines(), [node.vertex for node in picture.folding.top.walk() if not node.hidden]
    if found and skyline:
        body += _skyline(scene, found, shown, inner, skyline)
    text = wrap(words, inner, text_rows)
    body += [[]] * (height - 2 - len(body) - len(text))
    title = line("Mountain" if debugger.view.mountain else "Tree", "strong")
    title += [span(" ◇ ", "offline"), span(whose, "dim")] if whose else []
    aside = _about_cursor(debugger, width - 12 - sum(len(piece.text) for piece in title))
    return [*box(body + text, width, height, title, aside)[:-1], _timeline(debugger, width)]


def _about_cursor(debugger: Debugger, room: int) -> Line:
    name, length = debugger.cursor, debugger.session.tree.length(debugger.cursor)
    edge = f"edge {short(length)}" if length else "root"
    return first_fitting([line(f"‹{name}› {edge}", "dim"), line(f"‹{name}›", "dim")], room)


def _sentence(debugger: Debugger) -> Line:
    if debugger.pickup is not None:
        return line(f"Ride from {debugger.pickup}: move to the drop-off and press r. Esc cancels.", "pickup")
    if not debugger.session.taxis:
        return line("Press a to add a child to the cursor's vertex, and t to put a taxi there.")
    if not debugger.session.requests:
        return line("Move the cursor with the arrows. Press s to request a taxi there, or r for a ride.")
    words, frame = line(story(debugger.session, debugger.moment)), debugger.frame
    if frame and debugger.moment.kind == "relocation" and frame.potential_change:
        words += line(f" Yet ΔΨ = {signed(frame.potential_change)}: the proof fails.", "bad")
    return words


def _mountain_sentence(debugger: Debugger, found: Inspection | None) -> str:
    if found is None:
        return (
            "No altitudes: the proof cannot be built."
            if debugger.figures.failure
            else "Working out the altitudes…"
        )
    if debugger.moment.kind == "start":
        return "The altitudes at the start, where reverse time ends."
    if not found.crossings:
        return "No taxi drives, so the altitudes stay as they are."
    unit = debugger.figures.analysis.grain if debugger.figures.analysis else "step"
    if found.delta:
        return (
            f"Altitudes after this {unit}. "
            f"Reverse time lowers the request's component ▼ by δ = {short(found.delta, 9)}."
        )
    tight = next(crossing.taxi for crossing in found.crossings if not crossing.slack)
    return (
        f"Altitudes after this {unit}. Nothing is lowered: "
        f"taxi {tight}'s slope is at the end of its band, so δ = 0."
    )


def _altitude(found: Inspection, vertex: int) -> Line:
    height = short(found.altitude(vertex), 6)
    return [span(f"▼{height}", "rewritten") if found.lowers(vertex) else span(height, "dual")]


def _skyline(scene: Scene, found: Inspection, shown: list[int], width: int, rows: int) -> list[Line]:
    shown = shown[: width // 3]
    each, altitudes = min(width // len(shown), 9), list(map(found.altitude, shown))
    heights = shares(altitudes, min(altitudes), max(altitudes))
    bars = [(h, "rewritten" if found.lowers(v) else "dual") for h, v in zip(heights, shown, strict=True)]
    names = [
        p for v in shown for p in fit([Span(short_name(scene.order, v, each - 1).center(each), "dim")], each)
    ]
    margin = Span(" " * ((width - each * len(shown)) // 2))
    return [[], *([margin, *row] for row in [*bar_chart(bars, each, rows - 2), names])]


def _timeline(debugger: Debugger, width: int) -> Line:
    """The panel's lower edge: each cell is a position to click, with ↺ where ΔD was rewritten."""
    end, cells, proved = debugger.tape.end, max(width - 4, 2), debugger.figures.proved
    if not end:
        return line("╰" + "─" * (width - 2) + "╯", "border")
    now = debugger.position * (cells - 1) // end
    rewritten = proved.rewrite.positions if proved and proved.rewrite else []
    past, future, knob, mark = (
        span("━", "accent"),
        span("─", "border"),
        span("●", "accent"),
        span("↺", "rewritten"),
    )
    row = [span("╰─", "border")]
    for cell in range(cells):
        first, beyond = (-(-place * end // (cells - 1)) for place in (cell, cell + 1))
        marked = rewritten and bisect_left(rewritten, first) < bisect_left(rewritten, beyond)
        look = knob if cell == now else mark if marked else past if cell < now else future
        row.append(Span(look.text, look.role, ("position", (2 * cell * end + cells - 1) // (2 * cells - 2))))
    return [*row, span("─╯", "border")]
