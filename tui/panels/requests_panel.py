"""The request list: an outline, open along the current request. Only the visible rows are ever built."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from rich.cells import cell_len

from dctaxi.engine.model.outline import Section
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import short
from dctaxi.engine.words.outline_labels import in_words
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.glyphs import shown
from dctaxi.tui.drawing.lines import Line, Span, between, box, clipped, line, span


class Row(NamedTuple):
    first: int
    last: int
    depth: int
    section: Section | None = None
    is_open: bool = False


def _rows(now: Snapshot, current: int, way: int) -> Iterator[Row]:
    """The rows after or before the current request's, nearest first."""
    outline, count = now.session.outline, len(now.session.requests)
    stack = outline.around(current)
    number, headings = current, len(stack)
    while True:
        while way < 0 and headings and stack[headings - 1].first == number:
            headings -= 1
            yield Row(number, stack[headings].last, headings, stack[headings], is_open=True)
        number += way
        if not 1 <= number <= count:
            return
        around = outline.around(number)
        depth = next((d for d, s in enumerate(around) if d >= len(stack) or s is not stack[d]), len(around))
        closed = around[depth] if depth < len(around) else None
        row = Row(closed.first, closed.last, depth, closed) if closed else Row(number, number, depth)
        number = row.last if way > 0 else row.first
        yield row


def _trip(request: Request, room: int) -> str:
    """Long names share the room, so that the drop-off is still seen."""
    whole = shown(str(request))
    if not request.is_ride or cell_len(whole) <= room:
        return whole
    pickup = clipped(shown(request.at), max((room - 2) // 2, room - 3 - cell_len(request.end)))
    return pickup + shown(f" → {request.to}")


def _squeezed(label: str, room: int) -> str:
    """Sections differ at the end of their labels, so a long one loses its middle."""
    return label if len(label) <= room or room < 12 else f"{label[:7]}…{label[8 - room :]}"


def _line(now: Snapshot, row: Row, indent: int, width: int) -> Line:
    session, tape, proved = now.session, now.tape, now.known.proved
    current = row.section is None and row.first == now.moment.request
    role = "strong" if current else "dim" if row.first > now.moment.request else ""
    stop = any(
        p.kind == "request" and p.enabled and row.first <= int(p.value) <= row.last
        for p in session.breakpoints
    )
    left = [span("►" if current else " ", "accent"), span("●" if stop and not row.is_open else " ", "bad")]
    if row.section:
        label = _squeezed(in_words(row.section.label), width - indent - 8)
        left.append(span(f"{' ' * indent}{'▾' if row.is_open else '▸'} {label}", role))
    else:
        digits = 0 if session.outline else len(str(len(session.requests)))
        left += [
            span(f"{' ' * indent}{row.first:>{digits}} ", "dim"),
            Span(_trip(session.requests[row.first - 1], width - indent - digits - 7), role),
        ]
    cost = tape.totals_after(row.last).cost - tape.totals_after(row.first - 1).cost
    right = line(f" {short(cost, 9)}" if row.last <= tape.served else " …", "cost" if current else "dim")
    if proved and proved.rewrite and proved.rewrite.touches(row.first, row.last):
        right.insert(0, span(" ↺", "rewritten"))
    return [piece._replace(target=("request", row.first)) for piece in between(left, right, width)]


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    title, room = line("Requests", "strong"), max(height - 2, 1)
    if not now.session.requests:
        return box([line("None yet: press s or r.", "dim")], width, height, title)
    current = max(now.moment.request, 1)
    earlier, later = (list(islice(_rows(now, current, way), room - 1)) for way in (-1, 1))
    above = max((room - 1) // 2, room - 1 - len(later))
    here = Row(current, current, len(now.session.outline.around(current)))
    rows = [*earlier[:above][::-1], here, *later][:room]
    least = min(row.depth for row in rows)
    body = [_line(now, row, min(row.depth - least, 8), width - 4) for row in rows]
    return box(body, width, height, title, line("cost", "dim"))


def wanted_width(now: Snapshot) -> int:
    """What the names need. It is judged on the first requests, so that the layout stays still."""
    requests = now.session.requests
    longest = max((cell_len(shown(str(request)[:200])) for request in requests[:40]), default=0)
    return longest + len(str(len(requests))) + 12
