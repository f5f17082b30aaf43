"""A site's exclusion zones: on each surface, inside each building, and as the envelope."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from mpezone.arrays import BoolArray
from mpezone.compiling import in_threads
from mpezone.field.bounds import Field, site_fields
from mpezone.field.sums import body_over_point
from mpezone.site.model import Site, Surface
from mpezone.site.structures import PERSON_HEIGHT_M, Building
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import enclose, enclose_heights, nested, united
from mpezone.zones.ground import above_ground
from mpezone.zones.ground import lowest_level_m as lowest_level_m
from mpezone.zones.outline import polygons_of
from mpezone.zones.search.boxes import box_between
from mpezone.zones.search.extremes import proven_clear
from mpezone.zones.search.quarters import SPARE_M
from mpezone.zones.standing import feet_ranges_m, stances, standing_area, terrain_of, unknown_stances
from mpezone.zones.tolerance import TOLERANCE_M

LIMIT_PERCENT = 100.0


@dataclass(frozen=True)
class Zone:
    """Where one tier's limit may be exceeded, in metres east and north of the origin.

    ``surface`` is None for the envelope, whose heights are its lowest and highest point. Otherwise they are the lowest
    and highest feet of a person in the zone, so on a level surface both are that surface's height.
    """

    tier: Tier
    surface: str | None
    geometry: MultiPolygon
    z_min_m: float
    z_max_m: float


def compute_zones(site: Site) -> list[Zone]:
    """Return every zone that is not empty: on the surfaces, on the ground, inside buildings, and the envelopes.

    Each holds every point at which its tier's limit is exceeded. Its edge lies within 5 cm of the true one, or within
    0.5% of the distance from the nearest antenna if that is more. docs/method/zone-search.md gives the argument.
    """
    return zones_on(site, [*site.surfaces, *site.insides, None])


def zones_on(
    site: Site,
    levels: Sequence[Surface | None],
    *,
    tolerance_m: float = TOLERANCE_M,
    tiers_on: Callable[[Surface], Collection[Tier]] = lambda _: TIERS,
) -> list[Zone]:
    """Return the zones that are not empty on some surfaces, in their order. None stands for the envelope.

    ``tiers_on`` says which tiers to search on each surface.
    """
    surfaces = [level for level in levels if level is not None]
    envelope_tiers = TIERS if len(surfaces) < len(levels) else ()
    tasks: dict[tuple[str | None, Tier], Callable[[], Any]] = {  # the envelopes take longest, so they start first
        (None, tier): partial(envelope, site, tier, tolerance_m=tolerance_m) for tier in envelope_tiers
    }
    for tier, are_clear in zip(TIERS, in_threads(partial(_are_clear, site, surfaces), TIERS), strict=True):
        for surface, is_clear in zip(surfaces, are_clear, strict=True):
            if not is_clear and tier in tiers_on(surface):
                tasks[surface.name, tier] = partial(
                    _surface_zone, site, surface, tier, LIMIT_PERCENT, None, tolerance_m
                )
    queue = list(tasks.values())
    queue += [partial(envelope_heights, site, tier, tolerance_m=tolerance_m) for tier in envelope_tiers]
    results = in_threads(lambda task: task(), queue)
    found = dict(zip(tasks, results, strict=False))
    for tier, heights_m in zip(envelope_tiers, results[len(tasks) :], strict=True):
        plan = found[None, tier]
        found[None, tier] = None if heights_m is None or plan.is_empty else Zone(tier, None, plan, *heights_m)

    zones = []
    for level in levels:
        outer, inner = (found.get((None if level is None else level.name, tier)) for tier in TIERS)
        if inner is not None:
            outer = _holding(outer or replace(inner, tier="uncontrolled"), inner)
        zones += [zone for zone in (outer, inner) if zone is not None]
    return zones


def surface_zone(
    site: Site,
    surface: Surface,
    tier: Tier,
    *,
    percent: float = LIMIT_PERCENT,
    within: shapely.Geometry | None = None,
    tolerance_m: float = TOLERANCE_M,
) -> MultiPolygon:
    """Return where a person on any surface may be over ``percent`` of a tier's limit, clipped to ``within``."""
    zone = _surface_zone(site, surface, tier, percent, within, tolerance_m)
    return MultiPolygon() if zone is None else zone.geometry


