"""Breakpoints, and going to a place by number."""

from functools import partial

from dctaxi.engine.debug.conditions import CONSTANTS, FLAGS, VARIABLES
from dctaxi.tui.app.actions.building import current_request
from dctaxi.tui.app.dialogs import Item, Menu, Prompt
from dctaxi.tui.app.host import Host
from dctaxi.tui.debugger import stops

EXAMPLES = [
    ("cost >= 20", "the cost so far"),
    ("up >= 3 and down == 0", "taxis driving inward and outward"),
    ("dpsi < 0", "Ψ falls"),
    ("slack == 0", "the inequality is tight"),
    ("ratio > 5", "cost ÷ OPT, as a request ends"),
    ("violated", "a check fails"),
]
WORDS = f"Words: {', '.join([*VARIABLES, *CONSTANTS, *FLAGS])}, and, or, not."


def at_vertex(app: Host) -> None:
    stops.toggle(app.debugger, "vertex", app.debugger.cursor)


def at_request(app: Host) -> None:
    stops.toggle(app.debugger, "request", current_request(app))


def on_condition(app: Host) -> None:
    text = f"Stop where this becomes true.\n{WORDS}"
    app.ask(
        Prompt(
            "Breakpoint on a condition", text, partial(stops.add_condition, app.debugger), options=EXAMPLES
        )
    )


def listing(app: Host, start: int = 0) -> None:
    debugger = app.debugger

    def change(place: int, keep: bool) -> None:
        point = debugger.session.breakpoints[place]
        stops.replace_breakpoint(debugger, point, point._replace(enabled=not point.enabled) if keep else None)
        listing(app, place)

    items = [
        Item(
            "",
            f"{'● on ' if point.enabled else '○ off'}  {point}",
            partial(change, n, True),
            partial(change, n, False),
        )
        for n, point in enumerate(debugger.session.breakpoints)
    ]
    text = "c runs forwards to a breakpoint, and C backwards." if items else "There are none yet."
    items += [
        Item("f", "Add: where a condition becomes true", partial(on_condition, app)),
        Item("b", f"Add or remove: a taxi arrives at {debugger.cursor}", partial(at_vertex, app)),
        Item("R", "Add or remove: this request begins", partial(at_request, app)),
    ]
    app.ask(Menu("Breakpoints", text, items, "Enter switches on or off · x removes · Esc closes", start))


def run(app: Host, forwards: bool) -> None:
    app.debugger.playback.pause()
    search = stops.run_to_breakpoint(app.debugger, forwards, app.solve)
    app.start_task("running to a breakpoint", search, lambda arrive: arrive())


def go_to(app: Host) -> None:
    app.ask(Prompt("Go to", "A step, such as 12, or a request, such as r3:", app.debugger.playback.go_to))
