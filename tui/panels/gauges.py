"""The Cost, Potential Ψ and Dual D panels: a number, its change, and its history."""

from fractions import Fraction

from dctaxi.engine.model.metric import measure_name
from dctaxi.engine.numbers import Exact, counted, decimal, exact, short, signed
from dctaxi.tui.debugger.series import COST, DUAL, POTENTIAL
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.charts import area_chart
from dctaxi.tui.drawing.lines import Line, between, box, first_fitting, line, measure, span, wrap

ROLES = {COST: "cost", POTENTIAL: "potential", DUAL: "dual"}
SPARK = 12
ZOOMED = 70


def _gauge(now: Snapshot, which: int, head: Line, more: list[Line], width: int, height: int) -> list[Line]:
    """A sparkline beside the number or, where there is room, a chart below it."""
    inner, rows, known = width - 4, height - 3 - len(more), now.known
    proved = known.proved or known.stale
    if proved is None or not now.tape.end:
        return [head, *more]
    role, series = ROLES[which] if known.proved else "border", proved.series

    def chart(cells: int, rows: int) -> list[Line]:
        return area_chart(series.columns(which, cells), rows, series.column_of(now.position, cells), role)

    if rows < 2:
        cells = min(SPARK, inner - measure(head) - 1)
        return [between(head, chart(cells, 1)[0], inner) if cells >= 4 else head, *more]
    low, high = (span(short(value, 7), "dim").text for value in series.ranges[which])
    margin = max(len(low), len(high))
    axis = [high, *[""] * (rows - 2), low]
    drawn = chart(max(inner - margin - 1, 2), rows)
    return [
        head,
        *more,
        *([span(f"{mark:>{margin}} ", "dim"), *row] for mark, row in zip(axis, drawn, strict=True)),
    ]


def _head(value: Exact, change: Exact, which: int, width: int) -> Line:
    def told(room: int) -> Line:
        return [
            span(short(value, room), ROLES[which]),
            span(f" ({signed(change, room)})" if change else "", "dim"),
        ]

    return first_fitting(map(told, (width - 8, 20, 13, 9)), width - 4)


def _all_digits(value: Exact, width: int, height: int) -> list[Line]:
    if width < ZOOMED or not short(value, width - 8).startswith("≈"):
        return []
    return wrap(line(exact(value), "dim"), width - 4, height // 2)


def ratio_text(cost: int, best: int) -> str:
    return short(Fraction(cost, best), 4) if best else "none"


def _optimum(now: Snapshot, room: int) -> Line:
    known, moment = now.known, now.moment
    if known.optimum_failure:
        return line(f"no OPT: {known.optimum_failure}", "bad")
    best = known.optima.get((moment.request, False))
    if best is None:
        old = known.last_optimum
        return line("OPT … solving" if not old else f"OPT {short(old, 12)} (stale)", "dim")
    if not best:
        return line("OPT 0 through this request", "dim")
    ratio, c = (
        ratio_text(moment.cost, best),
        f" · c {short(known.analysis.c, 7)}" if known.analysis else "",
    )
    tails = [(27, " through this request", c), (27, " so far", c), (13, "", c), (13, "", ""), (7, "", "")]
    return first_fitting(
        (
            [
                span("OPT ", "dim"),
                span(short(best, digits), "offline"),
                span(f"{scope} · ratio ", "dim"),
                span(ratio),
                span(bound, "dim"),
            ]
            for digits, scope, bound in tails
        ),
        room,
    )


def cost(now: Snapshot, width: int, height: int) -> list[Line]:
    moment, session, proved = now.moment, now.session, now.known.proved
    head = _head(moment.cost, len(moment.up) + len(moment.down), COST, width)
    body = _gauge(now, COST, head, [_optimum(now, width - 4)], width, height)
    parts = (
        line(f"up {short(moment.cost_up, n)} · down {short(moment.cost_down, n)}", "dim") for n in (27, 5)
    )
    bottom = [line(f"1 unit = {decimal(session.unit)}", "dim")] if session.unit != 1 else []
    if proved and proved.real and session.metric:
        real = proved.real[moment.request - (not now.request_done)] * session.metric.unit
        on_tree = moment.cost * session.unit
        texts = [(decimal(real), decimal(on_tree)), *((short(real, n), short(on_tree, n)) for n in (7, 5))]
        bottom = [
            [
                span("real ", "dim"),
                span(a + measure_name(session.metric), "good"),
                span(f" · tree {b}", "dim"),
            ]
            for a, b in texts
        ]
    footer = first_fitting(bottom, width - 6) if bottom else None
    return box(body, width, height, line("Cost", "cost"), first_fitting(parts, width - 12), footer)


def _waiting(now: Snapshot, old: Exact | None) -> Line:
    if now.known.failure:
        return line("none: see Notes", "bad")
    return line("… working" if old is None else f"{short(old, 9)} (stale)", "dim")


def potential(now: Snapshot, width: int, height: int) -> list[Line]:
    analysis, frame, stale = now.known.analysis, now.frame, now.known.stale
    if analysis and not analysis.upward:
        why = " A ride can change any height, so it widens the dual's slope bands instead." * (height > 4)
        text = "This proof uses no potential." + why
        body = wrap(line(text, "dim"), width - 4)
    elif frame:
        head = _head(frame.potential, frame.potential_change, POTENTIAL, width)
        body = _gauge(now, POTENTIAL, head, _all_digits(frame.potential, width, height), width, height)
    else:
        body = _gauge(now, POTENTIAL, _waiting(now, stale and stale.ledger.potentials[-1]), [], width, height)
    kinds = {"server": "of pairs", "hst": "of heights", "custom": "your own"}
    aside = line(kinds[analysis.name], "dim") if analysis and analysis.upward else None
    return box(body, width, height, line("Potential Ψ", "potential"), aside)


def dual(now: Snapshot, width: int, height: int) -> list[Line]:
    known, frame, title = now.known, now.frame, line("Dual D", "dual")
    if frame is None or known.proved is None:
        head = _waiting(now, known.stale and known.stale.ledger.dual)
        return box(_gauge(now, DUAL, head, [[]], width, height), width, height, title)
    ledger, rewrite = known.proved.ledger, known.proved.rewrite
    if ledger.analysis.upward:
        second = line(
            f"{short(ledger.dual, width - 20)} by the end" if ledger.dual else "a lower bound on OPT", "dim"
        )
    else:
        second = [span("D/c ", "dim"), span(short(ledger.analysis.lower_bound(frame.dual), width - 10))]
    head = _head(frame.dual, frame.dual_change, DUAL, width)
    body = _gauge(now, DUAL, head, [second, *_all_digits(frame.dual, width, height)], width, height)
    bottom = None
    if rewrite:
        old = known.earlier_gain(frame)
        told = f"{counted(rewrite.steps, ledger.analysis.grain)} rewritten"
        bottom = line(f"↺ {told if old is None else f'this ΔD was {short(old, 9)}'}", "rewritten")
    aside = line("by phases", "dim") if ledger.analysis.grain == "phase" else None
    return box(body, width, height, title, aside, bottom)
