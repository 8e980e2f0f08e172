"""One plain sentence for what an event did, and why."""

from collections.abc import Callable, Sequence

from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Point, Tree, decode, preorder
from dctaxi.engine.numbers import Exact, counted, short
from dctaxi.engine.online.trace import Moment, event_of
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.inspection import Inspection, blockers
from dctaxi.engine.proof.step_checks import Check

LONGEST_SENTENCE = 116
"""What three lines of the tree's panel hold at 80 columns."""


def _listed(items: Sequence[object]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def _taxis(numbers: Sequence[int], verb: str) -> str:
    if len(numbers) == 1:
        return f"Taxi {numbers[0]} {verb}s"
    return f"Taxis {_listed(numbers)} {verb}" if len(numbers) <= 3 else f"{len(numbers)} taxis {verb}"


def story(session: Session, moment: Moment) -> str:
    if moment.kind == "start":
        return f"The start: {counted(session.k, 'taxi')} and {counted(len(session.requests), 'request')}."
    request, event, order = session.requests[moment.request - 1], event_of(moment), preorder(session.tree)
    if moment.kind != "step":
        taxi = event.stopped_taxi
        if moment.kind == "free":
            return f"Taxi {taxi} is at {request.at} already, so nothing moves."
        return f"Taxi {taxi} carries the passenger from {request.at} to {request.to}. That is free."

    tree, after = session.tree, event.after

    def sentence(with_goals: bool) -> str:
        parts = []
        for movers, way in ((moment.up, "inward"), (moment.down, "outward")):
            if not movers:
                continue
            ends = [decode(order, after[taxi - 1]) for taxi in movers[:4]]
            goals = list(dict.fromkeys(heading(tree, end, way == "inward", request.at) for end in ends))
            is_clear = with_goals and len(movers) <= 3 and len(goals) in (1, len(movers))
            parts.append(f"{_taxis(movers, 'drive')} {way}" + (f" {_listed(goals)}" if is_clear else ""))
        told = ", and ".join([parts[0], *(part[0].lower() + part[1:] for part in parts[1:])])
        served = order.point[order.number[request.at]] in after
        return f"{told}. {_why(session, moment, request.at, served)}".strip()

    full = sentence(with_goals=True)
    return full if len(full) <= LONGEST_SENTENCE else sentence(with_goals=False)


def heading(tree: Tree, end: Point, inward: bool, pickup: str) -> str:
    """Where a move of one unit has led: to a vertex, or towards the next one."""
    if end.above:
        return f"towards {tree.parent(end.vertex) if inward else end.vertex}"
    return f"to the pickup {end.vertex}" if end.vertex == pickup else f"to {end.vertex}"


def _why(session: Session, moment: Moment, pickup: str, served: bool) -> str:
    movers = len(moment.up) + len(moment.down)
    if movers == session.k == 1:
        return "" if served else f"No taxi was between it and {pickup}."
    if movers == session.k:
        return f"No taxi was between them and {pickup}."
    if session.k - movers > 3:
        return f"The other {session.k - movers} wait: a taxi is in their way."
    waiting, in_the_way = zip(*blockers(preorder(session.tree), moment), strict=True)
    those = sorted(set(in_the_way))
    who = f"taxi {those[0]} is" if len(those) == 1 else f"taxis {_listed(those)} are"
    return f"{_taxis(waiting, 'wait')}: {who} in {'its' if len(waiting) == 1 else 'their'} way."


def inequality(analysis: Analysis, check: Check, told: Callable[[Exact], str]) -> list[tuple[str, str]]:
    """The inequality with its values, as (text, the figure that it belongs to)."""
    paid, gain = (told(check.charged), "cost"), (told(check.dual_change), "dual")
    change = check.potential_change
    relation = (" ≤ " if check.slack >= 0 else " > ", "")
    if not analysis.upward:
        return [paid, relation, gain]
    saved = [(" + " if change >= 0 else " − ", ""), (told(max(change, -change)), "potential")]
    return [paid, *saved, relation, (f"{told(analysis.c)}·", ""), gain]


def ground_story(session: Session, found: Inspection, grain: str, backwards: bool, raised: str = "▒") -> str:
    """What the event did to the mountain or, backwards, what taking it back did."""
    moment, step = found.moment, found.step
    if moment.kind == "start":
        return "The ground at the start. It only rises, and ends flat at 0."
    request, delta = session.requests[moment.request - 1], short(step.delta, 9)
    if backwards and not found.crossings:
        return f"Taking back the {'ride' if request.is_ride else 'request'} that came next digs nothing."
    if moment.kind == "free":
        return "No taxi drives, so the ground stays as it is."
    if moment.kind == "relocation":
        ends = (found.tree.point[found.tree.number[end]] for end in request.trip)
        start, goal = (short(found.after(point), 9) for point in ends)
        taxi = event_of(moment).stopped_taxi
        return f"The ride takes taxi {taxi} from altitude {start} to {goal}, for free. The ground stays."
    if backwards:
        tight = min(found.crossings, key=lambda crossing: crossing.slack)
        limit = "as steep as allowed" if tight.up else "flat" if tight.bottom == 0 else "at its band's end"
        back, reached = f"Back over step {short(moment.step, 9)}", f"taxi {tight.taxi}'s edge is {limit}"
        if step.delta:
            return f"{back}: the pickup's side is dug ░ by δ = {delta}, until {reached}."
        return f"{back}, nothing is dug: {reached} already, so δ = 0."
    rise = sum(step.taxi_rises)
    pickup = f"the pickup rose {raised} by {delta}" if step.delta else "the ground stayed"
    taxis = f"{'rose' if rise > 0 else 'sank'} by {short(abs(rise), 9)}" if rise else "gained no altitude"
    return f"In this {grain} {pickup} and the taxis {taxis}, so D gains {short(step.dual_change, 9)}."
