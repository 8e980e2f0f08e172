"""The tree, the path, the mountain and the map, read back from their cells."""

# ruff: noqa: B023

import random
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, count, pairwise
from math import ceil

import pytest
from cells import FLEET_ROLES, Cells

from dctaxi.engine import Metric, Session, Tree, embed, hst_adversary, shape, tree_adversary
from dctaxi.engine.model.edits import random_requests
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.pictures.scene import Lit, Note, Scene, Stretch
from dctaxi.engine.pictures.skyline import walk
from dctaxi.saved import load, shipped
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.drawing.mountain_picture import MountainPicture
from dctaxi.tui.drawing.path_picture import PathPicture
from dctaxi.tui.drawing.tree_picture import TreePicture
from dctaxi.tui.panels import fleets, map_panel, mountain_panel, tree_panel
from helpers import random_session, random_tree

NOTE = r"(?:out|in) \d+\+0"


def busy(tree, rng):
    taxis = rng.choices(tree.vertices, k=rng.randint(1, 7))
    return Session(tree, taxis, random_requests(tree.vertices, 6, rng.randrange(99)))


def some_session(seed):
    rng = random.Random(seed)
    return [
        lambda: random_session(seed, "tree", requests=6, longest=rng.choice([1, 4, 30, 10**9])),
        lambda: random_session(seed, "hst", requests=6, longest=9),
        lambda: random_session(seed, "server", requests=6),
        lambda: busy(random_tree(rng, rng.randint(15, 120), 5), rng),
        lambda: rng.choice([hst_adversary(3, 2, 3), tree_adversary(3, 2), tree_adversary(4, 2)]),
    ][seed % 5]()


def some_path(seed):
    rng = random.Random(seed)
    size, longest = rng.choice([6, 9, 20, 150]), rng.choice([1, 5, 10**6])
    return busy(Tree("v0", [(f"v{n}", f"v{n + 1}", rng.randint(1, longest)) for n in range(size)]), rng)


def moments(session, seed, times, view=View()):  # noqa: B008
    """(snapshot, scene, width, height), with other fleets strewn over the tree now and then."""
    rng, debugger = random.Random(seed), Debugger(session)
    debugger.view = view
    for _ in range(times):
        debugger.playback.go(0)
        debugger.playback.go(rng.randint(0, debugger.known.tape.end))
        now = debugger.snapshot() if debugger.known.proved else debugger.settle().snapshot()
        offline = fleets.offline_taxis(now)[1] or rng.choices(range(len(session.tree)), k=rng.choice([0, 2]))
        yield now, tree_panel.scene_of(now, offline), rng.randint(30, 136), rng.randint(9, 36)


def with_extras(scene, rng):
    """A rival, notes that name their edges, and one lit stretch."""
    order = scene.order
    edges = rng.sample(range(1, len(order)), min(len(order) - 1, rng.randint(0, 3)))
    stretches = [Stretch(edge, *sorted(rng.sample(range(order.length[edge] + 1), 2))) for edge in edges[:1]]
    return scene._replace(
        rivals=[Fraction(rng.randint(0, 2 * order.point[-1]), 2) for _ in range(rng.choice([0, 0, 2]))],
        edge_notes={edge: Note(f"{rng.choice(['out', 'in'])} {edge}+0", "good") for edge in edges},
        stretches=stretches,
        lit=Lit(taxis=rng.choice([{}, {}, {1: "share Ψ", -1: "a chance"}])),
    )


def empty(scene):
    return Scene(scene.tree, scene.wanted, ())


