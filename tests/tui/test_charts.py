"""The histories and the proof's chart, read back from their cells and compared with the proof's frames."""

# ruff: noqa: B023

import random
from bisect import bisect_right
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest
from cells import Cells

from dctaxi.engine import hst_adversary, prove
from dctaxi.engine.pictures.history import History
from dctaxi.engine.progress import silent
from dctaxi.engine.proof.analysis import Choice, FleetChoice
from dctaxi.saved import load, save
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.view import View
from dctaxi.tui.panels import chart_panel, tree_panel
from helpers import random_session, report


def number(text):
    return Fraction(text.replace(",", ""))


class Chart:
    """What the axes say."""

    def __init__(self, lines, first, last, step):
        self.cells = cells = Cells(lines)
        (foot,), (top, bottom) = cells.find("step └[^│]*[^│ ]"), cells.find(r"[-\d,/]+ ┤")
        self.high, self.low = (number(mark.text[:-2]) for mark in (top, bottom))
        self.rows = range(bottom.y, top.y - 1, -1)
        self.columns = range(foot.columns.start + 6, foot.columns.stop)
        self.a_column = Fraction(last - first, len(self.columns) - 1)
        self.steps = {x: first + n * self.a_column for n, x in enumerate(self.columns)}
        ticks = [found for found in cells.find(r"[\d,]+|▲|✗") if found.y == foot.y]
        for tick in (tick for tick in ticks if tick.text != "✗"):
            value = step if tick.text == "▲" else number(tick.text)
            assert any(abs(self.steps[x] - value) <= self.a_column / 2 for x in tick.columns), (tick, cells)
        self.marks = {tick.text: tick.columns.start for tick in ticks}
        assert (self.marks.keys() & {"▲", "✗"} and len(ticks) > 1) or first == last, cells

    def value(self, x, counts=lambda role: True):
        return self.low + (self.high - self.low) * Fraction(
            self.cells.eighths(x, self.rows, counts) - 1, 8 * len(self.rows) - 1
        )

    def eighths(self, count):
        return count * (self.high - self.low) / (8 * len(self.rows) - 1)

    def spent_and_budget(self, x):
        solid = self.value(x, lambda role: role in ("cost-area", "ahead"))
        over = any("over" in self.cells.at(x, y).role for y in self.rows)
        return (self.value(x), solid) if over else (solid, self.value(x))


CASES = [
    *((random_session(seed, kind), None) for seed in range(3) for kind in ("server", "hst", "tree")),
    (random_session(3, "hst", requests=90), None),
    (random_session(4, "tree"), "phase"),
    (random_session(4, "server"), "phase"),
    (hst_adversary(3, 3, 3), None),
    (load("nearest-loses"), None),
]


