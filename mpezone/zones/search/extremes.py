"""Branch and bound over boxes: the highest percent in a region, and the highest and lowest point over a limit.

Each search keeps an answer that some point is known to reach, and halves only the boxes whose bound could still beat
it. What it returns is the furthest that any closed box could go, so stopping early makes it cautious, never wrong.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely

from mpezone.arrays import BoolArray, FloatArray, IntArray
from mpezone.field.bounds import Bounds
from mpezone.zones.search.boxes import (
    CENTRE,
    HALF_SIZES,
    HALF_X,
    HALF_Z,
    HIGH,
    LOW,
    PLAN_CENTRE,
    PLAN_HALF_SIZES,
    SLOPE_X,
    SLOPE_Z,
    X,
    Z,
    box_between,
    centres_of,
)
from mpezone.zones.search.mapped import Searchable, extent, site_boxes
from mpezone.zones.tolerance import Tolerance

# The promise: a highest percent is above the true one by at most this share of it, plus the negligible percent.
_CLOSENESS = 0.01
NEGLIGIBLE_PERCENT = 0.001
_THRESHOLDS = (100.0, 1000.0)  # the limit, and category 4: the search goes on until it knows the side of each

# Tuned for speed. A search that these stop returns a bound that is wider than promised, but still safe.
_SMALLEST_M = 0.0002  # a half size. At 0.2 m from a point source, such a box spans under 1% of level.
_MOST_BOXES = 400_000
_PROBES = 32  # the centres of this many of the likeliest boxes are tried at each step
_HEIGHT_PROBES = 256  # the same in a search for a height, where those that lie furthest are tried
_SCREENING_STEPS = 5  # times that a box is cut in four before it is left to a search of its own


class Highest(NamedTuple):
    """The result of a search for the highest percent."""

    percent: float  # the field nowhere exceeds it
    reached: float  # the most that it was found to be
    point_m: FloatArray | None  # (3,): where that was; None if no point tried counted


def highest_percent(
    field: Searchable,
    region: shapely.Geometry | None,
    spans_m: list[tuple[float, float]],
    *,
    at_least: float = 0.0,
    left_out: Callable[[FloatArray], BoolArray] | None = None,
) -> Highest:
    """Bound the highest percent of a field.

    Parameters
    ----------
    field
        The field.
    region
        A point, a line or an area in plan [m]. None is everywhere.
    spans_m
        The lowest and highest height of each stretch to search. All are equally tall.
    at_least
        A percent already found elsewhere. Nothing lower is searched out closely.
    left_out
        Says which of (N, 6) boxes hold no point that counts.
    """
    spots_m = field.sources_m[:, :2]
    if region is not None:
        spots_m = np.vstack([_nearest(region, spots_m), shapely.get_coordinates(shapely.point_on_surface(region))])
    best = _Best(field, left_out)
    best.try_points(np.array([[x, y, (low + high) / 2, 0, 0, 0] for x, y in spots_m for low, high in spans_m]))

    upper = max(best.percent, NEGLIGIBLE_PERCENT)
    lowest_m, highest_m = (corner[:2] for corner in extent(field, upper))  # nothing beyond these can exceed it
    if region is not None:
        south_west_m, north_east_m = np.reshape(region.bounds, (2, 2))
        lowest_m, highest_m = (np.clip(corner, south_west_m, north_east_m) for corner in (lowest_m, highest_m))
        if (lowest_m == south_west_m).all() and (highest_m == north_east_m).all():
            upper = best.percent
    boxes = np.array([box_between((*lowest_m, low), (*highest_m, high)) for low, high in spans_m])
    within, bounds = _Region(region, len(boxes)), field.bound(boxes)
    while True:
        likely = np.argsort(bounds.range.sum(axis=1))
        if left_out is not None:
            likely = likely[~left_out(centres_of(boxes[likely]))]
        best.try_points(within.nearest(centres_of(boxes[[*likely[-_PROBES:], bounds.range[:, LOW].argmax()]])))

        reached = max(best.percent, at_least)
        enough = reached * (1 + _CLOSENESS) + NEGLIGIBLE_PERCENT
        enough = min([enough, *(threshold for threshold in _THRESHOLDS if threshold >= reached)])
        highs = bounds.range[:, HIGH] if left_out is None else np.where(left_out(boxes), 0, bounds.range[:, HIGH])
        is_open = highs > enough
        if boxes[0, HALF_SIZES].max() <= _SMALLEST_M or np.count_nonzero(is_open) > _MOST_BOXES:
            is_open[:] = False
        upper = max(upper, best.percent, highs[~is_open].max(initial=0))
        boxes, parents = within.touching(*_halved(boxes, np.flatnonzero(is_open)))
        if not len(boxes):
            return Highest(float(upper), best.percent, best.point_m)
        bounds = _bound_parts(field, boxes, bounds, parents, (enough - reached) / 3)


def furthest_height_m(
    field: Searchable,
    percent: float,
    box: FloatArray,
    tolerance: Tolerance,
    *,
    upward: bool,
    region: shapely.Geometry | None = None,
) -> float | None:
    """Bound the highest, or the lowest, point at which a field exceeds a level.

    Parameters
    ----------
    field, percent
        The field, and the level.
    box : (6,)
        The space to search.
    tolerance
        How far the answer may lie past the true height.
    upward
        Seek the highest point, not the lowest.
    region
        An area in plan, outside which points do not count.

    Returns
    -------
    A height [m] past which no point is over the level. None if no point at all is.
    """
    sign = 1 if upward else -1  # heights are multiplied by it, so that further is always greater
    boxes = np.array([box])
    within, bounds = _Region(region, 1), field.bound(boxes)
    reached_m = answer_m = -np.inf
    while True:
        placed = site_boxes(field, boxes)
        rims_m = sign * placed[:, Z] + placed[:, HALF_Z]
        may_be_over, is_over = bounds.range[:, HIGH] > percent, bounds.range[:, LOW] > percent
        reached_m = max(reached_m, rims_m[is_over].max(initial=-np.inf))
        rims_m = np.minimum(rims_m, _end_of_plane_m(bounds.bracket, placed, percent, sign))
        likely = np.flatnonzero(may_be_over & (rims_m > reached_m) & (bounds.range.sum(axis=1) > 2 * percent))
        likely = likely[within.holds(boxes[likely])]
        points = centres_of(boxes[likely[np.argsort(rims_m[likely])[-_HEIGHT_PROBES:]]])
        points = points[field.at(np.ascontiguousarray(points[:, CENTRE])) > percent]
        reached_m = max(reached_m, (sign * site_boxes(field, points)[:, Z]).max(initial=-np.inf))

        is_open = may_be_over & (rims_m > reached_m + 0.9 * tolerance.at(boxes))
        if boxes[0, HALF_SIZES].max() <= _SMALLEST_M * 10 or np.count_nonzero(is_open) > _MOST_BOXES:
            is_open[:] = False
        answer_m = max(answer_m, rims_m[may_be_over & ~is_open].max(initial=-np.inf))
        boxes, parents = within.touching(*_halved(boxes, np.flatnonzero(is_open)))
        if not len(boxes):
            return float(sign * answer_m) if np.isfinite(answer_m) else None
        # Where the field falls as 1/r², the full slack moves an edge by a quarter of its share of the distance. Boxes
        # that are still open when smaller than the tolerance lie where it falls more slowly.
        shrinking = min(4 * boxes[0, HALF_SIZES].max() / tolerance.least_m, 1.0)
        bounds = _bound_parts(field, boxes, bounds, parents, shrinking * percent * tolerance.share / 2, under=percent)


def _bound_parts(
    field: Searchable, boxes: FloatArray, earlier: Bounds, parents: IntArray, slack: float, under: float = -1.0
) -> Bounds:
    """Bound the parts of earlier boxes. One that would inherit far more than its slack starts afresh."""
    afresh = earlier.settled[parents, HIGH] - earlier.settled[parents, LOW] > 2 * slack
    return field.bound(boxes, (earlier, parents), np.full(len(boxes), slack), afresh=afresh, under=under)


def _end_of_plane_m(brackets: FloatArray, boxes: FloatArray, percent: float, sign: int) -> FloatArray:
    """Return the height, times ``sign``, past which each box's upper plane is under a level. It may be infinite."""
    slopes, fall = brackets[:, SLOPE_X:SLOPE_Z], -sign * brackets[:, SLOPE_Z]
    in_plan = (slopes * boxes[:, PLAN_CENTRE] + np.abs(slopes) * boxes[:, PLAN_HALF_SIZES]).sum(axis=1)
    return np.divide(brackets[:, HIGH] + in_plan - percent, fall, out=np.full(len(boxes), np.inf), where=fall > 0)


