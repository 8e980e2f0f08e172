"""Breakpoints, and going to a place by number."""

from functools import partial

from dctaxi.engine.debug.breakpoints import Hit, next_hit
from dctaxi.engine.debug.conditions import CONSTANTS, FLAGS, VARIABLES, parse_condition
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Breakpoint, relabelled
from dctaxi.engine.offline.prefixes import PrefixOptima
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.ledger import ledger_of
from dctaxi.tui.app.actions.building import current_request
from dctaxi.tui.app.dialogs import Item, Menu, Prompt
from dctaxi.tui.app.host import Host

EXAMPLES = [
    ("cost >= 20", "the cost so far"),
    ("up >= 3 and down == 0", "taxis driving inward and outward"),
    ("dpsi < 0", "Ψ falls"),
    ("slack == 0", "the inequality is tight"),
    ("ratio > 5", "cost ÷ OPT, as a request ends"),
    ("violated", "a check fails"),
]
WORDS = f"Words: {', '.join([*VARIABLES, *CONSTANTS, *FLAGS])}, and, or, not."
REASONS = {"request": "request {} begins", "vertex": "a taxi arrives at {}", "condition": "{} became true"}


def _exchange(app: Host, old: Breakpoint | None, new: Breakpoint | None) -> None:
    debugger, session = app.debugger, app.debugger.session
    points = [new if point == old else point for point in session.breakpoints]
    if old is None:
        points.append(new)
    verb = "removed" if new is None else "set" if new.enabled else "switched off"
    debugger.edit(relabelled(session, breakpoints=tuple(filter(None, points))), f"breakpoint {new or old}")
    debugger.say(f"Breakpoint {verb}: {new or old}. Press c or C to run to one, B to list them.")


def _existing(app: Host, kind: str, value: int | str) -> Breakpoint | None:
    points = app.debugger.session.breakpoints
    return next((point for point in points if (point.kind, point.value) == (kind, value)), None)


def _toggle(app: Host, kind: str, value: int | str) -> None:
    old = _existing(app, kind, value)
    _exchange(app, old, None if old else Breakpoint(kind, value))


def at_vertex(app: Host) -> None:
    _toggle(app, "vertex", app.debugger.cursor)


def at_request(app: Host) -> None:
    _toggle(app, "request", current_request(app))


def on_condition(app: Host) -> None:
    def accept(text: str) -> None:
        parse_condition(text)
        _exchange(app, _existing(app, "condition", text.strip()), Breakpoint("condition", text.strip()))

    question = f"Stop where this becomes true.\n{WORDS}"
    app.ask(Prompt("Breakpoint on a condition", question, accept, options=EXAMPLES))


def listing(app: Host, start: int = 0) -> None:
    def change(place: int, keep: bool) -> None:
        point = app.debugger.session.breakpoints[place]
        _exchange(app, point, point._replace(enabled=not point.enabled) if keep else None)
        listing(app, place)

    items = []
    for place, point in enumerate(app.debugger.session.breakpoints):
        label = f"{'● on ' if point.enabled else '○ off'}  {point}"
        items.append(Item("", label, partial(change, place, True), partial(change, place, False)))
    text = "c runs forwards to a breakpoint, and C backwards." if items else "There are none yet."
    items += [
        Item("f", "Add: where a condition becomes true", partial(on_condition, app)),
        Item("b", f"Add or remove: a taxi arrives at {app.debugger.cursor}", partial(at_vertex, app)),
        Item("R", "Add or remove: this request begins", partial(at_request, app)),
    ]
    app.ask(Menu("Breakpoints", text, items, "Enter switches on or off · x removes · Esc closes", start))


def run(app: Host, forwards: bool) -> None:
    debugger, known = app.debugger, app.debugger.known
    session, position = debugger.session, debugger.playback.position
    debugger.playback.pause()
    if known.failure:
        raise DctaxiError(known.failure)
    if not known.tape.complete:
        raise DctaxiError("the session is still being simulated; try again in a moment")

    def search(progress: Progress) -> Hit | None:
        ledger = known.proved.ledger if known.proved else ledger_of(known.tape, debugger.choice, progress)
        optima = PrefixOptima(session, lambda part: app.solve(part, False, progress).cost)
        return next_hit(ledger, session.breakpoints, optima, position, forwards, progress)

    def arrive(hit: Hit | None) -> None:
        if hit:
            debugger.playback.go(hit.position)
            debugger.say(f"Stopped: {REASONS[hit.breakpoint.kind].format(hit.breakpoint.value)}.")
        else:
            debugger.playback.go(known.tape.end if forwards else 0)
            debugger.say(f"No breakpoint fired; at the {'end' if forwards else 'start'}.")

    app.start_task("running to a breakpoint", search, arrive)


def go_to(app: Host) -> None:
    app.ask(Prompt("Go to", "A step, such as 12, or a request, such as r3:", app.debugger.playback.go_to))
