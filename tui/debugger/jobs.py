"""Work that the screen is waiting for."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.progress import Progress, silent


class Job(NamedTuple):
    """`work` may run in another thread; `done` then takes its result in the main one."""

    lane: str
    """One job runs in a lane at a time."""
    key: Hashable
    """Jobs with equal keys are the same job."""
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[str], None]


class Stopped(Exception):
    """Raised from a progress callback to end the work that calls it."""


def budget(reports: int) -> Progress:
    """Lets work go on for so many reports. Work that needs more belongs in the background."""
    left = iter(range(reports))

    def progress(what: str, done: int, total: int) -> None:
        if next(left, None) is None:
            raise Stopped

    return progress


def run_now(job: Job) -> None:
    try:
        job.done(job.work(silent))
    except DctaxiError as error:
        job.failed(str(error))
