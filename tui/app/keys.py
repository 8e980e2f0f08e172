"""Every key, once. Help, the palette and docs/keys.md are made from this table."""

import unicodedata
from collections.abc import Callable
from importlib import import_module

from dctaxi.engine.model.tree import Tree
from dctaxi.engine.words.topics import TOPICS
from dctaxi.tui.app.host import Command, Host
from dctaxi.tui.debugger.debugger import Debugger
from dctaxi.tui.debugger.playback import Playback
from dctaxi.tui.debugger.selection import Selection
from dctaxi.tui.panels.layout import ZOOMABLE

Run = Callable[[Host], object]
_LABELS = {
    "space": "Space",
    "escape": "Esc",
    "enter": "Enter",
    "tab": "Tab",
    "shift+tab": "S-Tab",
    "pagedown": "PgDn",
    "pageup": "PgUp",
    "home": "Home",
    "end": "End",
    "f1": "F1",
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
}


def _label(keys: list[str]) -> str:
    return " ".join(
        _LABELS.get(key, key.replace("ctrl+", "^").upper() if "ctrl" in key else key) for key in keys[:2]
    )


def _action(name: str, *arguments: object) -> Run:
    """A function of `actions`, whose dialogs are not loaded until a key needs them."""
    module, function = name.split(".")
    return lambda app: getattr(import_module(f"dctaxi.tui.app.actions.{module}"), function)(app, *arguments)


def _plain(function: Callable[..., object], *arguments: object) -> Run:
    return lambda app: function(app.debugger, *arguments)


def _time(method: Callable[..., None], *arguments: int) -> Run:
    return lambda app: method(app.debugger.playback, *arguments)


def _cursor(move: Callable[[Selection, Tree, int], Selection], way: int) -> Run:
    def run(app: Host) -> None:
        app.debugger.selection = move(app.debugger.selection, app.debugger.session.tree, way)

    return run


def _toggle(name: str) -> Run:
    def run(app: Host) -> None:
        app.debugger.view = app.debugger.view.toggled(name)

    return run


def _change_speed(debugger: Debugger, way: int) -> None:
    debugger.playback.change_speed(way)
    debugger.say(f"Speed: {debugger.playback.speed} a second.")


def _explain(debugger: Debugger, topic: str | None = None) -> None:
    usual = "change" if debugger.view.mountain else "potential" if debugger.view.fleets else "step"
    debugger.view = debugger.view.explaining(topic or (None if debugger.view.why else usual))


def _zoom(debugger: Debugger) -> None:
    view = debugger.view
    order = [None, *(["why"] if view.why else []), *ZOOMABLE, None]
    debugger.view = view._replace(zoom=order[order.index(view.zoom) + 1])


def _escape(app: Host) -> None:
    """Undo the innermost thing that is going on."""
    debugger, view = app.debugger, app.debugger.view
    if debugger.status.busy:
        app.stop_task()
        debugger.say("Stopped.")
    elif debugger.selection.pickup is not None:
        debugger.selection = debugger.selection.with_pickup(None)
    elif view.zoom or view.why:
        debugger.view = view.closed()
    else:
        debugger.playback.pause()


