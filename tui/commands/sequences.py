"""adversary and shrink: the commands that make a session."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

import dctaxi.engine as engine
from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.model.session import Session
from dctaxi.engine.numbers import exact, short
from dctaxi.engine.paper.s6_lower_bounds import hst_round_cost
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice
from dctaxi.saved.sessions.session_files import load, save
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import check_output, print_json, print_table, tell, working
from dctaxi.tui.commands.run import ratio_with_decimal

Kind = Literal["tree", "hst"]


def measured_costs(session: Session, upward: bool, progress: Progress) -> dict[str, int]:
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
    upward, ratio = kind == "hst", 4 if alpha is None else alpha
    if alpha is not None and not upward:
        raise DctaxiError("--alpha is for `adversary hst`; the tree adversary's edges all have length 1")
    if upward:
        session = working(lambda report: engine.hst_adversary(k, d, ratio, rounds, progress=report))
    else:
        session = working(lambda report: engine.tree_adversary(k, d, rounds, progress=report))
    if output:
        save(session, output)
        tell(f"Wrote {output}.")
    elif not json:
        from dctaxi.tui.app.launch import launch

        return launch(session, None, Choice(), ascii_only=look.ascii_only, light=look.light)
    figures = working(lambda report: measured_costs(session, upward, report))
    formula = rounds * (hst_round_cost(k, d, ratio) if upward else engine.tree_lower_bound(k, d))
    paid, best = (figures["cost_up"], figures["opt_up"]) if upward else (figures["cost"], figures["opt"])
    if json:
        return print_json({**figures, "formula": formula, "ratio": exact(Fraction(paid, best))})
    source = f"the formula gives {formula:,}"
    if upward:
        from dctaxi.engine.adversary.hst_adversary import lemma_17_promise

        promise = rounds * lemma_17_promise(k, d, ratio)
        source = f"our own count gives {formula:,}, and Lemma 17 promises at least {promise:,}"
    rows = [
        ("size", f"{figures['vertices']:,} vertices, {figures['requests']:,} requests"),
        (f"DoubleCoverage's {'inward cost' if upward else 'cost'}", f"{paid:,} measured; {source}"),
        ("OPT_in" if upward else "OPT", f"{best:,}, from the solver"),
        ("ratio", ratio_with_decimal(Fraction(paid, best))),
        ("the paper, at most", short((engine.hst_ratio if upward else engine.tree_ratio)(k, d))),
    ]
    if not upward:
        rows.insert(-1, ("by debts, at most", short(engine.debt_ratio(k, d))))
    return print_table(session.title, rows)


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
    opened = working(lambda _: load(session))
    small = working(lambda progress: engine.shrink(opened, keep, analysis, progress=progress))
    save(small, output)
    before, after = _sizes(opened), _sizes(small)
    if json:
        print_json({"before": before, "after": after})
    else:
        rows = ([key, short(before[key]), short(after[key])] for key in before)
        print_table(f"Wrote {output}.", rows, ["", "before", "after"])


def _sizes(session: Session) -> dict[str, int]:
    tree, requests = session.tree, len(session.requests)
    length = sum(length for _, _, length in tree.edges)
    return {"requests": requests, "taxis": session.k, "vertices": len(tree), "length": length}
