"""Shapes made ready for drawing: simplified outward, laid on the ground, or stood up on a wall."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.site.model import Site
from mpezone.writers.text.phrases import unit_m

if TYPE_CHECKING:
    from mpezone.zones.walls import WallZone

FINEST_M = 0.005  # the least by which a shape is simplified


def covering_shape(area: BaseGeometry, most_corners: int, *, tolerance_m: float = FINEST_M) -> BaseGeometry:
    """Return a simpler area that holds all of ``area``, grown as little as the number of corners allows.

    ``tolerance_m`` is the first simplification tried.

    >>> disc = shapely.Point(0, 0).buffer(5, quad_segs=500)
    >>> drawn = covering_shape(disc, 40)
    >>> drawn.covers(disc), int(shapely.get_num_coordinates(drawn)) <= 40
    (True, True)
    """
    if area.is_empty:
        return area
    while True:
        drawn = area.buffer(1.1 * tolerance_m, join_style="mitre", mitre_limit=2).simplify(tolerance_m)
        if shapely.get_num_coordinates(drawn) <= most_corners and drawn.covers(area):
            return drawn
        tolerance_m *= 1.5


def round_length(most_m: float, units: str) -> tuple[float, str]:
    """Return the longest of 1, 2, 5, 10... of the site's units that is at most ``most_m``, in metres and in words.

    >>> round_length(7.5, "m"), round_length(7.5, "ft")
    ((5.0, '5 m'), (6.096, '20 ft'))
    """
    most = most_m / unit_m(units)
    decade = 10.0 ** math.floor(math.log10(most))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= most * (1 + 1e-9))
    return length * unit_m(units), f"{length:g} {units}"


def polygons_in(geometry: ArrayLike | BaseGeometry) -> list[shapely.Polygon]:
    """Return the polygons among the parts of some shapes, without the lines and points that a cut can leave."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and part.area > 0]


def drawn_ground_m(site: Site, xy_m: ArrayLike) -> FloatArray:
    """Return the height [m] at which to draw the ground at (N, 2) positions.

    In a gap of the terrain and beyond its edge, that is the nearest known height. Nothing is judged by it.
    """
    xy, terrain = np.reshape(np.asarray(xy_m, float), (-1, 2)), site.terrain
    if terrain is None:
        return np.zeros(len(xy))
    heights_m = terrain.height_at(xy)
    if (unknown := np.isnan(heights_m)).any():
        from scipy.ndimage import distance_transform_edt

        nearest = distance_transform_edt(np.isnan(terrain.heights_m), return_distances=False, return_indices=True)
        last = np.array(terrain.heights_m.shape[::-1]) - 1
        columns, rows = np.clip(np.rint((xy[unknown] - terrain.corner_m) / terrain.step_m), 0, last).astype(int).T
        heights_m[unknown] = terrain.heights_m[nearest[0][rows, columns], nearest[1][rows, columns]]
    return heights_m


def flat_pieces(wall: WallZone, area: BaseGeometry) -> list[shapely.Polygon]:
    """Cut an area on a wall, in (metres along it, height), at the wall's corners, so that each piece is flat."""
    if area.is_empty:
        return []
    runs_m = np.hypot(*np.diff(wall.line_m, axis=0).T)
    _, bottom_m, _, top_m = area.bounds
    strips = [shapely.box(start, bottom_m, end, top_m) for start, end in pairwise([0.0, *np.cumsum(runs_m)])]
    return polygons_in(shapely.intersection(area, strips))


def on_wall(wall: WallZone, along_and_up_m: FloatArray) -> FloatArray:
    """Convert (N, 2) metres along a wall and heights to (N, 3) points of the site."""
    return np.column_stack([wall.positions_at(along_and_up_m[:, 0]), along_and_up_m[:, 1]])
