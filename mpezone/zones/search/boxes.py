"""Names for the columns of the arrays that the search exchanges with ``Field.bound``."""

import numpy as np
from numpy.typing import ArrayLike

from mpezone.arrays import FloatArray

# A box is a row of its centre and its half sizes [m]. A flat box has no height, and a point no size at all.
X, Y, Z, HALF_X, HALF_Y, HALF_Z = range(6)
CENTRE, HALF_SIZES = slice(X, Z + 1), slice(HALF_X, HALF_Z + 1)
PLAN_CENTRE, PLAN_HALF_SIZES = slice(X, Y + 1), slice(HALF_X, HALF_Y + 1)

# A row of ``Bounds.range`` is the least and the most percent in a box. A row of ``Bounds.bracket`` is two parallel
# planes between which the field lies there: their values at the site's origin, and their slopes [percent per metre].
LOW, HIGH, SLOPE_X, SLOPE_Y, SLOPE_Z = range(5)


def box_between(lowest_m: ArrayLike, highest_m: ArrayLike) -> FloatArray:
    """Return the box between two opposite corners, or the (N, 6) boxes between (N, 3) corners."""
    low, high = np.array(lowest_m, float), np.array(highest_m, float)
    return np.concatenate([(low + high) / 2, (high - low) / 2], axis=-1)


def centres_of(boxes: FloatArray) -> FloatArray:
    """Return each box shrunk to the point at its centre."""
    points = boxes.copy()
    points[:, HALF_SIZES] = 0
    return points
