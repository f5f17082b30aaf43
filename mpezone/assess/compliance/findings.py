"""The finding on one surface, building or named place.

Whether a surface complies needs only its zones. Everything costlier is computed when it is first asked for.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from mpezone.assess.compliance.categories import (
    HIGHEST_ALLOWED,
    TIER_CATEGORIES,
    WARNING_PERCENT,
    Category,
    category_from_percents,
    forbidden_tiers,
)
from mpezone.assess.compliance.shares import DUTY_PERCENT, Reading, Responsibility, leading_antennas, responsibility_in
from mpezone.assess.places import as_at_place, lossless, place_access, place_enclosure, place_feet_m
from mpezone.assess.zoning import Zoning
from mpezone.field.exposure import exposure_at
from mpezone.site.model import Place, Site, Surface
from mpezone.site.structures import Access, Building
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.cases import near_cases
from mpezone.zones.peaks import Peak, surface_peak, top_floor_peak
from mpezone.zones.site_zones import LIMIT_PERCENT, surface_zone
from mpezone.zones.walls import WallZone

_WALL_SAMPLES = np.arange(12) / 12  # along the edge of each part of a zone


@dataclass(frozen=True)
class SurfaceVerdict:
    """The finding on a surface, a building's roof or a building's inside."""

    surface: Surface
    uncontrolled_area_m2: float
    controlled_area_m2: float
    _zoning: Zoning = field(repr=False, compare=False)
    _duties: dict[Tier, tuple[Responsibility, ...]] = field(default_factory=dict, repr=False, compare=False)

    @property
    def complies(self) -> bool:
        """Whether its access allows every zone on it."""
        return self.zone_category <= HIGHEST_ALLOWED[self.surface.access]

    @property
    def zone_category(self) -> Category:
        """The category that begins at its innermost zone, however near an antenna that lies: 1, 2 or 3."""
        if self.controlled_area_m2:
            return 3
        return 2 if self.uncontrolled_area_m2 else 1

    @cached_property
    def category(self) -> Category:
        """The highest category on it, no closer than 0.2 m to an antenna's case."""
        if not self.warning_zone.is_empty:
            return 4
        for tier in reversed(TIERS):
            if any(self._is_over_clear_of_cases(part, tier, LIMIT_PERCENT) for part in self.zone(tier).geoms):
                return TIER_CATEGORIES[tier]
        return 1

    @cached_property
    def peak(self) -> Reading:
        """The highest percent of each limit, never under the true one, no closer than 0.2 m to a case."""
        return Reading(self.site, self._zoning.peaks_on(self.surface.name), self.surface.inside_of)

    @cached_property
    def warning_zone(self) -> MultiPolygon:
        """The area of category 4, above ten times the occupational limit, which may be empty.

        A part that reaches that level only within 0.2 m of a case is left out: the tiers' zones cover it.
        """
        if not self.controlled_area_m2:
            return MultiPolygon()
        within = self.zone("controlled")
        zone = surface_zone(self.site, self.surface, "controlled", percent=WARNING_PERCENT, within=within)
        return MultiPolygon(
            [part for part in zone.geoms if self._is_over_clear_of_cases(part, "controlled", WARNING_PERCENT)]
        )

    @property
    def feet_range_m(self) -> tuple[float, float] | None:
        """The lowest and highest feet of a person who is over the public limit on it. None if nobody is."""
        zones = self._zoning.zones_of(self.surface.name)
        return (min(each.z_min_m for each in zones), max(each.z_max_m for each in zones)) if zones else None

    @property
    def walls(self) -> tuple[WallZone, ...]:
        """For a building's inside that has a zone, the walls that the zones meet."""
        building = self.surface.inside_of
        if building is None or self.complies:
            return ()
        return tuple(wall for wall in self._zoning.wall_zones if wall.building.name == building.name)

    @property
    def antennas(self) -> tuple[str, ...]:
        """The antennas that give over 5% of the public limit at the highest spot, the largest first."""
        return leading_antennas(self.site, {each.name: each.uncontrolled_percent for each in self.peak.transmitters})

    def antennas_on(self, wall: WallZone) -> tuple[str, ...]:
        """Return the antennas that give over 5% of the public limit in a wall's zone, by a sample of it."""
        parts = shapely.get_parts(wall.zones["uncontrolled"])
        on_edges = shapely.line_interpolate_point(shapely.boundary(parts)[:, None], _WALL_SAMPLES, normalized=True)
        along_m, heights_m = shapely.get_coordinates([*shapely.point_on_surface(parts), *on_edges.ravel()]).T
        points_m = np.column_stack([wall.positions_at(along_m), heights_m])
        shares = exposure_at(self.site, points_m, standing=False, inside=lossless(wall.building)).shares("uncontrolled")
        ids = (each.id for each in self.site.transmitters)
        return leading_antennas(self.site, dict(zip(ids, shares.max(axis=1).tolist(), strict=True)))

    @property
    def responsibility(self) -> tuple[Responsibility, ...]:
        """Every operator, for each zone of this surface."""
        duties = [duty for tier in TIERS for duty in self._duties_in(tier)]
        # A share and the peak come from searches of their own, and a part must not read higher than the whole.
        return tuple(replace(duty, percent=min(duty.percent, self.peak.percent(duty.tier))) for duty in duties)

    @property
    def responsible(self) -> tuple[str, ...]:
        """The operators above 5% in any zone of this surface."""
        return self._responsible_in(TIERS)

    @property
    def must_act(self) -> tuple[str, ...]:
        """The operators above 5% in a zone that this surface's access does not allow."""
        return self._responsible_in(forbidden_tiers(self.surface.access))

    def zone(self, tier: Tier) -> MultiPolygon:
        """Return one tier's zone on it, which may be empty."""
        return self._zoning.zone(self.surface.name, tier)

    @property
    def site(self) -> Site:
        return self._zoning.site

    @cached_property
    def _near_cases(self) -> MultiPolygon:
        return near_cases(self.site, self.surface)

    def _is_over_clear_of_cases(self, part: Polygon, tier: Tier, percent: float) -> bool:
        """Return whether a part of the zone over ``percent`` has a spot that is over it 0.2 m from every case.

        A zone is drawn a little too large, so where it meets a case only a search for its peak can tell.
        """
        if self._near_cases.covers(part):
            return False
        if not self.surface.is_inside and not self._near_cases.intersects(part):
            return True
        return surface_peak(self.site, self.surface, tier, within=part).percent > percent

    def _responsible_in(self, tiers: tuple[Tier, ...]) -> tuple[str, ...]:
        duties = [duty for tier in tiers for duty in self._duties_in(tier)]
        return tuple(dict.fromkeys(duty.operator for duty in duties if duty.responsible))

    def _duties_in(self, tier: Tier) -> tuple[Responsibility, ...]:
        if tier not in self._duties:
            self._duties[tier] = responsibility_in(self.site, self.surface, self.zone(tier), tier)
        return self._duties[tier]


