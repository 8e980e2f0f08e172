"""A metric's distances a row at a time. Floats settle what is clear, and exact integers the rest."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dctaxi.engine.model.metric import EARTH_RADIUS_METRES, MICRODEGREES, Metric

Floats = NDArray[np.float64]


class Distances:
    """Between the named points, each of which goes by its place in `names`."""

    def __init__(self, metric: Metric, names: Sequence[str]) -> None:
        self._metric, self._names = metric, names
        number = {name: place for place, name in enumerate(metric.names)}
        chosen = [number[name] for name in names]
        rows = np.array([metric.rows[place] for place in chosen], dtype=np.int64)
        # How far an estimate may be off: this share of it, and as many units. Antipodes are the worst case.
        self._error = 1e-6 if metric.kind == "geographic" else 1e-12
        if metric.kind == "matrix":
            self._table = rows[:, chosen]
        elif metric.kind == "geographic":
            lat, lon = np.radians(rows / MICRODEGREES).T
            self._table = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        else:
            self._table = np.ascontiguousarray(rows.T)

    def estimates(self, point: int, start: int, stop: int) -> Floats:
        """From the point to those of a range, before rounding up."""
        kind, found = self._metric.kind, np.zeros(stop - start)
        if kind == "matrix":
            found += self._table[point, start:stop]
            return found
        for axis in self._table:
            gaps = (axis[start:stop] - axis[point]).astype(np.float64, copy=False)
            found += np.abs(gaps) if kind == "manhattan" else gaps * gaps
        if kind != "manhattan":
            found = np.sqrt(found)
        if kind == "geographic":
            found = 2 * EARTH_RADIUS_METRES * np.arcsin(np.minimum(found / 2, 1))
        return found

    def extremes(self, point: int, start: int, estimates: Floats) -> tuple[int, int]:
        """The exact least and greatest of the distances that were estimated from `start` on."""
        low, high = float(estimates.min()), float(estimates.max())
        nearest = np.flatnonzero(estimates <= low + 2 * self._slack(low)) + start
        farthest = np.flatnonzero(estimates >= high - 2 * self._slack(high)) + start
        return (
            min(self._exact(point, other) for other in nearest.tolist()),
            max(self._exact(point, other) for other in farthest.tolist()),
        )

    def first_within(self, point: int, radii: Sequence[int]) -> list[int]:
        """For each radius, the first point that is no farther away: at the latest, the point itself."""
        estimates = self.estimates(point, 0, point)

        def first(radius: int) -> int:
            near = np.flatnonzero(estimates <= radius + self._slack(radius))
            return next((other for other in map(int, near) if self._exact(point, other) <= radius), point)

        return list(map(first, radii))

    def _slack(self, distance: float) -> float:
        return self._error * (distance + 1)

    def _exact(self, point: int, other: int) -> int:
        return self._metric.distance(self._names[point], self._names[other])
