"""The compiled steps of quartering cells: where to judge each quarter, and which are close enough to keep.

A witness is a point over the limit that shows a cell to lie within the tolerance of the true zone. Witnesses decide
only how tight a zone is, never whether it is safe. Quarters come in fours: south-west, south-east, north-west and
north-east. Boxes and runs are as in ``columns``.
"""

from typing import Any

import numpy as np

from mpezone.arrays import FloatArray, IntArray
from mpezone.compiling import compiled, inlined

SPARE_M = 0.0005  # a dropped cell is clear this far past its sides, which absorbs the rounding in exports
REACH = 0.85  # of the tolerance: how far a cell may extend from its witness. The rest is for straightening.
_DEPTH = 0.05  # of the tolerance: a witness is sought this far inside the estimated boundary
_STUBBORN = 0.1  # of the tolerance: below this half size the estimate has failed, and a cell reaches as far as it may
_INHERITED = 0.33  # of the tolerance: what distant antennas may add by not being looked up again
_DROPPED, _OPEN, _KEPT = range(3)


@inlined
def _crest(runs: IntArray, cell: int, boxes: FloatArray, ranges: FloatArray, bands: FloatArray) -> tuple[int, float]:
    """A cell's likeliest box, and the height in it at which the field stops rising, as the slopes tell."""
    best = runs[cell, 0]
    for box in range(runs[cell, 0], runs[cell, 1]):
        if ranges[box, 0] + ranges[box, 1] > ranges[best, 0] + ranges[best, 1]:
            best = box
    half, rise, step = boxes[best, 5], bands[best, 4], 0.0
    other = best + 1 if rise > 0 else best - 1
    if half > 0 and runs[cell, 0] <= other < runs[cell, 1] and rise * bands[other, 4] < 0:
        step = (boxes[other, 2] - boxes[best, 2]) * rise / (rise - bands[other, 4])
    return best, boxes[best, 2] + min(max(step, -half), half)


@compiled
def quartered(
    cells: IntArray, slopes: FloatArray, runs: IntArray, boxes: FloatArray, bounds: Any, grid: Any, percent: float
) -> tuple[IntArray, FloatArray, IntArray, FloatArray, FloatArray, Any]:
    """Each quarter; its flat box at its parent's crest; the box that this lies in; its tolerance; and its slack.

    ``grid`` holds the corner, the quarters' size, and the tolerance's sources, least length and share of distance.
    """
    (ranges, bands, _, settled), (corner, size, sources, least, share), count = bounds, grid, 4 * len(cells)
    quarters, flat, parents = np.empty((count, 2), np.int64), np.empty((count, 6)), np.empty(count, np.int64)
    allowed, slack, afresh = np.empty(count), np.empty(count), np.empty(count, np.bool_)
    for cell in range(len(cells)):
        best, height = _crest(runs, cell, boxes, ranges, bands)
        distance = 1e300
        for j in range(len(sources)):
            distance = min(distance, (boxes[best, 0] - sources[j, 0]) ** 2 + (boxes[best, 1] - sources[j, 1]) ** 2)
        distance = np.sqrt(distance)
        tolerance = max(least, share * (distance - 2 * size))
        spare = _INHERITED * tolerance * min(slopes[cell], 2 * percent / (distance + 2 * size))
        # Where the field is flatter than was foreseen, what the cell inherited is too wide and is looked up afresh.
        inherited = settled[best, 1] - settled[best, 0]
        is_afresh = size < 2.5 * tolerance and inherited > 1.5 * _INHERITED * tolerance * slopes[cell]
        for i in range(4 * cell, 4 * cell + 4):
            quarters[i, 0], quarters[i, 1] = 2 * cells[cell, 0] + i % 2, 2 * cells[cell, 1] + i % 4 // 2
            for axis in range(2):
                flat[i, axis], flat[i, 3 + axis] = corner[axis] + (quarters[i, axis] + 0.5) * size, size / 2 + SPARE_M
            flat[i, 2], flat[i, 5], parents[i], allowed[i], slack[i] = height, 0, best, tolerance, spare
            afresh[i] = is_afresh
    return quarters, flat, parents, allowed, slack, afresh


