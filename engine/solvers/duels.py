"""The least ratio that one player can keep against another for ever, in exact integers.

In each state the adversary picks a move and pays its rise. The algorithm then picks an answer and pays its
drive. Every state must have the same value.
"""

from fractions import Fraction
from itertools import count
from typing import NamedTuple

import numpy as np

from dctaxi.engine.progress import Progress
from dctaxi.engine.solvers.cycles import Graph, best_cycle
from dctaxi.engine.solvers.symmetry import Array


class Duel(NamedTuple):
    rise: Array
    """[state, move]"""
    drive: Array
    target: Array
    """Both [answer, state, move]."""


class Value(NamedTuple):
    """The ratio p/q, with the proof of both directions."""

    ratio: Fraction
    potential: Array
    """Φ. Every move has an answer with q·drive + ΔΦ ≤ p·rise."""
    moves: Array
    """The adversary's strategy: one move for each state."""
    credit: Array
    """Under that strategy, every answer has q·drive + Δcredit ≥ p·rise."""


def solve_duel(duel: Duel, progress: Progress) -> Value:
    """Raise the ratio to what the adversary's latest strategy forces, until a potential keeps it."""
    nothing = np.zeros(len(duel.rise), np.intp)
    ratio, moves, credit = Fraction(0), nothing, nothing
    while True:
        potential, better = _raise_potential(duel, ratio, progress)
        if better is None:
            value = Value(ratio, potential, moves, credit)
            if not (is_kept(duel, value) and is_forced(duel, value)):
                raise AssertionError(f"the proof of the ratio {ratio} fails its check")
            return value
        moves = better
        ratio, credit = _forced_ratio(duel, moves, progress)


def _raise_potential(duel: Duel, ratio: Fraction, progress: Progress) -> tuple[Array, Array | None]:
    """Raise Φ from 0 to what each state needs, until it rests or every state has been raised.

    In the second case, the moves that last raised each state force more than the ratio: as in Bellman–Ford,
    every cycle among them is gainful. So a ratio that is too low is refuted long before Φ gets large.
    """
    step = ratio.denominator * int(duel.drive.max()) + ratio.numerator * int(duel.rise.max())
    kind = np.dtype(np.int64 if step < 2**31 else object)
    gains = duel.drive.astype(kind) * ratio.denominator - duel.rise.astype(kind) * ratio.numerator
    potential, moves = np.zeros(len(duel.rise), kind), np.zeros(len(duel.rise), np.intp)
    for sweep in count():
        progress(f"looking for an algorithm with the ratio {ratio}", sweep, 0)
        needs = (gains + potential[duel.target]).min(axis=0)
        raised = np.flatnonzero(needs.max(axis=1) > potential)
        moves[raised] = needs[raised].argmax(axis=1)
        potential[raised] = needs[raised, moves[raised]]
        if not len(raised) or (potential > 0).all():
            break
    return potential, moves if len(raised) else None


def _under(duel: Duel, moves: Array) -> Duel:
    states = np.arange(len(moves))
    return Duel(duel.rise[states, moves], duel.drive[:, states, moves], duel.target[:, states, moves])


def _forced_ratio(duel: Duel, moves: Array, progress: Progress) -> tuple[Fraction, Array]:
    """The least drive/rise of a cycle under the moves, as the inverse of the greatest rise/drive.

    Node 0 leads to every state, each state to a node of its own for its move, and that to the answers.
    """
    (rise, drive, target), size = _under(duel, moves), len(moves)
    degrees = np.concatenate([[0, size], np.full(size, 1), np.full(size, len(drive))])
    targets = np.concatenate([1 + np.arange(2 * size), 1 + target.T.ravel()])
    costs = np.concatenate([np.zeros_like(rise), rise, -drive.T.ravel()])
    graph = Graph(degrees.cumsum(), targets, costs)
    inverse, _, gain = best_cycle(graph, lambda *_: progress("weighing the adversary's strategy", 0, 0))
    assert gain is not None
    return 1 / Fraction(inverse), gain[1 : 1 + size]


def is_kept(duel: Duel, value: Value) -> bool:
    """That an algorithm has at most the ratio. In Python's integers, a few states at a time."""
    (p, q), potential = value.ratio.as_integer_ratio(), value.potential.astype(object)
    for states in np.array_split(np.arange(len(potential)), duel.drive.size // 100_000 + 1):
        paid = q * duel.drive[:, states].astype(object) + potential[duel.target[:, states]]
        allowed = p * duel.rise[states].astype(object) + potential[states, None]
        if not (paid <= allowed).any(axis=0).all():
            return False
    return True


def is_forced(duel: Duel, value: Value) -> bool:
    """That no algorithm has less: under the moves, every cycle has at least the ratio, and some drive."""
    (p, q), credit = value.ratio.as_integer_ratio(), value.credit.astype(object)
    rise, drive, target = _under(duel, value.moves)
    if not (q * drive.astype(object) + credit[target] - credit >= p * rise.astype(object)).all():
        return False
    can_idle = np.full(len(credit), p > 0)  # For ever. A ratio of 0 needs no drive.
    while ((still := can_idle & ((drive == 0) & can_idle[target]).any(axis=0)) != can_idle).any():
        can_idle = still
    return not can_idle.any()
