"""The paper's closed forms."""

from functools import lru_cache
from math import comb

from dctaxi.engine.errors import TooLarge, brief, whole

MAX_BITS = 20_000_000


def hst_ratio(k: int, d: int) -> int:
    """c(k,d) of Theorem 1(a): the number of non-empty sets of at most d taxis.

    >>> hst_ratio(3, 2)
    6
    """
    k, d = whole(k, "k", 0), whole(d, "d", 0)
    _check_size(min(k, d * k.bit_length()), k, d)
    return small_subsets(k, d)


@lru_cache(maxsize=1 << 16)
def small_subsets(k: int, d: int) -> int:
    """`hst_ratio` for inner loops. It checks nothing, so give it only true ints."""
    return 2**k - 1 if d >= k else sum(comb(k, h) for h in range(1, d + 1))


def _check_size(bits: int, k: int, d: int) -> None:
    if bits > MAX_BITS:
        raise TooLarge(f"for k = {brief(k)} and d = {brief(d)} this has millions of digits; lower k or d")


def band_bottom(k: int, d: int, i: int) -> int:
    """m_i of §5.1."""
    if k <= 2:
        return -2 * (d - i) - 1 if k == 2 else -1
    power: int = (k - 1) ** (d - i + 1)
    return (k - 2 * power) // (k - 2)


def tree_ratio(k: int, d: int) -> int:
    """M_d of Theorem 12.

    >>> tree_ratio(3, 2)
    17
    """
    k, d = whole(k, "k", 0), whole(d, "d", 0)
    if k <= 1 or d == 0:
        return 1
    _check_size(d * (k - 2).bit_length(), k, d)
    power: int = (k - 1) ** d
    return 4 * d - 1 if k == 2 else (2 * k * power - 3 * k + 2) // (k - 2)


def tree_lower_bound(k: int, d: int) -> int:
    """Theorem 14, for k ≥ 2. Its sum over h < d of C(k+h−2, h) is C(k+d−2, d−1) − 1.

    >>> tree_lower_bound(3, 2)
    15
    """
    k, d = whole(k, "k", 1), whole(d, "d", 1)
    _check_size(min(k, d) * (k + d).bit_length(), k, d)
    return 4 * (comb(k + d - 2, d - 1) - 1) + 2 * comb(k + d - 2, d) + 1


def hst_round_cost(k: int, d: int, alpha: int) -> int:
    """The upward cost of Lemma 17's sequence: up(k,d) = k·W + (α−1)·Σ_{i<k} up(i,d−1), unrolled."""
    return sum(comb(k, h) * (alpha - 1) ** (h - 1) * hst_height(d - h + 1, alpha) for h in range(1, d + 1))


def hst_height(d: int, alpha: int) -> int:
    """W of §6.2: the distance from the root to a leaf."""
    return sum(alpha**h for h in range(d))
