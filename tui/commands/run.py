"""run."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

import typer
from typer import Option

from dctaxi.engine.both_fleets.fleet_potentials import shown_by
from dctaxi.engine.limits import MAX_REQUESTS
from dctaxi.engine.numbers import short
from dctaxi.engine.offline.optimum import optimum
from dctaxi.engine.online.real_costs import real_costs
from dctaxi.engine.online.score import Score
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice, bounds_upward_only, proves_a_ratio
from dctaxi.engine.proof.ledger import Ledger, ledger_of
from dctaxi.engine.words import topics
from dctaxi.engine.words.facts import Facts, solved_facts
from dctaxi.engine.words.judgement import Judgement
from dctaxi.engine.words.labelled_distance import (
    DOUBLE_COVERAGE,
    has_two_scales,
    on_the_tree,
    really_driven,
    scaled_to_real,
    unit_note,
)
from dctaxi.engine.words.story import story
from dctaxi.engine.words.why_run import over_c
from dctaxi.saved.figures.step_rows import StepRow, step_rows
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import CHECK_FAILED, Cell, print_first_rows, print_json, print_table, working
from dctaxi.tui.commands.run_fleets import JSON_TERMS, PRINTED_TERMS, print_explanations, run_over_both_fleets
from dctaxi.tui.drawing.glyphs import shown


def prove_session(source: str, choice: Choice, progress: Progress) -> Ledger:
    progress("reading", 0, 0)
    return ledger_of(load(source), choice, progress)


def _figures(ledger: Ledger, real: int | None, with_optimum: bool, progress: Progress) -> dict[str, Any]:
    tape, analysis, session = ledger.tape, ledger.analysis, ledger.tape.session
    figures: dict[str, Any] = {
        "algorithm": "double_coverage",
        "analysis": analysis.name,
        "grain": analysis.grain,
        "c": analysis.c,
        "cost": tape.cost,
        "cost_up": tape.cost_up,
        "cost_down": tape.cost_down,
        "small_steps": tape.small_steps,
        "potential_start": ledger.potentials[0],
        "potential": ledger.potentials[-1],
        "dual": ledger.dual,
        "opt": optimum(session, progress=progress).cost if with_optimum else None,
        "opt_up": optimum(session, upward=True, progress=progress).cost if with_optimum else None,
        "taxis": [point._asdict() for point in tape.taxis],
        "certified": ledger.violation is None,
        "upward_only": bounds_upward_only(session, analysis),
    }
    if ledger.violation is not None:
        moment = tape.at(ledger.violation)
        figures["violation"] = {"request": moment.request, "step": moment.step, "event": moment.kind}
    if has_two_scales(session):
        figures["unit"] = session.unit
    if session.metric:
        figures["real_cost"] = None if real is None else real * session.metric.unit
    return figures


def _facts(ledger: Ledger, step: int, with_optimum: bool, progress: Progress) -> Facts:
    moment = ledger.tape.at(ledger.tape.position_of_step(step))
    facts_of = solved_facts(ledger, MAX_REQUESTS if with_optimum else -1, progress)
    return facts_of(moment)._replace(most=PRINTED_TERMS)


def _summary(ledger: Ledger, figures: dict[str, Any]) -> Iterator[tuple[str, Cell]]:
    analysis, session = ledger.analysis, ledger.tape.session
    told = {key: short(value, 60) for key, value in figures.items() if isinstance(value, int | Fraction)}
    cost = on_the_tree(session, f"{DOUBLE_COVERAGE}'s cost", figures["cost"])
    yield "analysis", f"{analysis.name}, by {analysis.grain}s: {analysis.inequality}"
    yield "c", told["c"]
    yield "small steps", told["small_steps"]
    yield cost.label, f"{cost.amount()} ({told['cost_up']} inward, {told['cost_down']} outward)"
    change = f"{told['potential_start']} → {told['potential']}"
    yield "potential Ψ", change if analysis.upward else "none in this proof"
    bound = "" if analysis.upward else f" (D/c = {short(analysis.lower_bound(ledger.dual))})"
    yield "dual D", told["dual"] + bound
    if figures["opt"] is not None:
        best = on_the_tree(session, "OPT", figures["opt"])
        yield best.label, f"{best.amount()} (inward only: {told['opt_up']})"
        yield from _ratio(ledger, figures["opt"])
    if fault := figures.get("violation"):
        where = "the relocation of" if fault["event"] == "relocation" else f"step {fault['step']}, in"
        yield "certified", Judgement(False, f"no: a check fails at {where} request {fault['request']}")
    else:
        yield "certified", Judgement(True, "every inequality and slope band holds")
        if other := shown_by(session):
            cure = f"add --potential {other.name}"
            yield "not checked", f"the {other.name} potential, which this session is about: {cure}"
        if figures["upward_only"]:
            why = "c bounds only the inward cost, and rides here carry taxis in or out"
            yield "not proved", f"a competitive ratio: {why}"


def _ratio(ledger: Ledger, best: int) -> Iterator[tuple[str, Cell]]:
    session, analysis = ledger.tape.session, ledger.analysis
    whole = Score(len(session.requests), ledger.tape.cost, best, None)
    if whole.ratio is not None:
        yield "its ratio on the tree" if session.metric else "its cost / OPT", ratio_with_decimal(whole.ratio)
    if proves_a_ratio(session, analysis) and (excess := over_c(whole, analysis.c)):
        yield "", excess


def _real_rows(ledger: Ledger, real: int | None) -> Iterator[tuple[str, Cell]]:
    """For a tree that stands for the user's own distances."""
    session = ledger.tape.session
    if has_two_scales(session):
        length = scaled_to_real(session, "its cost", ledger.tape.cost)
        yield length.label, f"{length.amount()} ({unit_note(session)})"
    if session.metric and real is None:
        yield "in the real metric", "unknown: a taxi or request is off the real points"
    elif real is not None:
        driven = really_driven(session, "its lazy taxis", real)
        yield driven.label, f"{driven.amount()}; `dctaxi compare` has that metric's OPT"


