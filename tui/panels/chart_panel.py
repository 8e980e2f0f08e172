"""A figure's history, and the chart on which the whole proof can be seen."""

from dctaxi.engine.numbers import short
from dctaxi.tui.debugger.series import Series
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.charts import Axes, area_chart
from dctaxi.tui.drawing.lines import Line, box, first_fitting, line, span


def _axes(series: Series, *figures: str) -> Axes:
    lows, highs = zip(*map(series.limits, figures), strict=True)
    first, last = (short(series.readings[end].step, 9) for end in (0, -1))
    return Axes(min(lows), max(*highs, min(lows) + 1), f"step {first}", last)


def history(now: Snapshot, figure: str, width: int, rows: int) -> list[Line]:
    """One row is a sparkline; more get axes."""
    if now.series is None or not now.tape.end or now.teaching:
        return []
    axes = _axes(now.series, figure)
    columns = width if rows == 1 else max(width - axes.margin, 2)
    here = now.series.column_of(now.position, columns)
    plot = area_chart(
        now.series.heights(figure, columns, axes.low, axes.high), max(rows - 1, 1), here, f"{figure}-area"
    )
    return plot if rows == 1 else axes.around(plot, columns, here)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    series, analysis, frame = now.series, now.known.analysis, now.frame
    title = line("The proof, step by step", "good")
    if series is None or analysis is None or frame is None or not now.tape.end:
        return box(
            [line("Working…" if now.tape.end and not now.known.failure else "", "dim")], width, height, title
        )
    axes = _axes(series, "spent", "budget")
    columns = max(width - 4 - axes.margin, 2)
    here = series.column_of(now.position, columns)
    heights, ceilings = (
        series.heights(figure, columns, axes.low, axes.high) for figure in ("spent", "budget")
    )
    plot = area_chart(heights, max(height - 4, 2), here, "cost-area", ceilings)
    paid, earned = ("units climbed", "c·D less the change in Ψ") if analysis.upward else ("units driven", "D")
    total = frame.total
    charged, budget_now = series.since_start(total.charged, total.charged + total.slack)
    spent = [span("█ ", "cost-area"), span(f"{paid} "), span(short(charged, 13), "cost")]
    budget = [span("▒ ", "spare"), span(f"{earned} "), span(short(budget_now, 13), "good")]
    relation = span("  stay under  ", "dim") if charged <= budget_now else span("  ✗ pass  ", "bad")
    legend = first_fitting([[*spent, relation, *budget], [*spent, span(" "), *budget]], width - 4)
    windowed = len(series.requests) < len(now.session.requests)
    aside = (
        f"counted over requests {series.requests.start + 1:,}–{series.requests.stop:,} · Z shows all"
        if windowed
        else "the whole session"
    )
    return box([legend, *axes.around(plot, columns, here)], width, height, title, line(aside, "dim"))
