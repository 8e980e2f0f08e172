"""The `dctaxi` command."""

import codecs
import gc
import signal
import sys
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated

import typer

from dctaxi.tui.commands.console import interrupted
from dctaxi.tui.commands.wrapping import as_command
from dctaxi.tui.drawing.glyphs import in_ascii, use_ascii

_PANELS = {
    "Play": {
        "learn": "learn.learn",
        "play": "playing.play",
        "replay": "playing.replay",
        "list": "playing.list_sessions",
    },
    "Measure": {"run": "run.run", "compare": "compare.compare", "export": "exporting.export"},
    "Prove": {
        "lp": "certifying.lp",
        "certify": "certifying.certify",
        "verify": "certifying.verify",
        "check-potential": "check_potential.check_potential",
    },
    "Be the adversary": {
        "adversary": "sequences.adversary",
        "worst": "worst.worst",
        "shrink": "sequences.shrink",
    },
    "Bring your own data": {"import": "importing.import_", "embed": "importing.embed"},
}
"""Each command's module in tui/commands, and its function."""


def command_line(first_word: str = "") -> typer.Typer:
    """With only the command that the word names, if it names one: loading them all delays the start."""
    app = typer.Typer(
        name="dctaxi",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        callback=_root,
    )
    commands = {name: (panel, place) for panel, places in _PANELS.items() for name, place in places.items()}
    for name in [first_word] if first_word in commands else commands:
        panel, place = commands[name]
        module, function = place.split(".")
        found = getattr(import_module(f"dctaxi.tui.commands.{module}"), function)
        app.command(name, rich_help_panel=panel)(as_command(found))
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"dctaxi {version('dctaxi')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """A playground and time-travel debugger for the online k-taxi problem on trees.

    Exit status: 0 fine, 1 a check failed, 2 bad input.

    Example: dctaxi learn
    """


def main() -> None:
    gc.set_threshold(20_000, 20, 100)  # Imports make only objects that last.
    signal.signal(signal.SIGINT, interrupted)
    if sys.platform != "win32":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly when the reader of a pipe has had enough.
    codecs.register_error("dctaxi-ascii", in_ascii)
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors="dctaxi-ascii")
    use_ascii(not all(stream.encoding.lower().startswith("utf") for stream in streams))
    command_line(sys.argv[1] if sys.argv[1:] else "")()


if __name__ == "__main__":
    main()
