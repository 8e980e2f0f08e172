"""JSON in, with errors that name the place, and JSON out, one item to a line."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from dctaxi.engine.errors import DctaxiError, TooLarge, brief

MAX_NESTING = 100
MAX_CONTAINERS = 12_000_000
_TRAILING_COMMA = re.compile(r",\s*[\]}]")

compact = json.JSONEncoder(ensure_ascii=False).encode


def parse_json(text: str) -> Any:
    if not text.strip():
        raise DctaxiError("the file is empty")
    if text.count("[") + text.count("{") > MAX_CONTAINERS:
        raise TooLarge(f"the file has over {MAX_CONTAINERS:,} lists and objects")
    try:
        return json.loads(text, object_pairs_hook=_object, strict=False)
    except json.JSONDecodeError as error:
        cause = error.msg[0].lower() + error.msg[1:]
        # Python points at a trailing comma from 3.13 on, and before that at the bracket after it.
        comma = error.pos if text[error.pos : error.pos + 1] == "," else len(text[: error.pos].rstrip()) - 1
        if trailing := _TRAILING_COMMA.match(text, max(comma, 0)):
            cause = "remove the comma before this bracket"
            error = json.JSONDecodeError("", text, trailing.end() - 1)
        raise DctaxiError(f"line {error.lineno}, column {error.colno}: broken JSON: {cause}") from None
    except RecursionError:
        raise _too_deep() from None
    except DctaxiError:
        raise
    except ValueError:
        raise TooLarge("a number has over 4,300 digits; write it as a string") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        twice = next(key for (key, _), once in zip(pairs, [*found, None], strict=False) if key != once)
        raise DctaxiError(f"the key {brief(twice)} stands twice in one object; remove one")
    return found


def _too_deep() -> TooLarge:
    return TooLarge(f"the JSON is nested deeper than the limit of {MAX_NESTING}")


def check_nesting(value: Any) -> None:
    layer = [value]
    for _ in range(MAX_NESTING):
        containers = (item.values() if isinstance(item, dict) else item for item in layer)
        if not (layer := [item for items in containers for item in items if isinstance(item, dict | list)]):
            return
    raise _too_deep()


class Rows:
    """A list that is written one item to a line."""

    def __init__(self, items: Iterable[Any]) -> None:
        self.items = items


class Keys(dict[str, Any]):
    """An object that is written one key to a line."""


def json_lines(value: Any, indent: str = "") -> Iterator[str]:
    if isinstance(value, Rows):
        separator = "["
        for item in value.items:
            yield f"{separator}\n{indent}  {compact(item)}"
            separator = ","
        yield "[]" if separator == "[" else f"\n{indent}]"
    elif isinstance(value, Keys):
        for place, (key, item) in enumerate(value.items()):
            yield f"{',' if place else '{'}\n{indent}  {compact(key)}: "
            yield from json_lines(item, indent + "  ")
        yield f"\n{indent}}}" + ("" if indent else "\n")
    else:
        yield compact(value)


def check_header(data: Any, kind: str, version: int) -> Mapping[str, Any]:
    """The object, if it is a dctaxi file of that kind and no newer than that version."""
    if not isinstance(data, dict) or data.get("format") != f"dctaxi-{kind}":
        found = data.get("format") if isinstance(data, dict) else None
        cures = {
            "dctaxi-certificate": "it is a certificate, for `dctaxi verify`",
            "dctaxi-ratio-certificate": "it is a certificate, for `dctaxi verify`",
            "dctaxi-lesson": "it is a lesson, for `dctaxi learn`",
            "dctaxi-session": "it is a session; `dctaxi certify` makes a certificate from it",
        }
        cure = cures.get(str(found), f'it needs "format": "dctaxi-{kind}"')
        raise DctaxiError(f"format: this is not a dctaxi {kind}; {cure}")
    found = data.get("version")
    number = int(found) if isinstance(found, str) and found.isdecimal() and len(found) < 9 else found
    if isinstance(number, int | float) and number > version:
        raise DctaxiError(
            f"version: {brief(found)} is newer than this dctaxi reads ({version}); upgrade dctaxi"
        )
    if number is True or number not in range(1, version + 1):
        raise DctaxiError(f'version: {brief(found)} is not a format version; write "version": {version}')
    return data
