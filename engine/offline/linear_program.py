"""Linear programs with integer data, checked in exact arithmetic."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dctaxi.engine.errors import TooLarge
from dctaxi.engine.numbers import Exact

Key = tuple[str, str, int]
"""(letter, vertex, time), naming a variable or a constraint."""
Solution = Mapping[Key, Exact]


class Constraint(NamedTuple):
    name: Key
    terms: dict[Key, int]
    least: int | None
    most: int | None


@dataclass(repr=False)
class LinearProgram:
    maximise: bool
    variables: dict[Key, bool] = field(default_factory=dict)
    """Each variable, and whether it must be non-negative."""
    objective: dict[Key, int] = field(default_factory=dict)
    constraints: list[Constraint] = field(default_factory=list)

    def value(self, solution: Solution) -> Exact:
        return sum(weight * solution[key] for key, weight in self.objective.items())

    def violated(self, solution: Solution) -> Key | None:
        """The first bound or constraint that the solution breaks, or None if it is feasible."""
        for key, non_negative in self.variables.items():
            if non_negative and solution[key] < 0:
                return key
        for name, terms, least, most in self.constraints:
            total = sum(weight * solution[key] for key, weight in terms.items())
            if (least is not None and total < least) or (most is not None and total > most):
                return name
        return None

    def solve(self) -> dict[Key, int]:
        """An optimal solution from HiGHS. These programs have integer vertices, so it is rounded to one
        and checked exactly; TooLarge is raised if floats were not enough."""
        from scipy.optimize import linprog
        from scipy.sparse import csr_array

        column = {key: place for place, key in enumerate(self.variables)}
        if not column:
            return {}

        def matrix(rows: list[tuple[int, Constraint]]) -> Any:
            cells = [
                (i, column[key], sign * w) for i, (sign, c) in enumerate(rows) for key, w in c.terms.items()
            ]
            places = ([i for i, _, _ in cells], [j for _, j, _ in cells])
            return csr_array(
                ([float(weight) for _, _, weight in cells], places), shape=(len(rows), len(column))
            )

        equal = [(1, c) for c in self.constraints if c.least == c.most]
        unequal = [(1, c) for c in self.constraints if c.most not in (None, c.least)]
        unequal += [(-1, c) for c in self.constraints if c.least not in (None, c.most)]
        result = linprog(
            [float(self.objective.get(key, 0)) * (-1 if self.maximise else 1) for key in column],
            A_ub=matrix(unequal),
            b_ub=[float((c.most or 0) if sign > 0 else -(c.least or 0)) for sign, c in unequal],
            A_eq=matrix(equal),
            b_eq=[float(c.most or 0) for _, c in equal],
            bounds=[(0 if non_negative else None, None) for non_negative in self.variables.values()],
            method="highs-ds",
        )
        if result.success and result.x is not None:
            solution = {key: round(float(result.x[place])) for key, place in column.items()}
            if self.violated(solution) is None:
                return solution
        raise TooLarge("HiGHS works in floats and found no exact solution here; shorten the edges")

    def __repr__(self) -> str:
        return f"<LinearProgram of {len(self.variables)} variables, {len(self.constraints)} constraints>"
