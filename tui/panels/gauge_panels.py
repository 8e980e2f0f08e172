"""The Cost, Potential Ψ and Dual D panels: a number, its change, and its history."""

from fractions import Fraction

from dctaxi.engine.numbers import Exact, counted, equals, exact, fitted, short, signed
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.words.labelled_distance import (
    DOUBLE_COVERAGE,
    has_two_scales,
    really_driven,
    scaled_to_real,
)
from dctaxi.engine.words.why_run import over_c
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, between, box, first_fitting, line, measure, span, wrap
from dctaxi.tui.panels.chart_panel import history

SPARK = 12
ZOOMED = 70


def gauge(now: Snapshot, figure: str, head: Line, more: list[Line], width: int, height: int) -> list[Line]:
    """A sparkline beside the number or, where there is room, a chart below it."""
    inner, rows = width - 4, height - 3 - len(more)
    if rows >= 3:
        return [head, *more, *history(now, figure, inner, rows)]
    cells = min(SPARK, inner - measure(head) - 1)
    spark = history(now, figure, cells, 1) if cells >= 4 else []
    return [*([between(head, row, inner) for row in spark] or [head]), *more]


def headline(value: Exact, change: Exact, figure: str, width: int) -> Line:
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
    score, last = now.score, now.known.last_score
    if score.optimum is None:
        stale = last and last.optimum
        return line(f"OPT {short(stale, 12)} (stale)" if stale else "OPT … solving", "dim")
    if not score.served:
        return line("OPT comes as a request ends", "dim")
    until = f"to request {score.served:,}: "
    leads = [(until, 13), (until, 7), (f"to req. {score.served:,}: ", 7), ("", 7), ("", 5)]
    if has_two_scales(now.session):
        leads.insert(0, (f"on the tree, {until}", 13))
    excess = [span(" (over c)", "rewritten")] if past_c(now) else []
    variants = ([span(lead, "dim"), *_division(score.cost, score.optimum, n), *excess] for lead, n in leads)
    return first_fitting(variants, room)


def past_c(now: Snapshot) -> str:
    return "" if now.proven_c is None else over_c(now.score, now.proven_c)


def _division(cost: int, best: int, digits: int) -> Line:
    return [
        span(short(cost, digits)),
        span(" ÷ OPT ", "dim"),
        span(short(best, digits), "offline"),
        span(f" {equals(Fraction(cost, best), 4)}" if best else "", "strong"),
    ]


def lap_line(now: Snapshot, room: int) -> Line:
    """The last lap's ratio, beside the proven bound on it."""
    lap, c = now.score.lap, now.proven_c
    if lap is None:
        return []
    lead = span("last lap: ", "accent")
    if lap.added is None:
        return [lead, span(f"cost {short(lap.cost, 7)}, OPT …", "dim")]
    if lap.ratio is None:
        return [lead, span(f"cost {short(lap.cost, 7)}, free for OPT" if lap.cost else "free for both")]
    tails = [""]
    if not lap.settled:
        tails = [", and may still change", ", so far"]
    elif c is not None:
        tails = [f"; proven bound c {equals(c, 7)}", f" (c {equals(c, 5)})"]
    in_full, brief = _division(lap.cost, lap.added, 9), [span("ratio "), span(short(lap.ratio, 4), "strong")]
    variants = [(in_full, tails[0]), (in_full, tails[-1]), (brief, tails[0]), (brief, tails[-1]), (brief, "")]
    return first_fitting(([lead, *ratio, span(tail, "dim")] for ratio, tail in variants), room)


def cost(now: Snapshot, width: int, height: int) -> list[Line]:
    moment, inner = now.moment, width - 4
    head = headline(moment.cost, len(moment.up) + len(moment.down), "cost", width)
    if has_two_scales(now.session):
        head = _with_unit(now, inner)
    body = gauge(now, "cost", head, [_optimum(now, inner)], width, height)
    title = line(f"{DOUBLE_COVERAGE}'s cost", "cost")
    parts = (f"{short(moment.cost_up, n)} inward, {short(moment.cost_down, n)} outward" for n in (27, 5))
    split = first_fitting((line(text, "dim") for text in parts), width - 6)
    lap, real = lap_line(now, width - 6), _real_line(now, width - 6)
    fits_above = measure(title) + measure(split) <= width - 9
    bottom = lap or real or (None if fits_above else split)
    return box(body, width, height, title, split if fits_above else None, bottom)


