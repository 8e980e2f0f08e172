"""Under a proof over both fleets, the panels that take the place of Potential Ψ, Dual D and Proof."""

from dctaxi.engine.both_fleets.fleet_ledger import Balance, FleetFrame
from dctaxi.engine.both_fleets.fleet_potentials import DEBT, MATCHING
from dctaxi.engine.numbers import short
from dctaxi.engine.words.why_fleets import INEQUALITY, TITLES, failing, is_made_up
from dctaxi.tui.debugger.snapshot import Snapshot
from dctaxi.tui.drawing.lines import Line, box, first_fitting, line, span, wrap
from dctaxi.tui.panels.gauge_panels import gauge, headline, whose
from dctaxi.tui.panels.proof_panel import Told, checked_row

_MADE_OF = {DEBT: "units owed × price", MATCHING: "c × its length"}


def _waiting(now: Snapshot) -> Line:
    failure = now.fleet_findings.failure or now.known.optimum_failure
    return line(failure, "bad") if failure else line("… working", "dim")


def potential(now: Snapshot, width: int, height: int) -> list[Line]:
    frame, name = now.fleets, now.view.fleets.name if now.view.fleets else DEBT
    head = headline(frame.potential, frame.last.change, "potential", width) if frame else line("…", "dim")
    aside = whose(now) or line(_MADE_OF.get(name, ""), "dim")
    body = gauge(now, "potential", head, [], width, height)
    return box(body, width, height, line(TITLES[name], "potential"), aside)


def offline(now: Snapshot, width: int, height: int) -> list[Line]:
    frame, (owner, _) = now.fleets, now.known.offline(now.view.optimum)
    title = line(f"◇ The {owner}'s drive", "offline")
    if frame is None:
        return box([line("…", "dim")], width, height, title)
    total, head = frame.total, headline(frame.total.drive, frame.last.drive, "offline", width)
    coins = (f"× c = {short(total.c, n)} brings {short(total.c * total.drive, n)} coins" for n in (27, 7, 5))
    income = first_fitting((line(text, "dim") for text in coins), width - 4)
    return box(gauge(now, "dual", head, [income], width, height), width, height, title)


def _sides(balance: Balance, told: Told) -> Line:
    return [
        span(told(balance.cost), "cost"),
        span(" + " if balance.change >= 0 else " − "),
        span(told(max(balance.change, -balance.change)), "potential"),
        span(" ≤ " if balance.holds else " > "),
        span(f"{told(balance.c)}·"),
        span(told(balance.drive), "offline"),
    ]


def _row(label: str, balance: Balance, width: int, is_judged: bool = True) -> Line:
    """One that is overdrawn only for the moment is not judged: the rest of its request pays for it."""
    if not is_judged:
        return [span(f"{label:<6}", "dim"), *_sides(balance, lambda value: short(value, 5))]
    return checked_row(label, lambda told: _sides(balance, told), balance.holds, width)


def _total_row(now: Snapshot, frame: FleetFrame, width: int) -> Line:
    violation = now.fleet_findings.violation
    has_failed = violation is not None and violation.request <= frame.request
    return _row("total", frame.total, width, is_judged=frame.total.holds or has_failed)


def _event_row(frame: FleetFrame, width: int) -> Line:
    if frame.event is None:
        return line("step  comes next", "dim")
    label = "ride" if frame.moment.kind == "relocation" else "step"
    return _row(label, frame.event, width, is_judged=not is_made_up(frame))


def proof(now: Snapshot, width: int, height: int) -> list[Line]:
    frame, inner, title = now.fleets, width - 4, line("Proof", "good")
    if frame is None:
        return box(wrap(_waiting(now), inner, height - 2), width, height, title, line(INEQUALITY))
    move = _row("◇", frame.move, inner) if frame.move.drive else line("◇     stays for this request", "dim")
    body = [move, _event_row(frame, inner), _total_row(now, frame, inner)]
    if height > 5:
        body.insert(0, line("      spent + saved ≤ income", "dim"))
    return box(body, width, height, title, line(INEQUALITY), _outlook(now, frame))


def _outlook(now: Snapshot, frame: FleetFrame) -> Line:
    found = now.fleet_findings
    if is_made_up(frame):
        return line("its request makes that up", "rewritten")
    if found.violation:
        return [span(f"✗ {failing(found.violation)}", "bad", ("position", found.violation.position))]
    return whose(now) if found.is_checked else line("checking the rest…", "dim")


PAINTERS = {"potential": potential, "dual": offline, "proof": proof}
