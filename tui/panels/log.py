"""The step log: the latest events, one to a line."""

from dctaxi.engine.numbers import short
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.drawing.lines import Line, between, box, fit, line, span
from dctaxi.tui.panels.proof import verdict
from dctaxi.tui.panels.story import signed

COLUMNS = (("step", 8, "dim"), ("U", 9, ""), ("B", 4, ""), ("ΔΨ", 7, "potential"), ("ΔD", 10, "dual"))


def _cells(texts: list[str], roles: bool) -> Line:
    cells = zip(texts, COLUMNS, strict=True)
    return [
        part for text, (_, size, role) in cells for part in fit(line(text, role if roles else "dim"), size)
    ]


def paint(debugger: Debugger, width: int, height: int) -> list[Line]:
    body = [_cells([name for name, _, _ in COLUMNS], roles=False)]
    for position in range(max(debugger.position - height + 4, 1), debugger.position + 1):
        moment = debugger.moment_at(position)
        frame = debugger.figures.frame(moment, wait=False)
        what = (
            short(moment.step, 7)
            if moment.kind == "step"
            else "ride"
            if moment.kind == "relocation"
            else "free"
        )
        movers = [",".join(map(str, taxis[:5])) or "–" for taxis in (moment.up, moment.down)]
        changes = [signed(frame.potential_change, 6), signed(frame.dual_change)] if frame else ["…", "…"]
        marks = [verdict(frame.check.holds)] if frame else []
        if frame and debugger.figures.earlier_gain(frame) is not None:
            marks.insert(0, span("↺", "rewritten"))
        row = between(_cells([what, *movers, *changes], roles=True)[:-1], marks, width - 4)
        body.append([piece._replace(target=("position", position)) for piece in row])
    return box(body, width, height, line("Steps", "strong"))
