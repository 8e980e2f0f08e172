"""The Cost, Potential Ψ and Dual D panels: a number, its change, and its history."""

from fractions import Fraction

from dctaxi.engine.model.metric import measure_name
from dctaxi.engine.numbers import Exact, counted, decimal, equals, exact, fitted, measured, short, signed
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, between, box, first_fitting, line, measure, span, wrap
from dctaxi.tui.panels.chart_panel import history

SPARK = 12
ZOOMED = 70


def _gauge(now: Snapshot, figure: str, head: Line, more: list[Line], width: int, height: int) -> list[Line]:
    """A sparkline beside the number or, where there is room, a chart below it."""
    inner, rows = width - 4, height - 3 - len(more)
    if rows >= 3:
        return [head, *more, *history(now, figure, inner, rows)]
    cells = min(SPARK, inner - measure(head) - 1)
    spark = history(now, figure, cells, 1) if cells >= 4 else []
    return [*([between(head, row, inner) for row in spark] or [head]), *more]


def _head(value: Exact, change: Exact, figure: str, width: int) -> Line:
    def told(room: int) -> Line:
        return [span(short(value, room), figure), span(f" ({signed(change, room)})" if change else "", "dim")]

    return first_fitting(map(told, (width - 8, 20, 13, 9)), width - 4)


