"""Geometry as short SVG paths, in whole centimetres east and south of the origin."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from mpezone.writers.geometry import FINEST_M, covering_shape

UNITS_PER_M = 100
_ROUNDING_M = 0.75 / UNITS_PER_M  # the furthest that rounding moves a corner


def point(position_m: tuple[float, float]) -> tuple[int, int]:
    """Convert metres east and north to the drawing's units.

    >>> point((1.0, 2.504))
    (100, -250)
    """
    return round(position_m[0] * UNITS_PER_M), round(-position_m[1] * UNITS_PER_M)


def covering_path(area: BaseGeometry, most_corners: int) -> str:
    """Return a path that holds all of an area, grown as little as the number of corners allows."""
    if area.is_empty:
        return ""
    return _path(covering_shape(area.buffer(_ROUNDING_M, join_style="mitre", mitre_limit=2), most_corners))


def outline_path(shape: BaseGeometry, most_corners: int) -> str:
    """Return a path along an outline or a line.

    One with too many corners is smoothed, or replaced by one that holds it.
    """
    for tolerance in (FINEST_M, 0.05):
        if shapely.get_num_coordinates(drawn := shape.simplify(tolerance)) <= most_corners:
            return _path(drawn)
    return covering_path(shape, most_corners)


def _path(shape: BaseGeometry) -> str:
    """Write each ring or line as a start and the steps from it.

    >>> _path(shapely.box(0, 0, 2, 1))
    'M200 0l0-100-200 0 0 100z'
    """
    runs = []
    for part in shapely.get_parts(shape):
        for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
            corners = np.rint(shapely.get_coordinates(line) * [UNITS_PER_M, -UNITS_PER_M]).astype(int)
            steps = np.diff(corners[:-1] if line.is_closed else corners, axis=0).ravel()
            runs.append(f"M{corners[0, 0]} {corners[0, 1]}l{' '.join(map(str, steps))}{'z' if line.is_closed else ''}")
    return "".join(runs).replace(" -", "-")
