"""The one-line bars: the header, the breadcrumb and the footer."""

from dctaxi.engine.numbers import equals, short
from dctaxi.engine.pictures.city import has_map
from dctaxi.engine.words.outline_labels import in_words
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, Span, between, first_fitting, fit, line, measure, span

_CODES = {"space": " ", "esc": "\x1b", "tab": "\t", "enter": "\r"}
_FIRST_KEYS = [("?", "help"), ("q", "quit")]
_REQUEST_KEYS = [("s", "request"), ("r", "ride")]
_KEYS = [(", .", "step"), ("i", "why?"), ("m", "mountain"), ("space", "play")]
_MORE_KEYS = [
    ("u", "undo"),
    ("*", "lap"),
    ("!", "learn"),
    ("d", "debts"),
    ("v", "optimum"),
    ("o", "open"),
    ("S", "save"),
    ("p", "commands"),
]
_OUTLINE_KEYS = [("<>", "request"), ("{}", "over"), ("()", "out")]


def header(now: Snapshot, width: int, height: int) -> list[Line]:
    session, moment, analysis, tape = now.session, now.moment, now.known.analysis, now.tape
    steps = short(tape.small_steps, 13) if tape.complete else "…"
    where = f"request {moment.request:,}/{len(session.requests):,} · step {short(moment.step, 13)}/{steps} "
    right = [span("▶ " if now.playing else "", "good"), span(where)]
    name, c = (analysis.name, analysis.c) if analysis else ("", None)
    if now.view.fleets:
        name, c = now.view.fleets.name, now.fleets.ledger.c if now.fleets else None
    facts = [f"{name} proof" if name else "", f"k={session.k}", f"depth {session.tree.depth:,}"]
    facts.append("" if c is None else f"c{equals(c, 9, '=')}")
    star = span("*" if now.unsaved else "", "rewritten")
    room = max(width - measure(right) - 1, 0)
    title = line(f" {now.name}", "accent")
    if measure(title) > (most := max(room - 14, room // 2, 8)):
        title = fit(title, most)
    choices = (facts, facts[:2] + facts[3:], facts[::3], facts[:1], facts[:0])
    lefts = ([*title, star, span("  " + " · ".join(filter(None, told)), "dim")] for told in choices)
    return [fit(between(first_fitting(lefts, room), right, width), width)]


def breadcrumb(now: Snapshot, width: int, height: int) -> list[Line]:
    """Where we are in the outline, like a call stack. Outer calls give way to inner ones."""
    sections = now.session.outline.around(max(now.moment.request, 1))[-40:]

    def trail(skipped: int) -> Line:
        row = [Span(" "), span("… › " if skipped else "", "dim")]
        for section in sections[skipped:]:
            last = section is sections[-1]
            row += [
                span(in_words(section.label), "accent" if last else "", ("request", section.first)),
                span("" if last else " › ", "dim"),
            ]
        return row

    return [fit(first_fitting(map(trail, range(max(len(sections), 1))), width), width)]


def footer(now: Snapshot, width: int, height: int) -> list[Line]:
    if (now.view.zoom or now.view.why) and (news := now.status.busy or now.status.message):
        return [fit(line(f" {news}", "bad" if now.status.alarm else "accent"), width)]
    keys = _FIRST_KEYS + _REQUEST_KEYS + _KEYS + _MORE_KEYS
    if now.session.outline:
        keys = _FIRST_KEYS + _KEYS[:2] + _OUTLINE_KEYS + _KEYS[2:] + _MORE_KEYS
    if has_map(now.session):
        keys.insert(len(_FIRST_KEYS), ("M", "map"))
    if now.view.zoom:
        keys = [("z", "next panel"), ("Esc", "back"), *keys]
    return [key_row(keys, width)]


def key_row(keys: list[tuple[str, str]], width: int) -> Line:
    """As many as fit, each of which a click presses."""
    row: Line = []
    for key, action in keys:
        target = None if key[0].isdigit() else ("key", ord(_CODES.get(key.lower(), key[-1])))
        item = [span(f" {key} ", "accent", target), span(f"{action} ", "dim", target)]
        if measure(row + item) <= width:
            row += item
    return fit(row, width)