def check_fleets(scene, drawn, left_out, may_stand):
    """Each taxi is in one badge, and `may_stand(badge, point)` where it is; or it is said to be left out."""
    points = dict(enumerate(scene.points, 1)) | {-taxi: point for taxi, point in enumerate(scene.rivals, 1)}
    offline = [scene.order.point[vertex] for vertex in scene.offline]
    for badge in drawn.badges():
        assert all(may_stand(badge, points[taxi]) for taxi in badge.named), (badge, drawn)
        assert badge.count <= sum(may_stand(badge, point) for point in points.values()), (badge, drawn)
        assert badge.offline <= sum(may_stand(badge, point) for point in offline), (badge, drawn)
    badges = drawn.badges() + Cells([left_out]).badges()
    assert set(Counter(taxi for badge in badges for taxi in badge.named).values()) <= {1}, drawn
    assert sum(badge.count for badge in badges) == len(points), drawn
    assert sum(badge.offline for badge in badges) == len(offline), drawn


def notes_left_out(left_out):
    return sum(int(found.text) for found in Cells([left_out]).find(r"\d+(?= note)"))


def check_sizes(sizes):
    """(length, cells) of the edges."""
    assert all(cells <= more for (_, cells), (_, more) in pairwise(sorted(sizes))), sizes
    assert len(set(sizes)) == len(dict(sizes)), sizes


class Skeleton:
    """An empty tree, traced from its top along the strokes."""

    def __init__(self, cells, order):
        self.cells, self.order = cells, order
        self.names = {(x, found.y): (vertex, found) for vertex, found in cells.names() for x in found.columns}
        self.vertices, self.stubs, self.edges = {}, {}, {}
        self.root, top = next(cells.names())
        self._trace(
            self.root, next(x for x in top.columns if cells.at(x, top.y + 1).text in "└┴┘│├┼┤"), top.y
        )

    def _trace(self, vertex, x, y):
        self.vertices[vertex] = (x, y)
        if not self.order.children[vertex]:
            return
        bar = self.cells.texts[y + 1]
        first = next(column for column in range(x, -1, -1) if bar[column] in "┌├└│")
        last = next(column for column in range(x, len(bar)) if bar[column] in "┐┤┘│")
        for column in (column for column in range(first, last + 1) if bar[column] in "┌┬┐├┼┤│"):
            end = next(row for row in range(y + 2, 99) if self.cells.at(column, row).text not in "│┊")
            child, name = self.names[column, end]
            assert self.order.parent[child] == vertex, self.cells
            if name.text.startswith("+"):
                self.stubs[vertex] = (column, end)
            else:
                assert name.text.rstrip("…") in self.order.names[child], self.cells
                self.edges[child] = (column, range(y + 2, end) or range(y + 1, end))
                self._trace(child, column, end)

    def cell_of(self, vertex):
        """Its own, or its stub's. None if it is above the picture."""
        if not self.order.holds(self.root, vertex):
            return None
        shown = vertex
        while shown not in self.vertices:
            shown = self.order.parent[shown]
        return self.vertices[vertex] if shown == vertex else self.stubs[shown]

    def may_stand(self, drawn, badge, point):
        order, edge = self.order, self.order.edge_of(point)
        if point < order.point[edge] and edge in self.edges:
            x, rows = self.edges[edge]
            share = Fraction(point - order.top[edge], order.length[edge])
            return x in badge.columns and badge.y == rows[int(share * len(rows))]
        if point < order.point[self.root] or self.cell_of(edge) is None:
            return "above" in drawn.texts[badge.y]
        x, y = self.cell_of(edge)
        if badge.y == y - 1:
            return x in badge.columns and (x, y) in self.stubs.values()
        if badge.y == y + 1:
            return x in badge.columns and drawn.at(x, y + 2).text not in "│┃║┊"
        first, last = sorted((x, badge.columns.start))
        return (
            badge.y == y and "  " not in drawn.texts[y][first:last] and self._only_node(x, y, badge.columns)
        )

    def _only_node(self, x, y, columns):
        reach = range(min(x, columns.start), max(x + 1, columns.stop))
        return [
            at for at, row in (*self.vertices.values(), *self.stubs.values()) if row == y and at in reach
        ] == [x]

    def edge_beside(self, drawn, found):
        """The edge that a text is written against: the stroke itself, or a badge that stands on it."""
        touched = {found.columns.start - 1, found.columns.stop}
        for badge in (badge for badge in drawn.badges() if badge.y == found.y):
            stop = next(x for x in count(badge.columns.stop) if drawn.at(x, badge.y).role != "lit")
            start = next(x for x in count(badge.columns.start - 1, -1) if drawn.at(x, badge.y).role != "lit")
            if stop in touched or start in touched:
                touched |= set(badge.columns)
        return [edge for edge, (x, rows) in self.edges.items() if x in touched and found.y in rows]


