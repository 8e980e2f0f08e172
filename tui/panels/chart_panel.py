"""A figure's history, and the chart on which the whole proof can be seen."""

from typing import NamedTuple

from dctaxi.engine.numbers import short
from dctaxi.engine.pictures.history import History, Reading
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.charts import Axes, area_chart, budget_chart, ruler, shares
from dctaxi.tui.drawing.lines import Line, box, first_fitting, line, span


class _Chart(NamedTuple):
    history: History
    present: Reading
    axes: Axes

    def heights(self, figure: str, width: int) -> list[float]:
        values = [getattr(reading, figure) for reading in self.history.columns(width, self.present)]
        return shares(values, self.axes.low, self.axes.high)

    def past(self, width: int) -> int:
        return sum(reading.step <= self.present.step for reading in self.history.columns(width, self.present))

    def framed(self, plot: list[Line], width: int, failure: int | None = None) -> list[Line]:
        history = self.history
        marks = {history.column_of(self.present.step, width): span("▲", "accent")}
        if failure is not None:
            marks[history.column_of(failure, width)] = span("✗", "bad")
        return self.axes.around(plot, width, ruler(history.first_step, history.last_step, width, marks))


def _chart(now: Snapshot, *figures: str) -> _Chart | None:
    present = now.present
    if now.series is None or present is None or not now.tape.end:
        return None
    values = [getattr(reading, figure) for reading in (present, *now.series.readings) for figure in figures]
    return _Chart(now.series, present, Axes(min(values), max(*values, min(values) + 1), name="step"))


def history(now: Snapshot, figure: str, width: int, rows: int) -> list[Line]:
    """One row is a sparkline; more get axes."""
    if now.teaching or (chart := _chart(now, figure)) is None:
        return []
    columns = width if rows == 1 else max(width - chart.axes.margin, 2)
    plot = area_chart(chart.heights(figure, columns), max(rows - 1, 1), chart.past(columns), f"{figure}-area")
    return plot if rows == 1 else chart.framed(plot, columns)


def paint(now: Snapshot, width: int, height: int) -> list[Line]:
    title = line("The proof, step by step", "good")
    if (chart := _chart(now, "spent", "budget")) is None:
        waiting = "Working…" if now.tape.end and not now.known.failure else ""
        return box([line(waiting, "dim")], width, height, title)
    columns, requests, failure = (
        max(width - 4 - chart.axes.margin, 2),
        chart.history.requests,
        chart.history.failure,
    )
    spent, budget = chart.heights("spent", columns), chart.heights("budget", columns)
    plot = budget_chart(spent, budget, max(height - 4, 2), chart.past(columns))
    windowed = len(requests) < len(now.session.requests)
    aside = (
        f"counted over requests {requests.start + 1:,}–{requests.stop:,} · Z shows all"
        if windowed
        else "the whole session"
    )
    body = [_legend(chart, width - 4), *chart.framed(plot, columns, failure)]
    bottom = None if failure is None else line("✗ on the axis: the first check that fails", "bad")
    return box(body, width, height, title, line(aside, "dim"), bottom)


def _legend(chart: _Chart, width: int) -> Line:
    (paid, earned), present = chart.history.legend, chart.present
    spent = [span("█ ", "cost-area"), span(f"{paid} "), span(short(present.spent, 13), "cost")]
    budget = [span(f"{earned} = "), span(short(present.budget, 13), "good")]
    if present.spent > present.budget:
        full = [*spent, span("  exceeds its  ", "bad"), *budget, span("  ▓ ", "over"), span("the excess")]
        return first_fitting([full, [*spent, span(" > ", "bad"), *budget]], width)
    full = [*spent, span("  is within its  ", "dim"), span("▒ ", "spare"), *budget]
    return first_fitting([full, [*spent, span(" ≤ ", "dim"), *budget]], width)
