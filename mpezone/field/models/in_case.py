"""The worst case over where an aperture may sit in its case: at any height, and as far forward as the front."""

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.compiling import compiled
from mpezone.field.models.aperture import Line
from mpezone.field.models.table import Grid

_FILLED = 0.1  # an aperture with less than this share of its length to spare at each end fills its case
_STEPS = 6  # positions tried in each length of the aperture
_MOST_STEPS = 60  # to either side


def anywhere_in_case(polar: FloatArray, grid: Grid, line: Line, length_m: float) -> FloatArray:
    """A table's polar factor, made for an aperture at the centre, as the highest over its possible positions.

    Even terms radiate forward and odd ones backward.
    """
    spare = max((line.case_m or 0) - length_m, 0) / 2
    steps = min(int(np.ceil(spare / length_m * _STEPS)), _MOST_STEPS) if spare > _FILLED * length_m else 0
    if not steps and not line.depth_m:
        return polar
    heights = np.linspace(-spare, spare, 2 * steps + 1) if steps else np.zeros(1)
    down, distances = np.radians(grid.downward_deg()), grid.distances_m()
    return _highest(polar, distances, np.cos(down), np.sin(down), heights, line.depth_m / 2, grid.scale_m, grid.core_m)


@compiled
def _highest(
    polar: FloatArray,
    distances: FloatArray,
    cosines: FloatArray,
    sines: FloatArray,
    heights: FloatArray,
    ahead: float,
    scale: float,
    core: float,
) -> FloatArray:
    rows, columns, terms = polar.shape
    out, moved = polar.copy(), np.empty(terms)
    for row in range(rows - 1):
        for column in range(columns):
            for half in range(2):
                across, best = max(distances[row] * cosines[column] - (0 if half else ahead), 0), -1.0
                for height in heights:
                    below = distances[row] * sines[column] + height
                    distance = np.sqrt(across * across + below * below)
                    outward = (rows - 1) * distance / (distance + scale)
                    downward = (np.arctan2(below, across) / np.pi + 0.5) * (columns - 1)
                    i, j = min(int(outward), rows - 2), min(int(downward), columns - 2)
                    u, v = outward - i, min(downward - j, 1.0)
                    nearer, level = (distances[row] ** 2 + core**2) / (distance**2 + core**2), 0.0
                    for k in range(half, terms, 2):
                        inner = polar[i, j, k] * (1 - v) + polar[i, j + 1, k] * v
                        outer = polar[i + 1, j, k] * (1 - v) + polar[i + 1, j + 1, k] * v
                        moved[k] = max(inner * (1 - u) + outer * u, 0) * nearer
                        level += moved[k]
                    if level > best:
                        best = level
                        for k in range(half, terms, 2):
                            out[row, column, k] = moved[k]
    return out
