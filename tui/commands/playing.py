"""play, replay and list."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from dctaxi.engine.errors import DctaxiError, suggestion
from dctaxi.engine.limits import MAX_TAXIS
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.shapes import shape, starting_places
from dctaxi.saved.disk.atomic import SHIPPED_FOLDER
from dctaxi.saved.sessions.document import Document, open_document
from dctaxi.saved.sessions.session_files import load, locate, shipped
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import print_json, print_table, working

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm


def _rival(source: str | None) -> "Algorithm | None":
    if source is None:
        return None
    from dctaxi.saved.user_code import load_algorithm

    return load_algorithm(source)


def playground(k: int) -> Session:
    tree = shape("hst:3,2,2")
    return Session(tree, starting_places(tree, k))


def play(
    session: Annotated[
        str | None,
        Argument(
            metavar="[SESSION]",
            help=f"{options.SESSION_HELP} A new path is where it will be saved.",
            autocompletion=options.complete_session,
        ),
    ] = None,
    tree: Annotated[str | None, Option("--tree", metavar="TREE", help=options.TREE_HELP)] = None,
    k: Annotated[
        int | None, Option("-k", metavar="K", min=0, max=MAX_TAXIS, help="The number of taxis.")
    ] = None,
    *,
    algorithm: options.Algorithm = None,
    proving: options.Proving,
    look: options.Look,
) -> None:
    """The playground: build a tree, issue requests, and watch the proof.

    Example: dctaxi play lecture.json --tree hst:2,3,4 -k 3
    """
    from dctaxi.tui.app.launch import launch

    path, notes = None if session is None else locate(session), ""
    document = Document(path.stem, path.absolute()) if path else None
    if session is not None and path is not None and path.exists():
        if tree is not None or k is not None:
            raise DctaxiError(f"{session} exists and has its own tree and taxis; leave out --tree and -k")
        opened, document = working(lambda _: open_document(session))
    elif tree is None:
        opened = playground(3 if k is None else k)
    else:
        from dctaxi.saved.readers.importer import Importer

        importer = Importer(k=k)
        opened = working(lambda _: importer.tree_session(tree))
        notes = "; ".join(importer.reading.notes)
    if document and document.digest is None:
        ending = suggestion(str(session), shipped()) or "."
        notes = f"This session is new, and S saves it to {session}{ending} {notes}"
    launch(
        opened,
        document,
        proving.choice(),
        rival=_rival(algorithm),
        at_end=True,
        ascii_only=look.ascii_only,
        light=look.light,
        message=notes,
    )


def replay(
    session: options.SessionName,
    *,
    algorithm: options.Algorithm = None,
    proving: options.Proving,
    look: options.Look,
) -> None:
    """Open a session, paused at its start.

    Example: dctaxi replay two-districts
    """
    from dctaxi.tui.app.launch import launch

    opened, document = working(lambda _: open_document(session))
    launch(
        opened,
        document,
        proving.choice(),
        rival=_rival(algorithm),
        ascii_only=look.ascii_only,
        light=look.light,
    )


def list_sessions(json: options.Json = False) -> None:
    """List the shipped sessions.

    Example: dctaxi list
    """
    sessions = {name: load(SHIPPED_FOLDER / f"{name}.json") for name in shipped()}
    if json:
        keys = ("name", "title", "note", "taxis", "requests")
        rows = [(name, s.title, s.note, s.k, len(s.requests)) for name, s in sessions.items()]
        print_json({"sessions": [dict(zip(keys, row, strict=True)) for row in rows]})
    else:
        table = [(name, s.title, str(s.k), str(len(s.requests))) for name, s in sessions.items()]
        print_table("Open one with `dctaxi replay NAME`.", table, ["name", "what it shows", "k", "requests"])
