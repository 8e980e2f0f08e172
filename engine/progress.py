"""How long work reports on itself, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called often with (what, done, total); total is 0 when unknown. Raise from it to stop the work."""


def silent(what: str, done: int, total: int) -> None:
    """The progress callback that does nothing."""


def progress_text(what: str, done: int, total: int) -> str:
    if total:
        return f"{what}: {100 * done // total}%"
    return f"{what}: {done:,}" if done else what
