"""What is closed on one surface, category by category: by barriers that stand, by new ones, or at its doors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import LineString, MultiPolygon, Point

from mpezone.assess.compliance.categories import TIER_CATEGORIES, Category, access_tier, forbidden_tiers
from mpezone.assess.compliance.findings import SurfaceVerdict
from mpezone.assess.mitigation.barriers import area_to_close, barrier_lines
from mpezone.assess.mitigation.existing_barriers import BarrierCheck, check_barriers, enclosures
from mpezone.assess.mitigation.floor import (
    GAP_M,
    TOUCH_M,
    Floor,
    doors_of,
    floor_of,
    merged,
    parts_meeting,
    stands_on,
    without,
)
from mpezone.assess.places import is_on_its_surface
from mpezone.site.model import Barrier, Place, Surface
from mpezone.standards.limit import TIERS, Tier
from mpezone.units import FOOT_M

_STEPS_M = {"m": 0.1, "ft": FOOT_M / 2}  # round figures on the crew's tape
_LOOSEST = 1.5  # tuned: an enclosure marks an inner zone if it has at most so many times the floor that a new one would
_APART_M = 0.01  # an enclosure further than this from the outer barrier is clear of it


@dataclass(frozen=True)
class Closure:
    """How the zone of one category is held."""

    category: Category  # 2, 3 or 4
    zone: MultiPolygon
    floor: Floor
    kept: MultiPolygon  # closed by barriers that already stand
    new: MultiPolygon
    lines: tuple[LineString, ...]  # the barriers to build

    @property
    def tier(self) -> Tier:
        return "uncontrolled" if self.category == 2 else "controlled"

    @cached_property
    def area(self) -> MultiPolygon:
        """All the floor that is closed once the new barriers stand."""
        return merged(self.kept, self.new) if self.kept else self.new

    @property
    def floor_within(self) -> Floor:
        """The closed area as the floor of an inner barrier, which may end on this one."""
        doors = tuple(door for door in self.floor.doors if self.area.dwithin(Point(door), TOUCH_M))
        return Floor(self.area, self.area.boundary, doors)


@dataclass(frozen=True)
class SurfaceClosures:
    """The closures of one surface, the outer first, and the checks of its standing barriers.

    Barriers are laid out only when an answer depends on where they run.
    """

    finding: SurfaceVerdict

    @property
    def closures(self) -> tuple[Closure, ...]:
        """One for each zone that the surface's access does not allow."""
        return self._laid_out[0]

    @property
    def checks(self) -> tuple[BarrierCheck, ...]:
        """One for each tier that has standing barriers."""
        return () if self._is_open_ground else self._laid_out[1]

    @cached_property
    def _laid_out(self) -> tuple[tuple[Closure, ...], tuple[BarrierCheck, ...]]:
        return _close_surface(self.finding)

    @property
    def _is_open_ground(self) -> bool:
        """Whether this is ground with nothing on it, where any zone needs barriers and has room for them."""
        site = self.finding.site
        return self.surface.outline is None and not (site.buildings or site.barriers or doors_of(site, self.surface))

    @property
    def surface(self) -> Surface:
        return self.finding.surface

    @property
    def needs_barriers(self) -> bool:
        """Whether a person can walk into a forbidden zone without crossing a standing barrier.

        The inner zones lie within the outer one, so whatever holds that holds them too.
        """
        if self._is_open_ground:
            return not self.finding.complies
        return bool(self.closures) and not self.closures[0].new.is_empty

    @property
    def has_no_clear_floor(self) -> bool:
        """Whether a part of the surface has to be closed whole, so that no barrier can stand on it."""
        if self._is_open_ground or not self.closures or (outer := self.closures[0]).floor.outline is None:
            return False
        parts = [part for part in shapely.get_parts(outer.floor.outline) if part.intersects(outer.new)]
        return any(without(part, outer.area).is_empty for part in parts)

    @property
    def doors_shut_in(self) -> list[Place]:
        """The doors that open behind a planned barrier, and so defeat it."""
        if self._is_open_ground or not self.closures:
            return []
        outer = self.closures[0]
        doors = zip(doors_of(self.finding.site, self.surface), outer.floor.doors, strict=True)
        return [door for door, position_m in doors if outer.new.dwithin(Point(position_m), TOUCH_M)]

    @property
    def bounding_buildings(self) -> tuple[str, ...]:
        """The buildings whose walls bound the closed area. A door in one of those walls would defeat the barrier."""
        if not self.closures:
            return ()
        area, site = self.closures[0].area, self.finding.site
        near = (each for each in site.buildings if each.outline.dwithin(area, GAP_M))
        return tuple(each.name for each in near if stands_on(site, each, self.surface, area.buffer(2 * GAP_M)))

    @cached_property
    def with_category_4(self) -> tuple[Closure, ...]:
        """The closures, and last the boundary of category 4 where there is such an area."""
        if not self.closures or self.closures[-1].category != 3 or self.finding.warning_zone.is_empty:
            return self.closures
        surface_floor, outer = self.closures[0].floor, self.closures[-1]
        floor, step_m = outer.floor_within, _STEPS_M[self.finding.site.units]
        zone = floor.clip(self.finding.warning_zone)

        def wanted(part: MultiPolygon) -> MultiPolygon:
            """Lay it out as if it stood alone: sharing the outer barrier would be cheaper, and mark nothing."""
            return floor.clip(area_to_close(part, surface_floor, step_m=step_m))

        standing = [barrier for check in self.checks if check.tier == "controlled" for barrier in check.barriers]
        kept = _marked_off(zone, wanted(zone), standing, outer, surface_floor) if outer.kept else MultiPolygon()
        new = wanted(parts_meeting(zone, without(zone, kept)))
        return (*self.closures, Closure(4, zone, floor, floor.clip(kept), new, tuple(barrier_lines(new, floor))))

    def encloses(self, place: Place) -> bool:
        """Return whether a place stands on this surface, behind its outer barrier."""
        if not self.closures or place.surface != self.surface.name:
            return False
        is_behind = self.closures[0].area.dwithin(Point(place.position_m), TOUCH_M)
        return bool(is_behind) and is_on_its_surface(self.finding.site, place)