_TABLE: dict[str, list[tuple[str, str, Run]]] = {
    "cursor": [
        ("up k", "to the parent", _cursor(Selection.vertically, -1)),
        ("down j", "to the first child", _cursor(Selection.vertically, 1)),
        ("left h", "to the left", _cursor(Selection.sideways, -1)),
        ("right l", "to the right", _cursor(Selection.sideways, 1)),
        ("/", "find a vertex", _action("building.find")),
    ],
    "request": [
        ("s enter", "request a taxi here", _action("building.request")),
        ("r", "ride: pickup, then drop-off", _action("building.ride")),
        ("*", "repeat a lap of requests", _action("repeating.offer")),
        ("escape", "cancel or stop", _escape),
    ],
    "time": [
        (".", "next small step", _plain(Debugger.step, 1)),
        (",", "previous small step", _plain(Debugger.step, -1)),
        ("]", "next phase", _time(Playback.phase, 1)),
        ("[", "previous phase", _time(Playback.phase, -1)),
        (">", "next request", _time(Playback.request, 1)),
        ("<", "previous request", _time(Playback.request, -1)),
        ("}", "over a sub-sequence", _time(Playback.over, 1)),
        ("{", "back over a sub-sequence", _time(Playback.over, -1)),
        (")", "out of a sub-sequence", _time(Playback.out, 1)),
        ("(", "back out of a sub-sequence", _time(Playback.out, -1)),
        ("g home", "go to the start", _time(Playback.go, 0)),
        ("G end", "go to the end", _time(Playback.to_end)),
        (":", "go to a step or request", _action("debugging.go_to")),
        ("space", "play or pause", _time(Playback.toggle_play)),
        ("+ =", "play faster", _plain(_change_speed, 1)),
        ("-", "play slower", _plain(_change_speed, -1)),
    ],
    "build": [
        ("a", "add a child", _action("building.add_child")),
        ("x", "delete this subtree", _action("building.delete")),
        ("w", "set the edge's length", _action("building.set_length")),
        ("e", "rename the vertex", _action("building.rename")),
        ("t", "add a taxi", _action("building.add_taxi")),
        ("T", "remove a taxi", _action("building.remove_taxi")),
    ],
    "what if": [
        ("X", "delete this request", _action("building.delete_request")),
        ("K", "move this request earlier", _action("building.move_request", -1)),
        ("J", "move this request later", _action("building.move_request", 1)),
        ("E", "write a note on it", _action("building.annotate")),
        ("A", "choose which proof to check", _action("building.choose")),
    ],
    "debug": [
        ("b", "breakpoint on this vertex", _action("debugging.at_vertex")),
        ("R", "breakpoint on this request", _action("debugging.at_request")),
        ("f", "breakpoint on a condition", _action("debugging.on_condition")),
        ("B", "list the breakpoints", _action("debugging.listing")),
        ("c", "continue forwards", _action("debugging.run", True)),
        ("C", "continue backwards", _action("debugging.run", False)),
    ],
    "why this number?": [
        ("i", "explain, or close that", _plain(_explain)),
        ("tab pagedown", "read on", lambda app: app.read_on(1)),
        ("shift+tab pageup", "read back", lambda app: app.read_on(-1)),
        *(
            (str(number), f"explain {topic.about}", _plain(_explain, name))
            for number, (name, topic) in enumerate(TOPICS.items(), 1)
        ),
    ],
    "views": [
        ("m", "the mountain: D as ground", _toggle("mountain")),
        ("M", "the map of real points", _toggle("map")),
        ("v", "the optimum's taxis", _toggle("optimum")),
        ("d", "debts, matching or the paper", _plain(Debugger.next_potential)),
        ("Z", "charts: window or all", _toggle("whole_session")),
        ("z", "zoom the next panel", _plain(_zoom)),
        ("L", "light or dark theme", lambda app: app.switch_theme()),
    ],
    "explore": [
        ("D", "drive a rival beside it", _action("experimenting.rival")),
        ("V", "compare algorithms", _action("experimenting.side_by_side")),
        ("W", "find the worst sequence", _action("experimenting.worst")),
        ("Y", "challenge: be the adversary", _action("experimenting.challenge")),
        ("H", "hint in the challenge", _action("experimenting.hint")),
        ("F", "shrink the session", _action("experimenting.shrink")),
    ],
    "session": [
        ("u", "undo", lambda app: app.debugger.undo()),
        ("U", "redo", lambda app: app.debugger.undo(backwards=False)),
        ("n", "new tree or adversary", _action("filing.new")),
        ("o", "open a session or tree", _action("filing.open_")),
        ("S ctrl+s", "save", _action("filing.save")),
        ("P", "save as", _action("filing.save_as")),
        ("O", "export a web page or figure", _action("filing.export")),
        ("!", "learn: the course", _action("learning.begin")),
        ("p ctrl+p", "command palette", _action("help.palette")),
        ("? f1", "help", _action("help.show")),
        ("q ctrl+c ctrl+q", "quit", _action("filing.leave")),
    ],
}
COMMANDS = [
    Command(
        group, tuple(" " if key == "space" else key for key in keys.split()), _label(keys.split()), about, run
    )
    for group, rows in _TABLE.items()
    for keys, about, run in rows
]
BY_KEY = {key: command for command in COMMANDS for key in command.keys}


def why_unknown(key: str) -> str:
    """For a key that does nothing because of how the keyboard or the terminal is set up."""
    if key == "\ufffd":
        return "That key did not arrive as UTF-8. Set your terminal's encoding to UTF-8."
    if len(key) == 1 and key.isalpha() and not unicodedata.name(key, "").startswith("LATIN"):
        return "The keys are Latin letters: switch your keyboard layout, or click the keys below."
    return ""
