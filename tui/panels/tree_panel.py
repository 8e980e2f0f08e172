"""The tree with its taxis, the sentence about this step, and the timeline."""

from bisect import bisect_left
from collections.abc import Sequence

from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import short, signed
from dctaxi.engine.pictures.history import spread
from dctaxi.engine.pictures.scene import Scene, is_long_path, moment_scene
from dctaxi.engine.words.story import story
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.debugger.teaching import Teaching
from dctaxi.tui.drawing.lines import Line, Span, box, first_fitting, line, measure, span, wrap
from dctaxi.tui.drawing.path_picture import PathPicture
from dctaxi.tui.drawing.tree_picture import TreePicture
from dctaxi.tui.panels import fleets, why_panel


def scene_of(now: Snapshot, offline: Sequence[int]) -> Scene:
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
    scene = scene._replace(
        cursor=cursor, stops=stops, lit=why_panel.lit(now), wanted=tuple(dict.fromkeys(wanted))
    )
    scene = _as_taught(now, now.teaching, scene) if now.teaching else scene
    return fleets.with_potential(now, scene)


def taken_back(now: Snapshot, scene: Scene) -> Scene:
    """Beside what was dug, nobody has just arrived, and the pickup is that of the step taken back."""
    if not (now.backwards and now.mountain):
        return scene
    pickup = scene.order.number[now.session.requests[now.mountain.event.moment.request - 1].at]
    return scene._replace(up=(), down=(), jumped=None, route=(), pickup=pickup, dropoff=None)


def _as_taught(now: Snapshot, taught: Teaching, scene: Scene) -> Scene:
    """A cursor only where it is needed, the request that a question is about, and what the page lights."""
    number = scene.order.number
    cursor = scene.cursor if taught.pointing else None
    if taught.stage and now.selection.pickup is None:
        scene = taught.stage.scene
    elif taught.ahead:
        coming = now.session.requests[now.moment_at(now.position + 1).request - 1]
        scene = scene._replace(
            pickup=number[coming.at], dropoff=number[coming.end], up=(), down=(), jumped=None, route=()
        )
    return scene._replace(cursor=cursor, lit=taught.lit)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    inner, (whose, offline) = width - 4, fleets.offline_taxis(now)
    scene, text_rows = fleets.with_rival(now, scene_of(now, offline)), caption_rows(inner)
    if now.teaching and now.view.mountain:  # One caption serves both pictures.
        scene, text_rows = taken_back(now, scene), 0
    rows = max(picture_rows(height, text_rows), 1)
    body, left_out = (PathPicture if is_long_path(scene.tree) else TreePicture)(scene, inner, rows).draw()
    title = line("Tree", "strong") + ([span(" ◇ ", "offline"), span(whose, "dim")] if whose else [])
    aside = [] if scene.cursor is None else _about_cursor(now, width - 12 - measure(title))
    return framed(now, body, wrap(sentence(now), inner, text_rows), width, height, title, aside, left_out)


def caption_rows(width: int) -> int:
    return 4 if width < 40 else 3 if width < 70 else 2


def picture_rows(height: int, text_rows: int) -> int:
    """A tall panel keeps an empty row above its caption."""
    return height - text_rows - (3 if height > 20 else 2)


def framed(
    now: Snapshot,
    picture: list[Line],
    caption: list[Line],
    width: int,
    height: int,
    title: Line,
    aside: Line,
    left_out: Line | None = None,
) -> list[Line]:
    """A picture over its caption, with the timeline for a lower edge. The upper one says what is left out."""
    if left_out:
        title, aside = (title, left_out) if measure(title + left_out) <= width - 8 else (left_out, [])
    body = [*picture, *[[]] * (height - 2 - len(picture) - len(caption)), *caption]
    return [*box(body, width, height, title, aside)[:-1], _timeline(now, width)]


def _about_cursor(now: Snapshot, room: int) -> Line:
    name, length = now.selection.cursor, now.session.tree.length(now.selection.cursor)
    edge = f"{short(length)} from its parent" if length else "the root"
    return first_fitting(
        (line(text, "dim") for text in (f"cursor ‹{name}›, {edge}", f"cursor ‹{name}›", f"‹{name}›")), room
    )


def sentence(now: Snapshot) -> Line:
    if now.selection.pickup is not None:
        return line(
            f"Ride from {now.selection.pickup}: move to the drop-off and press r. Esc cancels.", "pickup"
        )
    if now.teaching and (told := _taught_sentence(now, now.teaching)) is not None:
        return line(told)
    if moved := fleets.about_offline_move(now):
        return moved
    if not now.session.taxis:
        return line("Press a to add a child to the cursor's vertex, and t to put a taxi there.")
    if not now.session.requests:
        return line("Move the cursor with the arrows. Press s to request a taxi there, or r for a ride.")
    words, frame = line(story(now.session, now.moment)), now.frame
    proving = "proof" in now.teaching.page.show if now.teaching else not now.view.fleets
    if proving and frame and now.moment.kind == "relocation" and frame.potential_change:
        harm = "the proof fails" if frame.potential_change > 0 else "the ride back would break the proof"
        words += line(f" Yet ΔΨ = {signed(frame.potential_change)}: {harm}.", "bad")
    return words


def _taught_sentence(now: Snapshot, taught: Teaching) -> str | None:
    if taught.stage:
        return taught.stage.caption
    if taught.ahead:
        return f"Next: request {now.session.requests[now.moment_at(now.position + 1).request - 1]}."
    return None if now.position else ""


def _timeline(now: Snapshot, width: int) -> Line:
    """The panel's lower edge: each cell is a position to click, with ↺ where ΔD was rewritten."""
    end, cells, proved = now.tape.end, max(width - 14, 2), now.known.proved
    if not end or (now.teaching and (now.teaching.stage or now.teaching.predicting)):
        return line("╰" + "─" * (width - 2) + "╯", "border")
    here = now.position * (cells - 1) // end
    rewritten = proved.rewrite.positions if proved and proved.rewrite and not now.teaching else []
    past, future = span("━", "accent"), span("─", "border")
    knob, mark = span("●", "accent"), span("↺", "rewritten")
    row = [span("╰", "border"), span(" start ", "dim", ("position", 0))]
    for cell in range(cells):
        first, beyond = (-(-place * end // (cells - 1)) for place in (cell, cell + 1))
        marked = rewritten and bisect_left(rewritten, first) < bisect_left(rewritten, beyond)
        look = knob if cell == here else mark if marked else past if cell < here else future
        row.append(Span(look.text, look.role, ("position", spread(cell, cells - 1, end))))
    return [*row, span(" end ", "dim", ("position", end)), span("╯", "border")]
