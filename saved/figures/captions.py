"""The words around a step's pictures, and the key to their marks."""

from collections.abc import Iterator
from functools import partial

from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import short
from dctaxi.engine.online.trace import Moment
from dctaxi.engine.proof.frames import Frame
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.words.facts import named
from dctaxi.engine.words.judgement import Judgement
from dctaxi.engine.words.labelled_distance import unit_note
from dctaxi.engine.words.story import inequality
from dctaxi.saved.figures.geometry import SMALL, Area, Figure, Shape, Text, text_width
from dctaxi.saved.figures.taxi_marks import badge, diamond, ride_arrow, ring

told = partial(short, width=19)


def heading(ledger: Ledger, moment: Moment) -> str:
    tape, requests = ledger.tape, ledger.tape.session.requests
    if moment.kind == "start":
        return "The start"
    request = requests[moment.request - 1]
    at, end = map(named, request.trip)
    trip = f"ride {at} → {end}" if request.is_ride else f"pickup {at}"
    when = "Step" if moment.kind == "step" else "After step"
    return f"{when} {told(moment.step)} of {told(tape.small_steps)} · request {moment.request:,}: {trip}"


def totals(ledger: Ledger, frame: Frame) -> Iterator[tuple[str, str, str]]:
    """(what, its value, its colour)."""
    yield "cost in tree units", told(frame.moment.cost), "cost"
    if ledger.analysis.upward:
        yield "savings Ψ", told(frame.potential), "savings"
    yield "dual D", told(frame.dual), "dual"


def small_print(ledger: Ledger) -> str:
    proof, unit = f"Its proof has c = {told(ledger.analysis.c)}.", unit_note(ledger.tape.session)
    return f"{proof} {unit}." if unit else proof


def verdict(ledger: Ledger, frame: Frame) -> tuple[str, Judgement | None]:
    """What the event must keep to, and whether it does."""
    analysis, check = ledger.analysis, frame.check
    if frame.moment.kind == "step":
        values = "".join(text for text, _ in inequality(analysis, check, told))
        return f"This {analysis.grain} needs {analysis.inequality_in_words}", Judgement(check.holds, values)
    if frame.moment.kind == "relocation" and analysis.upward:
        return "A ride must leave Ψ as it is", Judgement(check.holds, f"ΔΨ = {told(check.potential_change)}")
    return "", None


def key(session: Session, mountain: bool) -> Iterator[Figure]:
    at = (18, 16)
    entries: list[tuple[list[Shape], str]] = [
        ([badge([1], at)], "DoubleCoverage's taxi"),
        ([badge([1], at, moving=[1])], "just moved"),
        ([ring(at)._replace(width=20, height=20)], "pickup"),
    ]
    if session.has_rides:
        entries.append(([*ride_arrow((0, 20), (30, 20), bow=14, clear=0)], "free ride"))
    if session.has_adversary:
        entries.append(([diamond(1, at)], "the adversary's taxi"))
    if mountain:
        entries.append(([Area("raised", [(6, 24), (18, 8), (30, 24)], "raised")], "ground just raised"))
    for shapes, meaning in entries:
        label = Text("meaning", (34, 16), meaning, "faint", SMALL, "start")
        yield Figure("key", 44 + text_width(meaning, SMALL), 30, [*shapes, label], f"Key: {meaning}")