@pytest.mark.parametrize("seed", range(20))
def test_a_tree_shows_its_shape_its_lengths_its_taxis_and_its_notes(seed):
    rng = random.Random(seed)
    for _, plain, width, height in moments(some_session(seed), seed, 8):
        scene, order = with_extras(plain, rng), plain.order
        bare = Cells(TreePicture(empty(scene), width, height).draw().lines)
        tree, (lines, left_out) = Skeleton(bare, order), TreePicture(scene, width, height).draw()
        drawn = Cells(lines)
        check_fleets(scene, drawn, left_out, lambda *place: tree.may_stand(drawn, *place))
        check_sizes(
            [(order.length[e], tree.vertices[e][1] - tree.vertices[order.parent[e]][1]) for e in tree.edges]
        )
        folded = sum(int(re.sub(r"\D", "", found.text)) for found in bare.find(r"\+[\d,]+"))
        assert len(tree.vertices) + folded == order.end[tree.root] - tree.root, bare

        pickups = drawn.find("►.*◄")
        assert len(pickups) == (0 if scene.pickup is None else 1), drawn
        for found in pickups:
            x, y = tree.cell_of(scene.pickup) or (found.columns.start, tree.vertices[tree.root][1] - 1)
            assert found.y == y and x in found.columns, drawn
        for found in bare.find(r"(?<=│)\d[\d,]*|(?<![\w.+])\d[\d,]*(?=│)"):
            if (found.columns.start, found.y) not in tree.names:
                (edge,) = tree.edge_beside(bare, found)
                assert int(found.text.replace(",", "")) == order.length[edge], bare
        for found in drawn.find(r"(?<![\w.≈/,])[\d/]+ from [\w.]+…?"):
            far, _, name = found.text.split()
            assert any(
                order.point[edge] - Fraction(far) in (*scene.points, *scene.rivals)
                and name.rstrip("…") in order.names[edge]
                for edge in tree.edge_beside(drawn, found)
            ), drawn
        for found in (notes := drawn.find(NOTE + r"|(?<!\d)\d+\+0")):
            assert int(re.search(r"\d+", found.text).group()) in tree.edge_beside(drawn, found), drawn
        assert len(notes) + notes_left_out(left_out) == len(scene.edge_notes) or scene.lit.taxis, drawn
        for edge, start, stop, _ in (stretch for stretch in scene.stretches if stretch.edge in tree.edges):
            (x, rows), length = tree.edges[edge], order.length[edge]
            for n, y in enumerate(rows):
                lit = start * len(rows) < (n + 1) * length and n * length < stop * len(rows)
                assert drawn.at(x, y).text not in ("│┃" if lit else "║"), drawn


