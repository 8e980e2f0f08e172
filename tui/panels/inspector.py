"""The step inspector: the arithmetic of one step, under the name of the paper's case."""

from collections.abc import Iterator
from itertools import islice

from dctaxi.engine.model.tree import preorder
from dctaxi.engine.numbers import Exact, short, signed
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.inspection import Inspection, blockers, paper_case, potential_shares
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, box, line, span, wrap
from dctaxi.tui.panels.proof import inequality, verdict

MOST = 8


def _number(value: Exact) -> str:
    return short(value, 13)


def _some(parts: list[str], separator: str) -> str:
    return separator.join(parts[:MOST]) + f"{separator}…" * (len(parts) > MOST)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    frame, analysis = now.frame, now.known.analysis
    found = now.inspection
    if frame is None or found is None or analysis is None:
        paragraphs = [line(now.known.failure or "Working…", "dim")]
    elif not now.position:
        paragraphs = [line("Press . to take a step and see it taken apart.", "dim")]
    else:
        paragraphs = list(_paragraphs(now, analysis, frame, found))
    body = [row for paragraph in paragraphs for row in wrap(paragraph, width - 4)]
    if len(body) > height - 2:
        body = [row for row in body if row]
    more = line("z shows the rest", "dim") if len(body) > height - 2 else None
    return box(body, width, height, line("Inspector", "accent"), line("i closes", "dim"), more)


def _paragraphs(now: Snapshot, analysis: Analysis, frame: Frame, found: Inspection) -> Iterator[Line]:
    moment, order = frame.moment, preorder(now.session.tree)
    yield line(paper_case(analysis, moment), "strong")
    up, down = (_some(list(map(str, taxis)), ", ") for taxis in (moment.up, moment.down))
    yield line(f"U = {f'{{{up}}}' if up else '∅'}   B = {f'{{{down}}}' if down else '∅'}")
    if blocked := [f"{by} blocks {taxi}" for taxi, by in islice(blockers(order, moment), MOST + 1)]:
        yield line(_some(blocked, ", "), "dim")
    yield []
    if found.crossings:
        yield line(
            "Slopes that reverse time finds" + ", summed over the phase" * (analysis.grain == "phase") + ":",
            "dim",
        )
        for crossing in found.crossings[:MOST]:
            band = f"[{_number(crossing.bottom)}, {_number(crossing.top)}]"
            told = (
                f" {order.names[crossing.edge][:20]}: {_number(crossing.slope)} in {band}, "
                f"slack {_number(crossing.slack)}"
            )
            yield [span(f"{crossing.taxi}{'↑' if crossing.up else '↓'}", "taxi"), span(told)]
        yield [span("δ = the least slack = "), span(_number(found.delta), "rewritten")]
        yield []
        terms = [f"{'+' if c.up else '−'} {_bracketed(c.slope)}" for c in found.crossings]
        yield line("ΔD = δ + slopes of U − slope of B", "dim")
        yield [
            span(f"   = {_number(found.delta)} {_some(terms, ' ')} = "),
            span(_number(found.step.dual_change), "dual"),
        ]
    else:
        yield line("No altitude changes, so ΔD = 0.")
    if analysis.upward:
        few = analysis.name != "custom" and len(found.crossings) <= MOST
        parts = (
            [f"{signed(share)} (taxi {taxi})" for taxi, share in potential_shares(analysis, moment)]
            if few
            else []
        )
        yield [
            span(f"ΔΨ = {' '.join(parts)}{' = ' * bool(parts)}"),
            span(_number(frame.potential_change), "potential"),
        ]
    yield []
    yield line(analysis.inequality, "dim")
    yield [
        *inequality(analysis, frame.check, _number),
        verdict(frame.check.holds),
        span(f"  slack {_number(frame.check.slack)}", "dim"),
    ]


def _bracketed(value: int) -> str:
    return f"({_number(value)})" if value < 0 else _number(value)
