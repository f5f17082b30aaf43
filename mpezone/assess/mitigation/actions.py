"""What has to be done on one surface, besides putting up signs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from shapely import Point

from mpezone.assess.compliance.categories import Category
from mpezone.assess.mitigation.closures import Closure, SurfaceClosures
from mpezone.assess.mitigation.floor import GAP_M, TOUCH_M, doors_of, without
from mpezone.assess.mitigation.setting_out import PlannedBarrier
from mpezone.site.model import Site

# The most urgent first. The comments say what an action's ``names`` are.
ActionKind = Literal[
    "clear-inside",  # the building
    "clear-place",  # a place that no barrier can enclose
    "no-entry",
    "door-into-zone",  # the door
    "door-beside-zone",  # the door
    "keep-public-out",
    "barrier-fails",  # standing barriers
    "close-surface",
    "build",  # planned barriers
    "set-out-in-zone",  # planned barriers
    "work-inside",  # places
    "cut-off",  # places
    "check-doors",  # buildings whose walls bound a closed area
    "lock",
    "join-surfaces",
    "name-doors",
]


@dataclass(frozen=True)
class Action:
    """One thing to do. ``category`` is that of the area that it concerns."""

    kind: ActionKind
    surface: str | None
    names: tuple[str, ...] = ()
    category: Category | None = None

    @property
    def urgency(self) -> int:
        """The lowest comes first."""
        return get_args(ActionKind).index(self.kind)


def surface_actions(site: Site, closed: SurfaceClosures, barriers: Sequence[PlannedBarrier]) -> Iterator[Action]:
    """Yield the actions for one surface, on which ``barriers`` are planned."""
    surface, name = closed.surface, closed.surface.name
    if any(closure.category == 4 for closure in closed.with_category_4):
        yield Action("no-entry", name)
    if closed.needs_barriers and surface.access == "public":
        yield Action("keep-public-out", name)
    for check in closed.checks:
        if not check.holds:
            yield Action("barrier-fails", name, tuple(each.name for each in check.barriers))
    for closure in closed.with_category_4:
        if ids := tuple(each.id for each in barriers if each.category == closure.category):
            yield Action("build", name, ids, closure.category)
    if exposed := tuple(each.id for each in barriers if each.datum.through_zone):
        yield Action("set-out-in-zone", name, exposed)
    if closed.closures:
        outer = closed.closures[0]
        yield from _behind_the_barrier(site, closed, outer)
        if any(line.dwithin(outer.zone, TOUCH_M) for line in outer.lines):
            yield Action("join-surfaces", name)
    if closed.finding.zone_category > 1:
        if surface.access == "controlled":
            yield Action("lock", name)
        if surface.outline is not None and not doors_of(site, surface):
            yield Action("name-doors", name)


def _behind_the_barrier(site: Site, closed: SurfaceClosures, outer: Closure) -> Iterator[Action]:
    """Yield what the outermost closed area means for doors and places."""
    surface, category = closed.surface, outer.category
    open_floor = None if outer.floor.outline is None else without(outer.floor.outline, outer.area)
    if closed.has_no_clear_floor:
        yield Action("close-surface", surface.name, category=category)
        return
    doors = doors_of(site, surface)
    for door in closed.doors_shut_in:
        if outer.zone.dwithin(Point(outer.floor.doors[doors.index(door)]), TOUCH_M):
            yield Action("door-into-zone", surface.name, (door.name,), category)
        else:
            yield Action("door-beside-zone", surface.name, (door.name,), category)
    places = [each for each in site.places if each.surface == surface.name and not each.access_point]
    if inside := tuple(each.name for each in places if closed.encloses(each)):
        yield Action("work-inside", surface.name, inside, category)
    if closed.bounding_buildings and (surface.outline is None or not doors):
        yield Action("check-doors", surface.name, closed.bounding_buildings)
    if doors and open_floor is not None:
        entered = [part for part in open_floor.geoms if any(part.dwithin(Point(at), GAP_M) for at in outer.floor.doors)]
        cut_off = tuple(
            each.name
            for each in places
            if each.name not in inside and not any(part.dwithin(Point(each.position_m), 2 * GAP_M) for part in entered)
        )
        if cut_off:
            yield Action("cut-off", surface.name, cut_off)
