"""adversary, worst and shrink."""

from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import dctaxi.engine as engine
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.limits import MAX_STATES
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import exact, short
from dctaxi.engine.paper.formulas import hst_round_cost
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved.sessions.files import load, save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.reporting import ratio_with_decimal
from dctaxi.tui.commands.running import check_output, command, print_json, print_table, tell, working


class Kind(StrEnum):
    tree = "tree"
    hst = "hst"


def _measured(session: Session, upward: bool, progress: Progress) -> dict[str, int]:
    trace = engine.simulate(session, progress=progress)
    figures = {
        "vertices": len(session.tree),
        "requests": len(session.requests),
        "cost": trace.cost,
        "cost_up": trace.cost_up,
    }
    figures["opt"] = engine.optimum(session, progress=progress).cost
    if upward:
        figures["opt_up"] = engine.optimum(session, upward=True, progress=progress).cost
    return figures


@command
def adversary(
    kind: Annotated[Kind, Argument(metavar="tree|hst", help="Theorem 14's sequence, or Lemma 17's.")],
    k: options.Taxis,
    d: Annotated[int, Option("-d", metavar="D", help="The depth of the tree.")],
    alpha: Annotated[int | None, Option(metavar="A", help="For hst: the ratio between levels (4).")] = None,
    rounds: Annotated[int, Option(metavar="N", help="How often to repeat the sequence.")] = 1,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write it instead of opening it.")
    ] = None,
    json: options.Json = False,
    *,
    look: options.Look,
) -> None:
    """Build one of the paper's lower-bound sequences, and open or write it.

    Example: dctaxi adversary tree -k 3 -d 2
    """
    check_output(output)
    upward, ratio = kind is Kind.hst, 4 if alpha is None else alpha
    if alpha is not None and not upward:
        raise DctaxiError("--alpha is for `adversary hst`; the tree adversary's edges all have length 1")
    session = working(
        lambda report: (
            engine.hst_adversary(k, d, ratio, rounds, progress=report)
            if upward
            else engine.tree_adversary(k, d, rounds, progress=report)
        )
    )
    if output:
        save(session, output)
        tell(f"Wrote {output}.")
    elif not json:
        from dctaxi.tui.app.launch import launch

        return launch(session, None, Choice(), ascii_only=look.ascii_only, light=look.light)
    figures = working(lambda report: _measured(session, upward, report))
    formula = rounds * (hst_round_cost(k, d, ratio) if upward else engine.tree_lower_bound(k, d))
    paid, best = (figures[name + "_up" * upward] for name in ("cost", "opt"))
    if json:
        return print_json({**figures, "formula": formula, "ratio": exact(Fraction(paid, best))})
    rows = [
        ("size", f"{figures['vertices']:,} vertices, {figures['requests']:,} requests"),
        ("upward cost" if upward else "cost", f"{paid:,} measured; the formula gives {formula:,}"),
        ("OPT_up" if upward else "OPT", f"{best:,}, from the solver"),
        ("ratio", ratio_with_decimal(Fraction(paid, best))),
        ("upper bound", short((engine.hst_ratio if upward else engine.tree_ratio)(k, d))),
    ]
    return print_table(session.title, rows)


@command
def worst(
    tree: options.TreeName,
    k: options.Taxis,
    leaves: options.Leaves = False,
    no_rides: options.NoRides = False,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="Write a witness session.")
    ] = None,
    max_states: Annotated[int, Option(metavar="N", min=1, help="The cap on merged states.")] = MAX_STATES,
    search: Annotated[
        float | None,
        Option(metavar="SECONDS", min=0, max=86400, help="Search this long for a lower bound instead."),
    ] = None,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Find DoubleCoverage's exact competitive ratio on one tree.

    Example: dctaxi worst --tree kary:3,2 -k 3 -o witness.json
    """
    from dctaxi.engine.adversary.bounds import lower_bound, upper_bound
    from dctaxi.engine.adversary.worst import TooManyStates
    from dctaxi.saved.readers.importing import Importer

    check_output(output, tree)
    opened, rides = Importer(k=k).tree_session(tree).tree, not no_rides

    def solve(report: Progress) -> engine.WorstCase:
        if search is not None:
            return engine.search_worst_case(
                opened, k, search, seed=seed, leaves=leaves, rides=rides, progress=report
            )
        try:
            return engine.worst_case(
                opened, k, leaves=leaves, rides=rides, max_states=max_states, progress=report
            )
        except TooManyStates as error:
            cure = "add --search 30 for a lower bound from a 30-second search, or raise --max-states"
            raise DctaxiError(f"{error}; {cure}") from None

    case = working(solve)
    low, high = lower_bound(opened, k, leaves, rides), upper_bound(opened, k, leaves, rides)
    report: dict[str, Any] = {"ratio": exact(case.ratio), "exact": case.exact, "states": case.states}
    report |= {"lower_bound": low.value if low else None, "upper_bound": high.value}
    rows = [
        ("the paper, at least", f"{short(low.value)} ({low.source})" if low else "no bound applies"),
        ("exact ratio" if case.exact else "lower bound, by search", ratio_with_decimal(case.ratio)),
        ("the paper, at most", f"{short(high.value)} ({high.source})"),
        *([("merged states", f"{case.states:,}")] if case.exact else []),
    ]
    if output:
        witness = working(lambda progress: case.witness(progress=progress))
        save(witness, output)
        report["witness"] = figures = working(lambda progress: _measured(witness, False, progress))
        rows.append(
            (
                "witness",
                f"{output}: {figures['requests']:,} requests, "
                f"cost {figures['cost']:,}, OPT {figures['opt']:,}",
            )
        )
    if json:
        print_json(report)
    else:
        print_table(f"{tree}, k={k}" + ", leaves only" * leaves + ", no rides" * no_rides, rows)


@command
def shrink(
    session: options.SessionName,
    keep: Annotated[
        str, Option(metavar="CONDITION", help="What must still hold at some step, as for a breakpoint.")
    ],
    output: options.Output,
    analysis: options.Analysis = None,
    json: options.Json = False,
) -> None:
    """Make a session as small as it goes while a condition still holds.

    Example: dctaxi shrink two-districts --keep "up >= 2" -o small.json
    """
    check_output(output, session)
    name, opened = options.choice(analysis, None).analysis, working(lambda _: load(session))
    small = working(lambda progress: engine.shrink(opened, keep, name, progress=progress))
    save(small, output)
    before, after = (
        {
            "requests": len(s.requests),
            "taxis": s.k,
            "vertices": len(s.tree),
            "length": sum(length for _, _, length in s.tree.edges),
        }
        for s in (opened, small)
    )
    if json:
        print_json({"before": before, "after": after})
    else:
        print_table(
            f"Wrote {output}.",
            ([key, short(before[key]), short(after[key])] for key in before),
            ["", "before", "after"],
        )
