"""What has to be done on one surface, in sentences. Each comes with its urgency, the lowest number first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from shapely import Point

from mpezone.assess.compliance.categories import LIMIT_NAMES
from mpezone.assess.compliance.verdict import SurfaceVerdict
from mpezone.assess.mitigation.closures import Closure
from mpezone.assess.mitigation.existing_barriers import BarrierCheck
from mpezone.assess.mitigation.floor import GAP_M, TOUCH_M, doors_of, without
from mpezone.assess.prose import counted, joined
from mpezone.site.model import Site, Surface
from mpezone.units import format_length

if TYPE_CHECKING:
    from mpezone.assess.mitigation.plan import PlannedBarrier

_DANGER, _PUBLIC, _BUILD, _RULES, _DATA = range(5)


def surface_actions(
    site: Site,
    verdict: SurfaceVerdict,
    closures: Sequence[Closure],
    checks: Sequence[BarrierCheck],
    barriers: Sequence[PlannedBarrier],
) -> Iterator[tuple[int, str]]:
    """The actions for one surface."""
    surface, name = verdict.surface, verdict.surface.name
    if verdict.category == 4:
        hazard = "is over ten times the occupational limit"
        yield _DANGER, f"Part of {name} {hazard}: let nobody in there until the power is reduced or locked out."
    if closures and surface.access == "public":
        yield _PUBLIC, f"Keep the public out of the zone on {name}, or remove it with less power or a higher antenna."
    for check in checks:
        if not check.holds:
            names = joined(each.name for each in check.barriers)
            yield _PUBLIC, f"Do not rely on {names} alone, on {name}. {check.summary}"
    if closures:
        yield from _closing(site, surface, closures[0])
    for closure in closures:
        if own := [each for each in barriers if each.tier == closure.tier]:
            length = format_length(sum(each.length_m for each in own), site.units)
            size = f"{length} in {counted(sum(len(each.run_lengths_m) for each in own), 'run')}"
            span = f"{own[0].id} to {own[-1].id}" if own[2:] else joined(each.id for each in own)
            ids = f"barrier{'s' if own[1:] else ''} {span}"
            yield _BUILD, f"Build {ids} on {name} ({size}), round the area over the {LIMIT_NAMES[closure.tier]}."
    if exposed := [each.id for each in barriers if each.datum.through_zone]:
        yield _BUILD, f"Have the power reduced while setting out {joined(exposed)}: the tape runs through the zone."
    if any(line.dwithin(closure.zone, TOUCH_M) for closure in closures[:1] for line in closure.lines):
        join = f"The zone reaches the edge of {name} where another surface joins it"
        yield _DATA, f"{join}: describe the two as one surface, to get one barrier round all of it."
    if verdict.category > 1 and surface.access == "controlled":
        yield _RULES, f"Lock the ways onto {name}, and give keys only to workers trained in radio-frequency safety."
    if verdict.category > 1 and surface.outline is not None and not doors_of(site, surface):
        yield _DATA, f"Name the doors, hatches and ladders of {name} as places, so that the plan can allow for them."


def _closing(site: Site, surface: Surface, closure: Closure) -> Iterator[tuple[int, str]]:
    """What the outermost closed area does to doors and places."""
    rule = "Admit only trained workers" if closure.tier == "uncontrolled" else "Limit the time or reduce the power"
    open_floor = None if surface.outline is None else without(surface.outline, closure.area)
    if open_floor is not None and open_floor.is_empty:
        reason = "too little of it is clear for a barrier"
        yield _PUBLIC, f"Close all of {surface.name} at its ways in: {reason}. {rule} for any work there."
        return
    doors = doors_of(site, surface)
    for door, position_m in zip(doors, closure.floor.doors, strict=True):
        if closure.new.dwithin(Point(position_m), TOUCH_M):
            where = "into" if closure.zone.dwithin(Point(position_m), TOUCH_M) else "beside"
            area = f"the area over the {LIMIT_NAMES[closure.tier]}"
            yield _DANGER, f"{door.name} opens {where} {area}, inside the barrier: keep it locked, or remove the zone."
    places = [each for each in site.places if each.surface == surface.name and not each.access_point]
    inside = [each.name for each in places if closure.area.intersects(Point(each.position_m))]
    if inside:
        yield _RULES, f"{rule} for work at {joined(inside)}, inside the barriers on {surface.name}."
    if doors and open_floor is not None:
        reached = [
            part for part in open_floor.geoms if any(part.dwithin(Point(at), GAP_M) for at in closure.floor.doors)
        ]
        beyond = [
            each.name
            for each in places
            if each.name not in inside and not any(part.dwithin(Point(each.position_m), 2 * GAP_M) for part in reached)
        ]
        if beyond:
            yield _RULES, f"The only way to {joined(beyond)} leads through a closed area on {surface.name}."
