"""The highest percent that a person meets in a region, and where."""

from dataclasses import dataclass

import shapely

from mpezone.compiling import in_threads
from mpezone.errors import InputError
from mpezone.field.bounds import site_fields
from mpezone.site.model import Site
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import body_spans_m
from mpezone.zones.search.extremes import highest_percent


@dataclass(frozen=True)
class Peak:
    """``percent`` is never under the true highest. ``height_m`` is that of the person's feet."""

    surface: str | None
    tier: Tier
    percent: float
    position_m: tuple[float, float]
    height_m: float


def compute_peaks(site: Site) -> list[Peak]:
    """The highest percent of each limit for a person standing on each surface."""
    jobs = [(surface, tier) for surface in site.surfaces for tier in TIERS]
    return in_threads(lambda job: highest(site, job[1], job[0].outline, job[0].height_m, name=job[0].name), jobs)


def highest(
    site: Site,
    tier: Tier,
    region: shapely.Geometry | None,
    height_m: float,
    *,
    top_m: float | None = None,
    name: str | None = None,
) -> Peak:
    """The peak for a person standing in a point, line or area (None: anywhere), or climbing from there to a top."""
    if region is not None and region.is_empty:
        raise InputError("the region to search is empty: give a point, a line or an area")
    low, high = sorted((height_m, height_m if top_m is None else top_m))
    fields = site_fields(site, tier, standing=True)
    found = [highest_percent(field, region, body_spans_m(field, low, high)) for field in fields]
    if not found:
        spot = shapely.Point(0, 0) if region is None else shapely.point_on_surface(region)
        return Peak(name, tier, 0.0, (spot.x, spot.y), height_m)
    percent, (x, y, z) = max(found, key=lambda one: one[0])
    return Peak(name, tier, percent, (float(x), float(y)), float(min(max(z, low), high)))
