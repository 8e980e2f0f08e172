"""The mathematics of dctaxi. The names in `__all__` are the public API; see docs/library.md."""

from dctaxi.engine.adversary.hst_adversary import hst_adversary
from dctaxi.engine.adversary.tree_adversary import tree_adversary
from dctaxi.engine.adversary.worst import WorstCase, search_worst_case, worst_case
from dctaxi.engine.debug.shrink import shrink
from dctaxi.engine.errors import DctaxiError, PotentialError, TooLarge
from dctaxi.engine.metrics.comparison import Comparison, compare
from dctaxi.engine.metrics.embedding import Embedding, embed
from dctaxi.engine.metrics.metric import Metric
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.shapes import shape
from dctaxi.engine.model.tree import Point, Tree
from dctaxi.engine.offline.linear_program import LinearProgram
from dctaxi.engine.offline.optimum import Schedule, metric_optimum, optimum
from dctaxi.engine.offline.programs import dual_lp, first_dual_lp, primal_lp, to_altitudes, to_first_dual
from dctaxi.engine.online.tape import simulate
from dctaxi.engine.online.trace import Moment, Trace
from dctaxi.engine.proof.formulas import hst_ratio, tree_lower_bound, tree_ratio
from dctaxi.engine.proof.ledger import Check, Frame
from dctaxi.engine.proof.observation_10 import PotentialCheck, check_potential
from dctaxi.engine.proof.proof import Proof, prove

__all__ = [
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
    "Schedule",
    "Session",
    "TooLarge",
    "Trace",
    "Tree",
    "WorstCase",
    "check_potential",
    "compare",
    "dual_lp",
    "embed",
    "first_dual_lp",
    "hst_adversary",
    "hst_ratio",
    "metric_optimum",
    "optimum",
    "primal_lp",
    "prove",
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
]
