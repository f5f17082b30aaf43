"""The mitigation plan: barriers, signs and what else has to be done."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from shapely import MultiPolygon

from mpezone.assess.compliance.categories import Category
from mpezone.assess.mitigation.actions import Action, surface_actions
from mpezone.assess.mitigation.barriers import MARGIN_M
from mpezone.assess.mitigation.closures import Closure, SurfaceClosures
from mpezone.assess.mitigation.existing_barriers import BarrierCheck
from mpezone.assess.mitigation.floor import without
from mpezone.assess.mitigation.setting_out import PlannedBarrier as PlannedBarrier
from mpezone.assess.mitigation.setting_out import choose_datum, set_out
from mpezone.assess.mitigation.signs import (
    Posting,
    Sign,
    SignOrder,
    door_postings,
    number_signs,
    planned_postings,
    standing_postings,
)
from mpezone.site.model import Barrier, Site
from mpezone.standards.limit import Tier


@dataclass(frozen=True)
class ClosedArea:
    """The part of a surface that barriers close for one category."""

    surface: str
    tier: Tier
    geometry: MultiPolygon
    whole_surface: bool  # closed at its doors, with no barrier on it
    category: Category


@dataclass(frozen=True)
class Plan:
    """What to put up and what to do."""

    steps: tuple[Action, ...]  # the most urgent first
    barriers: tuple[PlannedBarrier, ...]
    closed_areas: tuple[ClosedArea, ...]
    signs: tuple[Sign, ...]
    schedule: tuple[SignOrder, ...]
    existing: tuple[BarrierCheck, ...]
    margin_m: float
    units: str  # of the crew's tape

    @property
    def as_standing(self) -> tuple[Barrier, ...]:
        """The planned barriers as the site will hold them once they are built."""
        return tuple(
            Barrier(each.id, each.surface, tuple((x, y) for x, y in each.line.coords), each.tier)
            for each in self.barriers
        )


def plan_mitigation(site: Site, surfaces: Sequence[SurfaceClosures], other_actions: Iterable[Action] = ()) -> Plan:
    """Number and set out the barriers that each surface's closures need, and add the signs and the actions."""
    ids, actions = _barrier_ids(site), list(other_actions)
    barriers: list[PlannedBarrier] = []
    areas: list[ClosedArea] = []
    postings: list[Posting] = []
    for closed in surfaces:
        surface, closures = closed.surface, closed.with_category_4
        new = [barrier for closure in closures for barrier in _planned(site, closed, closure, ids)]
        postings += door_postings(site, closed)
        postings += standing_postings(closed)
        for barrier in new:
            postings += planned_postings(closed, barrier.id, barrier.line)
        actions += surface_actions(site, closed, new)
        for each in closures:
            outline = closures[0].floor.outline
            is_all = outline is not None and without(outline, each.area).is_empty
            areas.append(ClosedArea(surface.name, each.tier, each.area, is_all, each.category))
        barriers += new
    signs, schedule = number_signs(site, postings)
    steps = tuple(sorted(actions, key=lambda action: action.urgency))
    existing = tuple(check for closed in surfaces for check in closed.checks)
    return Plan(steps, tuple(barriers), tuple(areas), signs, schedule, existing, MARGIN_M, site.units)


def _barrier_ids(site: Site) -> Iterator[str]:
    """Yield B1, B2 and so on, or BR1, BR2 where those would read as the site's own antennas or barriers."""
    names = [each.id for each in site.antennas] + [each.name for each in site.barriers]
    prefix = "BR" if any(re.fullmatch(r"B\d+", name) for name in names) else "B"
    return (name for number in count(1) if (name := f"{prefix}{number}") not in names)


def _planned(site: Site, closed: SurfaceClosures, closure: Closure, ids: Iterator[str]) -> Iterator[PlannedBarrier]:
    surface = closed.surface
    # The boundary of category 4 is built within the occupational zone, which is the one that the crew must mind.
    zone = closed.closures[-1].zone if closure.category == 4 else closure.zone
    for line in closure.lines:
        barrier_id, datum = next(ids), choose_datum(site, surface, line, zone)
        posts = set_out(barrier_id, line, datum, closure.floor)
        yield PlannedBarrier(barrier_id, surface.name, closure.tier, posts, line.is_closed, datum, closure.category)
