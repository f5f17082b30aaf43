"""Where signs go on one surface, and of which category: the highest that lies behind each."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from shapely import LineString, Point
from shapely.geometry.base import BaseGeometry

from mpezone.assess.compliance.categories import Category
from mpezone.assess.compliance.verdict import SurfaceVerdict
from mpezone.assess.mitigation.closures import Closure
from mpezone.assess.mitigation.existing_barriers import BarrierCheck
from mpezone.assess.mitigation.floor import doors_of, parts_meeting
from mpezone.assess.mitigation.signs import Posting, spots_along
from mpezone.site.model import Site
from mpezone.standards.limit import Tier

_NEAR_M = 0.001


def door_postings(site: Site, verdict: SurfaceVerdict, closures: Sequence[Closure]) -> Iterator[Posting]:
    """A sign at every way onto a surface, of the highest category on it."""
    surface, category = verdict.surface, verdict.category
    doors = [(place.position_m, f"At {place.name}") for place in doors_of(site, surface)]
    if not doors and category > 1 and surface.outline is not None:
        west, south, *_ = surface.outline.bounds
        x, y = shapely.shortest_line(surface.outline, Point(west, south)).coords[0]
        doors = [((x, y), "At each way in (none is named, so the plan shows it at a corner)")]
    trained_only = surface.access == "controlled" and category > 1
    for position_m, location in doors:
        spot = Point(
            position_m
            if surface.outline is None
            else shapely.shortest_line(surface.outline, Point(position_m)).coords[0]
        )
        if closures and closures[0].area.dwithin(spot, _NEAR_M):
            yield Posting(surface.name, position_m, location, "barrier", category)
        else:
            yield Posting(surface.name, position_m, location, "door", category, trained_only)


def barrier_postings(
    verdict: SurfaceVerdict, closures: Sequence[Closure], tier: Tier, barrier_id: str, line: LineString
) -> Iterator[Posting]:
    """The signs along a new barrier."""
    posts = len(line.coords) - line.is_closed
    for index, position_m, category in _along(verdict, closures, tier, line):
        between = f"between posts {barrier_id}.{index + 1} and {barrier_id}.{(index + 1) % posts + 1}"
        yield Posting(verdict.surface.name, position_m, f"On barrier {barrier_id}, {between}", "barrier", category)


def existing_postings(
    verdict: SurfaceVerdict, closures: Sequence[Closure], checks: Sequence[BarrierCheck]
) -> Iterator[Posting]:
    """The signs along the barriers that already stand and still hold a zone."""
    kept = {closure.tier: closure.kept for closure in closures}
    for check in checks:
        for barrier in check.barriers if check.tier in kept else ():
            for _, position_m, category in _along(verdict, closures, check.tier, LineString(barrier.posts_m)):
                if kept[check.tier].dwithin(Point(position_m), _NEAR_M):
                    yield Posting(verdict.surface.name, position_m, f"On {barrier.name}", "barrier", category)


def _along(
    verdict: SurfaceVerdict, closures: Sequence[Closure], tier: Tier, line: LineString
) -> Iterator[tuple[int, tuple[float, float], Category]]:
    runs = [LineString(pair) for pair in pairwise(line.coords)]
    inner = next((closure.area for closure in closures if closure.tier == "controlled"), shapely.MultiPolygon())

    def behind(run: BaseGeometry) -> Category:
        """A stretch of the outer barrier on which the inner area ends is that area's barrier too."""
        if not (parts := parts_meeting(inner, run.buffer(_NEAR_M))):
            return 2 if tier == "uncontrolled" else 3
        return 4 if parts.intersects(verdict.warning_zone) else 3

    categories = [behind(run) for run in runs]
    for index, position_m in spots_along(
        line, always={index for index, each in enumerate(categories) if each > min(categories)}
    ):
        yield index, position_m, categories[index]
