import random
import re
from dataclasses import replace

import pytest

from dctaxi.engine import Session, Tree, hst_adversary, shape
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.model.shapes import starting_places
from dctaxi.engine.words.topics import TOPICS
from dctaxi.saved import load, shipped
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.drawing.glyphs import is_ascii, use_ascii
from dctaxi.tui.drawing.lines import measure
from dctaxi.tui.panels import gauge_panels, notes_panel, proof_panel, tree_panel
from dctaxi.tui.panels.layout import ZOOMABLE, arrange, whole_screen
from helpers import random_session


def plain(lines):
    return "\n".join("".join(piece.text for piece in row) for row in lines)


def busy(text, k, requests=8):
    built = shape(text)
    return Session(
        built,
        starting_places(built, k),
        random_requests(built.leaves if "hst" in text else built.vertices, requests, 1),
    )


SESSIONS = {
    "root alone": lambda: Session(Tree("r")),
    "hst of 85": lambda: busy("hst:4,3,3", 3),
    "path": lambda: busy("path:500", 4),
    "star": lambda: busy("star:300", 40),
    "deep": lambda: busy("random:400,3", 6),
    "long edges": lambda: random_session(5, longest=10**12),
    "wide names": lambda: Session(
        Tree("根" * 40, [("根" * 40, "東京" * n, n) for n in range(1, 9)]), ["東京"], ["東京" * 8]
    ),
    "adversary": lambda: hst_adversary(3, 3, 3),
}


@pytest.mark.parametrize("name", SESSIONS)
def test_every_view_fills_every_size_exactly(name):
    rng, debugger = random.Random(name), Debugger(SESSIONS[name]())
    for _ in range(50):
        use_ascii(rng.random() < 0.3)
        width, height = rng.randint(58, 170), rng.randint(19, 60)
        debugger.view = View(
            *(rng.random() < 0.3 for _ in range(3)),
            rng.choice([*TOPICS, *[None] * 9]),
            rng.choice([*ZOOMABLE, *[None] * 16]),
        )
        debugger.playback.go(rng.randint(0, debugger.known.tape.end))
        if rng.random() < 0.3:
            debugger.point_at(rng.choice(debugger.session.tree.vertices))
        rows = whole_screen(debugger.settle().snapshot(), width, height)
        assert [measure(row) for row in rows] == [width] * height, plain(rows)
        assert name == "wide names" or plain(rows).isascii() == is_ascii(), plain(rows)


def picture(debugger):
    area = arrange(debugger.snapshot(), 80, 24)["tree"]
    return plain(tree_panel.paint(debugger.snapshot(), area.width, area.height)[1:-3])


@pytest.mark.parametrize("name", ["hst of 85", "path", "deep", "adversary"])
def test_at_80_columns_the_view_follows_the_movers_and_the_cursor(name):
    debugger = Debugger(SESSIONS[name]()).settle()
    for position in range(0, debugger.known.tape.end, 1 + debugger.known.tape.end // 60):
        debugger.playback.go(position)
        drawn = picture(debugger)
        assert debugger.moment.kind != "step" or re.search(r"[0-9][↑↓←→]", drawn), drawn
    for vertex in debugger.session.tree.vertices[::7]:
        debugger.playback.go(0)
        debugger.point_at(vertex)
        assert re.search(r"‹\S+›", picture(debugger))


@pytest.mark.parametrize("name", shipped())
def test_shipped_notes_and_sentences_are_whole_at_80_by_24(name):
    debugger = Debugger(load(name)).settle()
    area = arrange(debugger.snapshot(), 80, 24)["notes"]
    for position in range(debugger.known.tape.end + 1):
        debugger.playback.go(position)
        text = plain(
            notes_panel.paint(debugger.snapshot(), area.width, area.height)
            + tree_panel.paint(debugger.snapshot(), 46, 16)
        )
        assert "…" not in text, text


def test_each_tick_of_the_proof_panel_can_be_a_cross():
    debugger = Debugger(Session(shape("hst:2,2,2"), ["a1", "a2"], [("a1", "b1")], analysis="server")).settle()
    assert plain(proof_panel.paint(debugger.snapshot(), 34, 5)).count("✓") == 3
    debugger.playback.go(1)
    now = debugger.settle().snapshot()
    now = replace(now, known=now.known._replace(optima={**now.known.optima, (1, True): -1}))
    assert [row.count("✗") for row in plain(proof_panel.paint(now, 34, 5)).split("\n")] == [0, 1, 1, 1, 1]


def test_a_very_long_phase_plays_in_a_few_frames():
    debugger = Debugger(Session(Tree("r", [("r", "a", 10**12)]), ["a"], ["r"]))
    debugger.playback.toggle_play()
    for _ in range(13):
        debugger.playback.tick()
    assert (debugger.playback.playing, debugger.moment.cost) == (False, 10**12)


def test_a_dual_that_is_being_rebuilt_is_marked_stale():
    debugger = Debugger(busy("random:400,3", 6, requests=200)).settle()
    debugger.edit(debugger.session.request("v7"), "request")
    assert "(stale)" in plain(gauge_panels.dual(debugger.snapshot(), 34, 4))
    assert "stale" not in plain(gauge_panels.dual(debugger.settle().snapshot(), 34, 4))
