"""Zones that outlive an edit which cannot move them, such as a new name, a marked door or other units."""

from dataclasses import replace
from functools import cached_property

from shapely import MultiPolygon

from mpezone.assess.result import Result
from mpezone.site.model import Site
from mpezone.standards.limit import Tier
from mpezone.zones.peaks import Peak
from mpezone.zones.site_zones import Zone


def physics_of(site: Site) -> Site:
    """The site without what has no bearing on its zones. Whatever is not named here is taken to bear on them."""
    wording = replace(site, name="", units="m", address=None, contact=None, date=None, notes=(), digest="")
    return replace(wording, places=(), barriers=(), survey=())


class ResultSharingZones(Result):
    """A result that takes its zones and peaks from ``physics``, a result for ``physics_of(site)``."""

    def __init__(self, site: Site, physics: Result) -> None:
        super().__init__(site)
        self._physics = physics

    @property
    def zones(self) -> list[Zone]:
        return self._physics.zones

    def zone(self, surface: str | None, tier: Tier) -> MultiPolygon:
        return self._physics.zone(surface, tier)

    @cached_property
    def peaks(self) -> list[Peak]:
        return self._physics.peaks
