"""The Notes panel: the one thing most worth reading now."""

from dctaxi.engine.numbers import short
from dctaxi.engine.proof.analysis import default_analysis
from dctaxi.engine.words.outline_labels import in_words
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, box, line, span, wrap
from dctaxi.tui.panels import fleets, gauge_panels, requests_panel

_MEANINGS = {
    "server": "D's income and Ψ's savings pay for driving inward.",
    "hst": "D's income and Ψ's savings pay for driving inward.",
    "tree": "Every move is paid from D, and D/c bounds OPT.",
    "custom": "Your own Ψ is checked at every step; it bounds the inward cost.",
}
_BOTH_FLEETS = (
    "◇'s driving fills Φ, and Φ pays for DoubleCoverage's. Press i to ask why, and d for the next proof."
)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    title, aside = line("Notes", "strong"), None
    if now.best_ratio is not None:
        title, aside = line("Challenge", "accent"), line("H hint · Y leaves", "dim")
    elif now.moment.request and now.session.requests[now.moment.request - 1].note:
        aside = line(f"on the whole of request {now.moment.request:,}", "dim")
    rows = body(now, width)
    more = [span("click for the rest", "accent", ("zoom", 0)), span(", or zoom with z", "dim")]
    return box(rows, width, height, title, aside, more if len(rows) > height - 2 else None)


def body(now: Snapshot, width: int) -> list[Line]:
    paragraphs = _news(now)
    if now.best_ratio is not None:
        advice = "Find a lap that costs DoubleCoverage much and OPT little, and repeat it with *."
        paragraphs = [_score(now), *(paragraphs or [line(advice)])]
    else:
        paragraphs += [*fleets.about_rival(now), *fleets.about_matching(now), *_written(now)]
        if excess := gauge_panels.past_c(now):
            paragraphs.append(line(excess, "dim"))
        paragraphs = paragraphs or [_about_analysis(now)]
    return [row for paragraph in paragraphs for row in wrap(paragraph, width - 4, 60)]


def _news(now: Snapshot) -> list[Line]:
    known, news = now.known, []
    if now.status.busy:
        news.append([span(now.status.busy.capitalize(), "accent"), span(" Esc stops.", "dim")])
    if now.status.message:
        news.append(line(now.status.message, "bad" if now.status.alarm else "accent"))
    if now.status.before and any([*now.status.before, *known.sums]):
        changes = zip(("cost", "D", "OPT"), now.status.before, known.sums, strict=True)
        compared = (f"{name} {_or_dots(old)} → {_or_dots(new)}" for name, old, new in changes)
        news.append(line(" · ".join(compared), "strong"))
    if known.adversary and (void := known.adversary.void_at):
        told = f"The adversary's schedule is void from request {void}; ◇ are the optimum's taxis."
        news.append(line(told, "rewritten"))
    return news + ([line(known.failure, "bad")] if known.failure else [])


def _or_dots(value: int | None) -> str:
    return "…" if value is None else short(value, 11)


def _written(now: Snapshot) -> list[Line]:
    """The notes that the session carries for this place."""
    session, request = now.session, now.moment.request
    if now.fleets and now.fleets.is_between:
        return []
    if not request:
        return [line(session.note)] if session.note else []
    for section in session.outline.around(request) if now.request_done else ():
        if section.note and section.last == request:
            start, end = now.moment_after(section.first - 1), now.moment
            cost, up = short(end.cost - start.cost), short(end.cost_up - start.cost_up)
            measured = f"Measured in {in_words(section.label)}: cost {cost} ({up} inward). "
            return [[span(measured, "accent"), span(section.note)]]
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
    if now.view.fleets:
        return line(_BOTH_FLEETS, "dim")
    if analysis is None:
        return []
    if requests_panel.wanted_width(now) > 40:  # The list of requests has better use for the room.
        return line("Press i, or click a panel, to ask why a number is what it is.", "dim")
    reason = why if analysis.name == usual else f"you chose the {analysis.name} analysis"
    return line(f"{reason[0].upper()}{reason[1:]}. {_MEANINGS[analysis.name]} Press i to ask why.", "dim")


def _score(now: Snapshot) -> Line:
    assert now.best_ratio is not None
    lap = now.score.lap
    mine = short(lap.ratio, 4) if lap and lap.settled and lap.ratio is not None else "none yet"
    limit = short(now.best_ratio)
    return [span("Your lap "), span(mine, "taxi"), span("; DoubleCoverage's worst is "), span(limit, "good")]
