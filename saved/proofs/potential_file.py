"""Loading the user's potential from FILE.py:NAME. Only a flag leads here, never a session file."""

import sys
from contextlib import redirect_stdout
from types import ModuleType

from dctaxi.engine.errors import DctaxiError, PotentialError, brief, suggestion
from dctaxi.engine.proof.potentials import PotentialFunction, users_fault
from dctaxi.saved.disk.text import naming, read_text, user_path


def load_potential(source: str) -> PotentialFunction:
    file, _, name = source.rpartition(":")
    if not file or not name.isidentifier():
        raise DctaxiError(f"--potential {brief(source)}: write FILE.py:NAME, such as mine.py:psi")
    path = user_path(file)
    with naming(file):
        text = read_text(path)
    module = sys.modules["dctaxi_user_potential"] = ModuleType("dctaxi_user_potential")
    module.__file__ = str(path)
    sys.path.append(str(path.absolute().parent))
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(text, str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise PotentialError(f"your file {file} failed to load: {users_fault(error)}") from None
    function: PotentialFunction | None = vars(module).get(name)
    if not callable(function):
        known = [key for key, value in vars(module).items() if callable(value)]
        raise PotentialError(f"your file {file} has no function {brief(name)}{suggestion(name, known)}")
    return function
