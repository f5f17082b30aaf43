"""Polygons and heights that enclose everything over a limit."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import MultiPolygon

from mpezone.zones.outline import outline, polygons_of
from mpezone.zones.search.boxes import box_between
from mpezone.zones.search.cells import cells_over
from mpezone.zones.search.extremes import furthest_height_m
from mpezone.zones.search.mapped import Searchable
from mpezone.zones.search.mapped import extent as extent
from mpezone.zones.tolerance import TOLERANCE_M, Tolerance


def enclose(
    fields: Sequence[Searchable],
    percent: float,
    low_m: float,
    high_m: float,
    within: shapely.Geometry | None = None,
    *,
    tolerance_m: float = TOLERANCE_M,
) -> MultiPolygon:
    """Return the plan of every point between two heights at which one of some fields exceeds a level.

    Parameters
    ----------
    fields, percent
        The fields, and the level.
    low_m, high_m
        The heights, which may be equal or infinite. For the field of a standing person, they are those of the feet.
    within
        An area to which the result is clipped.
    tolerance_m
        How far the edge may lie outside the true one, near the antennas.
    """
    parts = []
    for field in fields:
        lowest_m, highest_m = _space(field, percent, low_m, high_m)
        region = shapely.box(*lowest_m[:2], *highest_m[:2])
        if within is not None:
            region = polygons_of(region.intersection(within))
        shapely.prepare(region)
        if region.area > 0 and lowest_m[2] <= highest_m[2]:
            spans_m = body_spans_m(field, lowest_m[2], highest_m[2])
            parts.append(
                outline(cells_over(field, percent, region, spans_m, Tolerance.of(field, percent, tolerance_m)))
            )
    zone = parts[0] if len(parts) == 1 else shapely.union_all(parts)
    return polygons_of(zone if within is None or zone.is_empty else zone.intersection(within))


def enclose_heights(
    fields: Sequence[Searchable],
    percent: float,
    low_m: float,
    high_m: float,
    within: shapely.Geometry | None = None,
    *,
    tolerance_m: float = TOLERANCE_M,
) -> tuple[float, float] | None:
    """Return the lowest and highest of the points that ``enclose`` gives the plan of, or None if there are none."""
    found_m = []
    for field in fields:
        lowest_m, highest_m = _space(field, percent, low_m, high_m)
        if within is not None:
            lowest_m[:2] = np.maximum(lowest_m[:2], within.bounds[:2])
            highest_m[:2] = np.minimum(highest_m[:2], within.bounds[2:])
        if not (lowest_m <= highest_m).all():
            continue
        # Judged by the worst point of the body, a person is over from where the head enters to where the feet leave.
        ankle_m, head_m = field.levels_m[0], field.levels_m[-1]
        box = box_between(np.add(lowest_m, [0, 0, ankle_m]), np.add(highest_m, [0, 0, head_m]))
        tolerance = Tolerance.of(field, percent, tolerance_m)
        bottom_m = furthest_height_m(field, percent, box, tolerance, upward=False, region=within)
        if bottom_m is not None:
            top_m = furthest_height_m(field, percent, box, tolerance, upward=True, region=within)
            found_m += [] if top_m is None else [bottom_m - head_m, top_m - ankle_m]
    if not found_m:
        return None
    return float(np.clip(min(found_m), low_m, high_m)), float(np.clip(max(found_m), low_m, high_m))


def body_spans_m(field: Searchable, low_m: float, high_m: float) -> list[tuple[float, float]]:
    """Return the stretches of height at which a field is read, for feet between two heights."""
    levels_m = field.levels_m
    if high_m - low_m >= np.diff(levels_m).max(initial=0):  # they run together
        return [(low_m + levels_m[0], high_m + levels_m[-1])]
    return [(low_m + level_m, high_m + level_m) for level_m in levels_m]


def nested(uncontrolled: MultiPolygon, controlled: MultiPolygon) -> MultiPolygon:
    """Return the uncontrolled zone, grown to hold the controlled one where their tolerances cross."""
    if controlled.is_empty or uncontrolled.covers(controlled):
        return uncontrolled
    return polygons_of(uncontrolled.union(controlled))


def united(parts: Sequence[MultiPolygon]) -> MultiPolygon:
    """Return the union of any number of areas."""
    parts = [part for part in parts if not part.is_empty]
    return parts[0] if len(parts) == 1 else polygons_of(shapely.union_all(parts))


def _space(field: Searchable, percent: float, low_m: float, high_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the corners of the box in which feet between two heights may be over a level."""
    lowest_m, highest_m = extent(field, percent)
    lowest_m[2] = max(low_m, lowest_m[2] - field.averaged_m[-1] - field.levels_m[-1])
    highest_m[2] = min(high_m, highest_m[2])
    return lowest_m, highest_m