def proven_clear(field: Searchable, percent: float, boxes: FloatArray) -> BoolArray:
    """Return which of (N, 6) boxes a quick search of them all together proves to be at or under ``percent``."""
    gaps_m = np.maximum(np.abs(boxes[:, None, CENTRE] - field.sources_m) - boxes[:, None, HALF_SIZES], 0)
    owners = np.flatnonzero(np.linalg.norm(gaps_m, axis=2).min(axis=1) <= field.reach_m(percent))
    is_clear, parts = np.ones(len(boxes), bool), boxes[owners]
    bounds = field.bound(parts, under=percent)
    for _ in range(_SCREENING_STEPS):
        parents = np.flatnonzero(bounds.range[:, HIGH] > percent)
        if not len(parents):
            break
        is_over = field.at(np.ascontiguousarray(parts[parents, CENTRE])) > percent
        is_clear[owners[parents[is_over]]] = False
        parents = parents[is_clear[owners[parents]]]
        parts, parents = _halved_lengthwise(_halved_lengthwise(parts[parents])), np.repeat(parents, 4)
        owners, bounds = owners[parents], field.bound(parts, (bounds, parents), under=percent)
    is_clear[owners[bounds.range[:, HIGH] > percent]] = False
    return is_clear


class _Best:
    """The highest percent that a point is known to reach, and that point."""

    def __init__(self, field: Searchable, left_out: Callable[[FloatArray], BoolArray] | None) -> None:
        self._field, self._left_out = field, left_out
        self.percent = 0.0
        self.point_m: FloatArray | None = None

    def try_points(self, points: FloatArray) -> None:
        """Take the highest of (N, 6) boxes of no size, if it is better."""
        if self._left_out is not None:
            points = points[~self._left_out(points)]
        if len(points):
            percents = self._field.bound(points).range[:, LOW]
            if self.point_m is None or percents.max() > self.percent:
                self.percent, self.point_m = float(percents.max()), points[percents.argmax(), CENTRE]


