"""Exported figures, tested by reading their data back from the SVG, and TikZ by compiling it."""

import csv
import json
import re
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations, pairwise
from math import dist
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from pytest import approx

from dctaxi.engine import DctaxiError, Request, Session, Tree, compare, prove, shape
from dctaxi.saved import export, load, save, step_figure
from helpers import ROOT, random_session, refusal, run_command, two_districts

SVG = "{http://www.w3.org/2000/svg}"
needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex with TikZ and Beamer")


class Seen(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    text: str

    @property
    def middle(self):
        return self.x, self.y

    def covers(self, other):
        return (
            abs(self.x - other.x) < (self.width + other.width) / 2
            and abs(self.y - other.y) < (self.height + other.height) / 2
        )


def parts(source, role):
    return ElementTree.parse(source).findall(f".//{SVG}g[@class='{role}']")


def boxes(part, role):
    for group in part.findall(f"{SVG}g[@class='{role}']"):
        x, y, width, height = (float(group.find(f"{SVG}rect").get(n)) for n in ("x", "y", "width", "height"))
        yield Seen(x + width / 2, y + height / 2, width, height, group.findtext(f"{SVG}title"))


def texts(part, role):
    """At half an em a letter. The page's tests measure them in a browser."""
    for node in part.findall(f"{SVG}text[@class='{role}']"):
        size = float(node.get("font-size"))
        width = len(node.text) * size / 2
        shift = {"start": width / 2, "end": -width / 2}.get(node.get("text-anchor"), 0)
        yield Seen(float(node.get("x")) + shift, float(node.get("y")) - 0.35 * size, width, size, node.text)


def lines(part, role):
    found = part.findall(f"*[@class='{role}'][@points]")
    return [[tuple(map(float, pair.split(","))) for pair in node.get("points").split()] for node in found]


def scale(part, role, axis):
    """From a coordinate to the value that the axis' labels give it."""
    ticks = [(getattr(tick, axis), Fraction(tick.text.replace(",", ""))) for tick in texts(part, role)]
    first, last = ticks[0], ticks[-1]
    return lambda at: first[1] + (at - first[0]) * (last[1] - first[1]) / (last[0] - first[0])


def taxis(part):
    """(number, the place that its badge sits on or points to), in order."""
    found = []
    for badge in boxes(part, "taxi"):
        pointed = [start for start, end in lines(part, "pointer") if dist(end, badge.middle) < 0.3]
        found += [(int(number), (pointed or [badge.middle])[0]) for number in re.findall(r"\d+", badge.text)]
    return sorted(found)


def check_nothing_is_covered(part):
    badges = [*boxes(part, "taxi"), *boxes(part, "offline")]
    labels = [text for role in ("name", "length", "value", "heading") for text in texts(part, role)]
    assert [pair for pair in combinations(badges + labels, 2) if pair[0].covers(pair[1])] == []
    for ring in boxes(part, "pickup"):
        inside = [other for other in badges + labels if other.covers(ring)]
        assert all(dist(other.middle, ring.middle) < 0.3 and other.width < ring.width for other in inside)
    aside = [b for b in badges if any(dist(end, b.middle) < 0.3 for _, end in lines(part, "pointer"))]
    assert not any(b.covers(Seen(*head[0], 1, 1, "")) for b in aside for head in lines(part, "arrowhead"))
    for dot in boxes(part, "vertex"):
        assert all(dist(other.middle, dot.middle) < 0.3 for other in badges + labels if other.covers(dot))


def check_tree(part, session, moment):
    tree, dots = session.tree, {dot.text: dot.middle for dot in boxes(part, "vertex")}
    stubs = [stub.middle for stub in boxes(part, "stub")]
    assert sum(int(stub.text.split()[0]) for stub in boxes(part, "stub")) == len(tree) - len(dots)

    def is_at(place, vertex, above=0):
        if vertex not in dots or (above and tree.parent(vertex) not in dots):
            return any(dist(place, stub) < 0.3 for stub in stubs)
        inner, share = dots[tree.parent(vertex) if above else vertex], above and above / tree.length(vertex)
        return dist(place, [a + share * (b - a) for a, b in zip(dots[vertex], inner, strict=True)]) < 0.3

    assert [number for number, _ in taxis(part)] == list(range(1, session.k + 1))
    assert all(is_at(place, *point) for (_, place), point in zip(taxis(part), moment.taxis, strict=True))
    if moment.request:
        request, (ring,) = session.requests[moment.request - 1], boxes(part, "pickup")
        assert is_at(ring.middle, request.at)
        if {request.at, request.end} <= dots.keys():
            tips = [dist(head[0], dots[request.end]) < 26 for head in lines(part, "arrowhead")]
            assert tips == ([] if request.at == request.end else [True])
    reach = {v: dots[v][1] - dots[tree.parent(v)][1] for v in dots if tree.parent(v) in dots}
    if not any(reach.values()):  # A long path lies on its side.
        reach = {v: dots[v][0] - dots[tree.parent(v)][0] for v in reach}
    assert all(reach[a] < reach[b] for a in reach for b in reach if tree.length(a) < tree.length(b))


def check_mountain(part, session, moment, altitudes):
    altitude_at, (skyline,) = scale(part, "value", "y"), lines(part, "skyline")
    pixel = abs(altitude_at(1) - altitude_at(0))
    assert [number for number, _ in taxis(part)] == list(range(1, session.k + 1))
    for (_, (x, y)), (vertex, above) in zip(taxis(part), moment.taxis, strict=True):
        assert above or altitude_at(y) == approx(altitudes[vertex], abs=pixel / 2)
        near = [(a[1], b[1]) for a, b in pairwise(skyline) if a[0] - 2 <= x <= b[0] + 2]
        assert min(map(min, near)) - 6 <= y <= max(map(max, near)) + 6
    if moment.request:
        pickup, (ring,) = session.requests[moment.request - 1].at, boxes(part, "pickup")
        assert altitude_at(ring.y) == approx(altitudes[pickup], abs=pixel / 2)
        assert pickup in [name.text for name in texts(part, "name") if abs(name.x - ring.x) < 0.3]


def first_requests(name):
    return (session := load(name)).splice(6, len(session.requests))


WIDE = shape("kary:4,4")
SESSIONS = {
    **{name: first_requests(name) for name in ("hst-adversary", "tree-adversary")},
    **{f"{kind} {n}": random_session(n, kind, 4) for kind in ("tree", "hst", "server") for n in range(4)},
    "line": load("line"),
    "two-districts": two_districts(),
    "folded": Session(WIDE, WIDE.leaves[::37], [(WIDE.leaves[5], WIDE.leaves[195])]),
    "deep": Session(shape("path:30"), ["v0", "v29"], [("v12", "v28")]),
}


@pytest.mark.parametrize("name", SESSIONS)
def test_each_figure_shows_its_moment(name):
    session = SESSIONS[name]
    proof = prove(session)
    export(session, "step-{n}.svg", mountain=True)
    frames = set()
    for moment in map(proof.trace.at, range(proof.trace.end + 1)):
        after = "" if moment.kind in ("start", "step") else f"_request{moment.request}"
        file = f"step-{moment.step}{after}.svg"
        (tree,), (mountain,) = parts(file, "tree"), parts(file, "mountain")
        check_tree(tree, session, moment)
        check_mountain(mountain, session, moment, proof.altitudes(moment.position))
        check_nothing_is_covered(tree)
        check_nothing_is_covered(mountain)
        frames.add(tuple(re.findall(r'viewBox="[^"]*"|translate\([^)]*\)', Path(file).read_text("utf-8"))))
    assert len(frames) == 1 and len(list(Path().glob("*.svg"))) == proof.trace.end + 1


def test_a_crowd_of_taxis_on_long_edges_is_seen_whole():
    tree = Tree("r", [("r", f"leaf{n}", 10**n) for n in range(8)])
    session = Session(tree, [*tree.leaves] * 5, ["r", "leaf7", "leaf2"])
    export(session, "a.svg")
    check_tree(parts("a.svg", "tree")[0], session, (trace := prove(session).trace).at(trace.end))
    check_nothing_is_covered(parts("a.svg", "tree")[0])


def words(svg):
    return " ".join(node.text for node in ElementTree.fromstring(svg).iter(f"{SVG}text"))


def test_captions_say_whose_figures_they_are_and_can_be_left_off():
    told = words(step_figure(two_districts(), 4).svg)
    assert "DoubleCoverage so far: cost in tree units = 5, savings Ψ = 3, dual D = 3" in told
    assert "Step 4 of 9" in told and "1 + 1 ≤ 3·1, so the check holds" in told and "c = 3" in told
    assert "DoubleCoverage" not in words(step_figure(two_districts(), 4, captions=False).svg)
    in_metres = Session(shape("star:2"), ["a"], ["b"], unit=Fraction(5, 2))
    assert "unit = 2.5" in words(step_figure(in_metres).svg)
    export(load("broken-potential"), "a.svg", 2, 3)
    assert "ΔΨ = 2, so the check FAILS" in words(Path("a.svg").read_text("utf-8"))


def curves(file):
    """By label, as functions of the time on the axis."""
    (chart,) = parts(file, "chart")
    time, value = scale(chart, "time", "x"), scale(chart, "value", "y")
    assert not any(a.covers(b) for a, b in combinations(texts(chart, "legend"), 2))
    looks, samples = (
        [(node.get("stroke"), node.get("stroke-dasharray")) for node in chart.findall(f"*[@class='{role}']")]
        for role in ("curve", "sample")
    )
    assert len(set(looks)) == len(looks)
    labels = dict(zip(samples, (label.text for label in texts(chart, "legend")), strict=True))

    def reader(points):
        def at(when):
            (t0, v0), (t1, v1) = next(pair for pair in pairwise(points) if when <= pair[1][0] + 0.02)
            return v0 + (v1 - v0) * (when - t0) / (t1 - t0)

        return at

    read = [reader([(time(x), value(y)) for x, y in line]) for line in lines(chart, "curve")]
    return {labels[look]: at for look, at in zip(looks, read, strict=True)}


@pytest.mark.parametrize("name", ["two-districts", "broken-potential", "hst-adversary"])
def test_the_proofs_chart_holds_both_sides_of_the_sum(name):
    proof = prove(session := load(name))
    export(session, "a.svg", chart="proof")
    budget, spent = (at for _, at in sorted(curves("a.svg").items()))
    for step, frame in {f.moment.step: f for f in map(proof.at, range(1, proof.trace.end + 1))}.items():
        assert spent(step) == approx(frame.moment.cost_up, abs=0.1)
        assert budget(step) == approx(proof.c * frame.dual - frame.potential + proof.potential_start, abs=0.1)
    assert ("fails" in words(Path("a.svg").read_text("utf-8"))) == (not proof.certified)


def test_the_comparisons_chart_holds_each_algorithms_cost():
    result = compare(session := load("nearest-loses"))
    export(session, "a.svg", chart=result)
    drawn = curves("a.svg")
    for name, costs in result.curves.items():
        at = next(at for label, at in drawn.items() if re.match(f"{result.labels[name]}[,:]", label))
        assert list(map(at, range(61))) == approx(list(map(float, costs)), abs=0.1)
    assert drawn["nearest taxi: 60"](60) == approx(60, abs=0.1)
    from_the_command = exported("b.svg", "--chart", "comparison", session="nearest-loses")
    assert from_the_command == Path("a.svg").read_text("utf-8")


@pytest.fixture
def hostile():
    names = ["=1+1", "</text><b>&", "\\input{x}$%#_^~", "東京é", "\x1b[2J[/]"]
    requests = [Request(at, to, "@note\n\x1b") for at, to in pairwise(names)]
    tree = Tree("r", [("r", name, 2) for name in names])
    save(Session(tree, ["r"], requests, title="\x1b]0;x\x07[/]"), "s.json")
    return names


def exported(name, *flags, session="s.json"):
    assert run_command("export", session, "-o", name, *flags).exit_code == 0
    return Path(name).read_text("utf-8")


def test_users_text_stays_text(hostile):
    exported("a.svg")
    assert {*hostile[:4], "?[2J[/]"} <= {name.text for name in texts(parts("a.svg", "tree")[0], "name")}
    assert r"\input" not in exported("a.tikz")
    first = next(csv.DictReader(exported("a.csv").splitlines()))
    assert (first["at"], first["note"]) == ("'=1+1", "'@note ?")
    assert "\x1b" not in run_command("run", "s.json").stdout
    assert not any("\x1b[2J[" in json.loads(row)[2] for row in exported("a.cast").splitlines()[1:])


def pages(name):
    """Compile, and see that nothing sticks out of its page."""
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", name]
    subprocess.run(command, check=True, capture_output=True, timeout=100)
    log = Path(name).with_suffix(".log").read_text("latin-1")
    assert "Overfull" not in log
    return int(re.search(r"\((\d+) pages?", log)[1])


@needs_tex
def test_a_document_has_a_whole_page_for_each_figure(hostile):
    exported("a.tex", "--steps", "0-1", "--mountain")
    assert pages("a.tex") == 2


@needs_tex
def test_the_manuals_beamer_frame_compiles(hostile):
    exported("steps.tikz", "--steps", "0-1", "--mountain", "--overlays")
    exported("proof.tikz", "--chart", "proof")
    manual = (ROOT / "docs/slides.md").read_text("utf-8")
    Path("talk.tex").write_text(re.search(r"```latex\n(.*?)```", manual, re.DOTALL)[1], "utf-8")
    assert pages("talk.tex") == 3


def test_the_table_and_the_recording_hold_the_right_steps():
    rows = list(csv.DictReader(exported("a.csv", session="two-districts").splitlines()))
    proof = prove(load("two-districts"))
    frames = [proof.at(proof.trace.position_of_step(step)) for step in range(1, 10)]
    assert [(r["cost"], r["potential"], r["dual"]) for r in rows] == [
        tuple(map(str, (f.moment.cost, f.potential, f.dual))) for f in frames
    ]
    header, *events = map(json.loads, exported("a.cast", session="two-districts").splitlines())
    assert (header["version"], len(events)) == (2, 13)
    assert [time for time, _, _ in events] == sorted(time for time, _, _ in events)
    assert "step 9/9" in events[-2][2]
    assert events[-1][2].startswith(f"\x1b[{header['height']};1H")


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("a.svg --step 10", "steps are 1 to 9"),
        ("a.png", ".svg"),
        ("a-{n}.html", "{n} is for pictures"),
        ("a.csv --no-captions", "is for pictures"),
        ("a.svg --overlays", "one .tikz or .tex"),
        ("a.svg --chart pie", "proof or comparison"),
        ("a-{n}.svg --chart proof", "one picture"),
        ("a.svg --chart comparison --steps 1-2", "whole session"),
    ],
)
def test_what_cannot_be_written_is_refused(flags, why):
    assert why in refusal("export", "two-districts", "-o", *flags.split())
    assert not list(Path().glob("a*"))


@pytest.mark.parametrize("name", ["a.html", "a-{n}.svg"])
def test_a_long_session_is_pointed_to_a_range(name):
    with pytest.raises(DctaxiError, match="--steps"):
        export(Session(Tree("r", [("r", "a", 10**12)]), ["r"], ["a"]), name)
