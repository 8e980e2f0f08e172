"""The user's potential or algorithm, from FILE.py:NAME. Only a flag leads here, never a session file."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from types import ModuleType
from typing import Any

from dctaxi.engine.errors import AlgorithmError, DctaxiError, PotentialError, brief, suggestion, users_fault
from dctaxi.engine.online.algorithms.interface import Algorithm
from dctaxi.engine.online.algorithms.registry import as_algorithm
from dctaxi.engine.online.algorithms.rule import Rule
from dctaxi.saved.disk.decoding import naming, read_text, user_path


def load_potential(source: str) -> Callable[..., Any]:
    return _function(source, "potential", "psi", PotentialError)


def load_algorithm(source: str) -> Algorithm:
    """What `--algorithm` names: a built-in algorithm, or FILE.py:NAME."""
    if ":" not in source and not source.endswith(".py"):
        return as_algorithm(source)
    return Rule(_function(source, "algorithm", "rule", AlgorithmError), source.rpartition(":")[2])


def _function(source: str, flag: str, example: str, fault: type[DctaxiError]) -> Callable[..., Any]:
    file, _, name = source.rpartition(":")
    if not file or not name.isidentifier():
        raise DctaxiError(f"--{flag} {brief(source)}: write FILE.py:NAME, such as mine.py:{example}")
    path = user_path(file)
    with naming(file):
        text = read_text(path)
    module = sys.modules[f"dctaxi_user_{flag}"] = ModuleType(f"dctaxi_user_{flag}")
    module.__file__ = str(path)
    sys.path.append(str(path.absolute().parent))
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(text, str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise fault(f"your file {file} failed to load: {users_fault(error)}") from None
    function: Callable[..., Any] | None = vars(module).get(name)
    if not callable(function):
        known = [key for key, value in vars(module).items() if callable(value)]
        raise fault(f"your file {file} has no function {brief(name)}{suggestion(name, known)}")
    return function
