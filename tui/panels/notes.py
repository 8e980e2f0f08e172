"""The Notes panel: the one thing most worth reading now."""

from dctaxi.engine.numbers import short
from dctaxi.engine.proof.analysis import default_analysis
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, box, line, span, wrap
from dctaxi.tui.panels.gauges import ratio_text

_MEANINGS = {
    "server": "Each climb is paid for by c·ΔD, or by Ψ falling as taxis draw together.",
    "hst": "Each climb is paid for by c·ΔD, or by Ψ falling as a taxi descends.",
    "tree": "Each move is paid for by ΔD, and D/c is a bound on OPT.",
    "custom": "Your own Ψ is checked at every step.",
}
_PAST_C = (
    "The ratio is over c, and the theorem allows that: cost ≤ c·OPT plus a constant that depends on "
    "the tree and k, but not on the requests."
)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    title, aside, border = line("Notes", "strong"), None, "border"
    paragraphs = _news(now)
    if now.view.tour is not None:
        from dctaxi.tui.debugger.tour import LESSONS

        title, border = line(f"Tour {now.view.tour + 1}/{len(LESSONS)}", "accent"), "accent"
        aside = line("Tab skips · Esc leaves", "dim")
        paragraphs = [line(LESSONS[now.view.tour].text), *(paragraphs if now.status.alarm else [])]
    elif now.best_ratio is not None:
        title, aside = line("Challenge", "accent"), line("H hint · Y leaves", "dim")
        paragraphs = [
            _score(now),
            *(
                paragraphs
                or [line("Issue requests and rides that cost DoubleCoverage much, and OPT little.")]
            ),
        ]
    else:
        paragraphs += _written(now) or ([] if paragraphs else [_about_analysis(now)])
    body: list[Line] = []
    for paragraph in paragraphs:
        body += wrap(paragraph, width - 4, height - 2 - len(body))
    return box(body, width, height, title, aside, border=border)


def _news(now: Snapshot) -> list[Line]:
    known, news = now.known, []
    if now.status.busy:
        news.append([span(now.status.busy.capitalize(), "accent"), span(" Esc stops.", "dim")])
    if now.status.message:
        news.append(line(now.status.message, "bad" if now.status.alarm else "accent"))
    if now.status.before and any([*now.status.before, *known.sums]):
        changes = zip(("cost", "D", "OPT"), now.status.before, known.sums, strict=True)
        news.append(
            line(
                " · ".join(f"{name} {_or_dots(old)} → {_or_dots(new)}" for name, old, new in changes),
                "strong",
            )
        )
    if known.adversary and (void := known.adversary.void_at):
        told = f"The adversary's schedule is void from request {void}; ◇ are the optimum's taxis."
        news.append(line(told, "rewritten"))
    return news + ([line(known.failure, "bad")] if known.failure else [])


def _or_dots(value: int | None) -> str:
    return "…" if value is None else short(value, 11)


def _written(now: Snapshot) -> list[Line]:
    """The notes that the session carries for this place."""
    session, request = now.session, now.moment.request
    if not request:
        return [line(session.note)] if session.note else []
    for section in session.outline.around(request) if now.request_done else ():
        if section.note and section.last == request:
            start, end = now.moment_after(section.first - 1), now.moment
            cost, up = short(end.cost - start.cost), short(end.cost_up - start.cost_up)
            return [
                [span(f"Measured in {section.label}: cost {cost} ({up} up). ", "accent"), span(section.note)]
            ]
    _, _, note, moves, _ = session.requests[request - 1]
    told = []
    if moves and now.known.adversary and now.known.adversary.void_at is None:
        paid = sum(session.tree.distance(*move) for move in moves)
        trips = ", ".join(f"{start} → {goal}" for start, goal in moves)
        told += [span(f"◇ paid {short(paid)} for {trips}. ", "offline")]
    if note and now.note_outdated:
        told += [span("Before your edit: ", "rewritten"), span(note, "dim")]
    elif note:
        told += [span(note)]
    return [told] if told else []


def _about_analysis(now: Snapshot) -> Line:
    analysis, (usual, why) = now.known.analysis, default_analysis(now.session)
    if analysis is None:
        return []
    best = now.known.optima.get((now.moment.request, False))
    if best and now.moment.cost > analysis.c * best:
        return line(_PAST_C, "dim")
    reason = why if analysis.name == usual else "you chose it"
    return line(f"Analysis {analysis.name}: {reason}. {_MEANINGS[analysis.name]}", "dim")


def _score(now: Snapshot) -> Line:
    assert now.best_ratio is not None
    cost, _, best = now.known.sums
    mine = "…" if cost is None or best is None else ratio_text(cost, best) if best else "–"
    limit = short(now.best_ratio)
    return [span("Your ratio "), span(mine, "taxi"), span(" · best in the long run "), span(limit, "good")]
