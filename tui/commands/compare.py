"""compare."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import Exact
from dctaxi.engine.progress import Progress
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import print_json, working

if TYPE_CHECKING:
    from dctaxi.engine.metrics.comparison import Comparison

COLOURS = {
    "cost": "blue",
    "dual": "cyan",
    "taxi": "yellow",
    "potential": "magenta",
    "pickup": "bright_magenta",
    "offline": "red",
    "strong": "bold",
    "good": "green",
    "bad": "bright_red",
    "dim": "dim",
}


def compare(
    file: Annotated[
        str,
        Argument(metavar="FILE", help="A session or an .inst file.", autocompletion=options.complete_session),
    ],
    embeddings: Annotated[
        int, Option(metavar="N", help="Off trees, how many random HSTs to average over.")
    ] = 10,
    seed: options.Seed = 0,
    algorithm: Annotated[
        list[str] | None,
        Option("--algorithm", metavar="ALGORITHM", help="Add FILE.py:NAME, or best. It may repeat."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Put DoubleCoverage beside its rivals, your own rules and OPT.

    Example: dctaxi compare nearest-loses
    """
    from dctaxi.engine.metrics.comparison import compare as run_all
    from dctaxi.saved.user_code import load_algorithm

    rules = [load_algorithm(source) for source in dict.fromkeys(algorithm or ())]
    session = working(partial(_session, file, seed))
    result = working(lambda progress: run_all(session, embeddings, seed, algorithms=rules, progress=progress))
    if json:
        print_json(_report(result))
    else:
        _print_chart(result)


def _session(file: str, seed: int, progress: Progress) -> Session:
    from dctaxi.saved.readers.importer import Importer, is_session_file

    if is_session_file(file):
        return load(file)
    session, _ = Importer(seed=seed).embedded_session(Path(file), progress=progress)
    if not session.requests:
        raise DctaxiError(f"{file} holds no requests; make a session with `dctaxi import` or `dctaxi embed`")
    return session


def _report(result: "Comparison") -> dict[str, object]:
    """Means are seldom whole, and most readers want a number; `exact` keeps every digit."""

    def number(cost: Exact | None) -> Exact | float | None:
        return cost if cost is None or cost.denominator == 1 else float(cost)

    exact = {name: cost for name, cost in result.costs.items() if name not in result.sampled}
    return {
        "opt": number(result.opt),
        "costs": {name: number(cost) for name, cost in result.costs.items()},
        "exact": {**exact, "opt": result.opt},
        "spread": result.spread,
        "left_out": result.left_out,
        "real": result.real,
        "on_trees": result.on_trees,
        "expected": result.expected,
        "sampled": result.sampled,
    }


def _print_chart(result: "Comparison") -> None:
    from rich.console import Console
    from rich.text import Text

    from dctaxi.tui.drawing.comparison_chart import comparison_lines

    console = Console()
    for row in comparison_lines(result, min(console.width, 100), 14):
        console.print(Text.assemble(*((text, COLOURS.get(role, "")) for text, role, _ in row)))
