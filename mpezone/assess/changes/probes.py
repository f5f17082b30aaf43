"""A sample of the spots where people stand, on which a change is tried before the site is recomputed in full."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import MultiPolygon

from mpezone.arrays import FloatArray
from mpezone.assess.compliance.categories import forbidden_tiers
from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.places import as_at_place, place_access, place_enclosure, place_feet_m
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Antenna, Place, Site, Surface
from mpezone.site.structures import Building
from mpezone.standards.limit import Tier
from mpezone.zones.peaks import surface_peak
from mpezone.zones.standing import feet_heights, standing_area

# Tuned: dense enough that most changes pass their first full check.
_RADII_M = np.geomspace(0.3, 120, 24)
_BEARINGS = 24
_FLOOR_STEP_M = 1.0  # between the heights tried inside a building
_MOST_FLOORS = 16
_EDGE_SPOTS = 40  # round a building
_MOST_FROM_A_ZONE = 60


@dataclass(frozen=True, eq=False)
class Probes:
    """Spots that are judged alike: for the same tiers, in the open, in one building or at one place."""

    feet_m: FloatArray  # (N, 3)
    tiers: tuple[Tier, ...]
    inside: Building | None = None
    place: Place | None = None

    def percents(self, site: Site, antenna: Antenna) -> FloatArray:
        """Return (tiers × N) percents that an antenna gives by itself."""
        alone = replace(site, antennas=(antenna,))
        if self.place is not None:
            alone = as_at_place(alone, self.place)
        exposure = exposure_at(alone, self.feet_m, standing=True, inside=self.inside)
        return np.concatenate([exposure.percent(tier) for tier in self.tiers])


def place_probes(site: Site, place: Place) -> Probes:
    """Return the one spot of a named place."""
    feet_m = np.array([[*place.position_m, place_feet_m(site, place)]])
    return Probes(feet_m, forbidden_tiers(place_access(site, place)), place_enclosure(site, place), place)


def surface_probes(
    site: Site, surface: Surface, antennas: list[Antenna], closed: Mapping[Tier, MultiPolygon]
) -> list[Probes]:
    """Return spots all over a surface, for wherever the antennas' beams may turn, outside each tier's ``closed`` area.

    In the open they lie on rings round the antennas. In a building they lie along its walls and under the antennas.
    """
    centres = np.unique([each.position_m for each in antennas], axis=0)
    area = standing_area(site, surface)
    if surface.is_inside:
        assert area is not None
        plan = np.vstack([_along(area.boundary, _EDGE_SPOTS), centres])
    else:
        offsets = np.outer(_RADII_M, np.exp(2j * np.pi * np.arange(_BEARINGS) / _BEARINGS)).ravel()
        plan = (centres[:, None] + np.column_stack([offsets.real, offsets.imag])).reshape(-1, 2)
    if area is not None:
        plan = shapely.get_coordinates(shapely.shortest_line(area, shapely.points(plan)))[::2]
    return _probes(site, surface, plan, closed)


def zone_probes(finding: SurfaceVerdict, closed: Mapping[Tier, MultiPolygon]) -> list[Probes]:
    """Return spots in the zones that a surface must not have, its peak among them, outside the ``closed`` areas."""
    site, surface, probes = finding.site, finding.surface, []
    for tier in forbidden_tiers(surface.access):
        zone = finding.zone(tier).difference(closed.get(tier, MultiPolygon()))
        if zone.area > 0:
            peak = surface_peak(site, surface, tier, within=zone, clear_of_cases=False)
            probes.append(Probes(np.array([[*peak.position_m, peak.height_m]]), (tier,), surface.inside_of))
            middles = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(zone)))
            probes += _probes(site, surface, np.vstack([middles, _along(zone.boundary, _MOST_FROM_A_ZONE)]), closed)
    return probes


def _along(line: shapely.Geometry, count: int) -> FloatArray:
    return shapely.get_coordinates(shapely.line_interpolate_point(line, np.arange(count) / count, normalized=True))


def _probes(site: Site, surface: Surface, plan_m: FloatArray, closed: Mapping[Tier, MultiPolygon]) -> list[Probes]:
    _, distinct = np.unique(np.round(plan_m, 1), axis=0, return_index=True)
    plan_m = plan_m[distinct]
    if building := surface.inside_of:
        heights_m = _floors_m(site, building)
        feet_m = np.column_stack([np.tile(plan_m, (len(heights_m), 1)), np.repeat(heights_m, len(plan_m))])
    else:
        feet_m = np.column_stack([plan_m, feet_heights(site, surface, plan_m)])
    tiers = forbidden_tiers(surface.access)
    if not closed:
        return [Probes(feet_m, tiers, surface.inside_of)]
    outside = {tier: ~shapely.intersects_xy(closed.get(tier, MultiPolygon()), *feet_m[:, :2].T) for tier in tiers}
    return [Probes(feet_m[outside[tier]], (tier,), surface.inside_of) for tier in tiers if outside[tier].any()]


def _floors_m(site: Site, building: Building) -> FloatArray:
    """Return the heights to try in a building: those nearest to the antennas' own."""
    spans = [np.append(np.arange(low, high, _FLOOR_STEP_M), high) for low, high in building.feet_ranges_m]
    heights_m = np.concatenate(spans)
    apart_m = np.abs(heights_m[:, None] - [each.height_m for each in site.antennas]).min(axis=1)
    return heights_m[np.argsort(apart_m, kind="stable")[:_MOST_FLOORS]]