@pytest.mark.parametrize("seed", range(12))
def test_a_path_shows_its_lengths_its_taxis_and_its_notes(seed):
    rng = random.Random(seed)
    for _, plain, width, height in moments(some_path(seed), seed, 8):
        scene, order = with_extras(plain, rng), plain.order
        lines, left_out = PathPicture(scene, width, height).draw()
        drawn = Cells(lines)
        dots = {
            vertex: (found.columns.start, found.y) for vertex, found in drawn.names() if found.text == "○"
        }

        def near(columns, y, point):
            """Whether the cells are over or under a point, going by the ○ at either end of its edge."""
            edge = order.edge_of(point)
            if point == order.point[edge]:
                return edge in dots and dots[edge][0] in columns and abs(dots[edge][1] - y) <= 2
            (x0, y0), (x1, y1) = (dots.get(end, (0, -9)) for end in (edge - 1, edge))
            if y0 != y1:
                return (abs(y0 - y) <= 3 and columns.stop > x0) or (abs(y1 - y) <= 3 and columns.start < x1)
            x = x0 + (x1 - x0) * Fraction(point - order.top[edge], order.length[edge])
            return abs(y0 - y) <= 3 and columns.start - 1 <= x <= columns.stop

        def may_stand(badge, point):
            if "more" in drawn.texts[badge.y]:
                return point < order.point[min(dots)] if badge.y == 0 else point > order.point[max(dots)]
            return near(badge.columns, badge.y, point)

        check_fleets(scene, drawn, left_out, may_stand)
        assert list(dots) == list(range(min(dots), max(dots) + 1))
        assert len(dots) + sum(int(found.text) for found in drawn.find(r"\d+(?= more)")) == len(order)
        in_a_row = [edge for edge in dots if edge - 1 in dots and dots[edge][1] == dots[edge - 1][1]]
        check_sizes([(order.length[edge], dots[edge][0] - dots[edge - 1][0]) for edge in in_a_row])
        for edge in in_a_row:
            written = re.sub("[─━═┴,]", "", drawn.texts[dots[edge][1]][dots[edge - 1][0] + 1 : dots[edge][0]])
            assert written in ("", str(order.length[edge])) or "≈" in written, drawn
        for vertex, found in drawn.names():
            assert dots[vertex][0] in found.columns and found.y - dots[vertex][1] in (0, 1), drawn
        pickups = drawn.find("►.*◄")
        assert len(pickups) == (0 if scene.pickup is None else 1), drawn
        for found in pickups:
            assert near(found.columns, found.y, order.point[scene.pickup]) != ("more" in found.text), drawn
        for found in (notes := drawn.find(NOTE)):
            edge = int(re.search(r"\d+", found.text).group())
            assert near(found.columns, found.y, order.top[edge] + Fraction(order.length[edge], 2)), drawn
        assert len(notes) + notes_left_out(left_out) == len(scene.edge_notes) or scene.lit.taxis, drawn


@pytest.mark.parametrize("seed", range(12))
def test_the_mountain_shows_the_ground_and_who_stands_where_on_it(seed):
    session = some_session(seed) if seed % 6 else some_path(seed)
    for now, scene, width, height in moments(session, seed, 6, View(mountain=True)):
        (event, limits), order = now.mountain, scene.order
        bare, _ = MountainPicture(empty(scene), limits, width, height, 1).draw(event.before, event.after)
        lines, left_out = MountainPicture(scene, limits, width, height, 1).draw(event.before, event.after)
        bare, drawn = Cells(bare), Cells(lines)
        scale = [
            (found.y, found.text.strip().replace(",", "")) for found in bare.find(r"^ *[-≈\d][-\d,.e≈]* ")
        ]
        floor = max(y for y, row in enumerate(bare.texts) if re.search("[▁-█▒]", row))
        (ground,) = [found.columns for found in bare.find("[▁-█▒]+") if found.y == floor]
        samples = walk(scene.tree, scene.wanted, len(ground)).samples
        rows = range(floor, -1, -1)
        tops = {x: floor - ceil(bare.eighths(x, rows) / 8) for x in ground}
        if not any("≈" in text for _, text in scale) and not bare.find("from ≈"):
            base = sum(int(found.text.replace(",", "")) for found in bare.find(r"(?<=scale from )\S+"))
            (top, high), (bottom, low) = ((y, int(text) + base) for y, text in (scale[0], scale[-1]))
            a_row = Fraction(high - low, bottom - top)
            assert all(int(text) + base == low + (bottom - y) * a_row for y, text in scale), bare
            for x, (upper, lower, share) in zip(ground, samples, strict=True):
                before, after = (
                    g(upper) + share * (g(lower) - g(upper)) for g in (event.before, event.after)
                )
                read = low + (Fraction(bare.eighths(x, rows), 8) - Fraction(1, 2)) * a_row
                assert abs(read - after) <= (a_row / 16 if before == after else a_row), (x, bare)
                assert any("raised" in bare.at(x, y).role for y in rows) == (before != after), (x, bare)

        def passes(x, point):
            """Whether the walk goes through a point within a column of this one."""
            place = x - ground.start
            ends = [end for sample in samples[max(place - 1, 0) : place + 2] for end in sample[:2]]
            return any(
                apart(order, a, point) + apart(order, point, b) == apart(order, a, b)
                for a in ends
                for b in ends
            )

        def stands(found, point):
            return any(
                passes(x, point)
                and found.y <= tops[x] + 1
                and all(
                    drawn.at(x, y).text not in " ·" or drawn.at(x, y).role in FLEET_ROLES
                    for y in range(found.y, tops[x] + 1)
                )
                for x in found.columns
                if x in ground
            )

        check_fleets(scene, drawn, left_out, stands)
        pickups = drawn.find("▼|►.*◄") + Cells([left_out]).find("▼")
        assert len(pickups) == (0 if scene.pickup is None else 1), drawn
        assert all(stands(found, order.point[scene.pickup]) for found in drawn.find("▼|►.*◄")), drawn
        for vertex, found in drawn.names():
            assert any(passes(x, order.point[vertex]) for x in found.columns if x in ground), drawn