def _all_digits(value: Exact, width: int, height: int) -> list[Line]:
    if width < ZOOMED or fitted(value, width - 8):
        return []
    return wrap(line(exact(value), "dim"), width - 4, height // 2)


def _optimum(now: Snapshot, room: int) -> Line:
    """Cost and OPT over the same whole requests, so a request under way counts on neither side."""
    if now.known.optimum_failure:
        return line(f"no OPT: {now.known.optimum_failure}", "bad")
    score, stale = now.score, now.score.optimum is None
    if stale and not (now.known.last_score and now.known.last_score.optimum):
        return line("OPT … solving", "dim")
    if stale and now.known.last_score:
        return line(f"OPT {short(now.known.last_score.optimum or 0, 12)} (stale)", "dim")
    if not score.served:
        return line("OPT comes as a request ends", "dim")
    leads = [
        (f"to request {score.served:,}: ", 13),
        (f"to req. {score.served:,}: ", 7),
        (f"to {score.served:,}: ", 7),
        ("", 7),
        ("", 5),
    ]
    return first_fitting(
        (
            [span(lead, "dim"), *_division(score.cost, "", score.optimum or 0, digits)]
            for lead, digits in leads
        ),
        room,
    )


def _division(cost: int, sign: str, best: int, digits: int) -> Line:
    result = f" {equals(Fraction(cost, best), 4)}" if best else ""
    return [
        span(short(cost, digits)),
        span(" ÷ OPT ", "dim"),
        span(sign + short(best, digits), "offline"),
        span(result, "strong"),
    ]


def lap_line(now: Snapshot, room: int) -> Line:
    """The last lap's ratio, beside the proven bound on it."""
    lap, analysis, proved = now.score.lap, now.known.analysis, now.known.proved
    if lap is None:
        return []
    if lap.added is None:
        return [span("lap ", "accent"), span(f"{short(lap.cost, 9)} ÷ OPT …", "dim")]
    bound = in_full = ""
    if not lap.settled:
        bound = in_full = " unsettled"
    elif analysis and analysis.name != "custom" and proved and proved.ledger.violation is None:
        bound, in_full = f" · c {short(analysis.c, 7)}", f" · proven bound c {equals(analysis.c, 7)}"
    variants = [(9, in_full), (9, bound), (5, bound), (5, "")]
    return first_fitting(
        (
            [span("lap ", "accent"), *_division(lap.cost, "+", lap.added, digits), span(tail, "dim")]
            for digits, tail in variants
        ),
        room,
    )


def cost(now: Snapshot, width: int, height: int) -> list[Line]:
    moment, session, proved = now.moment, now.session, now.known.proved
    head = _head(moment.cost, len(moment.up) + len(moment.down), "cost", width)
    body = _gauge(now, "cost", head, [_optimum(now, width - 4)], width, height)
    parts = (
        line(f"up {short(moment.cost_up, n)} · down {short(moment.cost_down, n)}", "dim") for n in (27, 5)
    )
    bottom = [line(f"1 unit = {decimal(session.unit)}", "dim")] if session.unit != 1 else []
    if proved and proved.real and session.metric:
        real = proved.real[now.score.served] * session.metric.unit
        on_tree = moment.cost * session.unit
        texts = [(measured(real), measured(on_tree)), *((short(real, n), short(on_tree, n)) for n in (7, 5))]
        bottom = [
            [
                span("real ", "dim"),
                span(a + measure_name(session.metric), "good"),
                span(f" · tree {b}", "dim"),
            ]
            for a, b in texts
        ]
    footer = lap_line(now, width - 6) or (first_fitting(bottom, width - 6) if bottom else None)
    return box(body, width, height, line("Cost", "cost"), first_fitting(parts, width - 12), footer)


def whose(now: Snapshot) -> Line:
    """With a rival on the screen, the proof's panels say that they are not about it."""
    return line("DoubleCoverage", "taxi") if now.view.rival else []


def _waiting(now: Snapshot, old: Exact | None) -> Line:
    if now.known.failure:
        return line("none: see Notes", "bad")
    return line("… working" if old is None else f"{short(old, 9)} (stale)", "dim")


def potential(now: Snapshot, width: int, height: int) -> list[Line]:
    analysis, frame, stale = now.known.analysis, now.frame, now.known.stale
    if analysis and not analysis.upward:
        text = "This proof uses no potential."
        if height > 4:
            text += " A ride may end at any height, so nothing is saved: every step pays for itself."
        body = wrap(line(text, "dim"), width - 4)
    elif frame:
        head = _head(frame.potential, frame.potential_change, "potential", width)
        body = _gauge(now, "potential", head, _all_digits(frame.potential, width, height), width, height)
    else:
        body = _gauge(
            now, "potential", _waiting(now, stale and stale.ledger.potentials[-1]), [], width, height
        )
    kinds = {"server": "savings", "hst": "savings", "custom": "your own"}
    aside = line(kinds[analysis.name], "dim") if analysis and analysis.upward else None
    return box(body, width, height, line("Potential Ψ", "potential"), whose(now) or aside)


def dual(now: Snapshot, width: int, height: int) -> list[Line]:
    known, frame, title = now.known, now.frame, line("Dual D", "dual")
    if frame is None or known.proved is None:
        head = _waiting(now, known.stale and known.stale.ledger.dual)
        return box(_gauge(now, "dual", head, [[]], width, height), width, height, title)
    ledger, rewrite = known.proved.ledger, known.proved.rewrite
    if ledger.analysis.upward:
        endings = ((13, ": OPT is no less"), (13, ", ≤ OPT"), (9, ""))
    else:
        endings = ((13, "; too steep, so D/c ≤ OPT"), (9, "; D/c ≤ OPT"), (9, ""))
    texts = (f"{short(ledger.dual, digits)} by the end{more}" for digits, more in endings)
    second = first_fitting((line(text, "dim") for text in texts), width - 4)
    head = _head(frame.dual, frame.dual_change, "dual", width)
    body = _gauge(now, "dual", head, [second, *_all_digits(frame.dual, width, height)], width, height)
    bottom = None
    if rewrite and not now.teaching:
        old = known.earlier_gain(frame)
        told = f"{counted(rewrite.steps, ledger.analysis.grain)} rewritten"
        bottom = line(f"↺ {told if old is None else f'this ΔD was {short(old, 9)}'}", "rewritten")
    aside = line("by phases" if ledger.analysis.grain == "phase" else "forced descent", "dim")
    return box(body, width, height, title, whose(now) or aside, bottom)
