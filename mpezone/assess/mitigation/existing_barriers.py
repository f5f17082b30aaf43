"""Whether the barriers that already stand hold today's zones."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely
from shapely import LineString, MultiLineString, MultiPoint, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.assess.compliance.categories import LIMIT_NAMES
from mpezone.assess.mitigation.floor import GAP_M, TOUCH_M, Floor, parts_meeting, without
from mpezone.assess.prose import coordinates
from mpezone.site.model import Barrier
from mpezone.standards.limit import Tier
from mpezone.units import format_length
from mpezone.zones.outline import polygons_of

_CUT_M = 1e-4  # half the width with which a barrier is cut out of the floor
_GATE_M = 0.1  # an access point this close to a barrier, and away from the edges, is a gate in it


@dataclass(frozen=True)
class BarrierCheck:
    """The existing barriers of one surface and tier, judged together against that zone."""

    surface: str
    tier: Tier
    barriers: tuple[Barrier, ...]
    holds: bool
    outside: MultiPolygon  # the part of the zone that a person reaches without crossing them
    summary: str
    closed: MultiPolygon  # the floor that they close


def check_barriers(
    barriers: Sequence[Barrier], tier: Tier, zone: MultiPolygon, floor: Floor, units: str
) -> BarrierCheck:
    """Whether a person can walk from a door into the zone without crossing one of the barriers."""
    lines = MultiLineString([each.posts_m for each in barriers])
    closed, guessed = _closed_floor(lines, floor, zone)
    outside = without(zone, closed)
    name = f"area over the {LIMIT_NAMES[tier]}"
    if zone.is_empty:
        summary = f"There is no {name} here today."
    elif outside.is_empty:
        spare_m = lines.distance(zone)
        summary = f"The {name} is enclosed, with {format_length(spare_m, units, rounding='down')} to spare."
    else:
        outgrown = parts_meeting(outside, closed)
        spot = max((outgrown or outside).geoms, key=lambda part: part.area).point_on_surface()
        if outgrown:
            cause = f"The {name} reaches past the barrier"
        elif zone.intersects(closed):
            cause = f"The {name} is enclosed there, but has another part that is not"
        else:
            cause = f"The {name} is not closed off"
        summary = f"{cause}: a person can walk into it at {coordinates((spot.x, spot.y), units)}."
    if guessed and not zone.is_empty:
        summary += " No door is named, so people are taken to come from the largest part of the surface."
    return BarrierCheck(barriers[0].surface, tier, tuple(barriers), outside.is_empty, outside, summary, closed)


def _closed_floor(lines: MultiLineString, floor: Floor, zone: MultiPolygon) -> tuple[MultiPolygon, bool]:
    """The floor that nobody reaches, and whether that rests on a guess at where people come from."""
    outline = floor.outline or lines.union(zone).envelope.buffer(1.0, join_style="mitre")
    cuts = shapely.union_all(shapely.buffer([lines, *_bridges(lines, floor)], _CUT_M, cap_style="square", quad_segs=1))
    doors = [Point(door) for door in floor.doors]
    doors = [door for door in doors if not lines.dwithin(door, _GATE_M) or floor.edges.dwithin(door, GAP_M)]
    ways_in = MultiPoint(doors).union(outline.boundary.difference(floor.edges.buffer(TOUCH_M)))
    closed, guessed = [], False
    for part in polygons_of(outline).geoms:
        cells = list(polygons_of(part.difference(cuts)).geoms)
        reached = [cell for cell in cells if cell.dwithin(ways_in, 3 * _CUT_M)]
        if not reached:
            at_edge = [cell for cell in cells if cell.dwithin(part.exterior, TOUCH_M)]
            reached = _largest(at_edge or cells)
            guessed |= len(at_edge) != 1
        closed += [cell.buffer(3 * _CUT_M, join_style="mitre") for cell in cells if cell not in reached]
    return polygons_of(shapely.union_all(closed)), guessed


def _largest(cells: list[Polygon]) -> list[Polygon]:
    return [cell for cell in cells if cell.area >= max(each.area for each in cells) * 0.99]


def _bridges(lines: MultiLineString, floor: Floor) -> list[BaseGeometry]:
    """Lines across the gaps, between a post and another run or an edge, that are too narrow to pass."""
    runs = [LineString(pair) for line in lines.geoms for pair in pairwise(line.coords)]
    tree, posts = (
        shapely.STRtree([*runs, *shapely.get_parts(floor.edges)]),
        shapely.points(shapely.get_coordinates(lines)),
    )
    post, other = tree.query(posts, predicate="dwithin", distance=GAP_M)
    return [bridge for bridge in shapely.shortest_line(posts[post], tree.geometries[other]) if bridge.length > 0]