def _with_unit(now: Snapshot, room: int) -> Line:
    """The tree's units, and what they come to in the user's measure."""
    units, one = now.moment.cost, scaled_to_real(now.session, DOUBLE_COVERAGE, 1)
    length = scaled_to_real(now.session, DOUBLE_COVERAGE, units)
    tails = [
        f" tree units of {one.amount(12)} make {length.amount(12)}",
        f" tree units of {one.amount(12)}",
        f" units of {one.amount(7)}",
    ]
    return first_fitting(([span(short(units, 9), "cost"), span(tail, "dim")] for tail in tails), room)


def _real_line(now: Snapshot, room: int) -> Line:
    proved = now.known.proved
    if not (proved and proved.real):
        return []
    real = really_driven(now.session, "its real taxis", proved.real[now.score.served])
    forms = [(f"{real.whose} drive ", 12, f" {real.metric}"), ("real taxis drive ", 9, ""), ("real: ", 5, "")]
    lines = ([span(lead, "dim"), span(real.amount(n), "good"), span(tail, "dim")] for lead, n, tail in forms)
    return first_fitting(lines, room)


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
            text += " A ride may end anywhere, so nothing is saved: every step pays for itself."
        body = wrap(line(text, "dim"), width - 4)
    elif frame:
        head = headline(frame.potential, frame.potential_change, "potential", width)
        body = gauge(now, "potential", head, _all_digits(frame.potential, width, height), width, height)
    else:
        head = _waiting(now, stale and stale.ledger.potentials[-1])
        body = gauge(now, "potential", head, [], width, height)
    kinds = {"server": "savings", "hst": "savings", "custom": "your own"}
    aside = line(kinds[analysis.name], "dim") if analysis and analysis.upward else None
    return box(body, width, height, line("Potential Ψ", "potential"), whose(now) or aside)


def _at_the_end(ledger: Ledger, digits: int) -> list[str]:
    """Only the whole session's D bounds OPT."""
    end, bound = short(ledger.dual, digits), ledger.analysis.lower_bound(ledger.dual)
    if ledger.analysis.upward:
        return [f"ends at {end}, so OPT ≥ {end}", f"ends at {end} ≤ OPT"]
    return [f"ends at {end}, so OPT ≥ {end} ÷ c {equals(bound, digits)}", f"ends at {end}; OPT ≥ that ÷ c"]


def dual(now: Snapshot, width: int, height: int) -> list[Line]:
    known, frame, title = now.known, now.frame, line("Dual D", "dual")
    if frame is None or known.proved is None:
        head = _waiting(now, known.stale and known.stale.ledger.dual)
        return box(gauge(now, "dual", head, [[]], width, height), width, height, title)
    ledger, rewrite = known.proved.ledger, known.proved.rewrite
    texts = [text for digits in (13, 7, 5) for text in _at_the_end(ledger, digits)]
    second = first_fitting((line(text, "dim") for text in texts), width - 4)
    head = headline(frame.dual, frame.dual_change, "dual", width)
    body = gauge(now, "dual", head, [second, *_all_digits(frame.dual, width, height)], width, height)
    bottom = None
    if rewrite and not now.teaching:
        old = known.earlier_gain(frame)
        told = f"{counted(rewrite.steps, ledger.analysis.grain)} rewritten"
        bottom = line(f"↺ {told if old is None else f'this ΔD was {short(old, 9)}'}", "rewritten")
    meaning = "a floor under OPT" if ledger.analysis.upward else "at most c·OPT"
    aside = line("by phases" if ledger.analysis.grain == "phase" else meaning, "dim")
    return box(body, width, height, title, whose(now) or aside, bottom)
