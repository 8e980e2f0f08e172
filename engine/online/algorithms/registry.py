"""The built-in algorithms by name, in the order in which a comparison shows them."""

from dctaxi.engine.errors import DctaxiError, brief, suggestion
from dctaxi.engine.online.algorithms.best import Best
from dctaxi.engine.online.algorithms.biased_dc import BiasedDC
from dctaxi.engine.online.algorithms.double_coverage import DoubleCoverage
from dctaxi.engine.online.algorithms.flow import Flow
from dctaxi.engine.online.algorithms.harmonic import Harmonic
from dctaxi.engine.online.algorithms.interface import Algorithm
from dctaxi.engine.online.algorithms.lazy_double_coverage import LazyDoubleCoverage
from dctaxi.engine.online.algorithms.nearest_taxi import NearestTaxi
from dctaxi.engine.online.algorithms.rule import Rule, RuleFunction
from dctaxi.engine.online.algorithms.work_function import WorkFunction

BUILT_IN: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for algorithm in (
        DoubleCoverage(),
        LazyDoubleCoverage(),
        NearestTaxi(),
        WorkFunction(),
        Flow(),
        BiasedDC(),
        Harmonic(),
        Best(),
    )
}
AlgorithmLike = Algorithm | RuleFunction | str


def as_algorithm(algorithm: AlgorithmLike) -> Algorithm:
    """A built-in name or a user's function as an Algorithm. A name never loads code."""
    if isinstance(algorithm, Algorithm):
        return algorithm
    if callable(algorithm):
        return Rule(algorithm)
    if isinstance(algorithm, str) and algorithm in BUILT_IN:
        return BUILT_IN[algorithm]
    usual = f"; give a rule of your own, or one of {', '.join(BUILT_IN)}"
    cure = suggestion(str(algorithm), BUILT_IN) or usual
    raise DctaxiError(f"no algorithm {brief(algorithm)}{cure}")
