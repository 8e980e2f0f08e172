"""The course's own panels: the lesson's text, its score, its requests, its rates and its two bars."""

from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.debugger.teaching import Teaching
from dctaxi.tui.drawing.lines import Line, between, box, line, span, wrap
from dctaxi.tui.panels.bars import key_row

WIDEST = 100


def _taught(now: Snapshot) -> Teaching:
    assert now.teaching is not None
    return now.teaching


def _with_keys(text: str, role: str = "") -> Line:
    """What stands between backticks is a key."""
    return [span(part, "accent" if place % 2 else role) for place, part in enumerate(text.split("`"))]


def body(now: Snapshot, width: int) -> list[Line]:
    taught, room, status = _taught(now), min(width - 4, WIDEST), now.status
    answer: list[Line] = []
    prompt = taught.page.question.prompt if taught.page.question else ""
    if taught.outcome == "passed":
        answer = [[span("✓ ", "good"), span(f"{prompt}: ", "dim"), span(taught.answer, "good")]]
    elif taught.outcome == "repeated":
        answer = [
            [span("✓ ", "good"), span(f"{prompt}: {taught.answer}. Shown before, so not your own.", "dim")]
        ]
    elif taught.outcome:
        answer = [
            [
                span("An answer: ", "dim"),
                span(taught.answer, "taxi"),
                *_with_keys("   `R` starts again.", "dim"),
            ]
        ]
    elif taught.offer:
        answer = [[span(f"{prompt}: ", "dim"), span(taught.answer, "taxi"), span("_", "accent")]]
    text, news = _with_keys(taught.text), status.busy or status.message or taught.feedback
    paragraphs = [*answer, text] if taught.outcome else [text, *answer]
    if news:
        is_bad = status.alarm if status.message else taught.wrong
        paragraphs.append(_with_keys(news, "bad" if is_bad and not status.busy else "rewritten"))
    return [row for paragraph in paragraphs for row in wrap(paragraph, room)]


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    taught = _taught(now)
    title = line("Your turn" if taught.offer else "Lesson", "accent")
    onward = None if taught.offer else [span("Enter goes on", "accent", ("key", 13))]
    return box(body(now, width), width, height, title, None, onward, "accent")


def header(now: Snapshot, width: int, height: int) -> list[Line]:
    taught = _taught(now)
    page, pages = taught.pages
    dots = [span("●" * page, "accent"), span("○" * (pages - page), "dim")] if pages <= 15 else []
    return [
        between(line(f" {taught.heading}", "accent"), [*dots, span(f" page {page}/{pages} ", "dim")], width)
    ]


def footer(now: Snapshot, width: int, height: int) -> list[Line]:
    taught = _taught(now)
    if taught.offer:
        first = [taught.offer, ("H", "hint"), ("A", "answer"), ("Tab", "skip")]
    else:
        first = [("Enter", "go on"), *([(", .", "step")] if now.tape.end and not taught.stage else [])]
    always = [("i", "explain"), ("B", "back"), ("Esc", "menu"), ("?", "words"), ("R", "reset"), ("q", "quit")]
    return [key_row([*first, *always], width)]


def table(name: str, now: Snapshot, width: int, height: int) -> list[Line]:
    title, rows = _taught(now).tables[name]
    lines = [between(line(words), line(value and f" {value}", "taxi"), width - 4) for words, value in rows]
    return box(lines, width, height, line(title, "strong"))


def requests(now: Snapshot, width: int, height: int) -> list[Line]:
    """Without costs, which would give answers away."""
    taught, room, all_requests = _taught(now), max(height - 2, 1), now.session.requests
    current = now.moment.request + 1 if now.request_done and taught.predicting else now.moment.request
    if taught.stage and taught.stage.served is not None:
        current = taught.stage.served + 1
    first = max(min(current - 1 - room // 2, len(all_requests) - room), 0)
    rows = [
        [
            span("► " if number == current else "  ", "accent"),
            span(f"{number:>2} ", "dim"),
            span(str(request), "strong" if number == current else ""),
        ]
        for number, request in enumerate(all_requests[first : first + room], first + 1)
    ]
    later = len(all_requests) - first - room
    return box(
        rows,
        width,
        height,
        line("Requests", "strong"),
        None,
        line(f"{later} more", "dim") if later > 0 else None,
    )
