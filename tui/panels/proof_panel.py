"""The Proof panel: this step's inequality, their sum so far, and the dual against the optimum."""

from collections.abc import Callable
from functools import partial

from dctaxi.engine.numbers import Exact, short
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.step_checks import Check
from dctaxi.engine.words.story import inequality
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, Span, between, box, first_fitting, line, measure, span, wrap

Told = Callable[[Exact], str]


def verdict(holds: bool) -> Span:
    return span(" ✓", "good") if holds else span(" ✗", "bad")


def checked_row(label: str, content: Callable[[Told], Line], holds: bool, width: int) -> Line:
    """Digits are given up only as far as the width demands."""
    mark = [verdict(holds)]
    variants = (
        [span(f"{label:<5} " if digits > 5 else f"{label} ", "dim"), *content(partial(short, width=digits))]
        for digits in (40, 20, 13, 9, 7, 5)
    )
    if measure(shown := first_fitting(variants, width - measure(mark))) > width - measure(mark):
        shown = line(f"{label:<5} {'holds' if holds else 'fails'} (z zooms in)", "dim")
    return between(shown, mark, width)


def _inequality_row(label: str, analysis: Analysis, check: Check, width: int) -> Line:
    def content(told: Told) -> Line:
        return [span(text, role) for text, role in inequality(analysis, check, told)]

    return checked_row(label, content, check.holds, width)


def _chain(now: Snapshot, ledger: Ledger, width: int) -> Line:
    """Only the whole session's D is a bound, so this row is about the end."""
    optima, count, upward = now.known.optima, len(now.session.requests), ledger.analysis.upward
    best, best_up = optima.get((count, False)), optima.get((count, upward))
    if best is None or best_up is None:
        return line("end   no OPT" if now.known.optimum_failure else "end   OPT … solving", "dim")
    bound = ledger.analysis.lower_bound(ledger.dual)

    def content(told: Told) -> Line:
        head = [span("D " if upward else "D/c ", "dim"), span(told(bound), "dual")]
        climb = [span(" ≤ "), span("OPT_in ", "dim"), span(told(best_up), "offline")] if upward else []
        tail = [span(" ≤ "), span("OPT ", "dim"), span(told(best), "offline")]
        return first_fitting([head + climb + tail, head + (climb or tail)], width - 8)

    return checked_row("end", content, bound <= best_up <= best, width)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    known, frame, inner = now.known, now.frame, width - 4
    analysis, title = known.analysis, line("Proof", "good")
    aside = line(analysis.inequality_in_words) if analysis else None
    if frame is None or known.proved is None or analysis is None:
        text = line(known.failure, "bad") if known.failure else line(f"Working… {now.status.working}", "dim")
        return box(wrap(text, inner, height - 2), width, height, title, aside)
    ledger, check = known.proved.ledger, frame.check
    if frame.moment.kind == "relocation" and analysis.upward:
        relation = " ≠ 0" if check.potential_change else ", as it must"
        first = checked_row(
            "ride", lambda told: line(f"ΔΨ = {told(check.potential_change)}{relation}"), check.holds, inner
        )
    else:
        first = _inequality_row(analysis.grain, analysis, check, inner)
    body = [first, _inequality_row("total", analysis, frame.total, inner), _chain(now, ledger, inner)]
    if height > 5:
        reading = "spent + saved ≤ income" if analysis.upward else "spent ≤ income"
        body.insert(0, line(f"      {reading}", "dim"))
    bottom = line("about DoubleCoverage only", "taxi") if now.view.rival else None
    if ledger.violation is not None:
        failed = now.moment_at(ledger.violation).request
        bottom = [span(f"✗ fails in request {failed}", "bad", ("position", ledger.violation))]
    return box(body, width, height, title, aside, bottom)
