"""New, open, save, export and quit."""

import glob
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

from dctaxi.engine import hst_adversary, tree_adversary
from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.progress import Progress, silent
from dctaxi.saved.disk.decoding import naming, user_path
from dctaxi.saved.figures.export_formats import NUMBER, Options, first_and_last, format_of
from dctaxi.saved.readers.formats import TREE_ENDINGS
from dctaxi.saved.readers.importer import Importer, is_session_file
from dctaxi.saved.sessions.document import Document, open_document, save_document
from dctaxi.saved.sessions.session_files import load, locate, shipped
from dctaxi.tui.app.dialogs import Item, Menu, Prompt
from dctaxi.tui.app.host import Host
from dctaxi.tui.debugger.jobs import Stopped, budget
from dctaxi.tui.export.endings import ALL_FORMATS

QUICK_BYTES = 300_000
TEMPLATES = [
    ("blank", "a root alone, to build on"),
    ("hst:3,2,2 k=3", "children, depth, length ratio"),
    ("kary:2,3 k=2", "unit edges: children, depth"),
    ("star:4 k=2", "so many leaves, and k taxis"),
    ("path:9 k=2", "a line of so many vertices"),
    ("random:12,1 k=3", "a random tree: vertices, seed"),
    ("adversary tree k=3 d=2 rounds=1", "the hardest known requests"),
    ("adversary hst k=3 d=2 alpha=4 rounds=1", "the same, between leaves"),
]
EXPORTS = [
    ("step-{step}.svg", "this step, for a slide"),
    ("replay.html", "the replay, as a web page"),
    ("step-{n}.svg", "a file for each step"),
    ("step-{step}.tex", "this step, as TikZ"),
    ("steps.tikz --overlays", "every step, for Beamer"),
    ("proof.svg --chart proof", "the proof's chart"),
    ("rivals.svg --chart comparison", "the algorithms' costs"),
    ("steps.csv", "every step, as a table"),
    ("replay.cast", "the replay, for asciinema"),
]
Opened = tuple[Session, Document | None, list[str]]


def _nothing() -> None:
    pass


def save(app: Host, then: Callable[[], object] = _nothing) -> None:
    path = app.debugger.editor.home.document.path
    if path is None:
        return save_as(app, then)
    try:
        return _write(app, path, then)
    except DctaxiError as error:
        told = f"✗ {error}\nYour work is still here, and any old file is as it was."
        return app.ask(Menu("Not saved", told, [_other_name(app, then), Item("b", "Back", _nothing)]))


def _other_name(app: Host, then: Callable[[], object]) -> Item:
    return Item("a", "Save under another name", partial(save_as, app, then))


def save_as(app: Host, then: Callable[[], object] = _nothing) -> None:
    def accept(text: str) -> None:
        if not text.strip():
            raise DctaxiError("type a file name, such as lecture.json")
        path = user_path(text.strip())
        with naming(path):
            bare = not path.suffix and not path.is_dir()
        _write(app, path.with_name(path.name + ".json") if bare else path, then)

    document = app.debugger.editor.home.document
    offered = str(document.path or f"{document.name}.json")
    app.ask(Prompt("Save as", "A file for this session:", accept, offered))


def _write(app: Host, path: Path, then: Callable[[], object], overwrite: bool = False) -> None:
    debugger, home = app.debugger, app.debugger.editor.home
    if not overwrite and home.document.would_overwrite(path):
        ours = path.absolute() == home.document.path
        why = "has changed on disk since you opened it" if ours else "exists already"
        items = [_other_name(app, then), Item("o", "Overwrite it", partial(_write, app, path, then, True))]
        app.ask(Menu("Overwrite?", f"{path.name} {why}.", items))
        return
    debugger.editor.mark_saved(save_document(debugger.session, path))
    debugger.say(f"Saved to {path.name}.")
    then()


def once_safe(app: Host, title: str, then: Callable[[], object]) -> Menu | None:
    """Go on at once, or ask first if there is unsaved work."""
    if not app.debugger.editor.unsaved:
        then()
        return None
    items = [
        Item("s", "Save first", partial(save, app, then)),
        Item("d", "Discard the changes", then),
        Item("c", "Cancel", _nothing),
    ]
    app.ask(menu := Menu(title, f"{app.debugger.editor.document.name} has unsaved changes.", items))
    return menu


def leave(app: Host) -> None:
    app.course = None  # What may need saving is the user's own session.
    if menu := once_safe(app, "Quit", partial(app.leave, keep=False)):
        menu.add_class("quitting")


def _arrive(app: Host, title: str, opened: Opened) -> None:
    session, document, notes = opened

    def switch() -> None:
        app.debugger.load(session, document, title.lower())
        app.debugger.say(" ".join(f"{note[0].upper()}{note[1:]}." for note in notes))

    once_safe(app, title, switch)


