"""Runs jobs in threads that give way to the keyboard and never keep the process alive."""

from collections.abc import Callable, Iterable
from functools import partial
from threading import Thread
from time import monotonic, sleep

from dctaxi.engine.errors import DctaxiError
from dctaxi.engine.progress import progress_text
from dctaxi.tui.debugger.jobs import Job, Stopped

KEY_SECONDS, FRAME_SECONDS = 0.05, 0.015
REPORT_SECONDS = 0.25


class Background:
    def __init__(
        self, post: Callable[[Callable[[], None]], object], report: Callable[[str, str], None]
    ) -> None:
        """`post` runs a function in the main thread; `report` takes a lane and how far it has got."""
        self._post, self._report = post, report
        self._running: dict[str, Job] = {}
        self._wanted: dict[str, Job] = {}
        self._yield_until = 0.0

    @property
    def idle(self) -> bool:
        return not self._running

    def give_way(self, seconds: float = KEY_SECONDS) -> None:
        """Threads share one interpreter lock, so they pause while a key is answered or a frame painted."""
        self._yield_until = max(self._yield_until, monotonic() + seconds)

    def want(self, jobs: Iterable[Job]) -> None:
        """From now on only these jobs matter. Others stop at their next report."""
        self._wanted = {job.lane: job for job in jobs}
        for lane, job in self._wanted.items():
            if lane not in self._running:
                self._running[lane] = job
                Thread(target=self._run, args=(job,), daemon=True).start()

    def _is_wanted(self, job: Job) -> bool:
        wanted = self._wanted.get(job.lane)
        return wanted is not None and wanted.key == job.key

    def _run(self, job: Job) -> None:
        reported = monotonic()

        def progress(what: str, done: int, total: int) -> None:
            nonlocal reported
            while (pause := self._yield_until - monotonic()) > 0 and job.lane != "detail":
                sleep(pause)
                if job.lane == "autosave":
                    break  # It slows down for a held key, but never stops.
            if not self._is_wanted(job):
                raise Stopped
            if monotonic() - reported > REPORT_SECONDS:
                reported = monotonic()
                told = progress_text(what, done, total)
                self._post(lambda: self._report(job.lane, told) if self._is_wanted(job) else None)

        outcome: Callable[[], object] | None
        try:
            progress("starting", 0, 0)
            outcome = partial(job.done, job.work(progress))
        except Stopped:
            outcome = None
        except (DctaxiError, MemoryError) as error:
            outcome = partial(job.failed, str(error) or "out of memory")
        except Exception as error:
            outcome = partial(_raise, error)
        self._post(partial(self._finish, job, outcome))

    def _finish(self, job: Job, outcome: Callable[[], object] | None) -> None:
        del self._running[job.lane]
        if outcome and (job.lane != "task" or self._is_wanted(job)):
            outcome()


def _raise(error: Exception) -> None:
    raise error
