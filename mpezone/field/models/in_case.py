"""The worst case over where an aperture may sit in its case: at any height, and as far forward as the front."""

import numpy as np

from mpezone.antennas.gain import BACK, SMOOTH_BACK
from mpezone.arrays import BoolArray, FloatArray
from mpezone.compiling import compiled
from mpezone.field.models.aperture import Line, SteeredArray
from mpezone.field.models.table import Grid

_FILLED = 0.1  # chosen: an aperture with less than this share of its length to spare at each end fills its case
_STEPS = 6  # chosen: heights tried in each length of the aperture. Its near field is nearly flat over one step.
_MOST_STEPS = 60  # to either side, to bound the work


def anywhere_in_case(polar: FloatArray, grid: Grid, aperture: Line | SteeredArray, length_m: float) -> FloatArray:
    """Return a table's polar factor as the highest over the positions that its aperture may have.

    Parameters
    ----------
    polar
        For an aperture at the centre of the case, of shape (distances, elevations, terms). The terms are those of
        ``antennas.gain``, and any further ones radiate forward.
    grid
        Its nodes, with evenly spaced elevations and no step.
    aperture
        Gives the length and the depth of the case.
    length_m
        The shortest that the aperture may be [m].

    Returns
    -------
    numpy.ndarray
        Of the same shape. The far field is unchanged.
    """
    spare_m = max((aperture.case_m or 0) - length_m, 0) / 2
    steps = min(int(np.ceil(spare_m / length_m * _STEPS)), _MOST_STEPS) if spare_m > _FILLED * length_m else 0
    if not steps and not aperture.depth_m:
        return polar
    heights_m = np.linspace(-spare_m, spare_m, 2 * steps + 1) if steps else np.zeros(1)
    is_backward = np.isin(np.arange(polar.shape[2]), [BACK, SMOOTH_BACK])
    moves = [(~is_backward, aperture.depth_m / 2), (is_backward, 0.0)]
    down, distances_m, highest = np.radians(grid.downward_deg()), grid.distances_m(), polar.copy()
    across_m, below_m = np.outer(distances_m, np.cos(down)), np.outer(distances_m, np.sin(down))
    for terms, ahead_m in moves:
        moved_m = np.maximum(across_m - ahead_m, 0)
        _take_highest(highest, polar, terms, distances_m, moved_m, below_m, heights_m, grid.scale_m, grid.core_m)
    return highest


@compiled
def _take_highest(
    highest: FloatArray,
    polar: FloatArray,
    is_moved: BoolArray,
    distances_m: FloatArray,
    across_m: FloatArray,
    below_m: FloatArray,
    heights_m: FloatArray,
    scale_m: float,
    core_m: float,
) -> None:
    """At each node, write into ``highest`` the moved terms for the height of the aperture where their sum is greatest.

    ``across_m`` and ``below_m`` place each node, as seen from the aperture at a height of 0.
    """
    rows, columns, _ = polar.shape
    terms = np.flatnonzero(is_moved)
    moved = np.empty(len(terms))
    for row in range(rows - 1):
        for column in range(columns):
            across, best = across_m[row, column], -1.0
            for height in heights_m:
                below = below_m[row, column] + height
                distance = np.sqrt(across * across + below * below)
                at_row = (rows - 1) * distance / (distance + scale_m)
                at_column = (np.arctan2(below, across) / np.pi + 0.5) * (columns - 1)
                near, above = min(int(at_row), rows - 2), min(int(at_column), columns - 2)
                outward, downward = at_row - near, min(at_column - above, 1.0)
                nearer = (distances_m[row] ** 2 + core_m**2) / (distance**2 + core_m**2)
                total = 0.0
                for index, term in enumerate(terms):
                    inner = polar[near, above, term] * (1 - downward) + polar[near, above + 1, term] * downward
                    outer = polar[near + 1, above, term] * (1 - downward) + polar[near + 1, above + 1, term] * downward
                    moved[index] = max(inner * (1 - outward) + outer * outward, 0) * nearer
                    total += moved[index]
                if total > best:
                    best = total
                    for index, term in enumerate(terms):
                        highest[row, column, term] = moved[index]
