"""The height of the ground round a site."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray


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

    def height_at(self, xy_m: ArrayLike) -> FloatArray:
        """Return the ground's height [m] at (N, 2) positions: NaN in a gap and beyond the grid."""
        nodes = (np.reshape(np.asarray(xy_m, float), (-1, 2)) - self.corner_m) / self.step_m
        last = np.array(self.heights_m.shape[::-1]) - 1
        whole = np.clip(np.floor(nodes), 0, last - 1).astype(int)
        (column, row), (east, north) = whole.T, (nodes - whole).T
        south_side = self.heights_m[row, column] * (1 - east) + self.heights_m[row, column + 1] * east
        north_side = self.heights_m[row + 1, column] * (1 - east) + self.heights_m[row + 1, column + 1] * east
        on_grid = ((nodes >= 0) & (nodes <= last)).all(axis=1)
        return np.where(on_grid, south_side * (1 - north) + north_side * north, np.nan)
