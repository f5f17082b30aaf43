"""Square cells that together hold every point over a limit.

A cell is dropped only when it lies outside the region, or the field's upper bound is at or under the limit over all of
it at every height searched. Every other rule decides merely when to stop splitting a cell and keep it, so a fault in
one could make a zone larger, never smaller.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.bounds import Bounds
from mpezone.zones.search.boxes import PLAN_CENTRE, PLAN_HALF_SIZES
from mpezone.zones.search.columns import END, FIRST, may_be_over, split_columns
from mpezone.zones.search.mapped import Searchable
from mpezone.zones.search.quarters import (
    SPARE_M,
    KeptSquares,
    OpenCells,
    Quarters,
    judge_quarters,
    keep_quarters,
    split_cells,
)
from mpezone.zones.search.witnesses import NO_WITNESS
from mpezone.zones.tolerance import Tolerance

# All tuned for speed. A cell that they leave undecided is kept.
_UNITS_PER_TOLERANCE = 64  # the search's unit is the side of the smallest cell
_BOXES_PER_BATCH = 16_000  # are split at a time, so that their parts stay in the processor's cache
_MOST_BOXES = 60_000_000  # past this, as on a plateau right at the limit, no cell under the tolerance is split
_TESTED_FROM = 8  # tolerances: a smaller cell is not tested against the region's outline, but clipped at the end


@dataclass(frozen=True)
class Cells:
    """N squares that do not overlap, on a grid of ``unit_m`` that starts at ``corner_m``."""

    corner_m: FloatArray
    unit_m: float
    tolerance: Tolerance
    squares: IntArray  # (N, 3): the west side, the south side and the size, in units
    room_m: FloatArray  # (N, 4): how far past each corner an outline may pass and stay within the tolerance


class _Batch(NamedTuple):
    """Undecided cells that are split together."""

    side: int  # in units
    cells: OpenCells
    bounds: Bounds  # of ``cells.boxes``


def cells_over(
    field: Searchable,
    percent: float,
    region: shapely.Geometry,
    spans_m: Sequence[tuple[float, float]],
    tolerance: Tolerance,
) -> Cells:
    """Find the cells of a region in which a field may exceed a level.

    Parameters
    ----------
    field, percent
        The field, and the level.
    region
        An area in plan [m]. Cells may reach past it.
    spans_m
        The lowest and highest height of each stretch to search, from the bottom up. The two may be equal.
    tolerance
        How far a cell may lie from the nearest point that is over the level.
    """
    search = _Search(field, percent, region, spans_m, tolerance)
    batches = [search.first_batch()]
    while batches:
        batches += search.split(batches.pop())
    squares, room_m = zip(*search.kept, strict=True)
    return Cells(search.corner_m, search.unit_m, tolerance, np.concatenate(squares), np.concatenate(room_m))


class _Search:
    """The state of one call of ``cells_over``."""

    def __init__(
        self,
        field: Searchable,
        percent: float,
        region: shapely.Geometry,
        spans_m: Sequence[tuple[float, float]],
        tolerance: Tolerance,
    ) -> None:
        self.field, self.region, self.spans_m, self.tolerance = field, region, spans_m, tolerance
        self.percent = float(percent)
        west, south, east, north = region.bounds
        self.corner_m, self.extent_m = np.array([west, south]), np.array([east - west, north - south])
        self.unit_m = tolerance.least_m / _UNITS_PER_TOLERANCE
        self.is_rectangle = region.area >= self.extent_m.prod() * (1 - 1e-12)
        self.is_flat = bool(len(spans_m) == 1 and spans_m[0][0] == spans_m[0][1])
        self.kept: list[KeptSquares] = []
        self.boxes_seen = 0

    def first_batch(self) -> _Batch:
        """Return one cell that covers the region, with a box for each span of height."""
        side = 2 << int(np.ceil(np.log2(max(self.extent_m.max() / self.unit_m, 1))))
        middle_m, half_m = self.corner_m + side * self.unit_m / 2, side * self.unit_m / 2 + SPARE_M
        boxes = np.array(
            [[*middle_m, (low + high) / 2, half_m, half_m, (high - low) / 2] for low, high in self.spans_m]
        )
        cells = OpenCells(
            np.zeros((1, 2), np.int64), np.zeros(1), np.array([NO_WITNESS]), np.array([[0, len(boxes)]]), boxes
        )
        return _Batch(side, cells, self.field.bound(boxes))

    def split(self, batch: _Batch) -> list[_Batch]:
        """Split a batch's cells into quarters, keep or drop those that can be decided, and return the rest."""
        field, percent, earlier = self.field, self.percent, batch.bounds
        side = batch.side // 2
        size_m = side * self.unit_m
        quarters = split_cells(
            batch.cells, earlier.range, earlier.bracket, earlier.settled, self.corner_m, size_m, self.tolerance, percent
        )

        # Keep: judge each quarter at one height, where the field is likely to be strongest.
        bounds = field.bound(
            quarters.flat_boxes,
            (earlier, quarters.parents),
            quarters.slack,
            afresh=quarters.afresh,
            under=percent if self.is_flat else -1,
            over=percent,
        )
        judgement = judge_quarters(
            quarters, bounds.range, bounds.pending, self.extent_m / size_m, percent, self.is_flat
        )
        kept, undecided = keep_quarters(quarters, side, judgement, field.at(judgement.candidates_m) > percent)
        self.kept.append(kept)

        # Drop: what lies outside the region, or is clear at every height.
        if not self.is_rectangle and size_m > _TESTED_FROM * self.tolerance.least_m:
            undecided = self._in_region(quarters, undecided)
        if self.is_flat:
            runs, boxes = np.column_stack([undecided, undecided + 1]), quarters.flat_boxes
        else:
            runs, boxes, parents, owners = split_columns(
                undecided, quarters.flat_boxes, batch.cells.runs, batch.cells.boxes, earlier.range, percent
            )
            slack, afresh = quarters.slack[owners], quarters.afresh[owners]
            bounds = field.bound(boxes, (earlier, parents), slack, afresh=afresh, under=percent)
            is_open = may_be_over(runs, bounds.range, percent)
            undecided, runs = undecided[is_open], runs[is_open]
        cells = OpenCells(
            quarters.indices.take(undecided, axis=0),
            judgement.slopes[undecided],
            quarters.witnesses_m.take(undecided, axis=0),
            runs,
            boxes,
        )

        self.boxes_seen += len(boxes)
        if side == 1 or (self.boxes_seen > _MOST_BOXES and side < _UNITS_PER_TOLERANCE):
            self._keep_undecided(cells, side)
            return []
        return [_Batch(side, part, bounds) for part in _in_batches(cells)]

    def _in_region(self, quarters: Quarters, chosen: IntArray) -> IntArray:
        """Return those of the chosen quarters that touch the region."""
        centres, halves = quarters.flat_boxes[chosen, PLAN_CENTRE], quarters.flat_boxes[chosen, PLAN_HALF_SIZES]
        return chosen[shapely.intersects(self.region, shapely.box(*(centres - halves).T, *(centres + halves).T))]

    def _keep_undecided(self, cells: OpenCells, side: int) -> None:
        count = len(cells.indices)
        squares = np.column_stack([cells.indices * side, np.full(count, side)])
        self.kept.append(KeptSquares(squares, np.full((count, 4), self.tolerance.least_m / 4)))


def _in_batches(cells: OpenCells) -> list[OpenCells]:
    """Divide cells into equal parts of about ``_BOXES_PER_BATCH`` boxes."""
    count = len(cells.indices)
    if not count:
        return []
    batches = min(1 + (cells.runs[-1, END] - cells.runs[0, FIRST]) // _BOXES_PER_BATCH, count)
    parts = [slice(count * batch // batches, count * (batch + 1) // batches) for batch in range(batches)]
    return [
        OpenCells(cells.indices[part], cells.slopes[part], cells.witnesses_m[part], cells.runs[part], cells.boxes)
        for part in parts
    ]
