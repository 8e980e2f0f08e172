"""Where a condition becomes true, found without visiting every small step."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from dctaxi.engine.debug.conditions import Comparison, Condition, comparisons, holds
from dctaxi.engine.numbers import Exact
from dctaxi.engine.offline.prefixes import PrefixOptima
from dctaxi.engine.progress import Progress
from dctaxi.engine.proof.ledger import Ledger
from dctaxi.engine.proof.step_checks import Piece

Values = dict[str, Exact]
UNDEFINED = 2
"""The sign of a comparison with `ratio` while OPT is 0. It is false whatever its relation."""


class Watch:
    def __init__(
        self, condition: Condition, ledger: Ledger, optima: PrefixOptima, progress: Progress
    ) -> None:
        self._condition, self._ledger, self._optima, self._progress = condition, ledger, optima, progress
        self._offline = {
            comparison: [name for name in comparison.names if name in ("opt", "opt_so_far", "ratio")]
            for comparison in comparisons(condition)
        }
        self._totals: Values = {"dual_total": ledger.dual}
        if any("opt_total" in comparison.names for comparison in self._offline):
            self._totals["opt_total"] = optima.exactly(len(ledger.tape.session.requests))
        self._ends: dict[int, bool] = {-1: False}
        """Whether it holds at the end of the blocks that were scanned."""

    def rises(self, place: int) -> Iterator[int]:
        """The positions in a block where the condition holds and did not just before."""
        if place - 1 not in self._ends:
            *_, (last, start) = self._runs(place - 1)
            self._ends[place - 1] = self._holds(_values(start, last, last.events))
        held = self._ends[place - 1]
        for piece, start in self._runs(place):
            for count in self._turning_points(piece, start):
                before, held = held, self._holds(_values(start, piece, count))
                if held and not before:
                    yield piece.first + count - 1
        self._ends[place] = held

    def _runs(self, place: int) -> Iterator[tuple[Piece, Values]]:
        """Each piece of a block, with the running totals before it. A request's last event stands alone."""
        ledger, block = self._ledger, self._ledger.tape.blocks[place]
        mark, pieces = block.start, ledger.pieces(place, self._progress)
        values: Values = {"c": ledger.analysis.c, "k": len(mark.points), "step": mark.step}
        values |= {"cost_up": mark.cost_up, "cost_down": mark.cost_down}
        values |= {"psi": ledger.potentials[place], "dual": ledger.duals[place]}
        values |= {"served": mark.request, "served_cost": ledger.tape.totals_after(mark.request).cost}
        indexes = [index for _, _, (index, _, _, _), *_ in pieces]
        for piece, following in zip(pieces, [*indexes[1:], block.end.request], strict=True):
            index, steps, ups, down = piece.phase
            values["relocation"] = not steps and ledger.tape.session.requests[index].is_ride
            if following > index and piece.events > 1:
                yield (head := piece._replace(events=piece.events - 1)), values
                values = _values(values, head, head.events)
                piece = piece._replace(first=head.first + head.events, events=1)
            if following > index:
                cost = values["cost_up"] + values["cost_down"] + len(ups) + bool(steps and down)
                values = values | {"served": following, "served_cost": cost}
            yield piece, values
            values = _values(values, piece, piece.events)

    def _turning_points(self, piece: Piece, start: Values) -> list[int]:
        """The first event of a piece, and each at which a comparison changes its sign."""
        points = {1}
        for comparison in self._offline if piece.events > 1 else ():
            sign, count = partial(self._sign_after, comparison, start, piece), 1
            while sign(count) != sign(piece.events):
                count = _first_change(sign, range(count, piece.events + 1))
                points.add(count)
        return sorted(points)

    def _sign_after(self, comparison: Comparison, start: Values, piece: Piece, count: int) -> int:
        return self._sign(comparison, _values(start, piece, count))

    def _holds(self, values: Values) -> bool:
        return holds(self._condition, lambda comparison: self._sign(comparison, values) in comparison.signs)

    def _sign(self, comparison: Comparison, values: Values) -> int:
        """With one mention of the optimum a comparison is monotone in it, so bounds often settle it."""
        values = values | self._totals
        if not (mentions := self._offline[comparison]):
            return comparison.sign(values)

        def given(opt: int, served_opt: int) -> int:
            if not served_opt and "ratio" in mentions:
                return UNDEFINED
            ratio = Fraction(values["served_cost"], served_opt or 1)
            return comparison.sign({**values, "opt": opt, "opt_so_far": served_opt, "ratio": ratio})

        request, served = int(values["request"]), int(values["served"])
        if len(mentions) > 1:
            return given(self._optima.exactly(request), self._optima.exactly(served))
        request = request if "opt" in mentions else served
        while True:
            least, most = self._optima.bounds(request)
            sign = given(most, most)
            if least == most or given(least, least) == sign:
                return sign
            self._optima.narrow(request)


def _first_change(sign: Callable[[int], int], counts: range) -> int:
    first = sign(counts[0])
    return counts[bisect_left(counts, True, key=lambda count: sign(count) != first)]


def _values(start: Values, piece: Piece, count: int) -> Values:
    """The variables after the first `count` events of a piece."""
    index, steps, ups, down = piece.phase
    up, descending = len(ups), int(bool(steps and down))
    cost_up, cost_down = start["cost_up"] + count * up, start["cost_down"] + count * descending
    dual = start["dual"] + count * piece.dual_change
    return {
        "c": start["c"],
        "k": start["k"],
        "relocation": start["relocation"],
        "served": start["served"],
        "served_cost": start["served_cost"],
        "request": index + 1,
        "step": start["step"] + (count if steps else 0),
        "cost": cost_up + cost_down,
        "cost_up": cost_up,
        "cost_down": cost_down,
        "up": up,
        "down": descending,
        "psi": start["psi"] + count * piece.potential_change,
        "dpsi": piece.potential_change,
        "dual": dual,
        "dual_so_far": dual,
        "ddual": piece.check.dual_change,
        "slack": piece.check.slack,
        "violated": not piece.check.holds,
    }
