"""The Why panel: a figure in plain words, then its formula, then the formula with this moment's values."""

from collections.abc import Iterator

from dctaxi.engine.pictures.scene import Lit
from dctaxi.engine.words import why_fleets
from dctaxi.engine.words.facts import MOST_TERMS, Explanation, Part, Term, told
from dctaxi.engine.words.judgement import Judgement
from dctaxi.engine.words.topics import TOPICS
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, Span, between, box, line, measure, span, wrap

WIDEST = 72
ROLES = {"step": "cost", "cost": "cost", "potential": "potential", "change": "dual", "dual": "dual"}


def explanation(now: Snapshot) -> Explanation | None:
    if now.view.fleets and now.view.why in why_fleets.TOPICS:
        return now.fleets and why_fleets.TOPICS[now.view.why](now.fleets, MOST_TERMS)
    return TOPICS[now.view.why].explain(now.facts) if now.view.why and now.facts else None


def lit(now: Snapshot) -> Lit:
    found = explanation(now) if now.view.why in ("potential", "change") else None
    return found.lit if found else Lit()


def working_lines(part: Part, role: str, width: int) -> Iterator[Line]:
    def row(term: Term, words: str, figure: str) -> list[Line]:
        value = line(f" {told(term.value)}", figure)
        *first, last = wrap(line(term.what, words), width - measure(value))
        return [*first, between(last, value, width)]

    if isinstance(part, Judgement):
        yield from wrap(line(str(part), "good" if part.holds else "bad"), width)
    elif isinstance(part, str):
        for text in part.split("\n"):
            yield from wrap(line(text), width)
    else:
        yield from wrap(line(part.heading, "dim"), width) if part.heading else ()
        for term in part.terms:
            yield from row(term, "", "strong")
        what, value = part.result
        yield from row(Term(f"= {what}" if part.terms else what, value), role, role)


def pages(now: Snapshot, width: int, height: int) -> list[list[Line]]:
    """Blocks stay whole where they can, and give up the gaps between them before they give up a page."""
    found, inner, room = explanation(now), min(width - 4, WIDEST), max(height - 2, 1)
    if found is None:
        return [wrap(line(now.fleet_findings.failure or now.known.failure or "Working…", "dim"), inner)]
    role = ROLES.get(now.view.why or "", "good")
    first, *notes = found.formula
    blocks = [
        [*wrap(line(found.question, "strong"), inner), *wrap(line(found.words), inner)],
        [*wrap(line(first, role), inner), *(row for note in notes for row in wrap(line(note, "dim"), inner))],
        *(list(working_lines(part, role, inner)) for part in found.working),
    ]
    groups: list[list[list[Line]]] = [[]]
    for block in (rows[start : start + room] for rows in blocks for start in range(0, len(rows), room)):
        if sum(map(len, groups[-1])) + len(block) > room:
            groups.append([])
        groups[-1].append(block)
    return [_spaced(group, room) for group in groups]


def _spaced(blocks: list[list[Line]], room: int) -> list[Line]:
    gaps, lines = room - sum(map(len, blocks)), list[Line]()
    for place, block in enumerate(blocks):
        if 0 < place <= gaps:
            lines.append([])
        lines += block
    return lines


def _tabs(now: Snapshot, width: int) -> Line:
    row: Line = []
    for number, (name, topic) in enumerate(TOPICS.items(), 1):
        target, chosen = ("why", number - 1), name == now.view.why
        word = "Φ" if now.view.fleets and name == "potential" else topic.label
        label = f":{word}" if width >= 44 else word if chosen or width >= 38 else ""
        if row:
            row.append(Span(" "))
        row += [
            span(str(number), "tab" if chosen else "dim", target),
            span(label, "tab" if chosen else "", target),
        ]
    return row


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    found = pages(now, width, height)
    page = min(now.view.page, len(found) - 1)
    more = page + 1 < len(found)
    hint = [
        span("Tab more ↓" if more else "Tab next", "accent" if more else "dim", ("key", 9)),
        span(" · i closes", "dim", ("key", ord("i"))),
    ]
    return box(found[page], width, height, _tabs(now, width), None, hint, "accent")
