"""A linear program in CPLEX LP format, which HiGHS, GLPK, Gurobi and CPLEX read."""

from collections.abc import Iterator
from pathlib import Path

from dctaxi.engine.model.tree import Tree
from dctaxi.engine.offline.linear_program import Key, LinearProgram
from dctaxi.saved.disk.atomic import write_atomic

TERMS_PER_LINE = 6


def write_lp(program: LinearProgram, tree: Tree, path: Path) -> None:
    write_atomic(path, (f"{line}\n" for line in _lines(program, tree)))


def _lines(program: LinearProgram, tree: Tree) -> Iterator[str]:
    number = {vertex: place for place, vertex in enumerate(tree.vertices)}

    def name(key: Key) -> str:
        return f"{key[0]}_{number[key[1]]}_{key[2]}"

    def expression(terms: dict[Key, int]) -> str:
        parts = [f"{'-' if weight < 0 else '+'} {abs(weight)} {name(key)}" for key, weight in terms.items()]
        lines = (" ".join(parts[at : at + TERMS_PER_LINE]) for at in range(0, len(parts), TERMS_PER_LINE))
        return "\n   ".join(lines) or "0 nothing"

    yield "\\ The k-taxi LP. A name is letter_vertex_time, with these vertex numbers:"
    yield from (f"\\ {place} {vertex[:60]!a}" for vertex, place in number.items())
    yield "Maximize" if program.maximise else "Minimize"
    yield f" value: {expression(program.objective)}"
    yield "Subject To"
    for key, terms, least, most in program.constraints:
        sides = [("", "=", least)] if least == most else [("_least", ">=", least), ("_most", "<=", most)]
        for suffix, relation, bound in sides:
            if bound is not None:
                yield f" {name(key)}{suffix}: {expression(terms)} {relation} {bound}"
    if not program.constraints:
        yield " empty: 0 nothing = 0"
    yield "Bounds"
    yield from (f" {name(key)} free" for key, non_negative in program.variables.items() if not non_negative)
    yield "End"
