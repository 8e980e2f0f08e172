"""lp, certify and verify."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.numbers import Exact, counted, exact, short
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.analysis import Choice, choose_analysis
from dctaxi.engine.words.judgement import Judgement
from dctaxi.saved.sessions.session_files import load
from dctaxi.tui.commands import options
from dctaxi.tui.commands.console import (
    CHECK_FAILED,
    Cell,
    check_output,
    print_json,
    print_table,
    tell,
    working,
)
from dctaxi.tui.commands.run import prove_session, ratio_with_decimal

if TYPE_CHECKING:
    from dctaxi.saved.proofs.certificates import Checked
    from dctaxi.saved.proofs.ratio_verifier import Verdict

Findings = tuple[dict[str, object], list[tuple[str, Cell]]]
"""For JSON, and as the rows of a table."""


def lp(
    session: options.SessionName,
    upward: Annotated[bool, Option("--upward", help="Charge only inward driving, towards the root.")] = False,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE.lp", help="Write the primal LP.")
    ] = None,
    write_dual: Annotated[bool, Option("--dual", help="With -o, write the dual instead.")] = False,
    json: options.Json = False,
) -> None:
    """Solve the paper's primal LP and its altitude dual, beside OPT and the constructed D.

    Example: dctaxi lp two-districts --upward -o primal.lp
    """
    from dctaxi.engine import dual_lp, optimum, primal_lp, prove
    from dctaxi.saved.proofs.lp_file import write_lp

    check_output(output, session)

    def work(progress: Progress) -> dict[str, Exact]:
        opened, values = load(session), dict[str, Exact]()
        programs = {"primal": primal_lp(opened, upward=upward), "dual": dual_lp(opened, upward=upward)}
        if output:
            write_lp(programs["dual" if write_dual else "primal"], opened.tree, output)
        for name, program in programs.items():
            progress(f"solving the {name} LP of {len(program.variables):,} variables", 0, 0)
            values[name] = program.value(program.solve())
        if values["primal"] != values["dual"]:
            raise TooLarge("HiGHS works in floats and its two answers differ here; shorten the edges")
        values["opt"] = optimum(opened, upward=upward, progress=progress).cost
        # Any [0, 1] dual is feasible upward, whatever the potential; D/c under `tree` is not.
        unfit = upward and not choose_analysis(opened, Choice()).upward
        proof = prove(opened, "server" if unfit else None, progress=progress)
        return values | {"constructed": proof.lower_bound}

    values = working(work)
    if json:
        print_json({"upward": upward, **values})
    else:
        labels = ("primal LP", "dual LP", "OPT_in" if upward else "OPT", "constructed dual (D or D/c)")
        title = f"{session}, {'inward only' if upward else 'both directions'}"
        print_table(title, zip(labels, (short(value, 60) for value in values.values()), strict=True))
    if values["primal"] != values["opt"] or values["constructed"] > values["opt"]:
        raise typer.Exit(CHECK_FAILED)


def certify(
    session: options.SessionName,
    output: options.Output,
    analysis: options.Analysis = None,
    grain: options.Grain = None,
    json: options.Json = False,
) -> None:
    """Write a certificate: the session, DoubleCoverage's schedule and the dual solution.

    Example: dctaxi certify two-districts -o proof.json
    """
    from dctaxi.saved.proofs.certificates import write_certificate

    check_output(output, session)
    choice = Choice(analysis, grain)
    working(lambda progress: write_certificate(prove_session(session, choice, progress), output, progress))
    tell(f"Wrote {output}. Checking it as `dctaxi verify` does:")
    verify(output, json)


def verify(
    file: Annotated[Path, Argument(metavar="FILE", help="From `certify` or `worst --certificate`.")],
    json: options.Json = False,
) -> None:
    """Check a certificate in exact arithmetic. Exits 1, naming the constraint, if it is false.

    Example: dctaxi verify proof.json
    """
    from dctaxi.saved.proofs.certificates import REFUSALS, Checked, verify_file

    try:
        found = working(lambda progress: verify_file(file, progress))
    except REFUSALS as refusal:
        tell(f"dctaxi: {file} is refused. {refusal}")
        if json:
            print_json({"valid": False, "constraint": str(refusal)})
        raise typer.Exit(CHECK_FAILED) from None
    report, rows = _of_session(found) if isinstance(found, Checked) else _of_ratio(found)
    if json:
        print_json({"valid": True, **report})
    else:
        print_table(str(file), rows)


def _of_session(checked: "Checked") -> Findings:
    verdict, is_ours = checked.verdict, checked.is_double_coverage
    cost = "DoubleCoverage's cost" if is_ours else "this schedule's cost"
    bound = "no ratio follows from that"
    if verdict.ratio is not None:
        bound = f"{cost} / OPT ≤ {ratio_with_decimal(verdict.ratio)}"
    return {**verdict._asdict(), "ratio": verdict.ratio, "double_coverage": is_ours}, [
        ("schedule", Judgement(True, f"serves every request at cost {short(verdict.cost, 60)}")),
        ("whose", Judgement(True, checked.remark) if is_ours else checked.remark),
        ("dual", Judgement(True, f"feasible, and worth {short(verdict.lower_bound, 60)}")),
        ("so", f"OPT ≥ {'OPT_in ≥ ' if verdict.upward else ''}{short(verdict.lower_bound, 60)}"),
        ("and", bound),
    ]


def _of_ratio(verdict: "Verdict") -> Findings:
    where = (
        f"on its tree of {counted(verdict.vertices, 'vertex', 'vertices')}"
        if verdict.depth is None
        else f"over all trees of unit edges and depth at most {verdict.depth}"
    )
    game = f"k={verdict.k}" + (", leaves only" if verdict.leaves else "")
    game += "" if verdict.rides else ", no rides"
    lap = f"a cycle costs DoubleCoverage {verdict.cycle_cost:,} "
    lap += f"and the adversary {verdict.cycle_adversary_cost:,}"
    plays = f"all {verdict.plays:,} plays from {verdict.states:,} states"
    ratio = ratio_with_decimal(verdict.ratio)
    return {**verdict._asdict(), "ratio": exact(verdict.ratio)}, [
        ("at least", Judgement(True, lap) if verdict.ratio else "0 needs no cycle"),
        ("at most", Judgement(True, f"the potential pays for {plays}")),
        ("so", f"DoubleCoverage's ratio with {game}, {where}, is exactly {ratio}"),
    ]
