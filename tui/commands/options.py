"""Arguments and options that several commands take."""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from dctaxi.engine.both_fleets.fleet_potentials import BUILT_IN, takes_both_fleets
from dctaxi.engine.errors import DctaxiError, brief
from dctaxi.engine.model.shapes import USAGE
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.proof.analysis import Choice, FleetChoice
from dctaxi.saved.sessions.session_files import shipped


def complete_session(incomplete: str) -> list[str]:
    folder = incomplete[: incomplete.rfind("/") + 1]
    files = [folder + path.name for path in Path(folder).glob("*.json")]
    return [name for name in (*shipped(), *sorted(files)) if name.startswith(incomplete)]


SESSION_HELP = "A session file, or the name of a shipped one (see `dctaxi list`)."
TREE_HELP = f"A tree file, or a shape: {USAGE}."
SessionName = Annotated[str, Argument(metavar="SESSION", help=SESSION_HELP, autocompletion=complete_session)]
TreeName = Annotated[str, Option("--tree", metavar="TREE", help=TREE_HELP)]
Taxis = Annotated[int, Option("-k", metavar="K", min=1, help="The number of taxis.")]
Output = Annotated[Path, Option("-o", "--output", metavar="FILE", help="The file to write.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Seed = Annotated[int, Option("--seed", metavar="S", help="The seed of every random choice.")]
Leaves = Annotated[bool, Option("--leaves", help="Requests only at leaves.")]
NoRides = Annotated[bool, Option("--no-rides", help="Simple requests only: the k-server problem.")]
Analysis = Annotated[
    Literal["server", "hst", "tree"] | None,
    Option(help="Force an analysis. By default, the first that applies."),
]
Grain = Annotated[
    Literal["step", "phase"] | None, Option(help="Build the dual by small steps or by whole phases.")
]
Potential = Annotated[
    str | None,
    Option(
        metavar="debt|matching|FILE.py:NAME",
        help="A potential over both fleets, or your own: Ψ(tree, taxis) or Φ(tree, online, offline).",
    ),
]
ALGORITHM_HELP = "Your own rule as FILE.py:NAME, or a built-in name such as flow or nearest_taxi."
Algorithm = Annotated[str | None, Option("--algorithm", metavar="ALGORITHM", help=ALGORITHM_HELP)]
Ratio = Annotated[
    str | None,
    Option("-c", "--c", metavar="C", help="The c that the potential is to prove, such as 3 or 11/2."),
]


@dataclass
class Look:
    ascii_only: Annotated[bool, Option("--ascii", help="Draw with ASCII only.")] = False
    light: Annotated[bool, Option("--light", help="Dark on light, as for a projector.")] = False


@dataclass
class Proving:
    analysis: Analysis = None
    grain: Grain = None
    potential: Potential = None
    c: Ratio = None

    def choice(self) -> Choice:
        chosen, potential = Choice(self.analysis, self.grain), self.potential
        ratio = None if self.c is None else number(self.c, "-c")
        if potential is None:
            return chosen._replace(c=ratio)
        if potential in BUILT_IN:
            return chosen._replace(fleets=FleetChoice(potential, ratio))
        if ":" not in potential and not potential.endswith(".py"):
            raise DctaxiError(f"--potential {brief(potential)}: write debt, matching or FILE.py:NAME")
        from dctaxi.saved.user_code import load_potential

        function = load_potential(potential)
        if takes_both_fleets(function):
            return chosen._replace(fleets=FleetChoice(function, ratio))
        return chosen._replace(potential=function, c=ratio)


def number(text: str, option: str) -> Exact:
    if not re.fullmatch(r"[0-9]{1,60}(\.[0-9]{1,60}|/[1-9][0-9]{0,60})?", text.strip()):
        raise DctaxiError(f"{option}: {brief(text)} is not a number such as 3, 2.5 or 11/2")
    return simplest(Fraction(text.strip()))