def _close_surface(finding: SurfaceVerdict) -> tuple[tuple[Closure, ...], tuple[BarrierCheck, ...]]:
    """Check a surface's standing barriers, and close what they leave of each zone that its access does not allow."""
    site, surface = finding.site, finding.surface
    standing = [each for each in site.barriers if each.surface == surface.name]
    if finding.complies and not standing:
        return (), ()
    surface_floor, step_m = floor_of(site, surface, finding.zone("uncontrolled")), _STEPS_M[site.units]
    closures: list[Closure] = []
    checks = []
    for tier in TIERS:
        zone = finding.zone(tier)
        if surface_floor.outline != surface.outline:
            zone = surface_floor.clip(zone)
        barriers = [each for each in standing if (each.tier or access_tier(surface)) == tier]
        floor = closures[-1].floor_within if closures else surface_floor
        closed = MultiPolygon()
        if closures and closures[-1].kept and zone:
            wanted = area_to_close(zone, floor, step_m=step_m)
            closed = _marked_off(zone, wanted, barriers, closures[-1], surface_floor)
        if barriers:
            checks.append(check_barriers(barriers, tier, zone, surface_floor, closed))
            closed = checks[-1].closed
        if zone and tier in forbidden_tiers(surface.access):
            loose = parts_meeting(zone, without(zone, closed)) if closed else zone
            kept = floor.clip(parts_meeting(closed, without(zone, loose)))
            new = area_to_close(loose, floor, step_m=step_m)
            closures.append(Closure(TIER_CATEGORIES[tier], zone, floor, kept, new, tuple(barrier_lines(new, floor))))
    return tuple(closures), tuple(checks)


def _marked_off(
    zone: MultiPolygon, wanted: MultiPolygon, barriers: Sequence[Barrier], outer: Closure, surface_floor: Floor
) -> MultiPolygon:
    """Return the enclosures behind a standing outer barrier that serve as an inner zone's own.

    One serves if it is clear of the outer barrier, or is little larger than ``wanted``, the area that new barriers
    would close. The second holds for an inner barrier that ends on the outer one, and where one serves for both.
    """
    outer_barrier = outer.kept.boundary.difference(surface_floor.edges.buffer(_APART_M))
    serving = [
        enclosure
        for enclosure in enclosures(barriers, outer.kept)
        if enclosure.intersects(zone)
        and (
            not enclosure.dwithin(outer_barrier, _APART_M)
            or enclosure.area <= _LOOSEST * enclosure.intersection(wanted).area
        )
    ]
    return merged(*serving)
