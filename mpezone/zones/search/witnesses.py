"""Witnesses: places in plan that are known to be over the limit at some height.

A cell that lies wholly within the tolerance of one need not be split. A witness is a row of x, y and half a side [m]: a
square whose lower bound is over the limit, or a point. Each cell remembers the nearest that it has heard of.
"""

import numpy as np

from mpezone.arrays import FloatArray
from mpezone.compiling import compiled, inlined
from mpezone.zones.search.boxes import HALF_X, X, Y

HALF_SIDE = 2
NO_WITNESS = (1e15, 1e15, 0.0)  # too far away to serve any cell


@inlined
def distance_m(witnesses_m: FloatArray, row: int, x_m: float, y_m: float) -> float:
    """Return how far a point lies from a witness."""
    east_m = max(abs(x_m - witnesses_m[row, X]) - witnesses_m[row, HALF_SIDE], 0.0)
    north_m = max(abs(y_m - witnesses_m[row, Y]) - witnesses_m[row, HALF_SIDE], 0.0)
    return np.sqrt(east_m * east_m + north_m * north_m)


@inlined
def furthest_squared(witnesses_m: FloatArray, row: int, boxes: FloatArray, box: int) -> float:
    """Return the square of the distance [m²] from a witness to the furthest corner of a box that is square in plan."""
    spare_m = boxes[box, HALF_X] - witnesses_m[row, HALF_SIDE]
    east_m = max(abs(boxes[box, X] - witnesses_m[row, X]) + spare_m, 0.0)
    north_m = max(abs(boxes[box, Y] - witnesses_m[row, Y]) + spare_m, 0.0)
    return east_m * east_m + north_m * north_m


@inlined
def set_witness(witnesses_m: FloatArray, row: int, x_m: float, y_m: float, half_side_m: float) -> None:
    """Give a cell its witness."""
    witnesses_m[row, X], witnesses_m[row, Y], witnesses_m[row, HALF_SIDE] = x_m, y_m, half_side_m


@compiled
def share_witnesses(witnesses_m: FloatArray, boxes: FloatArray) -> None:
    """Let each of N cells take the witness of the one before or after it, if that is nearer than its own.

    Cells come in the order in which they were split, so most that follow each other are neighbours. One that finds no
    witness of its own, as over a thin slanting lobe, then gets one from a neighbour that searched another height.
    """
    for cell in range(1, len(boxes)):
        _take_if_nearer(witnesses_m, cell - 1, boxes, cell)
    for cell in range(len(boxes) - 2, -1, -1):
        _take_if_nearer(witnesses_m, cell + 1, boxes, cell)


@inlined
def _take_if_nearer(witnesses_m: FloatArray, other: int, boxes: FloatArray, cell: int) -> None:
    if furthest_squared(witnesses_m, other, boxes, cell) < furthest_squared(witnesses_m, cell, boxes, cell):
        set_witness(witnesses_m, cell, witnesses_m[other, X], witnesses_m[other, Y], witnesses_m[other, HALF_SIDE])