class _Region:
    """A region in plan, and which of a search's boxes still lie across its edge. The others need no more tests."""

    def __init__(self, geometry: shapely.Geometry | None, boxes: int) -> None:
        self._geometry = None
        if geometry is not None:
            west, south, east, north = geometry.bounds
            is_simple = shapely.get_num_coordinates(geometry) == 5
            fills_its_box = is_simple and geometry.area >= (east - west) * (north - south) * (1 - 1e-9) > 0
            if not fills_its_box:
                self._geometry = shapely.from_wkb(geometry.wkb)  # threads must not share a prepared geometry
                shapely.prepare(self._geometry)
        self._on_edge = np.full(boxes, self._geometry is not None)

    def touching(self, boxes: FloatArray, parents: IntArray) -> tuple[FloatArray, IntArray]:
        """Return the boxes that touch the region, with their parents, which are rows of the last call's result."""
        on_edge, touches = self._on_edge[parents], np.ones(len(boxes), bool)
        if on_edge.any():
            centres, halves = boxes[on_edge, PLAN_CENTRE], boxes[on_edge, PLAN_HALF_SIZES] + 1e-9
            footprints = shapely.box(*(centres - halves).T, *(centres + halves).T)
            touches[on_edge] = shapely.intersects(self._geometry, footprints)
            on_edge[on_edge] = ~shapely.contains(self._geometry, footprints)
        self._on_edge = on_edge[touches]
        return boxes[touches], parents[touches]

    def holds(self, boxes: FloatArray) -> BoolArray:
        """Return whether each box has its centre in the region."""
        if self._geometry is None:
            return np.ones(len(boxes), bool)
        return shapely.intersects_xy(self._geometry, *boxes[:, PLAN_CENTRE].T)

    def nearest(self, points: FloatArray) -> FloatArray:
        """Move points to the nearest place in the region."""
        if self._geometry is not None:
            points[:, PLAN_CENTRE] = _nearest(self._geometry, points[:, PLAN_CENTRE])
        return points


def _halved(boxes: FloatArray, chosen: IntArray) -> tuple[FloatArray, IntArray]:
    """Halve the chosen boxes, which are all of one size, along their longer sides. Also return each part's parent."""
    halves_m = boxes[0, HALF_SIZES]
    is_cut = halves_m > halves_m.max() / 2
    shifts_m = [(-half / 2, half / 2) if cut else (0.0,) for half, cut in zip(halves_m, is_cut, strict=True)]
    changes = np.array([[*shift_m, *(-halves_m * is_cut / 2)] for shift_m in itertools.product(*shifts_m)])
    return (boxes[chosen, None] + changes).reshape(-1, 6), np.repeat(chosen, len(changes))


def _halved_lengthwise(boxes: FloatArray) -> FloatArray:
    """Halve each box across its longest side."""
    rows, longest = np.arange(len(boxes)), boxes[:, HALF_SIZES].argmax(axis=1)
    quarter_m = boxes[rows, HALF_X + longest] / 2
    halves = np.stack([boxes, boxes], axis=1)
    halves[rows, :, HALF_X + longest] = quarter_m[:, None]
    halves[rows, :, X + longest] += quarter_m[:, None] * [-1, 1]
    return halves.reshape(-1, 6)


def _nearest(region: shapely.Geometry, xy_m: FloatArray) -> FloatArray:
    return shapely.get_coordinates(shapely.shortest_line(region, shapely.points(xy_m)))[::2]
