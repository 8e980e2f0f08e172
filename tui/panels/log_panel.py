"""The step log: the latest events, one to a line."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.numbers import short, signed
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.words.why_fleets import is_made_up
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, between, box, fit, line, span
from dctaxi.tui.panels.proof_panel import verdict

COLUMNS = (
    ("step", 8, "dim"),
    ("inward", 9, "taxi"),
    ("outward", 8, "taxi"),
    ("ΔΨ", 7, "potential"),
    ("ΔD", 10, "dual"),
)


def _cells(texts: list[str], role: str = "") -> Line:
    cells = zip(texts, COLUMNS, strict=True)
    return [part for text, (_, size, own_role) in cells for part in fit(line(text, role or own_role), size)]


def _badge(taxis: Sequence[int]) -> str:
    """As on the tree, so that a taxi's number is never taken for a count."""
    listed = ",".join(map(str, taxis))
    if len(listed) > 6:
        listed = f"{taxis[0]} +{len(taxis) - 1}"
    return f"[{listed}]" if taxis else ""


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    names = [name for name, _, _ in COLUMNS]
    head, rows = _cells([*names[:3], "ΔΦ", "Φ"] if now.view.fleets else names, "dim"), []
    for position in range(max(now.position - height + 4, 0), now.position + 1):
        for texts, marks in _entries(now, now.moment_at(position)):
            row = between(_cells(texts)[:-1], marks, width - 4)
            rows.append([piece._replace(target=("position", position)) for piece in row])
    return box([head, *rows[max(len(rows) - height + 3, 0) :]], width, height, line("Steps", "strong"))


def _entries(now: Snapshot, moment: Moment) -> Iterator[tuple[list[str], Line]]:
    """The event that led to a moment, and the offline move that follows it."""
    if moment.position:
        what = {"relocation": "ride", "free": "no move"}.get(moment.kind) or short(moment.step, 7)
        figures, marks = _over_both_fleets(now, moment) if now.view.fleets else _in_the_paper(now, moment)
        yield [what, _badge(moment.up), _badge(moment.down), *figures], marks
    fleets = now.fleets
    if fleets and fleets.ledger.moves_next(moment) and (moment.position < now.position or fleets.is_between):
        figures, marks = _over_both_fleets(now, moment, after_move=True)
        yield ["◇ moves", "", "", *figures], marks


def _in_the_paper(now: Snapshot, moment: Moment) -> tuple[list[str], Line]:
    if (frame := now.known.quick_frame(moment)) is None:
        return ["…", "…"], []
    rewritten = span("" if now.known.earlier_gain(frame) is None else "↺", "rewritten")
    figures = [signed(frame.potential_change, 6), signed(frame.dual_change)]
    return figures, [rewritten, verdict(frame.check.holds)]


def _over_both_fleets(now: Snapshot, moment: Moment, after_move: bool = False) -> tuple[list[str], Line]:
    with suppress(DctaxiError):
        if now.fleets:
            frame = now.fleets.ledger.frame(moment, after_move)
            marks = [] if is_made_up(frame) else [verdict(frame.last.holds)]
            return [signed(frame.last.change, 6), short(frame.potential, 9)], marks
    return ["…", "…"], []
