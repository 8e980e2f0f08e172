"""The Notes panel: the one thing most worth reading now."""

from dctaxi.engine.numbers import short
from dctaxi.engine.proof.analysis import default_analysis
from dctaxi.tui.debugger.debugger import Debugger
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


def paint(debugger: Debugger, width: int, height: int) -> list[Line]:
    title, aside, border = line("Notes", "strong"), None, "border"
    paragraphs = _news(debugger)
    if debugger.tour:
        from dctaxi.tui.debugger.tour import LESSONS

        title, border = line(f"Tour {debugger.tour.number + 1}/{len(LESSONS)}", "accent"), "accent"
        aside = line("Tab skips · Esc leaves", "dim")
        paragraphs = [line(debugger.tour.lesson.text), *(paragraphs if debugger.alarm else [])]
    elif debugger.challenge:
        title, aside = line("Challenge", "accent"), line("H hint · Y leaves", "dim")
        paragraphs = [
            _score(debugger),
            *(
                paragraphs
                or [line("Issue requests and rides that cost DoubleCoverage much, and OPT little.")]
            ),
        ]
    else:
        paragraphs += _written(debugger) or ([] if paragraphs else [_about_analysis(debugger)])
    body: list[Line] = []
    for paragraph in paragraphs:
        body += wrap(paragraph, width - 4, height - 2 - len(body))
    return box(body, width, height, title, aside, border=border)


def _news(debugger: Debugger) -> list[Line]:
    figures, news = debugger.figures, []
    if debugger.busy:
        news.append([span(debugger.busy.capitalize(), "accent"), span(" Esc stops.", "dim")])
    if debugger.message:
        news.append(line(debugger.message, "bad" if debugger.alarm else "accent"))
    if debugger.before and any([*debugger.before, *figures.totals()]):
        changes = zip(("cost", "D", "OPT"), debugger.before, figures.totals(), strict=True)
        news.append(
            line(" · ".join(f"{name} {_known(old)} → {_known(new)}" for name, old, new in changes), "strong")
        )
    if figures.adversary and (void := figures.adversary.void_at):
        told = f"The adversary's schedule is void from request {void}; ◇ are the optimum's taxis."
        news.append(line(told, "rewritten"))
    return news + ([line(figures.failure, "bad")] if figures.failure else [])


def _known(value: int | None) -> str:
    return "…" if value is None else short(value, 11)


def _written(debugger: Debugger) -> list[Line]:
    """The notes that the session carries for this place."""
    session, request = debugger.session, debugger.moment.request
    if not request:
        return [line(session.note)] if session.note else []
    for section in session.outline.around(request) if debugger.request_done else ():
        if section.note and section.last == request:
            start, end = debugger.moment_at(debugger.position_after(section.first - 1)), debugger.moment
            cost, up = short(end.cost - start.cost), short(end.cost_up - start.cost_up)
            return [
                [span(f"Measured in {section.label}: cost {cost} ({up} up). ", "accent"), span(section.note)]
            ]
    _, _, note, moves, _ = session.requests[request - 1]
    told = []
    if moves and debugger.figures.adversary and debugger.figures.adversary.void_at is None:
        paid = sum(session.tree.distance(*move) for move in moves)
        trips = ", ".join(f"{start} → {goal}" for start, goal in moves)
        told += [span(f"◇ paid {short(paid)} for {trips}. ", "offline")]
    if note and debugger.outdates(note):
        told += [span("Before your edit: ", "rewritten"), span(note, "dim")]
    elif note:
        told += [span(note)]
    return [told] if told else []


def _about_analysis(debugger: Debugger) -> Line:
    analysis, (usual, why) = debugger.figures.analysis, default_analysis(debugger.session)
    if analysis is None:
        return []
    best = debugger.figures.optima.get((debugger.moment.request, False))
    if best and debugger.moment.cost > analysis.c * best:
        return line(_PAST_C, "dim")
    reason = why if analysis.name == usual else "you chose it"
    return line(f"Analysis {analysis.name}: {reason}. {_MEANINGS[analysis.name]}", "dim")


def _score(debugger: Debugger) -> Line:
    assert debugger.challenge is not None
    cost, _, best = debugger.figures.totals()
    mine = "…" if cost is None or best is None else ratio_text(cost, best) if best else "–"
    limit = short(debugger.challenge.case.ratio)
    return [span("Your ratio "), span(mine, "taxi"), span(" · best in the long run "), span(limit, "good")]
