"""A site's zones and peaks, each computed when it is first asked for and then kept."""

from collections.abc import Callable
from typing import Any, TypeVar

from shapely import MultiPolygon

from mpezone.assess.compliance.categories import forbidden_tiers
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.peaks import Peak, compute_peaks
from mpezone.zones.site_zones import Zone, zones_on
from mpezone.zones.solids import ClearHeight, Slab, clear_heights, zone_solids
from mpezone.zones.walls import WallZone, wall_zones

Part = TypeVar("Part")

_NO_ZONE = MultiPolygon()


class Zoning:
    """The geometry on which a verdict and a plan rest.

    ``zones_from`` is the zoning of a site with the same antennas, surfaces and settings, such as this one before a
    place was renamed. The two then share whatever either computes.
    """

    def __init__(self, site: Site, zones_from: "Zoning | None" = None) -> None:
        self.site = site
        self._zones: dict[str | None, list[Zone]] = {} if zones_from is None else zones_from._zones
        self._parts: dict[Callable[[Site], Any], Any] = {} if zones_from is None else zones_from._parts

    @property
    def zones(self) -> list[Zone]:
        """Every zone that is not empty, as ``compute_zones`` gives them."""
        return self._zones_on([*judged_surfaces(self.site), None])

    def zone(self, surface: str | None, tier: Tier) -> MultiPolygon:
        """Return the zone on a surface or inside a building, which may be empty. None names the envelope."""
        return next((zone.geometry for zone in self.zones_of(surface) if zone.tier == tier), _NO_ZONE)

    def zones_of(self, surface: str | None) -> list[Zone]:
        """Return the zones that are not empty on one surface, or those of the envelope."""
        if surface not in self._zones:  # all surfaces in one call, which keeps every core busy
            self._zones_on([None] if surface is None else list(judged_surfaces(self.site)))
        return self._zones[surface]

    @property
    def peaks(self) -> list[Peak]:
        """The highest percent of each limit on each surface and in each building, clear of antennas' cases."""
        return [peak for by_tier in self._kept(_peaks_by_surface).values() for peak in by_tier.values()]

    def peaks_on(self, surface: str) -> dict[Tier, Peak]:
        """Return each tier's peak on one surface."""
        return self._kept(_peaks_by_surface)[surface]

    @property
    def wall_zones(self) -> list[WallZone]:
        """The zones on each wall of a building that one meets."""
        return self._kept(wall_zones)

    @property
    def clear_heights(self) -> list[ClearHeight]:
        """The height up to which each spot under the envelope is within the limit."""
        return self._kept(clear_heights)

    @property
    def solids(self) -> dict[Tier, list[Slab]]:
        """Each tier's zone in three dimensions."""
        return self._kept(zone_solids)

    def _tiers_on(self, surface: Surface) -> tuple[Tier, ...]:
        return TIERS

    def _kept(self, compute: Callable[[Site], Part]) -> Part:
        if compute not in self._parts:
            self._parts[compute] = compute(self.site)
        part: Part = self._parts[compute]
        return part

    def _zones_on(self, levels: list[Surface | None]) -> list[Zone]:
        by_name = {None if level is None else level.name: level for level in levels}
        if missing := [name for name in by_name if name not in self._zones]:
            found: dict[str | None, list[Zone]] = {name: [] for name in missing}
            for zone in zones_on(self.site, [by_name[name] for name in missing], tiers_on=self._tiers_on):
                found[zone.surface].append(zone)
            self._zones.update(found)
        return [zone for name in by_name for zone in self._zones[name]]


class ForbiddenZoning(Zoning):
    """Only the zones that each surface's access forbids. They tell whether a site fails, and must never be shown."""

    def _tiers_on(self, surface: Surface) -> tuple[Tier, ...]:
        return forbidden_tiers(surface.access)


def _peaks_by_surface(site: Site) -> dict[str | None, dict[Tier, Peak]]:
    peaks: dict[str | None, dict[Tier, Peak]] = {}
    for peak in compute_peaks(site):
        peaks.setdefault(peak.surface, {})[peak.tier] = peak
    return peaks


def judged_surfaces(site: Site) -> tuple[Surface, ...]:
    """Return everywhere that people may stand: the surfaces and roofs, the ground, then the buildings' insides."""
    return (*site.surfaces, *site.insides)
