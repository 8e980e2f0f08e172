"""compare."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.progress import Progress
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import command, print_json, working


@command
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
        Option("--algorithm", metavar="FILE.py:NAME", help="Add a rule of your own. The flag may repeat."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Put DoubleCoverage beside its rivals, your own rules and OPT.

    Example: dctaxi compare nearest-loses
    """
    from dctaxi.engine import Comparison
    from dctaxi.engine import compare as run_all
    from dctaxi.saved.readers.importer import Importer, is_session_file
    from dctaxi.saved.user_code import load_algorithm

    rules = [load_algorithm(source) for source in dict.fromkeys(algorithm or ())]

    def work(progress: Progress) -> Comparison:
        if is_session_file(file):
            session = load(file)
        else:
            session, _ = Importer(seed=seed).embedded_session(Path(file), progress=progress)
            if not session.requests:
                raise DctaxiError(
                    f"{file} holds no requests; make a session with `dctaxi import` or `dctaxi embed`"
                )
        return run_all(session, embeddings, seed, algorithms=rules, progress=progress)

    result = working(work)
    if json:
        # Means are seldom whole, and most readers want a number; `exact` keeps every digit.
        costs = {name: cost if cost.denominator == 1 else float(cost) for name, cost in result.costs.items()}
        opt = result.opt if result.opt is None or result.opt.denominator == 1 else float(result.opt)
        exact = {name: cost for name, cost in result.costs.items() if name not in result.sampled}
        print_json(
            {
                "opt": opt,
                "costs": costs,
                "exact": {**exact, "opt": result.opt},
                "spread": result.spread,
                "left_out": result.left_out,
                "real": result.real,
                "expected": result.expected,
                "sampled": result.sampled,
            }
        )
        return
    from rich.console import Console
    from rich.text import Text

    from dctaxi.tui.drawing.comparison_chart import comparison_lines

    console, colours = (
        Console(),
        {
            "cost": "blue",
            "dual": "cyan",
            "taxi": "yellow",
            "potential": "magenta",
            "pickup": "bright_magenta",
            "offline": "red",
            "strong": "bold",
            "good": "green",
            "dim": "dim",
        },
    )
    for row in comparison_lines(result, min(console.width, 100), 14):
        console.print(Text.assemble(*((text, colours.get(role, "")) for text, role, _ in row)))
