"""The compiled steps that split cells into quarters and decide which of these can be kept as they are.

A witness that lies within the tolerance of all of a cell shows that splitting the cell further would gain nothing.
Witnesses, and all the estimates that lead to them, decide only how tight a zone is.

Quarters come in fours, in the order south-west, south-east, north-west, north-east. So do a square's corners.
"""

from typing import Any, NamedTuple

import numpy as np

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.compiling import compiled, inlined
from mpezone.zones.search.boxes import HALF_X, HALF_Y, HALF_Z, HIGH, LOW, SLOPE_Z, X, Y, Z
from mpezone.zones.search.columns import END, FIRST
from mpezone.zones.search.witnesses import HALF_SIDE, distance_m, furthest_squared, set_witness, share_witnesses
from mpezone.zones.tolerance import Tolerance, nearest_source_m

# Derived: a dropped cell is clear this far past its sides, which is more than any export moves a corner by rounding.
SPARE_M = 0.0005

# Shares of the tolerance. All are tuned for speed, and none can make a zone too small.
WITNESS_REACH = 0.85  # how far a kept cell may extend from its witness; the rest is left for straightening the outline
_WITNESS_DEPTH = 0.05  # a witness is sought this far inside the estimated boundary
_ESTIMATE_FAILED = 0.1  # a cell still undecided at this half size seeks its witness as far uphill as it may
_SPLIT_FREELY = 0.2  # above this half size, a cell whose sources are all settled is split sooner than tried
_INHERITED = 0.33  # how far the edge may move because distant antennas are not looked up again
_LAST_STEPS = 2.5  # a cell smaller than this is close to being decided, so its bounds must be narrow
_STUBBORN = 0.15  # a cell smaller than this should have been decided, so it inherits less


class OpenCells(NamedTuple):
    """N undecided cells of one size."""

    indices: IntArray  # (N, 2): how many cells of this size lie to the west and to the south of each
    slopes: FloatArray  # (N,): how steep the field is there in plan [percent per metre]
    witnesses_m: FloatArray  # (N, 3): the nearest that each knows of
    runs: IntArray  # (N, 2): which rows of ``boxes`` stand over each
    boxes: FloatArray  # (boxes, 6)


class Quarters(NamedTuple):
    """The N quarters of some cells, each with what ``Field.bound`` needs to judge it at one height."""

    indices: IntArray  # (N, 2), as in ``OpenCells``
    flat_boxes: FloatArray  # (N, 6): the quarter and ``SPARE_M`` round it, at the height where its cell's field peaks
    parents: IntArray  # (N,): the row of the cell's box that holds that height
    tolerances_m: FloatArray  # (N,)
    slack: FloatArray  # (N,): how much wider its bounds may be in return for skipping distant antennas [percent]
    afresh: BoolArray  # (N,): what it inherits is too wide, so every antenna is looked up again
    witnesses_m: FloatArray  # (N, 3): at first its cell's. Judging and keeping replace it by any that is nearer.


class Judgement(NamedTuple):
    """What the bounds say of N quarters, and where to look for the witnesses of M of them."""

    is_dropped: BoolArray  # (N,)
    slopes: FloatArray  # (N,), as in ``OpenCells``
    tried: IntArray  # (M,): the quarters that probably have a witness, in order
    candidates_m: FloatArray  # (M, 3): the point to try for each


class KeptSquares(NamedTuple):
    """N squares that belong to the zone."""

    squares: IntArray  # (N, 3): the west side, the south side and the size, in the search's units
    room_m: FloatArray  # (N, 4): how far past each corner an outline may pass and stay within the tolerance


