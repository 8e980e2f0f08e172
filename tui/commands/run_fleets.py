"""run, with a potential over both fleets."""

from collections.abc import Iterable, Iterator
from typing import Any

import typer

from dctaxi.engine.both_fleets.fleet_ledger import FleetFrame, FleetLedger, Violation
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import check_count
from dctaxi.engine.numbers import short
from dctaxi.engine.offline.itinerary import Itinerary
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice, FleetChoice
from dctaxi.engine.words import why_fleets
from dctaxi.engine.words.facts import Explanation
from dctaxi.engine.words.judgement import Judgement
from dctaxi.engine.words.labelled_distance import DOUBLE_COVERAGE, on_the_tree
from dctaxi.engine.words.topics import plain_lines
from dctaxi.saved.figures.step_rows import MAX_ROWS
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands.console import CHECK_FAILED, Cell, print_first_rows, print_json, print_table, working
from dctaxi.tui.drawing.glyphs import shown

PRINTED_TERMS, JSON_TERMS = 12, 10_000
_HEADER = ["step", "request", "event", "cost", "◇ drives", "ΔΦ", "Φ", "holds"]


def run_over_both_fleets(
    source: str, choice: Choice, steps: bool, explain: int | None, no_opt: bool, json: bool
) -> None:
    fleets = choice.fleets
    if fleets is None or choice.analysis or choice.grain:
        raise DctaxiError(
            "--analysis and --grain are for the paper's proofs; leave them out with this potential"
        )
    ledger = working(lambda progress: _ledger(source, fleets, no_opt, progress))
    if steps and json:
        check_count(ledger.tape.small_steps, MAX_ROWS, "small steps", "leave out --steps")
    tape, violation = ledger.tape, working(ledger.first_violation)
    explained = (
        None if explain is None else working(lambda _: ledger.frame(tape.at(tape.position_of_step(explain))))
    )
    figures = working(lambda _: _figures(ledger, violation))
    if explained and json:
        terms = why_fleets.potential_terms(explained, JSON_TERMS)
        figures["explain"] = {"potential_terms": [term._asdict() for term in terms]}
    if json:
        print_json(figures, map(_event, _frames(ledger)) if steps else None)
    else:
        if steps:
            print_first_rows(map(_cells, _frames(ledger)), _HEADER)
        print_table(tape.session.title or source, _summary(ledger, figures, violation))
        if explained:
            print_explanations(topic(explained, PRINTED_TERMS) for topic in why_fleets.TOPICS.values())
    if violation:
        raise typer.Exit(CHECK_FAILED)


def print_explanations(explanations: Iterable[Explanation]) -> None:
    print("\n".join(map(shown, plain_lines(explanations))))


def _ledger(source: str, choice: FleetChoice, no_opt: bool, progress: Progress) -> FleetLedger:
    session = load(source)
    tape = Tape(session).record(progress)
    if session.has_adversary and (adversary := Itinerary.of_adversary(session, progress)).void_at is None:
        return FleetLedger(tape, choice, adversary, "adversary")
    if no_opt:
        raise DctaxiError(
            "this potential needs offline taxis, and the session has no adversary's; leave out --no-opt"
        )
    servers = optimum(session, progress=progress).servers
    return FleetLedger(tape, choice, Itinerary.of_schedule(session, servers, progress), "optimum")


def _figures(ledger: FleetLedger, violation: Violation | None) -> dict[str, Any]:
    tape, total = ledger.tape, ledger.total_at(ledger.tape.at(ledger.tape.end))
    figures: dict[str, Any] = {
        "algorithm": "double_coverage",
        "analysis": ledger.choice.name,
        "c": ledger.c,
        "cost": tape.cost,
        "small_steps": tape.small_steps,
        "offline": ledger.whose,
        "offline_cost": total.drive,
        "potential_start": ledger.start,
        "potential": ledger.start + total.change,
        "certified": violation is None,
    }
    if violation:
        step = tape.at(violation.position).step
        figures["violation"] = {"request": violation.request, "step": step, "event": violation.part}
    return figures


def _summary(
    ledger: FleetLedger, figures: dict[str, Any], violation: Violation | None
) -> Iterator[tuple[str, Cell]]:
    yield "analysis", f"{ledger.choice.name}, over both fleets: {why_fleets.INEQUALITY}"
    yield "c", short(ledger.c, 60)
    for whose, key in (
        (f"{DOUBLE_COVERAGE}'s cost", "cost"),
        (f"the {ledger.whose}'s drive", "offline_cost"),
    ):
        distance = on_the_tree(ledger.tape.session, whose, figures[key])
        yield distance.label, distance.amount()
    yield "potential Φ", f"{short(ledger.start, 60)} → {short(figures['potential'], 60)}"
    if violation:
        yield "certified", Judgement(False, f"no: {why_fleets.failing(violation)}")
    else:
        yield "certified", Judgement(True, "each offline move, request and ride of this session is paid for")


def _frames(ledger: FleetLedger) -> Iterator[FleetFrame]:
    tape = ledger.tape
    for position in range(tape.end + 1):
        moment = tape.at(position)
        if position:
            yield ledger.frame(moment)
        if ledger.moves_next(moment):
            yield ledger.frame(moment, between=True)


def _event(frame: FleetFrame) -> dict[str, Any]:
    return {
        "step": frame.moment.step,
        "request": frame.request,
        "event": "offline move" if frame.is_between else frame.moment.kind,
        "cost": frame.last.cost,
        "offline_cost": frame.last.drive,
        "potential_change": frame.last.change,
        "potential": frame.potential,
        "holds": frame.last.holds,
    }


def _cells(frame: FleetFrame) -> list[Cell]:
    *figures, holds = _event(frame).values()
    verdict = "made up in its request" if why_fleets.is_made_up(frame) else Judgement(holds)
    return [*(figure if isinstance(figure, str) else short(figure) for figure in figures), verdict]