def ratio_with_decimal(ratio: Fraction) -> str:
    return short(ratio, 41) + ("" if ratio.denominator == 1 else f" ({short(ratio, 1)})")


def run(
    session: options.SessionName,
    steps: Annotated[
        bool, Option("--steps", help="Also list each small step (by phases: each phase).")
    ] = False,
    *,
    proving: options.Proving,
    explain: Annotated[
        int | None,
        Option(metavar="STEP", min=0, help="Also say why each figure is what it is after that small step."),
    ] = None,
    no_opt: Annotated[bool, Option("--no-opt", help="Skip the offline optimum.")] = False,
    json: options.Json = False,
) -> None:
    """Print a session's figures and check its proof. Exits 1 if a check fails.

    Example: dctaxi run two-districts --steps
    """
    choice = proving.choice()
    if choice.fleets:
        run_over_both_fleets(session, choice, steps, explain, no_opt, json)
        return
    ledger = working(lambda progress: prove_session(session, choice, progress))
    rows = step_rows(ledger) if steps else iter(())
    facts = None if explain is None else working(partial(_facts, ledger, explain, not no_opt))
    legs = working(partial(real_costs, ledger.tape))
    real = None if legs is None else sum(legs)
    figures = working(lambda progress: _figures(ledger, real, not no_opt, progress))
    if facts and json:
        sums = topics.terms(facts._replace(most=JSON_TERMS))
        figures["explain"] = {key: [term._asdict() for term in terms] for key, terms in sums.items()}
    keys = ["request", "up", "down", "potential_change", "dual_change"]
    if ledger.analysis.grain == "phase":
        keys.append("small_steps")
    if json:
        print_json(figures, ({key: getattr(row, key) for key in keys} for row in rows) if steps else None)
    else:
        if steps:
            _print_steps(rows)
        summary = [*_summary(ledger, figures), *_real_rows(ledger, real)]
        print_table(ledger.tape.session.title or session, summary)
        if facts:
            print(shown(f"After step {short(explain or 0)}. {story(facts.session, facts.frame.moment)}"))
            print_explanations(topic.explain(facts) for topic in topics.TOPICS.values())
    if ledger.violation is not None:
        raise typer.Exit(CHECK_FAILED)


def _print_steps(rows: Iterator[StepRow]) -> None:
    table: Iterator[list[Cell]] = (
        [
            *map(short, (row.step, row.request)),
            *(" ".join(f"[{taxi}]" for taxi in taxis) for taxis in (row.up, row.down)),
            *map(short, (row.potential_change, row.dual_change, row.cost)),
            Judgement(row.holds),
        ]
        for row in rows
    )
    print_first_rows(table, ["step", "request", "taxis in", "taxis out", "ΔΨ", "ΔD", "cost so far", "holds"])
