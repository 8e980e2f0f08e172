"""§6: what the lower-bound sequences cost. `adversary` writes the sequences themselves."""

from math import comb

from dctaxi.engine.errors import whole
from dctaxi.engine.limits import check_digits


def tree_lower_bound(k: int, d: int) -> int:
    """Theorem 14, for k ≥ 2. Its sum over h < d of C(k+h−2, h) is C(k+d−2, d−1) − 1.

    >>> tree_lower_bound(3, 2)
    15
    """
    k, d = whole(k, "k", 1), whole(d, "d", 1)
    check_digits(min(k, d) * (k + d).bit_length(), k, d)
    return 4 * (comb(k + d - 2, d - 1) - 1) + 2 * comb(k + d - 2, d) + 1


def hst_round_cost(k: int, d: int, alpha: int) -> int:
    """The upward cost of Lemma 17's sequence: up(k,d) = k·W + (α−1)·Σ_{i<k} up(i,d−1), unrolled."""
    return sum(comb(k, h) * (alpha - 1) ** (h - 1) * hst_height(d - h + 1, alpha) for h in range(1, d + 1))


def hst_height(d: int, alpha: int) -> int:
    """W of §6.2: the distance from the root to a leaf."""
    return sum(alpha**h for h in range(d))