@compiled
def split_cells(
    cells: OpenCells,
    ranges: FloatArray,
    bands: FloatArray,
    settled: FloatArray,
    corner_m: FloatArray,
    size_m: float,
    tolerance: Tolerance,
    percent: float,
) -> Quarters:
    """Split each undecided cell into four.

    Parameters
    ----------
    cells
        The N cells.
    ranges, bands, settled : (boxes, 2), (boxes, 5), (boxes, 5)
        Those parts of the ``Bounds`` of ``cells.boxes``.
    corner_m : (2,)
        The south-west corner from which indices count.
    size_m
        The side of a quarter.
    tolerance, percent
        How closely, and at which level, the zone is drawn.

    Returns
    -------
    The 4 N quarters. Quarter ``i`` is cut from cell ``i // 4``.
    """
    count = 4 * len(cells.indices)
    indices, flat_boxes, parents = np.empty((count, 2), np.int64), np.empty((count, 6)), np.empty(count, np.int64)
    tolerances_m, slack, afresh = np.empty(count), np.empty(count), np.empty(count, np.bool_)
    boxes, cell_size_m, known_m, witnesses_m = cells.boxes, 2 * size_m, cells.witnesses_m, np.empty((count, 3))
    for cell in range(len(cells.indices)):
        parent, height_m = _strongest_height(cells.runs[cell, FIRST], cells.runs[cell, END], boxes, ranges, bands)
        to_source_m = nearest_source_m(boxes[parent, X], boxes[parent, Y], tolerance.sources_m)
        tolerance_m = max(tolerance.least_m, tolerance.share * (to_source_m - cell_size_m))

        # Bounds wider by w move the edge by w / slope. A field that falls as 1/r² has a slope of 2 × percent / r at
        # its edge, and a steeper one seen here may not last, so the lesser of the two is trusted.
        slope = cells.slopes[cell]
        cell_slack = _INHERITED * tolerance_m * min(slope, 2 * percent / (to_source_m + cell_size_m))
        inherited = settled[parent, HIGH] - settled[parent, LOW]
        is_too_wide = size_m < _LAST_STEPS * tolerance_m and inherited > 1.5 * _INHERITED * tolerance_m * slope
        if size_m < _STUBBORN * tolerance_m:
            # The slope has misled, as across a ridge whose crest lies level. So the slack shrinks with the cell.
            cell_slack *= size_m / tolerance_m
            is_too_wide = inherited > 3 * cell_slack and 3 * inherited > ranges[parent, HIGH] - percent

        for part in range(4):
            i = 4 * cell + part
            indices[i, X], indices[i, Y] = 2 * cells.indices[cell, X] + part % 2, 2 * cells.indices[cell, Y] + part // 2
            flat_boxes[i, X] = corner_m[X] + (indices[i, X] + 0.5) * size_m
            flat_boxes[i, Y] = corner_m[Y] + (indices[i, Y] + 0.5) * size_m
            flat_boxes[i, HALF_X] = flat_boxes[i, HALF_Y] = size_m / 2 + SPARE_M
            flat_boxes[i, Z], flat_boxes[i, HALF_Z] = height_m, 0
            parents[i], tolerances_m[i], slack[i], afresh[i] = parent, tolerance_m, cell_slack, is_too_wide
            set_witness(witnesses_m, i, known_m[cell, X], known_m[cell, Y], known_m[cell, HALF_SIDE])
    return Quarters(indices, flat_boxes, parents, tolerances_m, slack, afresh, witnesses_m)


@inlined
def _strongest_height(
    first: int, end: int, boxes: FloatArray, ranges: FloatArray, bands: FloatArray
) -> tuple[int, float]:
    """Estimate where the field peaks in one column: the row of a box, and a height [m] within that box."""
    best = first
    for box in range(first, end):
        if ranges[box, LOW] + ranges[box, HIGH] > ranges[best, LOW] + ranges[best, HIGH]:
            best = box
    # If the upward slope changes its sign between this box and the next one uphill, the peak is where it passes zero.
    half_m, rise, step_m = boxes[best, HALF_Z], bands[best, SLOPE_Z], 0.0
    uphill = best + 1 if rise > 0 else best - 1
    if half_m > 0 and first <= uphill < end and rise * bands[uphill, SLOPE_Z] < 0:
        step_m = (boxes[uphill, Z] - boxes[best, Z]) * rise / (rise - bands[uphill, SLOPE_Z])
    return best, boxes[best, Z] + min(max(step_m, -half_m), half_m)


