"""The mathematics of dctaxi. The names in `__all__` are the public API; see docs/library.md."""

from dctaxi.engine.errors import DctaxiError, PotentialError, TooLarge
from dctaxi.engine.model.session import Request, Session
from dctaxi.engine.model.shapes import shape
from dctaxi.engine.model.tree import Point, Tree
from dctaxi.engine.online.tape import simulate
from dctaxi.engine.online.trace import Moment, Trace
from dctaxi.engine.proof.formulas import hst_ratio, tree_lower_bound, tree_ratio
from dctaxi.engine.proof.ledger import Check, Frame
from dctaxi.engine.proof.proof import Proof, prove

__all__ = [
    "Check",
    "DctaxiError",
    "Frame",
    "Moment",
    "Point",
    "PotentialError",
    "Proof",
    "Request",
    "Session",
    "TooLarge",
    "Trace",
    "Tree",
    "hst_ratio",
    "prove",
    "shape",
    "simulate",
    "tree_lower_bound",
    "tree_ratio",
]
