"""DoubleCoverage's schedule and the dual solution, request by request, as a certificate holds them."""

from collections.abc import Iterator

from dctaxi.engine.model.tree import decode, preorder
from dctaxi.engine.online.tape import Tape
from dctaxi.engine.progress import Progress, silent
from dctaxi.engine.proof.analysis import Analysis
from dctaxi.engine.proof.ledger import flat_slopes


def schedule_rows(tape: Tape, progress: Progress = silent) -> Iterator[list[tuple[int, str, int]]]:
    """For each request, (taxi, vertex, above) for each taxi that moves, as the pickup is reached."""
    order = preorder(tape.session.tree)
    for _, moved in tape.outcomes(progress):
        yield [(taxi + 1, *decode(order, moved[taxi])) for taxi in sorted(moved)]


def dual_rows(tape: Tape, analysis: Analysis, progress: Progress = silent) -> list[dict[str, int]]:
    """For each request, {vertex: amount}: the altitudes of that whole subtree gain the amount."""
    slopes = flat_slopes(tape.session, analysis)
    names = slopes.tree.names
    rows: list[dict[str, int]] = [{} for _ in tape.session.requests]
    for done, block in enumerate(reversed(tape.blocks)):
        progress("writing out the dual", done, len(tape.blocks))
        for phase in reversed(block.phases()):
            index, steps, ups, down = phase
            if not steps:
                continue
            edges = [edge for _, _, edge in ([*ups, down] if down else ups)]
            later = [slopes.root, *map(slopes.rise, edges)]
            slopes.rewind(phase)
            earlier = [slopes.root, *map(slopes.rise, edges)]
            row = rows[index]
            for vertex, after, before in zip([0, *edges], later, earlier, strict=True):
                if amount := row.pop(names[vertex], 0) + after - before:
                    row[names[vertex]] = amount
    return rows
