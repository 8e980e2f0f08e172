"""Which panels are open."""

from typing import NamedTuple


class View(NamedTuple):
    mountain: bool = False
    optimum: bool = False
    inspector: bool = False
    zoom: str | None = None
    tour: int | None = None
    """The index of the tour's lesson."""

    def toggled(self, name: str) -> "View":
        zoom = self.zoom if self.zoom == "tree" and name != "inspector" else None
        return self._replace(**{name: not getattr(self, name), "zoom": zoom})  # type: ignore[arg-type]

    def closed(self) -> "View":
        """Without the zoom, or else without the inspector."""
        return self._replace(zoom=None, inspector=self.inspector and self.zoom is not None)
