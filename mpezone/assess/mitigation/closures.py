"""What is closed on one surface, tier by tier: by barriers that stand, by new ones, or at its doors."""

from collections.abc import Iterator
from dataclasses import dataclass

from shapely import LineString, MultiPolygon, Point

from mpezone.assess.compliance.categories import access_tier, binding_tiers
from mpezone.assess.mitigation.barriers import barrier_lines, enclose
from mpezone.assess.mitigation.existing_barriers import BarrierCheck, check_barriers
from mpezone.assess.mitigation.floor import TOUCH_M, Floor, floor_of, merged, parts_meeting, without
from mpezone.site.model import Site, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import FOOT_M

_STEPS_M = {"m": 0.1, "ft": FOOT_M / 2}  # round figures on the crew's tape


@dataclass(frozen=True)
class Closure:
    """How one tier's zone is held."""

    tier: Tier
    zone: MultiPolygon
    floor: Floor
    kept: MultiPolygon  # closed by barriers that already stand
    new: MultiPolygon
    lines: tuple[LineString, ...]  # the barriers to build

    @property
    def area(self) -> MultiPolygon:
        return merged(self.kept, self.new) if self.kept else self.new


def check_existing(site: Site, surface: Surface, zones: dict[Tier, MultiPolygon]) -> Iterator[BarrierCheck]:
    """A surface's existing barriers, checked tier by tier."""
    standing = [each for each in site.barriers if each.surface == surface.name]
    for tier in TIERS:
        if barriers := [each for each in standing if (each.tier or access_tier(surface)) == tier]:
            yield check_barriers(barriers, tier, zones[tier], floor_of(site, surface), site.units)


def close_zones(
    site: Site, surface: Surface, zones: dict[Tier, MultiPolygon], checks: list[BarrierCheck]
) -> Iterator[Closure]:
    """Close each zone that the surface's access does not allow, the outer first. An inner barrier may end on it."""
    floor = floor_of(site, surface)
    for tier in binding_tiers(access_tier(surface)):
        if zones[tier].is_empty:
            return
        check = next((each for each in checks if each.tier == tier), None)
        loose = zones[tier] if check is None else parts_meeting(zones[tier], check.outside)
        kept = MultiPolygon() if check is None else floor.clip(parts_meeting(check.closed, without(zones[tier], loose)))
        new = enclose(loose, floor, step_m=_STEPS_M[site.units])
        closure = Closure(tier, zones[tier], floor, kept, new, tuple(barrier_lines(new, floor)))
        yield closure
        area = closure.area
        floor = Floor(area, area.boundary, tuple(door for door in floor.doors if area.dwithin(Point(door), TOUCH_M)))
