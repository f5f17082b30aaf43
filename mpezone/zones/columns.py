"""The boxes that stand over each cell: the heights at which the field may still be over the limit.

A box is a row of a centre and three half sizes. A cell's boxes are a run: a first row, and the row after the last.
``ranges`` holds the least and most percent in each box.
"""

import numpy as np

from mpezone.arrays import FloatArray, IntArray
from mpezone.compiling import compiled

_ASPECT = 2.0  # a box is halved in height while it is taller than this many times its width


@compiled
def narrowed(
    which: IntArray,
    flat: FloatArray,
    runs: IntArray,
    boxes: FloatArray,
    ranges: FloatArray,
    percent: float,
) -> tuple[IntArray, FloatArray, IntArray, IntArray]:
    """Over some quarters, the parts of their parents' boxes that may be over: runs, rows, parents, quarters."""
    most = 0
    for quarter in which:
        most += 2 * (runs[quarter // 4, 1] - runs[quarter // 4, 0])
    new_runs, parts, parents = np.empty((len(which), 2), np.int64), np.empty((most, 6)), np.empty(most, np.int64)
    owners, count = np.empty(most, np.int64), 0
    for cell, quarter in enumerate(which):
        new_runs[cell, 0] = count
        for box in range(runs[quarter // 4, 0], runs[quarter // 4, 1]):
            if ranges[box, 1] > percent:
                layers = 2 if boxes[box, 5] > _ASPECT * flat[quarter, 3] else 1
                for layer in range(layers):
                    for axis in range(5):
                        parts[count, axis] = flat[quarter, axis]
                    parts[count, 5] = boxes[box, 5] / layers
                    parts[count, 2] = boxes[box, 2] - boxes[box, 5] + (2 * layer + 1) * parts[count, 5]
                    parents[count], owners[count], count = box, quarter, count + 1
        new_runs[cell, 1] = count
    return new_runs, parts[:count], parents[:count], owners[:count]


@compiled
def still_open(
    which: IntArray, quarters: IntArray, slopes: FloatArray, runs: IntArray, ranges: FloatArray, percent: float
) -> tuple[IntArray, FloatArray, IntArray]:
    """Those of the quarters with a box that may be over the limit, with their slopes and runs."""
    cells, cell_slopes, cell_runs, count = np.empty_like(runs), np.empty(len(runs)), np.empty_like(runs), 0
    for cell, quarter in enumerate(which):
        is_open = False
        for box in range(runs[cell, 0], runs[cell, 1]):
            is_open |= ranges[box, 1] > percent
        for part in range(2):
            cells[count, part], cell_runs[count, part] = quarters[quarter, part], runs[cell, part]
        cell_slopes[count], count = slopes[quarter], count + is_open
    return cells[:count], cell_slopes[:count], cell_runs[:count]