@compiled
def judge_quarters(
    quarters: Quarters, ranges: FloatArray, pending: Any, last_index: FloatArray, percent: float, is_flat: bool
) -> Judgement:
    """Drop the quarters that are clear, make witnesses of those that are over, and choose where to seek more.

    Parameters
    ----------
    quarters, ranges
        The N quarters, and the (N, 2) least and most percent in their flat boxes.
    pending : (N, words)
        That part of the flat boxes' ``Bounds``.
    last_index : (2,)
        A quarter with a greater index lies east or north of the region, and is dropped.
    percent
        The limit.
    is_flat
        The search is of one height only. Otherwise a flat box that is clear says nothing of the rest of its column.
    """
    count, flat_boxes = len(ranges), quarters.flat_boxes
    is_dropped, slopes = np.empty(count, np.bool_), np.empty(count)
    tried, candidates_m, trials = np.empty(count, np.int64), np.empty((count, 3)), 0
    for i in range(count):
        is_outside = quarters.indices[i, X] > last_index[X] or quarters.indices[i, Y] > last_index[Y]
        is_dropped[i] = is_outside or (is_flat and ranges[i, HIGH] <= percent)
        if not is_outside and ranges[i, LOW] > percent:
            set_witness(quarters.witnesses_m, i, flat_boxes[i, X], flat_boxes[i, Y], flat_boxes[i, HALF_X])
    share_witnesses(quarters.witnesses_m, flat_boxes)

    for first in range(0, count, 4):
        # The four quarters of a cell tell which way the field rises, and how steeply.
        east = north = 0.0
        for part in range(4):
            level = _likely_percent(ranges, first + part)
            east, north = east + level * _east_sign(part), north + level * _north_sign(part)
        rise = max(np.sqrt(east * east + north * north), 1e-30)
        east, north = east / rise, north / rise
        half_m, tolerance_m = flat_boxes[first, HALF_X], quarters.tolerances_m[first]
        reach_m, depth_m = WITNESS_REACH * tolerance_m, _WITNESS_DEPTH * tolerance_m

        for i in range(first, first + 4):
            slopes[i] = rise / (4 * (half_m - SPARE_M))
            if is_dropped[i] or 2 * half_m * half_m >= reach_m * reach_m or _has_witness(quarters, i):
                continue

            # A point s uphill of the centre is √(s² + 2 s behind + 2 half²) from the furthest corner. Solve for reach.
            behind_m = half_m * (abs(east) + abs(north))
            furthest_m = np.sqrt(reach_m * reach_m - 2 * half_m * half_m + behind_m * behind_m) - behind_m
            step_m = (percent - _likely_percent(ranges, i)) / slopes[i] + depth_m
            if half_m < _ESTIMATE_FAILED * tolerance_m:
                step_m = furthest_m
            elif is_flat and pending[i, 0] == 0 and half_m > _SPLIT_FREELY * tolerance_m:
                continue  # its parts need no look-up, and those that are over the limit will be witnesses
            elif step_m <= furthest_m + depth_m / 2:
                step_m = min(max(step_m, 0), furthest_m)
            else:
                continue
            candidates_m[trials, X] = flat_boxes[i, X] + step_m * east
            candidates_m[trials, Y] = flat_boxes[i, Y] + step_m * north
            candidates_m[trials, Z] = flat_boxes[i, Z]
            tried[trials] = i
            trials += 1
    return Judgement(is_dropped, slopes, tried[:trials], candidates_m[:trials])


@compiled
def keep_quarters(
    quarters: Quarters, side: int, judgement: Judgement, is_witness: BoolArray
) -> tuple[KeptSquares, IntArray]:
    """Keep the quarters that lie within reach of a witness. One that is over the limit throughout is its own.

    ``side`` is a quarter's size in the search's units, and ``is_witness`` says which of the judgement's candidates
    proved to be over the limit. Returns the kept squares, and the rows of the quarters that are still undecided.
    """
    count, flat_boxes, witnesses_m = len(judgement.is_dropped), quarters.flat_boxes, quarters.witnesses_m
    for trial, i in enumerate(judgement.tried):
        if is_witness[trial]:
            set_witness(witnesses_m, i, judgement.candidates_m[trial, X], judgement.candidates_m[trial, Y], 0.0)
    share_witnesses(witnesses_m, flat_boxes)

    squares, room_m, undecided = np.empty((count, 3), np.int64), np.empty((count, 4)), np.empty(count, np.int64)
    kept = left = 0
    for i in range(count):
        if judgement.is_dropped[i]:
            continue
        if _has_witness(quarters, i):
            squares[kept, 0], squares[kept, 1] = quarters.indices[i, X] * side, quarters.indices[i, Y] * side
            squares[kept, 2] = side
            half_m = flat_boxes[i, HALF_X] - SPARE_M
            for corner in range(4):
                x, y = flat_boxes[i, X] + half_m * _east_sign(corner), flat_boxes[i, Y] + half_m * _north_sign(corner)
                room_m[kept, corner] = quarters.tolerances_m[i] - distance_m(witnesses_m, i, x, y)
            kept += 1
        else:
            undecided[left] = i
            left += 1
    return KeptSquares(squares[:kept].copy(), room_m[:kept].copy()), undecided[:left]


@inlined
def _has_witness(quarters: Quarters, i: int) -> bool:
    reach_m = WITNESS_REACH * quarters.tolerances_m[i] * (1 + 1e-6)  # a candidate may lie right at that distance
    return furthest_squared(quarters.witnesses_m, i, quarters.flat_boxes, i) <= reach_m * reach_m


@inlined
def _likely_percent(ranges: FloatArray, box: int) -> float:
    return np.sqrt(ranges[box, LOW] * ranges[box, HIGH])


@inlined
def _east_sign(part: int) -> int:
    return 2 * (part % 2) - 1


@inlined
def _north_sign(part: int) -> int:
    return 2 * (part // 2) - 1