def envelope(
    site: Site, tier: Tier, *, percent: float = LIMIT_PERCENT, tolerance_m: float = TOLERANCE_M
) -> MultiPolygon:
    """Return the plan of every point above the ground that may be over ``percent`` of a tier's limit."""
    fields, floor_m = above_ground(site, site_fields(site, tier, standing=False))
    return enclose(fields, percent, floor_m, np.inf, tolerance_m=tolerance_m)


def envelope_heights(site: Site, tier: Tier, *, tolerance_m: float = TOLERANCE_M) -> tuple[float, float] | None:
    """Return the lowest and highest point [m] above the ground that may be over a tier's limit, if any is."""
    fields, floor_m = above_ground(site, site_fields(site, tier, standing=False))
    return enclose_heights(fields, LIMIT_PERCENT, floor_m, np.inf, tolerance_m=tolerance_m)


def indoor_fields(site: Site, tier: Tier, building: Building) -> list[Field]:
    """Return the fields at a point by the limits that hold in buildings, with no loss. They serve for any building."""
    return site_fields(site, tier, standing=False, inside=replace(building, wall_loss_db=0.0, roof_loss_db=0.0))


def _surface_zone(
    site: Site, surface: Surface, tier: Tier, percent: float, within: shapely.Geometry | None, tolerance_m: float
) -> Zone | None:
    area = standing_area(site, surface)
    if within is not None:
        area = within if area is None else polygons_of(area.intersection(within))
    terrain = terrain_of(site, surface)
    parts, heights_m = [], list[float]()
    for field in site_fields(site, tier, standing=True, inside=surface.inside_of):
        for stance in (*stances(site, surface, field, area), *unknown_stances(site, surface, field, area, percent)):
            search = [stance.field], percent, stance.low_m, stance.high_m
            part = enclose(*search, stance.region, tolerance_m=tolerance_m)
            if part.is_empty:
                continue
            feet_m: tuple[float, float] | None = stance.low_m, stance.high_m
            if terrain is not None:
                feet_m = terrain.range_in(part)
            elif stance.low_m < stance.high_m:
                feet_m = enclose_heights(*search, part, tolerance_m=tolerance_m)
            if feet_m is not None:  # otherwise the part was only the margin of a zone that ends just outside the area
                parts.append(part)
                heights_m += feet_m
    return Zone(tier, surface.name, united(parts), min(heights_m), max(heights_m)) if parts else None


def _are_clear(site: Site, surfaces: Sequence[Surface], tier: Tier) -> BoolArray:
    """Say which surfaces a quick search proves clear, by bounding every point that a body on them could fill.

    No loss can raise a level, and a body's percent is at most ``body_over_point`` times that at its highest point.
    """
    percent = LIMIT_PERCENT / body_over_point(site, tier)
    is_clear = np.zeros(len(surfaces), bool)
    for is_inside in (False, True):
        rows, boxes = [], []
        for row, surface in enumerate(surfaces):
            if surface.outline is not None and surface.is_inside == is_inside:
                (west, south, east, north), ranges_m = surface.outline.bounds, feet_ranges_m(surface)
                rows.append(row)
                boxes.append([west, south, ranges_m[0][0], east, north, ranges_m[-1][1] + PERSON_HEIGHT_M])
        if rows:
            building = surfaces[rows[0]].inside_of
            fields = (
                site_fields(site, tier, standing=False) if building is None else indoor_fields(site, tier, building)
            )
            corners_m = np.array(boxes)
            bodies = box_between(corners_m[:, :3] - SPARE_M, corners_m[:, 3:] + SPARE_M)
            is_clear[rows] = np.all([proven_clear(field, percent, bodies) for field in fields], axis=0)
    return is_clear


def _holding(outer: Zone, inner: Zone) -> Zone:
    """Return the uncontrolled zone, grown to hold the controlled one."""
    low_m, high_m = min(outer.z_min_m, inner.z_min_m), max(outer.z_max_m, inner.z_max_m)
    return replace(outer, geometry=nested(outer.geometry, inner.geometry), z_min_m=low_m, z_max_m=high_m)
