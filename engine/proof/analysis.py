"""The three analyses: each is a potential, a ratio c, slope bands and an inequality."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, described
from dctaxi.engine.model.session import ANALYSES, Session
from dctaxi.engine.model.tree import Tree, preorder
from dctaxi.engine.numbers import Exact, simplest
from dctaxi.engine.paper.s4_hsts import hst_ratio
from dctaxi.engine.paper.s5_trees import band_bottom, tree_ratio
from dctaxi.engine.proof.potentials import (
    HstPotential,
    NoPotential,
    Potential,
    PotentialFunction,
    ServerPotential,
    UserPotential,
)

GRAINS = ("step", "phase")
SHORT_EDGE = 100
CLAIMED_C = "claimed_c"
"""The key under which a counterexample's file keeps the c that it refutes."""


class FleetChoice(NamedTuple):
    """A potential over both fleets, by name or as the user's function, and the c that it is to prove."""

    potential: str | Callable[..., Exact]
    c: Exact | None = None

    @property
    def name(self) -> str:
        return self.potential if isinstance(self.potential, str) else "custom"


class Choice(NamedTuple):
    """What the user forces; None leaves it to the session."""

    analysis: str | None = None
    grain: str | None = None
    potential: PotentialFunction | None = None
    c: Exact | None = None
    fleets: FleetChoice | None = None
    """It is followed beside the paper's proof, which it leaves as it is."""


DEFAULT = Choice()


class Bands(dict[int, tuple[int, int]]):
    """Each edge's slope band, worked out when first needed: on a deep tree these numbers are huge."""

    def __missing__(self, edge: int) -> tuple[int, int]:
        self[edge] = (0, 1)
        return self[edge]


class TreeBands(Bands):
    """[m_i, M_i] for the edge above a vertex of depth i."""

    def __init__(self, tree: Tree, k: int) -> None:
        self._level, self._k, self._d = preorder(tree).level, k, tree.depth
        self._width = tree_ratio(k, tree.depth) + 1  # Lemma 13(b): M_i − m_i is the same for every i.
        self._by_level: dict[int, tuple[int, int]] = {}

    def __missing__(self, edge: int) -> tuple[int, int]:
        i, k, known = self._level[edge], self._k, self._by_level
        if i not in known:
            # Lemma 13(d) holds with equality at j = k, which spares a huge power.
            if i + 1 in known and k > 1:
                deeper, _ = known[i + 1]
                bottom = (k - 1) * deeper - k
            elif i - 1 in known and k > 1:
                higher, _ = known[i - 1]
                bottom = (higher + k) // (k - 1)
            else:
                bottom = band_bottom(k, self._d, i)
            known[i] = (bottom, bottom + self._width)
        self[edge] = known[i]
        return known[i]


@dataclass(frozen=True)
class Analysis:
    name: str
    c: Exact
    grain: str
    potential: Potential
    bands: Bands

    @property
    def upward(self) -> bool:
        """Whether only upward movement is charged."""
        return self.name != "tree"

    @property
    def factor(self) -> Exact:
        """What ΔD is multiplied by in the inequality."""
        return self.c if self.upward else 1

    @property
    def inequality(self) -> str:
        return "|U| + ΔΨ ≤ c·ΔD" if self.upward else "|U| + |B| ≤ ΔD"

    @property
    def inequality_in_words(self) -> str:
        return "inward + ΔΨ ≤ c·ΔD" if self.upward else "cost ≤ ΔD"

    def lower_bound(self, dual: int) -> Exact:
        """The value of the feasible dual solution: D, or D/c under `tree`."""
        return dual if self.upward else simplest(Fraction(dual) / self.c)


class Default(NamedTuple):
    name: str
    why: str


