"""The step log: the latest events, one to a line."""

from collections.abc import Sequence

from dctaxi.engine.numbers import short, signed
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


def _cells(texts: list[str], roles: bool) -> Line:
    cells = zip(texts, COLUMNS, strict=True)
    return [
        part for text, (_, size, role) in cells for part in fit(line(text, role if roles else "dim"), size)
    ]


def _badge(taxis: Sequence[int]) -> str:
    """As on the tree, so that a taxi's number is never taken for a count."""
    listed = ",".join(map(str, taxis))
    if len(listed) > 6:
        listed = f"{taxis[0]} +{len(taxis) - 1}"
    return f"[{listed}]" if taxis else ""


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    body = [_cells([name for name, _, _ in COLUMNS], roles=False)]
    for position in range(max(now.position - height + 4, 1), now.position + 1):
        moment = now.moment_at(position)
        frame = now.known.quick_frame(moment)
        what = {"relocation": "ride", "free": "no move"}.get(moment.kind) or short(moment.step, 7)
        movers = [_badge(moment.up), _badge(moment.down)]
        changes = [signed(frame.potential_change, 6), signed(frame.dual_change)] if frame else ["…", "…"]
        marks = [verdict(frame.check.holds)] if frame else []
        if frame and now.known.earlier_gain(frame) is not None:
            marks.insert(0, span("↺", "rewritten"))
        row = between(_cells([what, *movers, *changes], roles=True)[:-1], marks, width - 4)
        body.append([piece._replace(target=("position", position)) for piece in row])
    return box(body, width, height, line("Steps", "strong"))