@pytest.mark.parametrize("case", range(len(CASES)))
def test_a_column_holds_the_value_at_the_step_that_its_axis_gives(case):
    (session, grain), rng = CASES[case], random.Random(case)
    debugger, proof = Debugger(session, choice=Choice(grain=grain)).settle(), prove(session, grain=grain)
    frame = cache(proof.at)
    for _ in range(4):
        debugger.playback.go(rng.randint(0, debugger.known.tape.end))
        now, width, rows = debugger.snapshot(), rng.randint(40, 140), rng.randint(4, 20)
        start, end = (
            now.tape.position_after(n) for n in (now.series.requests.start, now.series.requests.stop)
        )
        first, last, origin = frame(start).moment.step, frame(end).moment.step, frame(start).total

        def frames(chart, x):
            """Of the steps that the column may stand for."""
            reach = max(chart.a_column, 1) / 2
            for step in range(int(chart.steps[x] - reach), int(chart.steps[x] + reach) + 1):
                if abs(step - chart.steps[x]) <= reach and first <= step <= last:
                    position = bisect_right(range(end + 1), step, key=lambda at: frame(at).moment.step) - 1
                    yield frame(now.position if step == now.moment.step else position)

        figures = {
            "cost": lambda f: f.moment.cost,
            "potential": lambda f: f.potential,
            "dual": lambda f: f.dual,
        }
        for figure, of in figures.items():
            chart = Chart(chart_panel.history(now, figure, width, rows), first, last, now.moment.step)
            for x in chart.columns[:: 1 + width // 50]:
                assert any(abs(chart.value(x) - of(f)) <= chart.eighths(0.51) for f in frames(chart, x)), (
                    x,
                    chart.cells,
                )
            assert abs(chart.value(chart.marks["▲"]) - of(now.frame)) <= chart.eighths(0.51)
        chart = Chart(chart_panel.paint(now, width, rows + 3), first, last, now.moment.step)
        past = [x for x in chart.columns if x <= chart.marks["▲"]]
        for x in past:
            spent, budget = chart.spent_and_budget(x)
            assert any(
                abs(spent - (f.total.charged - origin.charged)) <= chart.eighths(2.51)
                and abs(budget - (f.total.charged + f.total.slack - origin.charged - origin.slack))
                <= chart.eighths(2.51)
                for f in frames(chart, x)
            ), (x, chart.cells)
        for totals in ([chart.spent_and_budget(x)[0] for x in past], list(map(chart.value, chart.columns))):
            assert totals == sorted(totals), chart.cells
        assert not chart.cells.find("✗|▓|exceeds")


@pytest.mark.parametrize("longest", [4, 10**12])
def test_a_long_history_is_read_at_true_and_evenly_spread_steps(longest, monkeypatch):
    monkeypatch.setattr("dctaxi.engine.pictures.history.SAMPLES", 12)
    monkeypatch.setattr("dctaxi.engine.online.tape.BLOCK_MOVES", 12)
    session = random_session(1, requests=120, longest=longest)
    ledger, proof = Debugger(session).settle().known.proved.ledger, prove(session)
    history = History(ledger, range(120), silent)
    for reading in history.readings:
        assert reading == history.present(proof.at(reading.position))
    steps = history.values("step")
    assert (steps[0], steps[-1]) == (0, ledger.tape.small_steps)
    assert all(0 <= later - step <= steps[-1] / 6 + 1 for step, later in pairwise(steps))


def test_the_chart_shows_a_failed_check_where_it_fails():
    debugger = Debugger(load("broken-potential")).settle()
    for position, budget in ((2, 1), (3, -1)):
        debugger.playback.go(position)
        chart = Chart(chart_panel.paint(debugger.snapshot(), 92, 24), 0, 4, 2)
        x = chart.marks["✗"]
        assert round(chart.steps[x]) == 2
        assert list(map(round, chart.spent_and_budget(x))) == [1, budget]
        assert bool(chart.cells.find("inward cost 1  exceeds its  budget .* = -1")) == (budget < 1)


def test_the_timeline_marks_the_position_that_a_click_there_goes_to():
    debugger = Debugger(load("hst-adversary")).settle()
    debugger.view, end = View(), debugger.known.tape.end
    for position in range(0, end + 1, 3):
        debugger.playback.go(position)
        (cells,) = Cells(tree_panel.paint(debugger.snapshot(), 46, 16)[-1:]).rows
        (knob,) = (cell.target[1] for cell in cells if cell.text == "●")
        assert abs(knob - position) <= end / 31 + 0.5
        assert (cells[2].target, cells[-3].target) == (("position", 0), ("position", end))


def test_the_window_follows_the_position_and_can_give_way_to_the_whole_session():
    debugger = Debugger(random_session(7, requests=400))
    debugger.settle().playback.seek(200, 1)
    assert Cells(chart_panel.paint(debugger.settle().snapshot(), 90, 10)).find("requests 197–204")
    debugger.view = View(whole_session=True)
    now = debugger.settle().snapshot()
    assert Chart(chart_panel.paint(now, 90, 10), 0, now.tape.small_steps, now.moment.step).cells.find(
        "whole session"
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_debts_history_holds_the_potential_that_run_lists(seed):
    save(session := random_session(seed, requests=6), "s.json")
    listed = report("run", "s.json", "--potential", "debt", "--steps")
    at_step = {0: 0} | {event["step"]: event["potential"] for event in listed["steps"]}
    debugger, last = Debugger(session, choice=Choice(fleets=FleetChoice("debt"))), listed["small_steps"]
    debugger.playback.to_end()
    chart = Chart(chart_panel.history(debugger.settle().snapshot(), "potential", 120, 12), 0, last, last)
    for x, step in chart.steps.items():
        near = [at_step[n] for n in at_step if abs(n - step) <= Fraction(1, 2)]
        assert any(abs(chart.value(x) - value) <= chart.eighths(1) for value in near)
