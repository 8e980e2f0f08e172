"""Other fleets beside DoubleCoverage's: a rival's taxis, and the matching to the offline ones."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from dctaxi.engine.both_fleets.fleet_potentials import DEBT, MATCHING, shown_by
from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import short
from dctaxi.engine.offline.matching import Matching, least_matching
from dctaxi.engine.pictures.debt_marks import with_debts
from dctaxi.engine.pictures.scene import Lit, Scene
from dctaxi.engine.words.labelled_distance import on_the_tree
from dctaxi.engine.words.why_fleets import move_story
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, line, span

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithm_run import Run

MOST_LISTED, MOST_MATCHED, MOST_LIT_EDGES = 6, 50, 60


def offline_taxis(now: Snapshot) -> tuple[str, Sequence[int]]:
    """Whose taxis the ◇ are, and where."""
    for_the_dual = now.view.why == "dual"
    if now.fleets and not for_the_dual:
        return now.fleets.ledger.whose, now.fleets.offline
    if not (now.view.optimum or for_the_dual or now.view.fleets or now.session.has_adversary):
        return "", ()
    whose, itinerary = now.known.offline(now.view.optimum or for_the_dual)
    if itinerary is None:
        return f"{whose}…", ()
    return whose, itinerary.vertices(now.moment.request, now.request_done)


def with_potential(now: Snapshot, scene: Scene) -> Scene:
    """The debts or the matching, unless an explanation of the paper's dual has the picture."""
    frame = now.fleets
    if now.view.why in ("dual", "change") or (now.teaching and now.teaching.predicting):
        return scene
    if frame and frame.is_between and now.selection.pickup is None:
        coming = scene.order.number[now.session.requests[frame.request - 1].at]
        wanted = tuple(dict.fromkeys([coming, *scene.wanted]))
        scene = scene._replace(
            up=(), down=(), jumped=None, route=(), pickup=coming, dropoff=None, wanted=wanted
        )
    if frame and frame.ledger.choice.name == DEBT:
        return with_debts(scene, *frame.fleets)
    found = matching(now)
    return scene._replace(lit=_lit_ways(now, found, scene)) if found else scene


def about_offline_move(now: Snapshot) -> Line:
    return line(move_story(now.fleets), "offline") if now.fleets and now.fleets.is_between else []


def _run(now: Snapshot) -> "Run | None":
    rival = now.known.rival
    return rival.run if rival and rival.algorithm is now.view.rival else None


def with_rival(now: Snapshot, scene: Scene) -> Scene:
    """Its taxis move when a request is finished. Until then each shows its chance of being sent."""
    if (run := _run(now)) is None:
        return scene
    order, taxis = scene.order, run.at(now.score.served).taxis
    chances = None if now.request_done else run.at(now.moment.request).chances
    figures = {-taxi: f"chance {short(chance, 5)}" for taxi, chance in enumerate(chances or (), 1)}
    points = [order.point[order.number[vertex]] - above for vertex, above in taxis]
    return scene._replace(rivals=points, lit=scene.lit._replace(taxis={**scene.lit.taxis, **figures}))


def about_rival(now: Snapshot) -> list[Line]:
    algorithm, rival, run, served = now.view.rival, now.known.rival, _run(now), now.score.served
    if algorithm is None:
        return []
    name = [span("{1} ", "rival"), span(algorithm.label, "rival")]
    if run is None:
        failure = rival.failure if rival and rival.algorithm is algorithm else ""
        return [line(f"✗ {failure}", "bad") if failure else [*name, span(" is being run…", "dim")]]
    standing, kinds = run.at(served), {"expected": " in expectation", "sampled": " on average, sampled"}
    told = "" if run.kind == "exact" else f"{kinds[run.kind]} ({short(standing.paid, 9)} in this run)"
    paid = span(str(on_the_tree(now.session, algorithm.label, standing.cost)), "rival")
    ours = [span(f"{told}; DoubleCoverage "), span(short(now.score.cost, 9), "cost"), span(".")]
    when = span("" if now.request_done else "Before this request: ")
    lines = [[when, *name, span(" has paid "), paid, *ours]]
    if algorithm.remark and not now.position:
        lines.append(line(algorithm.remark, "dim"))
    if chances := run.at(now.moment.request).chances:
        likeliest = sorted(enumerate(chances, 1), key=lambda pair: -pair[-1])[:MOST_LISTED]
        listed = ", ".join(f"{{{taxi}}} {short(chance, 5)}" for taxi, chance in sorted(likeliest) if chance)
        lines.append(line(f"Its chances for request {now.moment.request:,}: {listed}."))
    return lines


def matching(now: Snapshot) -> Matching | None:
    """Under its proof, or in a lesson whose session asks for it."""
    _, offline = offline_taxis(now)
    shown = shown_by(now.session) if now.teaching else now.view.fleets
    if shown is None or shown.name != MATCHING or not 0 < len(offline) <= MOST_MATCHED:
        return None
    names = preorder(now.session.tree).names
    return least_matching(now.session.tree, now.moment.taxis, [names[vertex] for vertex in offline])


def _lit_ways(now: Snapshot, found: Matching, scene: Scene) -> Lit:
    """The way from each taxi to its partner, and that way's length."""
    tree, order = now.session.tree, scene.order
    edges, lengths = set[int](), {}
    for taxi, partner in found.pairs:
        here, goal = now.moment.taxis[taxi], scene.offline[partner]
        if length := tree.distance(here, order.names[goal]):
            lengths[taxi + 1], start = f"{short(length, 7)} from ◇", order.number[here.vertex]
            edges |= {start} if here.above else set()
            for vertex in (start, goal):
                while vertex != order.lca(start, goal) and len(edges) < MOST_LIT_EDGES:
                    edges.add(vertex)
                    vertex = order.parent[vertex]
    return Lit(edges, taxis=lengths)


def about_matching(now: Snapshot) -> list[Line]:
    found = matching(now)
    if found is None:
        return []
    cost = span(short(found.cost, 13), "potential")
    return [[span("Matching "), cost, span(": the lit ways from the taxis to their ◇.", "dim")]]
