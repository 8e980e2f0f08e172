"""Which panels are open, and what the screen has to say."""

from typing import TYPE_CHECKING, NamedTuple

from dctaxi.engine.proof.analysis import FleetChoice
from dctaxi.engine.words.topics import TOPICS
from dctaxi.tui.debugger.known import Sums

if TYPE_CHECKING:
    from dctaxi.engine.online.algorithms.interface import Algorithm


class View(NamedTuple):
    mountain: bool = False
    optimum: bool = False
    whole_session: bool = False
    """Whether the charts show all of it, or a window around the position."""
    why: str | None = None
    """The topic that is being explained."""
    zoom: str | None = None
    page: int = 0
    """Of the explanation."""
    map: bool = False
    rival: "Algorithm | None" = None
    """Whose taxis drive beside DoubleCoverage's."""
    fleets: FleetChoice | None = None
    """The potential over both fleets that the panels follow, in place of the paper's proof."""

    def toggled(self, name: str) -> "View":
        zoom = self.zoom if name == "whole_session" or self.zoom == "tree" else None
        view = self._replace(mountain=False, map=False) if name in ("mountain", "map") else self
        return view._replace(**{name: not getattr(self, name), "zoom": zoom})  # type: ignore[arg-type]

    @property
    def picture(self) -> str:
        """The panel that takes the tree's place, or stands beside it where there is room."""
        return "mountain" if self.mountain else "map" if self.map else "tree"

    def explaining(self, topic: str | None) -> "View":
        return self._replace(why=topic, page=0, zoom="why" if topic and self.zoom == "why" else None)

    def read_on(self, way: int, pages: int) -> "View":
        """To the next page, and after the last to the next topic."""
        topics, page = list(TOPICS), min(self.page, pages - 1) + way
        if self.why and 0 <= page < pages:
            return self._replace(page=page)
        return self.explaining(topics[(topics.index(self.why) + way) % len(topics) if self.why else 0])

    def closed(self) -> "View":
        """Without the zoom, or else without the explanation."""
        return self._replace(zoom=None) if self.zoom else self.explaining(None)


class Status(NamedTuple):
    message: str = ""
    alarm: bool = False
    working: str = ""
    """How far the simulation or the dual has got."""
    busy: str = ""
    """What the user's own long task is doing."""
    before: Sums | None = None
    """The figures before the last what-if edit."""
