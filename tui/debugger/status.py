"""What the screen has to tell the user."""

from typing import NamedTuple

from dctaxi.tui.debugger.known import Sums


class Status(NamedTuple):
    message: str = ""
    alarm: bool = False
    working: str = ""
    """How far the simulation or the dual has got."""
    busy: str = ""
    """What the user's own long task is doing."""
    before: Sums | None = None
    """The figures before the last what-if edit."""