@dataclass(frozen=True)
class PlaceVerdict:
    """The finding at exactly one named place, after its own attenuation."""

    place: Place
    access: Access  # "public" or "controlled"
    category: Category
    _site: Site = field(repr=False, compare=False)  # as ``as_at_place`` gives it
    _peaks: dict[Tier, Peak] = field(repr=False, compare=False)

    @property
    def complies(self) -> bool:
        """Whether its access allows its level."""
        return self.category <= HIGHEST_ALLOWED[self.access]

    @cached_property
    def reading(self) -> Reading:
        """Its percents, and who gives them."""
        return Reading(self._site, self._peaks, place_enclosure(self._site, self.place))

    @property
    def must_act(self) -> tuple[str, ...]:
        """The operators above 5% of a limit that is exceeded here and that its access does not allow."""
        if self.complies:
            return ()
        exceeded = [tier for tier in forbidden_tiers(self.access) if self.reading.percent(tier) > 100]
        return tuple(
            share.name
            for share in self.reading.operators
            if any(share.percent(tier) > DUTY_PERCENT for tier in exceeded)
        )


@dataclass(frozen=True)
class TopFloor:
    """The highest exposure on the top floor of a building that carries antennas, after its stated losses."""

    building: Building
    reading: Reading


def judge_surface(zoning: Zoning, surface: Surface) -> SurfaceVerdict:
    """Return the finding on a surface, from its zones."""
    public_m2, occupational_m2 = (zoning.zone(surface.name, tier).area for tier in TIERS)
    return SurfaceVerdict(surface, public_m2, occupational_m2, zoning)


def judge_place(site: Site, place: Place) -> PlaceVerdict:
    """Return the finding for a person who stands at a named place."""
    there, feet_m = as_at_place(site, place), place_feet_m(site, place)
    inside = place_enclosure(site, place)
    exposure = exposure_at(there, [[*place.position_m, feet_m]], standing=True, inside=inside)
    peaks = {
        tier: Peak(place.surface, tier, float(exposure.percent(tier)[0]), place.position_m, feet_m) for tier in TIERS
    }
    category = category_from_percents(peaks["uncontrolled"].percent, peaks["controlled"].percent)
    return PlaceVerdict(place, place_access(site, place), category, there, peaks)


def judge_top_floor(site: Site, building: Building) -> TopFloor | None:
    """Return the highest exposure on a building's top floor. None if nobody is inside."""
    peaks = {tier: peak for tier in TIERS if (peak := top_floor_peak(site, building, tier)) is not None}
    return TopFloor(building, Reading(site, peaks, building)) if peaks else None
