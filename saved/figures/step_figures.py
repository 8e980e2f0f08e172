"""A figure for each position of an excerpt: the tree, perhaps the mountain, and perhaps a caption."""

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.pictures.scene import moment_scene
from dctaxi.engine.pictures.skyline import SHORT_SESSION, places_of_request, stretch_of
from dctaxi.engine.proof.frames import Frame, frame_at
from dctaxi.engine.proof.inspection import grounds_around, inspect
from dctaxi.engine.words.printable import printable
from dctaxi.engine.words.story import ground_story, story
from dctaxi.saved.figures import captions
from dctaxi.saved.figures.excerpt import Excerpt
from dctaxi.saved.figures.geometry import LARGE, MARGIN, Figure, in_rows, paragraph, stacked
from dctaxi.saved.figures.mountain_figure import mountain_figure
from dctaxi.saved.figures.tree_figure import tree_figure

MAX_FIGURES = 300
CAPTION_WIDTH = 720


class Still(NamedTuple):
    """One position, drawn and told."""

    frame: Frame
    tree: Figure
    mountain: Figure | None
    sentences: list[str]

    @property
    def name(self) -> str:
        """Its step's number. A ride or a request that needs no driving comes after a step."""
        moment = self.frame.moment
        after = "" if moment.kind in ("start", "step") else f"_request{moment.request}"
        return f"{moment.step}{after}"


def stills(excerpt: Excerpt, with_mountain: bool) -> Iterator[Still]:
    ledger, _, positions, _, progress = excerpt
    tape, session, requests = ledger.tape, ledger.tape.session, excerpt.requests
    own = Itinerary.of_adversary(session, progress) if session.has_adversary else None
    limits = lru_cache(maxsize=1)(partial(grounds_around, ledger))
    one_scale = 0 < len(requests) <= SHORT_SESSION < len(session.requests)
    for done, position in enumerate(positions):
        progress("drawing", done, len(positions))
        moment = tape.at(position)
        start = tape.at(tape.totals_after(max(moment.request - 1, 0)).position)
        finished = tape.served_at(moment) == moment.request
        offline = own.vertices(moment.request, finished) if own and own.void_at is None else ()
        scene, sentences = moment_scene(session, moment, start, offline), [story(session, moment)]
        tree, mountain = tree_figure(scene), None
        if with_mountain:
            found = inspect(ledger, moment)
            sentences.append(ground_story(session, found, ledger.analysis.grain, False, raised="(violet)"))
            wanted = places_of_request(session, tape.at(min(start.position + 1, tape.end)))
            grounds = limits(requests if one_scale else stretch_of(session, moment.request))
            mountain = mountain_figure(scene._replace(wanted=(*wanted, *offline[:6])), found, grounds)
        yield Still(frame_at(ledger, moment), tree, mountain, list(map(printable, sentences)))


def step_figures(excerpt: Excerpt) -> dict[str, Figure]:
    """By name. Each part has the same place and size in all, so that nothing jumps between slides."""
    excerpt.check_length(MAX_FIGURES, "figures")
    drawn = list(stills(excerpt, excerpt.options.mountain))
    parts = [_parts(excerpt, still) for still in drawn]
    heights = [max(part.height for part in same) for same in zip(*parts, strict=True)]
    return {
        still.name: stacked(
            [part._replace(height=height) for part, height in zip(own, heights, strict=True)],
            " ".join(still.sentences),
        )
        for still, own in zip(drawn, parts, strict=True)
    }


def _parts(excerpt: Excerpt, still: Still) -> list[Figure]:
    ledger, frame, session = excerpt.ledger, still.frame, excerpt.ledger.tape.session
    shown = [still.tree, still.mountain] if still.mountain else [still.tree]
    pictures = in_rows(shown, sum(picture.width for picture in shown))
    if not excerpt.options.captions:
        return [pictures]
    width = max(pictures.width, CAPTION_WIDTH)
    sums = ", ".join(f"{what} = {value}" for what, value, _ in captions.totals(ledger, frame))
    rule, judged = captions.verdict(ledger, frame)
    outcome, colour = ("holds", "ink") if frame.check.holds else ("FAILS", "offline")
    return [
        paragraph(captions.heading(ledger, frame.moment), width, size=LARGE, bold=True),
        pictures,
        in_rows(list(captions.key(session, still.mountain is not None)), width - 2 * MARGIN),
        paragraph(" ".join(still.sentences), width, size=LARGE),
        paragraph(f"{rule}. Here {judged.why}, so the check {outcome}." if judged else "", width, colour),
        paragraph(f"DoubleCoverage so far: {sums}. {captions.small_print(ledger)}", width, "faint"),
    ]