def _read(source: str, progress: Progress) -> Opened:
    return (*open_document(source), []) if is_session_file(source) else _imported(source, None)


def _imported(source: str, k: int | None) -> Opened:
    importer = Importer(k=k)
    return importer.tree_session(source), None, importer.reading.notes


def _fetch(app: Host, title: str, source: str, make: Callable[[Progress], Opened]) -> None:
    """At once if it is small, so that a mistake shows in the dialog; otherwise as a task."""
    with naming(source):
        path = locate(source)
        large = path.is_file() and path.stat().st_size > QUICK_BYTES
    with suppress(Stopped):
        if not large:
            return _arrive(app, title, make(budget(8)))
    return app.start_task(f"loading {source}", make, partial(_arrive, app, title))


def open_(app: Host) -> None:
    def accept(text: str) -> None:
        if not text.strip():
            raise DctaxiError("type a path, or choose a line with ↓")
        _fetch(app, "Open", text.strip(), partial(_read, text.strip()))

    with naming("this folder"):
        nearby = [path.name for path in islice(Path().iterdir(), 2000) if path.suffix.lower() in TREE_ENDINGS]
    options = [(name, load(name).title) for name in shipped() if not Path(name).is_file()]
    options += [(name, "in this folder") for name in sorted(nearby)[:100]]
    asked = "A session, or a tree as Newick, a graph file or a table:"
    app.ask(Prompt("Open", asked, accept, options=options))


def new(app: Host) -> None:
    def accept(text: str) -> None:
        _fetch(app, "New session", text, partial(_make, text))

    asked = "Choose a line with ↓ and change its numbers, or type one:"
    app.ask(Prompt("New session", asked, accept, options=TEMPLATES))


def _make(text: str, progress: Progress = silent) -> Opened:
    setting = r"\s+(?:-*(k|d|alpha|α|rounds)\s*[= ]\s*)([0-9]{1,15})\b"
    given = {name.replace("α", "alpha"): int(value) for name, value in re.findall(setting, text)}
    source = " ".join(re.sub(setting, "", text).split())
    if source in ("", "blank"):
        return Session(Tree("r")), None, []
    if not source.startswith("adversary"):
        return _imported(source, given.get("k"))
    k, d, rounds = given.get("k", 3), given.get("d", 2), given.get("rounds", 1)
    if source == "adversary tree":
        return tree_adversary(k, d, rounds, progress=progress), None, []
    if source == "adversary hst":
        return hst_adversary(k, d, given.get("alpha", 4), rounds, progress=progress), None, []
    raise DctaxiError(
        f"no {brief(source)}; write adversary tree or adversary hst, then k=, d=, alpha=, rounds="
    )


def export(app: Host) -> None:
    from dctaxi.saved.figures.export import write_export

    debugger = app.debugger

    def done(files: list[Path]) -> None:
        debugger.say(f"Exported to {files[0].name}." if len(files) == 1 else f"Exported {len(files)} files.")

    def accept(text: str) -> None:
        path, options = _export_wishes(text, debugger.view.mountain)
        chosen, position = format_of(path, options, ALL_FORMATS), debugger.playback.position
        work = partial(
            write_export, path, chosen, debugger.session, debugger.choice, options, position=position
        )
        start = partial(app.start_task, "exporting", work, done)
        if taken := glob.glob(glob.escape(str(path)).replace(NUMBER, "[0-9]*")):
            items = [Item("n", "No", _nothing), Item("o", "Overwrite it", start)]
            app.ask(Menu("Overwrite?", f"{min(taken)} exists already.", items))
        else:
            start()

    offers = [(text.replace("{step}", str(debugger.moment.step)), about) for text, about in EXPORTS]
    asked = "A file, whose ending says what to write. --steps 3-7 or --no-captions may follow:"
    app.ask(Prompt("Export", asked, accept, offers[0][0], offers))


def _export_wishes(text: str, mountain: bool) -> tuple[Path, Options]:
    """A file's name, and after it the flags of `dctaxi export`."""
    name, *flags = re.split(r"\s+--", text.strip())
    options = Options()
    for flag in flags:
        match flag.replace("=", " ").split():
            case ["steps" | "step", steps]:
                options = options._replace(steps=first_and_last(steps))
            case ["chart", chart]:
                options, mountain = options._replace(chart=chart), False
            case ["no-captions"]:
                options = options._replace(captions=False)
            case ["overlays"]:
                options = options._replace(overlays=True)
            case ["mountain"]:
                mountain = True
            case _:
                known = "--steps A-B, --mountain, --no-captions, --overlays or --chart NAME"
                raise DctaxiError(f"{brief('--' + flag)} is none of {known}")
    return user_path(name), options._replace(mountain=mountain)
