"""The mathematics of dctaxi. The names in `__all__` are the public API; see docs/library.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dctaxi.engine.adversary.hst_adversary import hst_adversary
    from dctaxi.engine.adversary.tree_adversary import tree_adversary
    from dctaxi.engine.debt.prices import debt_ratio
    from dctaxi.engine.debug.shrink import shrink
    from dctaxi.engine.errors import AlgorithmError, DctaxiError, PotentialError, TooLarge
    from dctaxi.engine.game.worst_case import WorstCase, search_worst_case, worst_case, worst_case_of_depth
    from dctaxi.engine.metrics.comparison import Comparison, compare
    from dctaxi.engine.metrics.embedding import Embedding, embed
    from dctaxi.engine.model.metric import Metric
    from dctaxi.engine.model.session import Request, Session
    from dctaxi.engine.model.shapes import shape
    from dctaxi.engine.model.tree import Point, Tree
    from dctaxi.engine.offline.linear_program import LinearProgram
    from dctaxi.engine.offline.optimum import Schedule, metric_optimum, optimum
    from dctaxi.engine.offline.taxi_programs import (
        dual_lp,
        first_dual_lp,
        primal_lp,
        to_altitudes,
        to_first_dual,
    )
    from dctaxi.engine.online.algorithm_run import Run, run_algorithm
    from dctaxi.engine.online.tape import simulate
    from dctaxi.engine.online.trace import Moment, Trace
    from dctaxi.engine.paper.s4_hsts import hst_ratio
    from dctaxi.engine.paper.s5_trees import tree_ratio
    from dctaxi.engine.paper.s6_lower_bounds import tree_lower_bound
    from dctaxi.engine.potential_checks.findings import PotentialCheck
    from dctaxi.engine.potential_checks.observation_10 import check_potential
    from dctaxi.engine.proof.frames import Frame
    from dctaxi.engine.proof.proof import Proof, prove
    from dctaxi.engine.proof.step_checks import Check

__all__ = [
    "AlgorithmError",
    "Check",
    "Comparison",
    "DctaxiError",
    "Embedding",
    "Frame",
    "LinearProgram",
    "Metric",
    "Moment",
    "Point",
    "PotentialCheck",
    "PotentialError",
    "Proof",
    "Request",
    "Run",
    "Schedule",
    "Session",
    "TooLarge",
    "Trace",
    "Tree",
    "WorstCase",
    "check_potential",
    "compare",
    "debt_ratio",
    "dual_lp",
    "embed",
    "first_dual_lp",
    "hst_adversary",
    "hst_ratio",
    "metric_optimum",
    "optimum",
    "primal_lp",
    "prove",
    "run_algorithm",
    "search_worst_case",
    "shape",
    "shrink",
    "simulate",
    "to_altitudes",
    "to_first_dual",
    "tree_adversary",
    "tree_lower_bound",
    "tree_ratio",
    "worst_case",
    "worst_case_of_depth",
]

# Loaded on first use, in this order, so that the app starts without the parts that it may never need.
_MODULES = (
    "errors",
    "model.tree",
    "model.session",
    "model.shapes",
    "online.trace",
    "online.tape",
    "paper.s4_hsts",
    "paper.s5_trees",
    "paper.s6_lower_bounds",
    "debt.prices",
    "proof.frames",
    "proof.proof",
    "offline.optimum",
    "offline.linear_program",
    "offline.taxi_programs",
    "online.algorithm_run",
    "potential_checks.observation_10",
    "adversary.tree_adversary",
    "adversary.hst_adversary",
    "game.worst_case",
    "debug.shrink",
    "model.metric",
    "metrics.embedding",
    "metrics.comparison",
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module in _MODULES if name in __all__ else ():
            if hasattr(loaded := import_module(f"{__name__}.{module}"), name):
                globals()[name] = getattr(loaded, name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
