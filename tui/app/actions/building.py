"""Editing the tree, the taxis and the requests."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.model import edits
from dctaxi.engine.model.session import Request, Session, relabelled
from dctaxi.engine.numbers import counted
from dctaxi.engine.proof.analysis import Choice, choose_analysis, default_analysis
from dctaxi.tui.app.dialogs import Item, Menu, Prompt
from dctaxi.tui.app.host import Host


def _unless_requests_are_lost(app: Host, edited: Session, what: str, then: Callable[[], None]) -> None:
    if lost := len(app.debugger.session.requests) - len(edited.requests):
        items = [Item("y", "Yes, go on (u undoes it)", then), Item("n", "No", lambda: None)]
        app.ask(Menu(what[0].upper() + what[1:] + "?", f"That drops {counted(lost, 'request')}.", items))
    else:
        then()


def add_child(app: Host) -> None:
    debugger = app.debugger
    name = edits.free_name(debugger.session.tree, debugger.cursor)
    debugger.edit(edits.add_child(debugger.session, debugger.cursor, name), f"add {name}")
    debugger.point_at(debugger.cursor)


def delete(app: Host) -> None:
    debugger, vertex = app.debugger, app.debugger.cursor
    edited, parent = edits.delete_subtree(debugger.session, vertex), debugger.session.tree.parent(vertex)

    def apply() -> None:
        debugger.edit(edited, f"delete {vertex}")
        debugger.point_at(parent or vertex)

    _unless_requests_are_lost(app, edited, f"delete {vertex}", apply)


def set_length(app: Host) -> None:
    debugger, vertex = app.debugger, app.debugger.cursor
    if vertex == debugger.session.tree.root:
        raise DctaxiError("the root has no edge above it; move to another vertex")

    def accept(text: str) -> None:
        found = re.fullmatch(r"([0-9]{1,30})|10\^([0-9]{1,2})", text.strip().replace("_", ""))
        if not found:
            raise DctaxiError(f"a length must be a positive integer, not {brief(text)}")
        length = int(found[1]) if found[1] else 10 ** int(found[2])
        debugger.edit(edits.set_length(debugger.session, vertex, length), f"length of {vertex}")

    now = str(debugger.session.tree.length(vertex))
    app.ask(Prompt("Length", f"The length of the edge above {vertex}, from 1 to 10^12:", accept, now))


def rename(app: Host) -> None:
    debugger, vertex = app.debugger, app.debugger.cursor

    def accept(text: str) -> None:
        debugger.edit(edits.rename(debugger.session, vertex, text.strip()), f"rename {vertex}")
        debugger.point_at(text.strip())

    app.ask(Prompt("Rename", f"A new name for {vertex}:", accept, vertex))


def add_taxi(app: Host) -> None:
    debugger = app.debugger
    debugger.edit(edits.add_taxi(debugger.session, debugger.cursor), f"taxi at {debugger.cursor}")
    if debugger.playback.position:
        added = f"Taxi {debugger.session.k} starts at {debugger.cursor}; the requests ran again."
        debugger.say(f"{added} {debugger.status.message}")


def remove_taxi(app: Host) -> None:
    """The taxi that is seen at the cursor, or else one that starts there."""
    debugger = app.debugger
    here = [n for n, point in enumerate(debugger.moment.taxis, 1) if point == (debugger.cursor, 0)]
    here = here or [n for n, start in enumerate(debugger.session.taxis, 1) if start == debugger.cursor]
    if not here:
        raise DctaxiError(f"no taxi stands or starts at {debugger.cursor}; press g to see where they start")
    edited, what = edits.remove_taxi(debugger.session, here[-1]), f"remove taxi {here[-1]}"
    _unless_requests_are_lost(app, edited, what, partial(debugger.edit, edited, what))


def find(app: Host) -> None:
    debugger = app.debugger

    def accept(text: str) -> None:
        debugger.selection = debugger.selection.found(debugger.session.tree, text)

    app.ask(Prompt("Find", "A vertex's name, or a part of it:", accept))


def _need_taxi(app: Host) -> None:
    if not app.debugger.session.taxis:
        raise DctaxiError("there is no taxi yet; press t to place one")


def request(app: Host) -> None:
    """A simple request, or the drop-off if a ride is under way."""
    debugger = app.debugger
    _need_taxi(app)
    pickup, debugger.selection = debugger.selection.pickup, debugger.selection.with_pickup(None)
    cursor = debugger.cursor
    new = Request(pickup, cursor) if pickup and pickup != cursor else Request(cursor)
    after, future = debugger.moment.request, len(debugger.session.requests) - debugger.moment.request
    if not future or debugger.playback.playing:
        return debugger.issue(new)

    def at_the_end() -> None:
        debugger.playback.seek(after + future)
        debugger.issue(new)

    dropping = f"Drop the future: {counted(future, 'request')}"
    items = [
        Item("i", f"Insert it here, as request {after + 1:,}", partial(debugger.issue, new, after)),
        Item("d", dropping, partial(debugger.issue, new, after, drop_future=True)),
        Item("e", "Add it at the end, and go there", at_the_end),
    ]
    text = f"You ask for {new} with later requests still to come."
    return app.ask(Menu("A request in the past", text, items))


def ride(app: Host) -> None:
    debugger = app.debugger
    if debugger.selection.pickup is not None:
        return request(app)
    _need_taxi(app)
    debugger.selection = debugger.selection.with_pickup(debugger.cursor)
    return debugger.point_at(debugger.cursor)


def current_request(app: Host) -> int:
    """The one that the list points at."""
    if not app.debugger.moment.request:
        raise DctaxiError("no request is under way; press . to step into one")
    return app.debugger.moment.request


def delete_request(app: Host) -> None:
    debugger, number = app.debugger, current_request(app)
    debugger.edit(edits.delete_request(debugger.session, number), f"delete request {number}", (number, None))


def move_request(app: Host, way: int) -> None:
    debugger, number = app.debugger, current_request(app)
    if not 1 <= number + way <= len(debugger.session.requests):
        raise DctaxiError(f"this request is the {'last' if way > 0 else 'first'} already")
    edited = edits.swap_requests(debugger.session, min(number, number + way))
    debugger.edit(edited, f"move request {number}", (number + way, None))


def annotate(app: Host) -> None:
    debugger, number = app.debugger, app.debugger.moment.request
    old = debugger.session.requests[number - 1] if number else None

    def accept(text: str) -> None:
        if old:
            edited = debugger.session.splice(number - 1, number, [old._replace(note=text)])
        else:
            edited = relabelled(debugger.session, note=text)
        debugger.edit(edited, "note")
        debugger.forget_comparison()

    what = f"request {number} ({old})" if old else "the start of the session"
    note = old.note if old else debugger.session.note
    app.ask(Prompt("Note", f"A note for {what}, shown on replay:", accept, note))


def choose(app: Host) -> None:
    debugger = app.debugger
    if debugger.choice.potential or debugger.choice.analysis:
        raise DctaxiError(
            "the command line chose the analysis; start dctaxi without that option to change it"
        )

    def force(name: str | None) -> None:
        choose_analysis(edited := replace(debugger.session, analysis=name), Choice())
        debugger.edit(edited, f"analysis {name or 'automatic'}")

    automatic = default_analysis(debugger.session).name
    labels = {
        None: f"The strongest that fits this session (automatic: now {automatic})",
        "server": "No rides: save as taxis part; a ride breaks it (server)",
        "hst": "Rides between level leaves: save on the way in (hst)",
        "tree": "Any tree, any ride: no savings, a steeper ground (tree)",
    }
    items = [Item((name or "automatic")[0], label, partial(force, name)) for name, label in labels.items()]
    start = list(labels).index(debugger.session.analysis)
    app.ask(Menu("Analysis", "Which proof should the panels check?", items, start=start))