def default_analysis(session: Session) -> Default:
    """The first analysis that applies."""
    if not session.has_rides:
        return Default("server", "there is no ride, so this is the k-server problem")
    if session.tree.level_lengths is None:
        why = "there are rides and the tree is not an HST, so neither Ψ of the paper applies"
        return Default("tree", why)
    if not session.only_leaves:
        why = "there are rides and a request is not at a leaf, so the HST proof does not apply"
        return Default("tree", why)
    why = "a ride can change the k-server potential, but not one built on distances from the leaves"
    return Default("hst", why)


def choose_analysis(session: Session, choice: Choice) -> Analysis:
    name = choice.analysis or session.analysis or default_analysis(session).name
    if name not in ANALYSES:
        raise DctaxiError(f"no analysis {brief(name)}; choose one of {', '.join(ANALYSES)}")
    if choice.grain not in (None, *GRAINS):
        raise DctaxiError(f"no grain {brief(choice.grain)}; choose step or phase")
    if choice.c is not None and choice.potential is None:
        raise DctaxiError("c goes with a potential of your own; the paper's analyses bring theirs")
    c = checked_c(choice.c)
    if choice.potential is not None:
        if not callable(choice.potential):
            raise DctaxiError(
                f"a potential is a function of (tree, taxis), not {described(choice.potential)}; "
                "give the paper's by name, as the analysis"
            )
        if choice.analysis is not None:
            raise DctaxiError("a potential of your own replaces the analysis; give only one of the two")
        name = "custom"
    if c is None and name != "tree" and name == (session.analysis or "custom"):
        c = claimed_c(session)
    long_edges = name == "tree" and session.tree.longest_edge > SHORT_EDGE
    grain = choice.grain or ("phase" if long_edges else "step")
    return _analysis(session.tree, session.k, name, grain, choice.potential, c)


def checked_c(c: object) -> Exact | None:
    if c is None:
        return None
    if not isinstance(c, Rational) or int(c.numerator) < 0:
        raise DctaxiError(f"c must be an int or a Fraction of at least 0, not {brief(c)}")
    return simplest(Fraction(int(c.numerator), int(c.denominator)))


def claimed_c(session: Session) -> Exact | None:
    if (claim := session.extra.get(CLAIMED_C)) is None:
        return None
    if not re.fullmatch(r"[0-9]{1,130}(\.[0-9]{1,60}|/[1-9][0-9]{0,130})?", str(claim)):
        raise DctaxiError(f'{CLAIMED_C}: expected a number such as 3 or "11/2", found {brief(claim)}')
    return simplest(Fraction(str(claim)))


def bounds_upward_only(session: Session, analysis: Analysis) -> bool:
    """Whether c is no ratio of whole costs here. It is one while no ride changes a taxi's height, for then
    every fleet moves down as much as up, but for a constant."""
    if not (analysis.upward and session.has_rides):
        return False
    order = preorder(session.tree)
    depth, number = order.weighted_depth, order.number
    return any(depth[number[request.at]] != depth[number[request.end]] for request in session.requests)


def proves_a_ratio(session: Session, analysis: Analysis) -> bool:
    """Whether a theorem of the paper gives cost ≤ c·OPT + a constant here."""
    if CLAIMED_C in session.extra:
        return False
    applies = {"server": not session.has_rides, "hst": session.only_leaves, "tree": True}
    return applies.get(analysis.name, False)


@lru_cache(maxsize=4)
def _analysis(
    tree: Tree, k: int, name: str, grain: str, function: PotentialFunction | None, c: Exact | None
) -> Analysis:
    if function is not None:
        return Analysis(name, k if c is None else c, grain, UserPotential(tree, function), Bands())
    if name == "server":
        return Analysis(name, k if c is None else c, grain, ServerPotential(tree), Bands())
    if name == "tree":
        return Analysis(name, tree_ratio(k, tree.depth), grain, NoPotential(tree), TreeBands(tree, k))
    if tree.level_lengths is None:
        raise DctaxiError(
            "the hst analysis needs an HST (all leaves at one depth, one length per level), "
            "and this tree is not one; use the tree analysis"
        )
    return Analysis(name, hst_ratio(k, tree.depth) if c is None else c, grain, HstPotential(tree, k), Bands())
