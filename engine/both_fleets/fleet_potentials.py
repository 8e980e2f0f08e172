"""The potentials over both fleets: the debts, the matching, and the user's own."""

from collections.abc import Callable
from functools import partial

from dctaxi.engine.debt.debts import debt_potential
from dctaxi.engine.debt.prices import debt_ratio
from dctaxi.engine.errors import accepts
from dctaxi.engine.model.session import Session
from dctaxi.engine.model.tree import Tree
from dctaxi.engine.numbers import Exact
from dctaxi.engine.offline.matching import least_matching
from dctaxi.engine.online.algorithms.interface import Taxis
from dctaxi.engine.proof.analysis import FleetChoice, claimed_c
from dctaxi.engine.proof.potentials import users_value

FleetPotential = Callable[[Tree, Taxis, Taxis], Exact]
DEBT, MATCHING = "debt", "matching"
BUILT_IN = (DEBT, MATCHING)


def fleet_potential(session: Session, choice: FleetChoice) -> tuple[Exact, FleetPotential]:
    """(c, Φ). Φ proves the ratio c if every event keeps cost + ΔΦ ≤ c·(offline drive)."""
    function, k = choice.potential, session.k
    if callable(function):
        return k if choice.c is None else choice.c, partial(users_value, function)
    if function == DEBT:
        proven = debt_ratio(k or 1, session.tree.depth)
        return proven if choice.c is None else choice.c, debt_potential
    c = 2**k - 1 if choice.c is None else choice.c  # The ratio that the matching proves for Flow (§1.2).
    return c, lambda tree, online, offline: c * least_matching(tree, online, offline).cost


def shown_by(session: Session) -> FleetChoice | None:
    """The potential that a session asks to be opened with."""
    name = session.extra.get("show")
    return FleetChoice(str(name), claimed_c(session)) if name in BUILT_IN else None


def takes_both_fleets(function: Callable[..., object]) -> bool:
    """Whether a user's potential is one of (tree, online, offline), and not of (tree, taxis)."""
    return accepts(function, 3) and not accepts(function, 2)
