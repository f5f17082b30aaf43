"""Horizontal and vertical cuts through the space that is over the limits. They hold point values, not body means."""

from collections.abc import Callable

import numpy as np
import shapely
from shapely import MultiPolygon

from mpezone.arrays import FloatArray
from mpezone.compiling import in_threads
from mpezone.errors import InputError
from mpezone.field.bounds import Field, site_fields
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import enclose, nested
from mpezone.zones.ground import floor_heights, lowest_level_m
from mpezone.zones.outline import polygons_of
from mpezone.zones.site_zones import LIMIT_PERCENT
from mpezone.zones.tolerance import TOLERANCE_M

_ANYWHERE_M = 1e8
_MOST_PROFILE_STEPS = 4000


def compute_slice(site: Site, height_m: float) -> dict[Tier, MultiPolygon]:
    """Return each tier's zone at exactly one height [m], in metres east and north of the origin."""
    _check_finite(height_m)
    return _both_tiers(site, lambda fields: enclose(fields, LIMIT_PERCENT, height_m, height_m))


def compute_section(site: Site, through_xy: tuple[float, float], bearing_deg: float) -> dict[Tier, MultiPolygon]:
    """Return each tier's zone in a vertical plane, down to the ground.

    Parameters
    ----------
    site
        The site.
    through_xy
        A point of the plane, in metres east and north of the origin.
    bearing_deg
        The direction in which the plane runs, clockwise from true north.

    Returns
    -------
    Polygons whose x is the distance along the bearing from ``through_xy``, and whose y is the height [m].
    """
    _check_finite(*through_xy, bearing_deg)
    east, north = np.sin(np.radians(bearing_deg)), np.cos(np.radians(bearing_deg))
    origin, axes = np.array([*through_xy, 0.0]), np.array([[east, north, 0], [0, 0, 1], [north, -east, 0]])
    floor_m = lowest_level_m(site) if site.terrain is None else -_ANYWHERE_M
    above = shapely.box(-_ANYWHERE_M, floor_m, _ANYWHERE_M, _ANYWHERE_M)
    zones = _both_tiers(
        site, lambda fields: enclose([field.seen_from(origin, axes) for field in fields], LIMIT_PERCENT, 0, 0, above)
    )
    if site.terrain is None or zones["uncontrolled"].is_empty:
        return zones
    start_m, _, end_m, _ = zones["uncontrolled"].bounds
    sky = _above_profile(site, origin[:2], axes[0, :2], start_m, end_m)
    return {tier: polygons_of(zone.intersection(sky)) for tier, zone in zones.items()}


def _above_profile(site: Site, origin_m: FloatArray, way: FloatArray, start_m: float, end_m: float) -> shapely.Polygon:
    """Return an area of a section that holds all that is above the ground between two distances along it."""
    steps = min(int((end_m - start_m) / TOLERANCE_M) + 1, _MOST_PROFILE_STEPS)
    along_m, step_m = np.linspace(start_m, end_m, steps + 1, retstep=True)
    # Each corner is as low as any ground within a step of it, so no edge between two corners passes above the ground.
    floors_m = floor_heights(site, origin_m + along_m[:, None] * way, np.abs(way) * step_m)
    return shapely.Polygon([*zip(along_m, floors_m, strict=True), (end_m, _ANYWHERE_M), (start_m, _ANYWHERE_M)])


def _both_tiers(site: Site, cut: Callable[[list[Field]], MultiPolygon]) -> dict[Tier, MultiPolygon]:
    outer, inner = in_threads(cut, [site_fields(site, tier, standing=False) for tier in TIERS])
    return {"uncontrolled": nested(outer, inner), "controlled": inner}


def _check_finite(*values: float) -> None:
    if not all(abs(value) <= _ANYWHERE_M for value in values):
        raise InputError("a cut needs a finite position, in metres from the site's origin")
