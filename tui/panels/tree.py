"""The tree with its taxis, or the mountain; the sentence about this step; and the timeline."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import partial

from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import short, signed
from dctaxi.engine.pictures.scene import Scene, is_long_path, moment_scene
from dctaxi.engine.proof.inspection import Inspection
from dctaxi.engine.words.story import story
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.charts import bar_chart, shares
from dctaxi.tui.drawing.lines import Line, Span, box, first_fitting, fit, line, span, wrap
from dctaxi.tui.drawing.marks import short_name
from dctaxi.tui.drawing.path_picture import path_picture
from dctaxi.tui.drawing.tree_picture import TreePicture


def offline_taxis(now: Snapshot) -> tuple[str, Sequence[int]]:
    """Whose taxis the ◇ are, and where."""
    known, moment = now.known, now.moment
    own = known.adversary if known.adversary and known.adversary.void_at is None else None
    if not now.view.optimum and not now.session.has_adversary:
        return "", ()
    itinerary, whose = (own, "adversary") if own and not now.view.optimum else (known.optimal, "optimum")
    if itinerary is None:
        return f"{whose}…", ()
    return whose, itinerary.vertices(moment.request, now.request_done)


def _scene(now: Snapshot, offline: Sequence[int]) -> Scene:
    session, moment = now.session, now.moment
    number = preorder(session.tree).number
    start = now.moment_after(max(moment.request - 1, 0))
    scene, cursor = moment_scene(session, moment, start, offline), number[now.selection.cursor]
    wanted = (cursor, *scene.wanted) if now.selection.in_focus else (*scene.wanted, cursor)
    stops = {
        number[str(point.value)] for point in session.breakpoints if point.kind == "vertex" and point.enabled
    }
    if now.selection.pickup is not None:
        scene = scene._replace(pickup=number[now.selection.pickup], dropoff=None)
        wanted = (cursor, number[now.selection.pickup], *wanted)
    return scene._replace(cursor=cursor, stops=stops, wanted=tuple(dict.fromkeys(wanted)))


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    inner, (whose, offline) = width - 4, offline_taxis(now)
    scene, words, skyline = _scene(now, offline), _sentence(now), 0
    found = now.inspection if now.view.mountain else None
    if now.view.mountain:
        words = line(_mountain_sentence(now, found))
    tag = partial(_altitude, found) if found else None
    if found:
        skyline = 7 * (height >= 24)
    text_rows = 4 if inner < 40 else 3 if inner < 70 else 2
    rows = max(height - 2 - text_rows - skyline - (height > 20), 1)
    if is_long_path(scene.tree):
        body = path_picture(scene, inner, rows, tag)
        shown = list(range(max(scene.wanted[0] - 8, 0), len(scene.tree))[:16])
    else:
        picture = TreePicture(scene, inner, rows, tag)
        body, shown = picture.lines(), [node.vertex for node in picture.folding.top.walk() if not node.hidden]
    if found and skyline:
        body += _skyline(scene, found, shown, inner, skyline)
    text = wrap(words, inner, text_rows)
    body += [[]] * (height - 2 - len(body) - len(text))
    title = line("Mountain" if now.view.mountain else "Tree", "strong")
    title += [span(" ◇ ", "offline"), span(whose, "dim")] if whose else []
    aside = _about_cursor(now, width - 12 - sum(len(piece.text) for piece in title))
    return [*box(body + text, width, height, title, aside)[:-1], _timeline(now, width)]


def _about_cursor(now: Snapshot, room: int) -> Line:
    name, length = now.selection.cursor, now.session.tree.length(now.selection.cursor)
    edge = f"edge {short(length)}" if length else "root"
    return first_fitting([line(f"‹{name}› {edge}", "dim"), line(f"‹{name}›", "dim")], room)


def _sentence(now: Snapshot) -> Line:
    if now.selection.pickup is not None:
        return line(
            f"Ride from {now.selection.pickup}: move to the drop-off and press r. Esc cancels.", "pickup"
        )
    if not now.session.taxis:
        return line("Press a to add a child to the cursor's vertex, and t to put a taxi there.")
    if not now.session.requests:
        return line("Move the cursor with the arrows. Press s to request a taxi there, or r for a ride.")
    words, frame = line(story(now.session, now.moment)), now.frame
    if frame and now.moment.kind == "relocation" and frame.potential_change:
        words += line(f" Yet ΔΨ = {signed(frame.potential_change)}: the proof fails.", "bad")
    return words


def _mountain_sentence(now: Snapshot, found: Inspection | None) -> str:
    if found is None:
        return (
            "No altitudes: the proof cannot be built." if now.known.failure else "Working out the altitudes…"
        )
    if now.moment.kind == "start":
        return "The altitudes at the start, where reverse time ends."
    if not found.crossings:
        return "No taxi drives, so the altitudes stay as they are."
    unit = now.known.analysis.grain if now.known.analysis else "step"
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


def _timeline(now: Snapshot, width: int) -> Line:
    """The panel's lower edge: each cell is a position to click, with ↺ where ΔD was rewritten."""
    end, cells, proved = now.tape.end, max(width - 4, 2), now.known.proved
    if not end:
        return line("╰" + "─" * (width - 2) + "╯", "border")
    here = now.position * (cells - 1) // end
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
        look = knob if cell == here else mark if marked else past if cell < here else future
        row.append(Span(look.text, look.role, ("position", (2 * cell * end + cells - 1) // (2 * cells - 2))))
    return [*row, span("─╯", "border")]
