"""§5: the ratio on weighted trees (Theorem 12), and the bands [m_i, M_i] of its dual's slopes."""

from itertools import pairwise

from dctaxi.engine.errors import whole
from dctaxi.engine.limits import check_digits
from dctaxi.engine.paper.s4_dual import Sides


def tree_ratio(k: int, d: int) -> int:
    """M_d of Theorem 12.

    >>> tree_ratio(3, 2)
    17
    """
    k, d = whole(k, "k", 0), whole(d, "d", 0)
    if k <= 1 or d == 0:
        return 1
    check_digits(d * (k - 2).bit_length(), k, d)
    power: int = (k - 1) ** d
    return 4 * d - 1 if k == 2 else (2 * k * power - 3 * k + 2) // (k - 2)


def band_bottom(k: int, d: int, i: int) -> int:
    """m_i of §5.1."""
    if k <= 2:
        return -2 * (d - i) - 1 if k == 2 else -1
    power: int = (k - 1) ** (d - i + 1)
    return (k - 2 * power) // (k - 2)


def band_top(k: int, d: int, i: int) -> int:
    """M_i of §5.1."""
    if k <= 2:
        return 2 * (d + i) - 1 if k == 2 else 1
    top: int = (2 * k * (k - 1) ** d - 2 * (k - 1) ** (d - i + 1) - k) // (k - 2)
    return top


def lemma_13(k: int, bands: list[tuple[int, int]]) -> dict[str, bool]:
    """Whether each of its four parts holds of the bands [m_1, M_1], …, [m_d, M_d]."""
    m, M = [bottom for bottom, _ in bands], [top for _, top in bands]
    fleets = range(1, k + 1)
    return {
        "a": m[-1] == -1 and all(x < y for x, y in pairwise(m + M)),
        "b": len({top - bottom for bottom, top in bands}) == 1,
        "c": all(M[0] + (j - 1) * m[0] >= j for j in fleets),
        "d": all((j - 1) * deeper - higher >= j for j in fleets for higher, deeper in pairwise(m)),
    }


def inequality_22(size_of_u_and_b: int, dual_change: int) -> Sides:
    """For one small step: |U| + |B| ≤ ΔD."""
    return Sides(size_of_u_and_b, dual_change)
