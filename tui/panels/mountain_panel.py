"""The Mountain panel: the dual's ground, and what this step did to it."""

import re

from dctaxi.engine.pictures.skyline import Altitude, places_of_request
from dctaxi.engine.words.story import ground_story, story
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, line, span, wrap
from dctaxi.tui.drawing.mountain_picture import MountainPicture
from dctaxi.tui.panels import fleets, tree_panel


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    inner, (whose, offline) = width - 4, fleets.offline_taxis(now)
    title = line("Mountain", "strong") + ([span(" ◇ ", "offline"), span(whose, "dim")] if whose else [])
    if now.mountain is None or now.known.analysis is None:
        why_not = "No ground: the proof cannot be built." if now.known.failure else "Working out the ground…"
        return tree_panel.framed(now, [], wrap(line(why_not, "dim"), inner), width, height, title, [])
    limits: tuple[Altitude, Altitude]
    (event, limits), text_rows = now.mountain, tree_panel.caption_rows(inner)
    scene, request = tree_panel.scene_of(now, offline), event.moment.request
    first = now.moment_at(min(now.moment_after(max(request - 1, 0)).position + 1, now.tape.end))
    places = places_of_request(now.session, first)
    pointing = now.selection.in_focus and scene.cursor is not None
    scene = scene._replace(
        wanted=(scene.focus, *places) if pointing else places,
        cursor=scene.cursor if pointing else None,
    )
    scene = tree_panel.taken_back(now, scene)
    before: Altitude = event.before
    after: Altitude = event.after
    told, taught = ground_story(now.session, event, now.known.analysis.grain, now.backwards), now.teaching
    if taught and taught.stage and taught.stage.grounds:
        told, (before, after, limits) = taught.stage.caption, taught.stage.grounds
    elif taught and taught.hides_the_rise:
        told, before = story(now.session, now.moment) if now.position else "", after
    elif (
        taught
        and (taught.predicting or "dual" not in taught.page.show)
        and event.crossings
        and not now.backwards
    ):
        told = f"The pickup rose ▒ by {event.delta}." if event.delta else "The ground stayed."
    rows, sky = max(tree_panel.picture_rows(height, text_rows), 5), 1 if now.session.k <= 2 else 2
    picture = MountainPicture(scene, limits, inner, rows, sky)
    words = [span(part, {"▒": "raised", "░": "dug"}.get(part, "")) for part in re.split("([▒░])", told)]
    if not taught and (now.selection.pickup is not None or not now.session.requests):
        words = tree_panel.sentence(now)
    aside = line("altitude, once round the tree" if width > 60 else "altitude", "dim")
    body, left_out = picture.draw(before, after, now.backwards)
    return tree_panel.framed(now, body, wrap(words, inner, text_rows), width, height, title, aside, left_out)
