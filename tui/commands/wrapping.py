"""A function as a command. Options that several share are declared once, as the fields of a record."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any

from dctaxi.tui.commands.console import reporting_errors


def as_command(function: Callable[..., None]) -> Callable[..., None]:
    """Show typer each dataclass parameter as its fields, and hand the command the dataclass."""
    flat: list[inspect.Parameter] = []
    groups: dict[str, tuple[Any, list[str]]] = {}
    for parameter in inspect.signature(function, eval_str=True).parameters.values():
        members = [parameter]
        if isinstance(group := parameter.annotation, type) and is_dataclass(group):
            members = list(inspect.signature(group, eval_str=True).parameters.values())
            groups[parameter.name] = (group, [member.name for member in members])
        flat += [member.replace(kind=inspect.Parameter.KEYWORD_ONLY) for member in members]

    @wraps(function)
    def gathered(**given: object) -> None:
        records = {name: group(*map(given.pop, fields)) for name, (group, fields) in groups.items()}
        with reporting_errors():
            function(**given, **records)

    gathered.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return gathered