def apart(order, first, second):
    return order.depth_of(first) + order.depth_of(second) - 2 * order.meeting_depth(first, second)


@pytest.mark.parametrize("seed", range(8))
def test_the_map_is_to_scale_and_its_clusters_are_the_trees(seed):
    rng = random.Random(seed)
    towns = [(rng.randint(0, 900), rng.randint(0, 900)) for _ in range(rng.randint(3, 9))]
    spots = {
        f"p{n}": tuple(v + rng.randint(0, 90) for v in rng.choice(towns)) for n in range(rng.randint(9, 70))
    }
    embedding = embed(Metric.from_points(spots, "manhattan"), 3, depth=2, seed=seed)
    session = embedding.session(rng.sample(list(spots), 3), random_requests(list(spots), 5, seed))
    debugger = Debugger(session)
    debugger.view = View(map=True)
    for served in range(1, 6):
        debugger.settle().playback.seek(served)
        now, width, height = debugger.snapshot(), rng.randint(46, 140), rng.randint(16, 38)
        panel = map_panel.paint(now, width, height)
        rows = height - 3 - tree_panel.caption_rows(width - 4)
        drawn = Cells([row[1:-1] for row in panel[1 : 1 + rows]])
        sheet, order = (
            map_panel.sheet_of(session.metric, session.tree, width - 4, rows),
            preorder(session.tree),
        )
        cell = {name: sheet.cell(order.number[name]) for name in session.tree.leaves}
        for a, b in combinations(list(cell)[:8], 2):
            (x0, y0), (x1, y1) = cell[a], cell[b]
            east, north = ((spots[b][axis] - spots[a][axis]) / sheet.cell_width for axis in (0, 1))
            assert abs(x1 - x0 - east) <= 1 and abs(y0 - y1 - north / 2) <= 1
        for ruler in Cells(panel[:1]).find(r"├─*┤ [\d,]+"):
            bar, length = ruler.text.split()
            assert abs(len(bar) - int(length.replace(",", "")) / sheet.cell_width) <= 1

        def clusters_at(x, y):
            return {session.tree.parent(name) for name in cell if cell[name] == (x, y)}

        of_look = {}
        for dot in drawn.find("[●◆■○•]"):
            here, look = clusters_at(dot.columns.start, dot.y), drawn.at(dot.columns.start, dot.y)[:2]
            of_look[look] = of_look.get(look, here) & here if dot.text != "•" else here
            assert of_look[look], drawn
        for vertex, found in drawn.names():
            beside = clusters_at(found.columns.start - 1, found.y) | clusters_at(found.columns.stop, found.y)
            assert found.text == order.names[vertex] and found.text in beside, drawn
        assert len(list(drawn.names())) >= 1, drawn
        request, real = session.requests[served - 1], now.known.real_fleet.vertices(served, True)
        for mark, name in (("▼", request.at), ("▸", request.to)):
            shown = [(found.columns.start, found.y) for found in drawn.find(mark)]
            assert shown == [cell[name]] if shown else not name or mark in Cells(panel).texts[0], drawn

        def may_stand(badge, point):
            x, y = cell[order.names[order.edge_of(point)]]
            return x in badge.columns and abs(y - badge.y) <= 1

        check_fleets(Scene(session.tree, (0,), [order.point[v] for v in real]), drawn, panel[0], may_stand)


