"""How closely a zone's edge is drawn. These figures are the product's own promise, not physics."""

from typing import NamedTuple

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.compiling import compiled, inlined
from mpezone.zones.search.mapped import Searchable

TOLERANCE_M = 0.05
_GROWS_FROM_M = 10.0  # further from the nearest antenna it grows in proportion: 5 cm becomes 0.5% of the distance
_SMALL_SITE = 1 / 40  # a zone that reaches under 2 m is drawn to this share of its reach
_FINEST_M = 0.012


class Tolerance(NamedTuple):
    """How far an edge may lie outside the true boundary: a length, or a share of the distance from the antennas."""

    least_m: float
    share: float
    sources_m: FloatArray  # (N, 2): where the antennas are in plan

    @classmethod
    def of(cls, field: Searchable, percent: float, tolerance_m: float = TOLERANCE_M) -> "Tolerance":
        """Return the tolerance for a field's zone at ``percent``: ``tolerance_m``, or less for a very small zone."""
        least_m = min(max(field.reach_m(percent) * _SMALL_SITE, _FINEST_M), tolerance_m)
        sources_m = np.ascontiguousarray(np.unique(field.sources_m[:, :2], axis=0))
        return cls(float(least_m), tolerance_m / _GROWS_FROM_M, sources_m)

    def at(self, points_m: FloatArray) -> FloatArray:
        """Return the tolerance [m] at each of N rows that begin with x and y."""
        return np.maximum(self.least_m, self.share * _distances_m(points_m, self.sources_m))


@inlined
def nearest_source_m(x_m: float, y_m: float, sources_m: FloatArray) -> float:
    """Return the distance in plan from a point to the nearest of (N, 2) sources."""
    squared = 1e300
    for source in range(len(sources_m)):
        squared = min(squared, (x_m - sources_m[source, 0]) ** 2 + (y_m - sources_m[source, 1]) ** 2)
    return np.sqrt(squared)


@compiled
def _distances_m(points_m: FloatArray, sources_m: FloatArray) -> FloatArray:
    distances_m = np.empty(len(points_m))
    for point in range(len(points_m)):
        distances_m[point] = nearest_source_m(points_m[point, 0], points_m[point, 1], sources_m)
    return distances_m
