"""The height of the ground round a site."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray, IntArray

# Chosen, not measured: unknown ground may rise or fall by 1 in 5 even where all the known ground is flatter.
_LEAST_UNKNOWN_SLOPE = 0.2


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights on a square grid in the site's frame. The ground is bilinear between the nodes.

    ``heights_m[row, column]`` lies ``column`` steps east and ``row`` steps north of ``corner_m``. Heights count from
    the ground at the origin. NaN marks a gap in the data.
    """

    corner_m: tuple[float, float]
    step_m: float
    heights_m: FloatArray
    source: str = ""  # the file's name

    @property
    def bounds_m(self) -> tuple[float, float, float, float]:
        """The grid's west, south, east and north edges."""
        (west, south), (rows, columns) = self.corner_m, self.heights_m.shape
        return west, south, west + (columns - 1) * self.step_m, south + (rows - 1) * self.step_m

    @cached_property
    def unknown_slope(self) -> float:
        """How steep unknown ground may be, along either axis of the grid: as steep as any that is known."""
        rises_m = [np.nan_to_num(np.abs(np.diff(self.heights_m, axis=axis))).max() for axis in (0, 1)]
        return max(float(max(rises_m)) / self.step_m, _LEAST_UNKNOWN_SLOPE)

    @cached_property
    def plausible_m(self) -> tuple[FloatArray, FloatArray]:
        """The lowest and highest height that each node may have. They differ only in gaps."""
        heights_m = np.ascontiguousarray(self.heights_m, float)
        is_gap = np.isnan(heights_m)
        if not is_gap.any():
            return heights_m, heights_m
        rise_m = self.unknown_slope * self.step_m
        below_m, above_m = -_highest_reachable(-heights_m, rise_m), _highest_reachable(heights_m, rise_m)
        # The two cross where a gap hides something steeper than all the rest, such as a cliff.
        lowest_m, highest_m = np.minimum(below_m, above_m), np.maximum(below_m, above_m)
        return np.where(is_gap, lowest_m, heights_m), np.where(is_gap, highest_m, heights_m)

    def height_at(self, xy_m: ArrayLike) -> FloatArray:
        """Return the ground's height [m] at (N, 2) positions: NaN in a gap and beyond the grid."""
        heights_m, beyond_m = self._interpolate(self.heights_m, xy_m)
        return np.where(beyond_m == 0, heights_m, np.nan)

    def range_at(self, xy_m: ArrayLike) -> FloatArray:
        """Return the (N, 2) lowest and highest that the ground may be [m] at (N, 2) positions, known or not."""
        lowest_m, beyond_m = self._interpolate(self.plausible_m[0], xy_m)
        highest_m, _ = self._interpolate(self.plausible_m[1], xy_m)
        return np.column_stack([lowest_m - self.unknown_slope * beyond_m, highest_m + self.unknown_slope * beyond_m])

    def range_in(self, geometry: shapely.Geometry) -> tuple[float, float]:
        """Return the lowest and highest that the ground may be [m] under a geometry.

        It is read at the nodes inside, and along the edge at eighths of a step, so it may miss by a little there.
        """
        columns, rows = self._nodes_round(geometry.bounds)
        x, y = np.meshgrid(self.corner_m[0] + columns * self.step_m, self.corner_m[1] + rows * self.step_m)
        is_inside = shapely.intersects_xy(geometry, x, y)
        edge_m = shapely.get_coordinates(shapely.segmentize(geometry, max(self.step_m / 8, geometry.length / 1e5)))
        ranges_m = self.range_at(np.vstack([edge_m, np.column_stack([x[is_inside], y[is_inside]])]))
        return float(ranges_m.min()), float(ranges_m.max())

    def gaps_in(self, bounds_m: tuple[float, float, float, float]) -> shapely.Geometry:
        """Return the part of a rectangle (west, south, east, north) in which the ground's height is unknown."""
        columns, rows = self._nodes_round(bounds_m)
        is_gap = np.isnan(self.heights_m[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1])
        touches_gap = is_gap[:-1, :-1] | is_gap[:-1, 1:] | is_gap[1:, :-1] | is_gap[1:, 1:]
        # Each run of such squares along a row starts and ends where the row changes.
        row, column = np.nonzero(np.diff(touches_gap, axis=1, prepend=False, append=False))
        x, y = self.corner_m[0] + columns * self.step_m, self.corner_m[1] + rows * self.step_m
        runs = shapely.box(x[column[::2]], y[row[::2]], x[column[1::2]], y[row[::2] + 1])
        rectangle = shapely.box(*bounds_m)
        return shapely.union_all([*runs, rectangle.difference(shapely.box(*self.bounds_m))]).intersection(rectangle)

    def lowered_m(self, pits: list[tuple[tuple[float, float, float, float], float]]) -> FloatArray:
        """Return the nodes' lowest plausible heights, dug down to a given height round each of some rectangles."""
        heights_m = self.plausible_m[0].copy()
        for bounds_m, height_m in pits:
            columns, rows = self._nodes_round(bounds_m)
            nodes_m = heights_m[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            np.minimum(nodes_m, height_m, out=nodes_m)
        return heights_m

    def _nodes_round(self, bounds_m: tuple[float, float, float, float]) -> tuple[IntArray, IntArray]:
        """Return the columns and rows of the grid's squares that a rectangle meets, or else of the nearest ones."""
        steps = (np.reshape(bounds_m, (2, 2)) - self.corner_m) / self.step_m
        last = np.array(self.heights_m.shape[::-1]) - 1
        first = np.clip(np.floor(steps[0]), 0, last - 1).astype(int)
        end = np.clip(np.ceil(steps[1]), first + 1, last).astype(int) + 1
        return np.arange(first[0], end[0]), np.arange(first[1], end[1])

    def _interpolate(self, heights_m: FloatArray, xy_m: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Return the heights at the nearest places on the grid, and how far away those are: east plus north."""
        steps = (np.reshape(np.asarray(xy_m, float), (-1, 2)) - self.corner_m) / self.step_m
        last = np.array(heights_m.shape[::-1]) - 1
        nearest = np.clip(steps, 0, last)
        whole = np.minimum(nearest.astype(int), last - 1)
        (column, row), (east, north) = whole.T, (nearest - whole).T
        south_side = heights_m[row, column] * (1 - east) + heights_m[row, column + 1] * east
        north_side = heights_m[row + 1, column] * (1 - east) + heights_m[row + 1, column + 1] * east
        return south_side * (1 - north) + north_side * north, np.abs(steps - nearest).sum(axis=1) * self.step_m


def _highest_reachable(heights_m: FloatArray, rise_m: float) -> FloatArray:
    """Return the highest that each node can be, if none is more than ``rise_m`` above a neighbour. NaN is unknown."""
    highest_m = np.where(np.isnan(heights_m), np.inf, heights_m)
    for _ in range(4):  # sweep along the rows, then turn the grid a quarter
        ramp_m = rise_m * np.arange(highest_m.shape[1])
        highest_m = np.rot90(np.minimum.accumulate(highest_m - ramp_m, axis=1) + ramp_m)
    return highest_m