@pytest.mark.parametrize("name", shipped())
def test_no_shipped_session_leaves_a_taxi_or_the_pickup_out_at_80_by_24(name):
    debugger = Debugger(load(name))
    debugger.view = View(mountain=True)
    for position in range(min(debugger.settle().known.tape.end, 24) + 1):
        debugger.playback.go(position)
        for panel in (tree_panel, mountain_panel):
            drawn = Cells(panel.paint(debugger.snapshot(), 46, 16))
            assert not drawn.find("not drawn: [^◇]"), drawn
            assert sum(badge.count for badge in drawn.badges()) == debugger.session.k, drawn
            assert len(drawn.find("▼|►")) == (1 if position else 0), drawn
        rise = [found for found in drawn.find("▒") if found.y <= 10]
        assert bool(rise) == (debugger.snapshot().mountain.event.delta > 0), drawn


@pytest.mark.parametrize("height", range(1, 7))
def test_a_picture_with_too_few_rows_says_whom_it_leaves_out(height):
    for session, picture in ((some_session(3), TreePicture), (some_path(1), PathPicture)):
        for _, scene, _, _ in moments(session, height, 2):
            lines, left_out = picture(scene, 22, height).draw()
            check_fleets(scene, Cells(lines), left_out, lambda *_: True)


def test_a_figure_beside_a_taxi_is_shortened_before_it_is_left_out():
    tree, seen = shape("star:4"), []
    lit = Lit(taxis={1: "chance 5/6", 2: "chance 1/6"})
    for width in (90, 36, 16):
        lines, left_out = TreePicture(Scene(tree, (0,), [2, 3], lit=lit), width, 8).draw()
        seen.append(
            ([found.text for found in Cells(lines).find(r"(chance )?\d/6")], notes_left_out(left_out))
        )
    assert seen[0] == (["chance 5/6", "chance 1/6"], 0)
    assert all(len(texts) + lost == 2 for texts, lost in seen) and seen[2][1], seen


def test_a_pickup_on_the_summit_stands_above_the_highest_mark():
    debugger = Debugger(load("two-districts"))
    debugger.view = View(mountain=True)
    debugger.settle().playback.go(10)
    drawn = Cells(mountain_panel.paint(debugger.snapshot(), 46, 16))
    ((pickup, _, _),), ((summit, _, _),) = drawn.find(r"►\[1\]◄"), drawn.find("│  0 ")
    assert pickup == summit - 1


@pytest.mark.parametrize(("width", "height"), [(88, 15), (136, 33)])
def test_an_hst_looks_like_one_and_fills_its_panel(width, height):
    scene = tree_panel.scene_of(Debugger(Session(shape("hst:2,3,3"))).snapshot(), ())
    tree = Skeleton(Cells(TreePicture(empty(scene), width, height).draw().lines), scene.order)
    xs, ys = (sorted(set(axis)) for axis in zip(*tree.vertices.values(), strict=True))
    top, middle, bottom = (lower - upper for upper, lower in pairwise(ys))
    assert top > middle > bottom
    assert xs[-1] - xs[0] > 0.8 * width and ys[-1] - ys[0] >= height - 3
