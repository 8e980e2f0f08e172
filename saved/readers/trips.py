"""Trips from a table: a pickup, perhaps a drop-off, perhaps a time."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from dctaxi.engine.errors import DctaxiError, brief, some
from dctaxi.engine.limits import MAX_REQUESTS, check_count
from dctaxi.engine.model.session import Request
from dctaxi.engine.numbers import counted
from dctaxi.saved.readers.reading import Places, Reading, is_blank
from dctaxi.saved.readers.table import Row, Table
from dctaxi.saved.readers.values import time_order

PICKUPS = (
    *("pulocationid", "pickuplocationid", "startstationid", "fromstationid", "startstationname"),
    *("fromstationname", "startstation", "pickupzone", "pickuplocation", "pickup", "from", "source"),
    *("origin", "start", "at", "vertex", "request", "location"),
)
DROPOFFS = (
    *("dolocationid", "dropofflocationid", "endstationid", "tostationid", "endstationname", "tostationname"),
    *(
        "endstation",
        "dropoffzone",
        "dropofflocation",
        "dropoff",
        "to",
        "target",
        "destination",
        "dest",
        "end",
    ),
)
TIMES = (
    *("tpeppickupdatetime", "lpeppickupdatetime", "pickupdatetime", "startedat", "starttime", "pickuptime"),
    *("datetime", "timestamp", "time", "startdate", "pickupdate", "date", "when", "t", "pickup"),
)
COLUMNS = {*PICKUPS, *DROPOFFS, *TIMES}


class TripOptions(NamedTuple):
    pickup: str | None = None
    dropoff: str | None = None
    time: str | None = None
    limit: int | None = None


@dataclass
class Trips:
    requests: list[Request] = field(default_factory=list)
    skipped: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each reason, the rows that it kept out."""


def read_trips(table: Table, places: Places, options: TripOptions, reading: Reading) -> Trips:
    sample = list(islice(table.rows(), 200))
    pickup = _place_column(table, options.pickup, "--pickup", PICKUPS, places, sample)
    dropoff = _place_column(table, options.dropoff, "--dropoff", DROPOFFS, places, sample)
    if pickup is None:
        raise DctaxiError(
            f"no pickup column among {table.columns()}; name it with --pickup, "
            "or add a header such as from,to,time"
        )
    time = _time_columns(table, options.time, pickup)
    roles = [("pickup", [pickup]), ("drop-off", [] if dropoff is None else [dropoff]), ("time", time)]
    told = (
        f"{role} {' + '.join(brief(table.first.cells[c]) for c in used) or 'none'}" for role, used in roles
    )
    reading.note(f"columns: {', '.join(told)}; --pickup, --dropoff and --time choose others")
    trips, times = Trips(), []
    for row in table.rows():
        if fault := _fault(row, len(table.keys), pickup, dropoff, places):
            trips.skipped[fault[0]].append(f"line {row.line}{fault[1]}")
        else:
            at, to = places.find(row.cell(pickup)), places.find(row.cell(dropoff))
            trips.requests.append(Request(at or "", to))
            times.append((row.line, " ".join(map(row.cell, time)).strip()))
        if options.limit is None:
            check_count(
                len(trips.requests), MAX_REQUESTS, "trips or more", "take the first ones with --limit"
            )
    if time:
        order = time_order(times, table.delimiter, reading)
        for place in sorted(set(range(len(times))).difference(order)):
            trips.skipped["the time cannot be read"].append(
                f"line {times[place][0]} ({brief(times[place][1])})"
            )
        trips.requests = [trips.requests[place] for place in order]
    _report(trips, options.limit, dropoff is not None, reading)
    trips.requests = trips.requests[: options.limit]
    return trips


def _place_column(
    table: Table, given: str | None, option: str, keys: Sequence[str], places: Places, sample: list[Row]
) -> int | None:
    """Where there are ids and names, the column that finds the most places."""
    if given:
        return table.named(given, option)
    columns = [table.named(name, option) for name in keys if name in table.keys]
    return max(
        columns, key=lambda c: sum(places.find(row.cell(c)) is not None for row in sample), default=None
    )


def _time_columns(table: Table, given: str | None, pickup: int) -> list[int]:
    if given:
        return [table.named(given, "--time")]
    for date, clock in (("date", "time"), ("startdate", "starttime"), ("pickupdate", "pickuptime")):
        if date in table.keys and clock in table.keys:
            return [table.named(date, "header"), table.named(clock, "header")]
    parts = [table.column([name]) for name in ("year", "month", "day", "time")]
    if None not in parts:
        return [column for column in parts if column is not None]
    likely = (
        name for name in table.keys if re.match("(pickup|start|request|depart).*(time|date|at|ure)$", name)
    )
    column = table.column(name for name in (*TIMES, *likely) if name != table.keys[pickup])
    return [] if column is None else [column]


def _fault(row: Row, width: int, pickup: int, dropoff: int | None, places: Places) -> tuple[str, str] | None:
    if len(row.cells) > width:
        return "there are more cells than columns", ""
    for role, text in (("pickup", row.cell(pickup)), ("drop-off", row.cell(dropoff))):
        if places.find(text) is None and not is_blank(text):
            cause = "stands for several places" if places.is_ambiguous(text) else "is not a known place"
            return f"the {role} {cause}", f" ({brief(text)})"
    return ("there is no pickup", "") if places.find(row.cell(pickup)) is None else None


def _report(trips: Trips, limit: int | None, has_dropoffs: bool, reading: Reading) -> None:
    reasons = [
        f"{counted(len(rows), 'row')} skipped, {why}: {some(rows)}" for why, rows in trips.skipped.items()
    ]
    if not trips.requests:
        raise DctaxiError("no row can be used; " + ("; ".join(reasons) or "the table has only a header"))
    for reason in reasons:
        reading.note(reason)
    if has_dropoffs and (simple := sum(request.to is None for request in trips.requests)):
        reading.note(f"{counted(simple, 'row')} without a drop-off read as simple requests")
    if limit is not None and len(trips.requests) > limit:
        reading.note(f"--limit keeps the first {limit:,} of {len(trips.requests):,} usable trips")
