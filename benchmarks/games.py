"""The adversary's exact game."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from workloads import DCTAXI, process, row

RELEASE = "21969a8"
# The release's folders come before the installed ones, as the namespace package `dctaxi`.
RUN_RELEASE = """
import sys
sys.path.insert(0, sys.argv.pop(1))
from dctaxi.tui import main
assert main.__file__.startswith(sys.path[0]), main.__file__
main.main()
"""


def _measured(words):
    usage = process(DCTAXI, "worst", *words.split(), "--json")
    found = json.loads(usage.output)
    what = f"`worst {words}`: ratio {found['ratio']}, {found['states']:,} states"
    return what, f"{usage.seconds:.1f} s, {usage.megabytes:,.0f} MB", "", ""


def _against_release(words):
    """Back to back. It needs the project's git history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = ["git", "archive", "--prefix=dctaxi/", RELEASE, "engine", "saved", "tui"]
        packed = subprocess.check_output(archive, cwd=Path(__file__).resolve().parent.parent)
        subprocess.run(["tar", "-x", "-C", folder], input=packed, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
        for line in words:
            arguments = ("worst", *line.split(), "--json")
            old = process(sys.executable, "-c", RUN_RELEASE, folder, *arguments)
            new = process(DCTAXI, *arguments)
            assert json.loads(new.output).items() >= json.loads(old.output).items()
            yield row(f"commit {RELEASE}, `worst {line}`", old.seconds, new.seconds, "now", "s")


def worst():
    yield from _against_release(["--tree star:3 -k 3", "--tree kary:3,2 -k 3", "--tree kary:4,2 -k 4"])
    yield from map(_measured, ["--depth 2 -k 5", "--depth 4 -k 3"])


def deep():
    """Games of millions of states."""
    yield from map(_measured, ["--depth 3 -k 4", "--depth 5 -k 3"])
