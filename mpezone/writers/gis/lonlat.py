"""Local geometry to longitude and latitude: true in shape, cut at the antimeridian, and valid after rounding."""

import math

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.errors import InputError
from mpezone.site.frame import Frame

# Rounding moves a corner by at most 0.08 mm and an edge bows by at most 0.1 mm. Zones carry 0.5 mm of spare margin.
DECIMALS = 9
_BOW_M = 1e-4
_METRES_PER_DEGREE = 110_574.0  # derived from WGS 84: a degree of latitude at the equator, where it is shortest


def lonlat_geometry(frame: Frame, geometry: BaseGeometry) -> BaseGeometry:
    """Convert a point, line or area from local metres to longitude and latitude.

    An area always comes back as a MultiPolygon with its outer rings counter-clockwise (RFC 7946, section 3.1.6).

    >>> roof = lonlat_geometry(Frame(0.0, 180.0), shapely.box(-1, -1, 1, 1))
    >>> [part.bounds[::2] for part in roof.geoms]
    [(-180.0, -179.999991017), (179.999991017, 180.0)]
    """
    if isinstance(geometry, shapely.Point):
        return shapely.Point(_rounded(frame.lonlat_from_xy(geometry.coords[0][:2]))[0])
    is_area = isinstance(geometry, shapely.Polygon | shapely.MultiPolygon)
    if geometry.is_empty:
        return shapely.MultiPolygon() if is_area else geometry
    whole = shapely.transform(shapely.segmentize(geometry, _step_m(frame, geometry)), lambda xy: _unwrapped(frame, xy))
    if not is_area:
        lines = [shapely.transform(part, _rounded) for part in _cut(whole) if isinstance(part, shapely.LineString)]
        return lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)
    if not whole.is_valid:  # a corner that touched an edge may now cross it by a hair
        whole = shapely.make_valid(whole, method="structure", keep_collapsed=False)
    pieces = [part for part in _cut(whole) if isinstance(part, shapely.Polygon)]
    snapped = shapely.transform(shapely.union_all(pieces, grid_size=10.0**-DECIMALS), _rounded)
    polygons = [part for part in shapely.get_parts(snapped) if isinstance(part, shapely.Polygon) and not part.is_empty]
    ordered = sorted(shapely.MultiPolygon(polygons).normalize().geoms, key=lambda part: part.bounds)
    return shapely.orient_polygons(shapely.MultiPolygon(ordered))


def _rounded(lonlat_deg: FloatArray) -> FloatArray:
    return np.round(lonlat_deg, DECIMALS) + 0.0  # adding zero turns −0.0 into 0.0


def _step_m(frame: Frame, geometry: BaseGeometry) -> float:
    """Return the longest edge that stays within ``_BOW_M`` of its line when it is drawn straight in degrees.

    Such an edge has a curvature under 2 / (distance to the pole), and bows by curvature × length² / 8.
    """
    reach_m = float(np.hypot(*shapely.get_coordinates(geometry).T).max())
    to_pole_m = (90 - abs(frame.latitude_deg)) * _METRES_PER_DEGREE - reach_m
    if to_pole_m < 1:
        raise InputError(
            "the site reaches a pole, where longitude and latitude cannot draw it: check the origin's latitude, "
            "or export .dxf, which is in local coordinates"
        )
    return math.sqrt(4 * _BOW_M * to_pole_m)


def _unwrapped(frame: Frame, xy_m: FloatArray) -> FloatArray:
    """Convert to degrees, with longitude running on past ±180 so that a shape stays in one piece."""
    lonlat = frame.lonlat_from_xy(xy_m)
    lonlat[:, 0] += 360 * np.round((frame.longitude_deg - lonlat[:, 0]) / 360)
    return lonlat


def _cut(geometry: BaseGeometry) -> list[BaseGeometry]:
    """Split a shape at the antimeridian, and bring each part back between −180° and 180°."""
    west, _, east, _ = geometry.bounds
    if west >= -180 and east <= 180:
        return list(shapely.get_parts(geometry))
    return [
        translate(part, -turn)
        for turn in (-360, 0, 360)
        for part in shapely.get_parts(geometry.intersection(shapely.box(turn - 180, -90, turn + 180, 90)))
        if not part.is_empty
    ]
