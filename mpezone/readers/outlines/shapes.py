"""A feature's faces as roofs: valid polygons in plan, one for each level, without the walls and floor of a solid."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from mpezone.arrays import FloatArray
from mpezone.errors import InputError
from mpezone.readers.outlines.features import Face

DEGREE_M = 111_195.0  # derived: a degree of a great circle, on a sphere of the Earth's mean radius

_SAME_LEVEL_M = 0.1  # chosen: faces whose tops round to the same multiple of this are one roof
_WALL_WIDTH_M = 0.05  # chosen: in plan, a wall face is no wider than the rounding of its corners makes it
_MOST_CORNERS_TO_MEND = 200  # mending a tangle takes time in the square of its corners
_MOST_CROSSINGS_TO_MEND = 4  # rounding can make a spike cross itself


class Roof(NamedTuple):
    """The faces of one level. ``top_m`` and ``lowest_m`` are their highest and lowest z, or NaN where there is none."""

    geometry: Polygon | MultiPolygon
    top_m: float
    lowest_m: float


class Shape(NamedTuple):
    """A feature's roofs, from the lowest up. ``foot_m`` is the lowest z of its wall faces, if it has any."""

    roofs: list[Roof]
    foot_m: float | None


def shape_of(faces: Sequence[Face], *, z_unit_m: float, in_degrees: bool, by_level: bool) -> Shape:
    """Sort a feature's faces into roofs and walls.

    Parameters
    ----------
    faces
        With x and y in degrees or, if not ``in_degrees``, in metres.
    z_unit_m
        The length of the unit of z.
    by_level
        Tell roofs apart by their z. A solid's always are. Otherwise z may be that of the ground, and all are one roof.

    Raises
    ------
    InputError
        With the end of a sentence about the outline, if a roof is no valid polygon.
    """
    west = faces[0].rings[0][0, 0] - 180 if len(faces[0].rings[0]) else 0.0
    flat: list[Any] = []
    walls: list[Any] = []
    for face in faces:
        rings = [_checked(ring, west if in_degrees else None) * (1, 1, z_unit_m) for ring in face.rings]
        (walls if _is_upright(rings[0], in_degrees) else flat).append(rings)
    foot_m = min((float(rings[0][:, 2].min()) for rings in walls), default=None)
    levels = defaultdict(list)
    for rings in flat:
        top_m = _highest(rings[0]) if by_level or walls else 0.0
        if foot_m is None or not top_m <= foot_m + _SAME_LEVEL_M:  # not the solid's floor
            levels[round(top_m / _SAME_LEVEL_M) if top_m > -math.inf else 0].append(rings)
    if by_level and max(levels, default=0) > 0:
        levels.pop(0, None)  # beside a raised roof, a face on the ground is its footprint
    roofs = [_roof(levels[level]) for level in sorted(levels)]
    return Shape(roofs or _enclosed_by([rings[0] for rings in walls]), foot_m)


def _checked(ring: FloatArray, west: float | None) -> FloatArray:
    """Return a copy of a ring. If it is in degrees, its longitudes lie within a turn east of ``west``."""
    if not np.isfinite(ring[:, :2]).all():
        raise InputError("has a corner that is NaN or not a number: export it again")
    if len(ring) < 3:
        raise InputError("has fewer than 3 corners: redraw it, or delete it")
    ring = np.where(np.isfinite(ring), ring, np.nan)
    if west is not None:
        if (np.abs(ring[:, :2]) > (360, 90)).any():
            remedy = 'export it in WGS 84 (EPSG:4326), or give its system beside "file", as in "crs: EPSG:2263"'
            raise InputError(f"is not in degrees, longitude first: {remedy}")
        ring[:, 0] -= 360 * np.floor((ring[:, 0] - west) / 360)  # whole across the antimeridian
    return ring


def _highest(ring: FloatArray) -> float:
    return float(np.fmax.reduce(ring[:, 2]))


def _is_upright(ring: FloatArray, in_degrees: bool) -> bool:
    if not np.ptp(ring[:, 2]) > _SAME_LEVEL_M:
        return False
    scale_m = DEGREE_M * np.array([math.cos(math.radians(ring[0, 1])), 1]) if in_degrees else 1.0
    plan = Polygon((ring[:, :2] - ring[0, :2]) * scale_m)
    return bool(plan.area <= _WALL_WIDTH_M * plan.length / 2)


def _enclosed_by(walls: Sequence[FloatArray]) -> list[Roof]:
    """Return the roof over wall faces that close on themselves, or nothing if they do not."""
    lines = [shapely.LineString(ring[:, :2]) for ring in walls]
    inside = shapely.union_all(shapely.polygonize([shapely.union_all(lines)]).geoms) if len(lines) > 2 else Polygon()
    top_m = max(map(_highest, walls), default=math.nan)
    return [] if inside.is_empty else [Roof(inside, top_m, top_m)]


def _roof(faces: Sequence[list[FloatArray]]) -> Roof:
    polygons = []
    for rings in faces:
        outer, *holes = (_valid(Polygon(ring[:, :2])) for ring in rings)
        polygons.append(outer.difference(shapely.union_all(holes)) if holes else outer)
    geometry = polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
    if geometry.is_empty or not isinstance(geometry, Polygon | MultiPolygon):
        raise InputError("has no area: redraw it, or delete it")
    corners = np.concatenate([rings[0] for rings in faces])
    return Roof(geometry, _highest(corners), float(np.fmin.reduce(corners[:, 2])))


def _valid(ring: Polygon) -> Polygon | MultiPolygon:
    """Mend a ring that only touches itself or has a spike, as it then keeps its area. Refuse a tangle."""
    if ring.is_valid:
        return ring
    is_simple = len(ring.exterior.coords) <= _MOST_CORNERS_TO_MEND and _crossings(ring) <= _MOST_CROSSINGS_TO_MEND
    if not is_simple or abs(ring.area - shapely.make_valid(ring).area) >= 1e-6 * ring.area:
        raise InputError("crosses itself, or has no area: redraw it with its corners in order round the edge")
    return shapely.make_valid(ring, method="structure", keep_collapsed=False)


def _crossings(ring: Polygon) -> int:
    """Count the pairs of sides that cross: each has its ends on opposite hands of the other."""
    corners = shapely.get_coordinates(ring) @ (1, 1j)  # as complex numbers, whose products give cross products
    sides = np.diff(corners)
    hand = np.sign(((corners[None, :] - corners[:-1, None]) * sides.conj()[:, None]).imag)  # [side, corner]
    straddles = hand[:, :-1] * hand[:, 1:] < 0
    return int(np.triu(straddles & straddles.T, 2).sum())
