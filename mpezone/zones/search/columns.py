"""The column of boxes that stands over each cell: the heights at which the field may still be over the limit.

The boxes of many cells share one array. A cell's *run* names its own: a first row, and the row after the last.
"""

from typing import NamedTuple

import numpy as np

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.compiling import compiled
from mpezone.zones.search.boxes import HALF_X, HALF_Y, HALF_Z, HIGH, X, Y, Z

FIRST, END = range(2)  # the columns of a run
_TALLEST = 2.0  # tuned for speed: a box is halved in height while it is taller than this many times its width


class Columns(NamedTuple):
    """The boxes over N quarters."""

    runs: IntArray  # (N, 2)
    boxes: FloatArray  # (boxes, 6)
    parents: IntArray  # (boxes,): the row of the earlier box that each lies in
    quarters: IntArray  # (boxes,): the quarter that each stands over


@compiled
def split_columns(
    chosen: IntArray,
    flat_boxes: FloatArray,
    parent_runs: IntArray,
    parent_boxes: FloatArray,
    parent_ranges: FloatArray,
    percent: float,
) -> Columns:
    """Give some quarters their share of their parents' boxes, leaving out the boxes that are proven clear.

    Parameters
    ----------
    chosen : (N,)
        The quarters to give boxes to. Quarter ``i`` was cut from cell ``i // 4``.
    flat_boxes : (quarters, 6)
        Every quarter's place and size in plan [m].
    parent_runs, parent_boxes, parent_ranges : (cells, 2), (boxes, 6), (boxes, 2)
        The cells' columns, and the least and most percent in each of their boxes.
    percent
        The limit.
    """
    most = 0
    for quarter in chosen:
        most += 2 * (parent_runs[quarter // 4, END] - parent_runs[quarter // 4, FIRST])
    runs, boxes = np.empty((len(chosen), 2), np.int64), np.empty((most, 6))
    parents, quarters = np.empty(most, np.int64), np.empty(most, np.int64)
    count = 0
    for row, quarter in enumerate(chosen):
        runs[row, FIRST] = count
        for parent in range(parent_runs[quarter // 4, FIRST], parent_runs[quarter // 4, END]):
            if parent_ranges[parent, HIGH] <= percent:
                continue
            layers = 2 if parent_boxes[parent, HALF_Z] > _TALLEST * flat_boxes[quarter, HALF_X] else 1
            half_height = parent_boxes[parent, HALF_Z] / layers
            bottom = parent_boxes[parent, Z] - parent_boxes[parent, HALF_Z]
            for layer in range(layers):
                for column in (X, Y, HALF_X, HALF_Y):
                    boxes[count, column] = flat_boxes[quarter, column]
                boxes[count, Z], boxes[count, HALF_Z] = bottom + (2 * layer + 1) * half_height, half_height
                parents[count], quarters[count] = parent, quarter
                count += 1
        runs[row, END] = count
    return Columns(runs, boxes[:count], parents[:count], quarters[:count])


@compiled
def may_be_over(runs: IntArray, ranges: FloatArray, percent: float) -> BoolArray:
    """Return whether each of (N, 2) runs has a box whose upper bound exceeds ``percent``. If not, its cell is clear."""
    found = np.zeros(len(runs), np.bool_)
    for cell in range(len(runs)):
        for box in range(runs[cell, FIRST], runs[cell, END]):
            found[cell] |= ranges[box, HIGH] > percent
    return found
