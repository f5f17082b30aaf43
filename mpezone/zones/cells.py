"""Square cells that together hold every point over a limit.

A cell is dropped only when the field's upper bound over all of it is at or under the limit. Every other rule here
decides merely when to stop splitting a cell and keep it, so a fault in one could make a zone larger, never smaller.
A cell is kept when all of it is over the limit, or when it lies within the tolerance of a point that is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from mpezone.arrays import FloatArray, IntArray
from mpezone.field.bounds import Bounds, Field
from mpezone.zones import columns, quarters
from mpezone.zones.tolerance import Tolerance

_UNITS = 64  # the smallest cell is this many times smaller than the tolerance
_ONE_BOX = np.array([0, 1])
_BATCH = 16_000  # boxes that are split at a time, so that their parts stay in the cache
_MOST_BOXES = 60_000_000  # past this, as on a plateau right at the limit, no cell under the tolerance is split


@dataclass(frozen=True)
class Cells:
    """Squares that do not overlap, as rows of x, y and side, in whole units from a corner."""

    corner_m: FloatArray
    unit_m: float
    tolerance: Tolerance
    squares: IntArray
    room_m: FloatArray  # (squares, 4): how far past each corner an outline may pass and stay within the tolerance


class _Batch(NamedTuple):
    """Undecided cells of one size, each with the field's slope there and its run of the boxes."""

    side: int
    cells: IntArray
    slopes: FloatArray
    runs: IntArray
    boxes: FloatArray
    bounds: Bounds


def cells_over(
    field: Field, percent: float, region: shapely.Geometry, spans: Sequence[tuple[float, float]], tolerance: Tolerance
) -> Cells:
    """The cells of a region in which the field may exceed ``percent`` within one of the spans of height."""
    search = _Search(field, percent, region, spans, tolerance)
    batches = [search.whole()]
    while batches:
        batches += search.split(batches.pop())
    squares, rooms = zip(*search.kept, strict=True)
    return Cells(search.corner, search.unit, tolerance, np.concatenate(squares), np.concatenate(rooms))


class _Search:
    def __init__(
        self,
        field: Field,
        percent: float,
        region: shapely.Geometry,
        spans: Sequence[tuple[float, float]],
        tolerance: Tolerance,
    ) -> None:
        self.field, self.region, self.spans, self.tolerance = field, region, spans, tolerance
        self.percent = float(percent)
        west, south, east, north = region.bounds
        self.corner, self.extent = np.array([west, south]), np.array([east - west, north - south])
        self.unit = tolerance.least_m / _UNITS
        self.is_rectangle = region.area >= self.extent.prod() * (1 - 1e-12)
        self.is_flat = bool(len(spans) == 1 and spans[0][0] == spans[0][1])
        self.kept: list[tuple[IntArray, FloatArray]] = []
        self.boxes_seen = 0

    def whole(self) -> _Batch:
        """One cell that covers the region."""
        side = 2 << int(np.ceil(np.log2(max(self.extent.max() / self.unit, 1))))
        middle, half = self.corner + side * self.unit / 2, side * self.unit / 2 + quarters.SPARE_M
        boxes = np.array([[*middle, (low + high) / 2, half, half, (high - low) / 2] for low, high in self.spans])
        runs = np.array([[0, len(boxes)]])
        return _Batch(side, np.zeros((1, 2), np.int64), np.zeros(1), runs, boxes, self.field.bound(boxes))

    def split(self, batch: _Batch) -> list[_Batch]:
        """Quarter the cells, keep or drop what can be decided, and return the rest."""
        field, percent, tolerance, side = self.field, self.percent, self.tolerance, batch.side // 2
        size = side * self.unit
        grid = (self.corner, size, tolerance.sources_m, tolerance.least_m, tolerance.share)
        cells, flat, parents, allowed, slack, afresh = quarters.quartered(
            *batch[1:5], tuple(batch.bounds), grid, percent
        )

        # Each quarter is first judged flat, at the height where its parent's field is highest.
        bounds = field.bound(
            flat, (batch.bounds, parents), slack, afresh=afresh, under=percent if self.is_flat else -1, over=percent
        )
        states, slopes, tried, points = quarters.judged(
            cells, flat, bounds.range, allowed, self.extent / size, percent, self.is_flat
        )
        trials = (tried, points, field.at(points))
        squares, rooms, rest = quarters.sorted_out(cells, side, flat, allowed, states, trials, percent)
        self.kept.append((squares, rooms))
        if not self.is_rectangle and size > 8 * tolerance.least_m:  # small cells are left for the final clip
            corners = np.hstack([flat[rest, :2] - flat[rest, 3:5], flat[rest, :2] + flat[rest, 3:5]])
            rest = rest[shapely.intersects(self.region, shapely.box(*corners.T))]

        if self.is_flat:
            runs, boxes = rest[:, None] + _ONE_BOX, flat
        else:
            runs, boxes, parents, owners = columns.narrowed(
                rest, flat, batch.runs, batch.boxes, batch.bounds.range, percent
            )
            bounds = field.bound(boxes, (batch.bounds, parents), slack[owners], afresh=afresh[owners], under=percent)
        cells, slopes, runs = columns.still_open(rest, cells, slopes, runs, bounds.range, percent)

        self.boxes_seen += len(boxes)
        if side == 1 or (self.boxes_seen > _MOST_BOXES and side < _UNITS):
            squares = np.column_stack([cells * side, np.full(len(cells), side)])
            self.kept.append((squares, np.full((len(cells), 4), tolerance.least_m / 4)))
            return []
        pieces = min(1 + (runs[-1, 1] - runs[0, 0]) // _BATCH, len(cells)) if len(cells) else 0
        parts = (slice(len(cells) * piece // pieces, len(cells) * (piece + 1) // pieces) for piece in range(pieces))
        return [_Batch(side, cells[part], slopes[part], runs[part], boxes, bounds) for part in parts]
