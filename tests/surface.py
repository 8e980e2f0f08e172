"""All that a program may rely on: public names, signatures, flags and JSON keys.

`python tests/surface.py` prints it. A release's output is frozen in tests/frozen.
"""

import inspect
import json
import os
import tempfile

from typer.main import get_command

from dctaxi import engine, saved
from dctaxi.tui.main import command_line
from helpers import SAMPLES, run_command, two_districts

REPORTS = [
    "list",
    "run two-districts --steps",
    "run broken-potential",
    "run weighted-tree --steps --grain phase",
    "lp two-districts",
    "certify two-districts -o proof.json",
    "verify proof.json",
    "adversary hst -k 2 -d 2",
    "worst --tree star:2 -k 2 -o witness.json",
    "check-potential server --tree hst:2,2,2 -k 2",
    "shrink two-districts --keep up>1 -o small.json",
    "import --tree SAMPLES/zones.csv --requests SAMPLES/trips.csv -o zones.json",
    "embed SAMPLES/rides.csv -o city.json",
    "run city.json",
    "compare city.json",
    "learn --list",
    "run two-districts --explain 4",
    "worst --depth 1 -k 2 --certificate ratio.json",
    "verify ratio.json",
    "worst --tree star:2 -k 2 --algorithm nearest_taxi -o rival.json",
    "check-potential matching --tree hst:2,2,2 -k 2 --leaves --algorithm flow",
    "check-potential matching --tree hst:2,2,2 -k 3 --leaves",
    "compare nearest-loses",
]


def parameters(function):
    """[name, kind, default] for each."""

    def default(value):
        return None if value is inspect.Parameter.empty else getattr(value, "__name__", repr(value))

    return [
        [p.name, p.kind.name, default(p.default)] for p in inspect.signature(function).parameters.values()
    ]


def public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def results():
    """Objects whose attributes their classes do not list."""
    session, metric = two_districts(), engine.Metric.from_points({"a": (0, 0), "b": (1, 0)})
    proof, star = engine.prove(session), engine.shape("star:2")
    yield from (session, session.tree, metric, proof, proof.at(1), proof.at(1).moment, engine.Trace(session))
    yield from (engine.optimum(session), engine.primal_lp(session), engine.compare(session))
    yield from (
        engine.embed(metric, 1),
        engine.worst_case(star, 2),
        engine.check_potential("server", star, 1),
        engine.run_algorithm(session, "flow"),
        engine.run_algorithm(session, "flow").at(1),
        saved.step_figure(session, 1),
    )


def library():
    names, signatures = set(), {}
    for package in (engine, saved):
        for name in package.__all__:
            thing = getattr(package, name)
            names.add(name)
            is_class = isinstance(thing, type)
            if is_class and issubclass(thing, Exception):
                names |= {f"{name} is a {base.__name__}" for base in thing.__mro__}
                continue
            # Only dctaxi makes these, from parts that are not public.
            if name not in ("Proof", "WorstCase", "Moment"):
                signatures[name] = parameters(thing)
            for member in public(thing) if is_class else ():
                names.add(f"{name}.{member}")
                if inspect.isfunction(method := getattr(thing, member)) or inspect.ismethod(method):
                    signatures[f"{name}.{member}"] = parameters(method)
    names |= {f"{type(result).__name__}.{member}" for result in results() for member in public(result)}
    return sorted(names), signatures


def commands():
    """For each command, its arguments in order, its flags, and which of them it needs."""
    return {
        name: {
            "arguments": [p.name for p in command.params if p.param_type_name == "argument"],
            "flags": sorted(f for p in command.params for f in (*p.opts, *p.secondary_opts) if f[0] == "-"),
            "required": sorted(p.opts[0] for p in command.params if p.required),
        }
        for name, command in get_command(command_line()).commands.items()
    }


def keys(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}{key}"
            yield from keys(item, f"{path}{key}.")
    for item in value if isinstance(value, list) else ():
        yield from keys(item, path)


def json_keys(reports):
    found = {}
    for line in reports:
        words = [word.replace("SAMPLES", str(SAMPLES)) for word in line.split()]
        found[line] = sorted(set(keys(json.loads(run_command(*words, "--json").stdout))))
    return found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        names, signatures = library()
        parts = {"signatures": signatures, "commands": commands(), "json": json_keys(REPORTS)}
    rows = {
        name: ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items())
        for name, part in parts.items()
    }
    print(
        f'{{"names": {json.dumps(names)},\n'
        + ",\n".join(f'"{name}": {{\n{text}\n}}' for name, text in rows.items())
        + "}"
    )
