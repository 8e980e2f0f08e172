"""What a unit of debt is worth. The edge above a vertex of depth i has level d − i."""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from dctaxi.engine.errors import TooLarge, brief, whole

MAX_TABLE_BITS = 4 * 10**9


class Prices(NamedTuple):
    outward: tuple[tuple[int, ...], ...]
    """By level, then by the strand's rank from 0: the price of a drive owed away from the root."""
    inward: tuple[int, ...]
    """By level: the price of a drive owed towards the root."""

    @property
    def dearest(self) -> int:
        """c: one unit of offline driving adds at most this much debt."""
        return max((*self.inward, *map(max, self.outward)), default=1)


@lru_cache(maxsize=8)
def debt_prices(k: int, d: int) -> Prices:
    """With ranks i = 1..k:

    out(i, 0) = 1          out(i, h) = 1 + Σ_{j=1..k−i} (1 + out(j, h−1))
    in(d−1) = out(1, d)    in(h−1) = in(h) + 1 + out(2, h)
    """
    _check_size(k, d)
    if k == 1:  # There is no other taxi to drag along, so a debt costs just its own drive.
        return Prices(((1,),) * d, (1,) * d)
    outward = [(1,) * k]
    for _ in range(d):
        with_dragged = list(accumulate((1 + below for below in outward[-1][:-1]), initial=1))
        outward.append(tuple(with_dragged[k - i] for i in range(1, k + 1)))
    inward = accumulate((1 + outward[h][1] for h in range(d - 1, 0, -1)), initial=outward[d][0])
    return Prices(tuple(outward[:d]), tuple(inward)[::-1] if d else ())


def band_prices(k: int, d: int) -> Prices:
    """The simpler form, which prices every strand as the first. These are the paper's −m_i and M_i.

    out(0) = 1          out(h) = 1 + (k−1)·(1 + out(h−1))
    in(d−1) = out(d)    in(h−1) = in(h) + k + (k−2)·out(h−1)
    """
    _check_size(k, d)
    outward = [1]
    for _ in range(d):
        outward.append(1 + (k - 1) * (1 + outward[-1]))
    inward = accumulate((k + (k - 2) * outward[h - 1] for h in range(d - 1, 0, -1)), initial=outward[d])
    return Prices(tuple((price,) * k for price in outward[:d]), tuple(inward)[::-1] if d else ())


def debt_ratio(k: int, d: int) -> int:
    """A bound on DoubleCoverage's ratio on every weighted tree of depth at most d.

    It is below `tree_ratio` for k ≥ 3 and d ≥ 2, and equal to `tree_lower_bound` at depth 2.
    The result is this project's own, and is not in the paper.
    The time grows with k·d, and huge ones raise TooLarge.

    >>> debt_ratio(3, 2), debt_ratio(3, 3)
    (15, 33)
    """
    return debt_prices(whole(k, "k", 1), whole(d, "d", 0)).dearest


def _check_size(k: int, d: int) -> None:
    bits_each = 400 + d * max(k - 2, 0).bit_length()
    if k * d * bits_each > MAX_TABLE_BITS:
        raise TooLarge(
            f"for k = {brief(k)} and depth {brief(d)} the debts' prices would fill the memory; "
            "use fewer taxis or a shallower tree"
        )