@compiled
def judged(
    quarters: IntArray,
    flat: FloatArray,
    ranges: FloatArray,
    allowed: FloatArray,
    last: FloatArray,
    percent: float,
    is_flat: bool,
) -> tuple[IntArray, FloatArray, IntArray, FloatArray]:
    """Each quarter's state and slope [percent per metre]; those that probably have a witness, and where.

    Quarters past ``last`` lie outside the region. Unless the whole search ``is_flat``, a flat box drops nothing else.
    """
    states, slopes = np.empty(len(flat), np.int64), np.empty(len(flat))
    tried, points, count = np.empty(len(flat), np.int64), np.empty((len(flat), 3)), 0
    for first in range(0, len(flat), 4):
        east = north = 0.0
        for i in range(first, first + 4):
            level = np.sqrt(ranges[i, 0] * ranges[i, 1])
            east, north = east + level * (2 * (i % 2) - 1), north + level * (2 * (i % 4 // 2) - 1)
        rise, half = max(np.sqrt(east * east + north * north), 1e-30), flat[first, 3]
        east, north, reach, depth = east / rise, north / rise, REACH * allowed[first], _DEPTH * allowed[first]
        for i in range(first, first + 4):
            is_clear = (is_flat and ranges[i, 1] <= percent) or quarters[i, 0] > last[0] or quarters[i, 1] > last[1]
            states[i] = _DROPPED if is_clear else _KEPT if ranges[i, 0] > percent else _OPEN
            slopes[i] = rise / (4 * (half - SPARE_M))
            if states[i] != _OPEN or 2 * half * half >= reach * reach:
                continue
            behind = half * (abs(east) + abs(north))
            furthest = np.sqrt(reach * reach - 2 * half * half + behind * behind) - behind
            step = (percent - np.sqrt(ranges[i, 0] * ranges[i, 1])) / slopes[i] + depth
            is_stubborn = half < _STUBBORN * allowed[i]
            if is_stubborn or step <= furthest + depth / 2:
                step = furthest if is_stubborn else min(max(step, 0), furthest)
                points[count, 0], points[count, 1] = flat[i, 0] + step * east, flat[i, 1] + step * north
                points[count, 2], tried[count], count = flat[i, 2], i, count + 1
    return states, slopes, tried[:count], points[:count]


@compiled
def sorted_out(
    quarters: IntArray,
    side: int,
    flat: FloatArray,
    allowed: FloatArray,
    states: IntArray,
    trials: tuple[IntArray, FloatArray, FloatArray],
    percent: float,
) -> tuple[IntArray, FloatArray, IntArray]:
    """The squares to keep with the room at their corners, and the quarters still open.

    ``trials`` holds the quarters tried for a witness, the points, and the percent found there.
    """
    (tried, points, found), trial, kept, left = trials, 0, 0, 0
    squares, rooms, rest = np.empty((len(flat), 3), np.int64), np.empty((len(flat), 4)), np.empty(len(flat), np.int64)
    for i in range(len(flat)):
        was_tried = trial < len(tried) and tried[trial] == i
        has_witness = was_tried and found[trial] > percent
        if has_witness or states[i] == _KEPT:
            squares[kept, 0], squares[kept, 1], squares[kept, 2] = quarters[i, 0] * side, quarters[i, 1] * side, side
            for corner in range(4):
                rooms[kept, corner] = allowed[i]
                if has_witness:
                    x = flat[i, 0] + (flat[i, 3] - SPARE_M) * (2 * (corner % 2) - 1) - points[trial, 0]
                    y = flat[i, 1] + (flat[i, 4] - SPARE_M) * (2 * (corner // 2) - 1) - points[trial, 1]
                    rooms[kept, corner] -= np.sqrt(x * x + y * y)
            kept += 1
        elif states[i] == _OPEN:
            rest[left], left = i, left + 1
        trial += was_tried
    return squares[:kept].copy(), rooms[:kept].copy(), rest[:left]
