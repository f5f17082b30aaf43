"""Whether the barriers that already stand hold today's zones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import shapely
from shapely import LineString, MultiLineString, MultiPoint, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.assess.mitigation.floor import GAP_M, TOUCH_M, Floor, merged, parts_meeting, without
from mpezone.site.model import Barrier, Position
from mpezone.standards.limit import Tier
from mpezone.zones.outline import polygons_of

_CUT_M = 1e-4  # half the width with which a barrier is cut out of the floor
_ALONG_M = 0.002  # a barrier this close to an open edge stands along it
_GATE_M = 0.1  # an access point this close to a barrier, and away from the edges, is a gate in it


@dataclass(frozen=True)
class BarrierCheck:
    """The standing barriers of one surface and tier, judged together against that tier's zone."""

    surface: str
    tier: Tier
    barriers: tuple[Barrier, ...]
    finding: Literal["no-zone", "enclosed", "outgrown", "partly-enclosed", "open"]
    outside: MultiPolygon  # the part of the zone that a person reaches without crossing them
    closed: MultiPolygon  # the floor that they close
    spare_m: float | None  # from the barriers to a zone that they enclose
    way_in_m: Position | None  # a spot in ``outside``
    way_in_assumed: bool  # no door is named, so people are taken to come from the largest part of the surface

    @property
    def holds(self) -> bool:
        return self.outside.is_empty


def check_barriers(
    barriers: Sequence[Barrier], tier: Tier, zone: MultiPolygon, floor: Floor, also_closed: MultiPolygon | None = None
) -> BarrierCheck:
    """Check whether a person can walk from a door into a zone without crossing one of the barriers.

    ``also_closed`` is floor that they close together with an outer barrier, on which they end.
    """
    lines = MultiLineString([each.posts_m for each in barriers])
    closed, is_assumed = _closed_floor(lines, floor, zone)
    if also_closed:
        closed = merged(closed, also_closed)
    outside = without(zone, closed)
    check = BarrierCheck(barriers[0].surface, tier, tuple(barriers), "no-zone", outside, closed, None, None, False)
    if zone.is_empty:
        return check
    if outside.is_empty:
        return replace(check, finding="enclosed", spare_m=lines.distance(zone), way_in_assumed=is_assumed)
    outgrown = parts_meeting(outside, closed)
    spot = max((outgrown or outside).geoms, key=lambda part: part.area).point_on_surface()
    check = replace(check, way_in_m=(spot.x, spot.y), way_in_assumed=is_assumed)
    if outgrown:
        return replace(check, finding="outgrown")
    return replace(check, finding="partly-enclosed" if zone.intersects(closed) else "open")


def enclosures(barriers: Sequence[Barrier], area: MultiPolygon) -> list[Polygon]:
    """Return the pieces into which barriers divide an area."""
    lines = MultiLineString([each.posts_m for each in barriers])
    return [_with_cut_restored(cell) for cell in _cells(area, _cuts(lines, area.boundary))]


def _closed_floor(lines: MultiLineString, floor: Floor, zone: MultiPolygon) -> tuple[MultiPolygon, bool]:
    """Return the floor that nobody reaches, and whether that rests on a guess at where people come from."""
    outline = floor.outline or lines.union(zone).envelope.buffer(1.0, join_style="mitre")
    cuts = _cuts(lines, floor.edges)
    doors = [Point(door) for door in floor.doors]
    doors = [door for door in doors if not lines.dwithin(door, _GATE_M) or floor.edges.dwithin(door, GAP_M)]
    open_edges = outline.boundary.difference(floor.edges.buffer(TOUCH_M)).difference(lines.buffer(_ALONG_M))
    ways_in = MultiPoint(doors).union(open_edges)
    closed, is_assumed = [], False
    for part in polygons_of(outline).geoms:
        cells = _cells(part, cuts)
        reached = [cell for cell in cells if cell.dwithin(ways_in, 3 * _CUT_M)]
        if not reached:
            at_edge = [cell for cell in cells if cell.dwithin(part.exterior, TOUCH_M)]
            reached = _largest(at_edge or cells)
            is_assumed |= len(at_edge) != 1
        closed += [_with_cut_restored(cell) for cell in cells if cell not in reached]
    return polygons_of(shapely.union_all(closed)), is_assumed


def _cuts(lines: MultiLineString, edges: BaseGeometry) -> BaseGeometry:
    """Return the barriers as thin strips, with the gaps that are too narrow to pass filled."""
    return shapely.union_all(shapely.buffer([lines, *_bridges(lines, edges)], _CUT_M, cap_style="square", quad_segs=1))


def _cells(area: BaseGeometry, cuts: BaseGeometry) -> list[Polygon]:
    return list(polygons_of(area.difference(cuts)).geoms)


def _with_cut_restored(cell: Polygon) -> Polygon:
    return cell.buffer(3 * _CUT_M, join_style="mitre")


def _largest(cells: list[Polygon]) -> list[Polygon]:
    return [cell for cell in cells if cell.area >= max(each.area for each in cells) * 0.99]


def _bridges(lines: MultiLineString, edges: BaseGeometry) -> list[BaseGeometry]:
    """Return lines across the gaps, between a post and another run or an edge, that are too narrow to pass."""
    runs = [LineString(pair) for line in lines.geoms for pair in pairwise(line.coords)]
    tree = shapely.STRtree([*runs, *shapely.get_parts(edges)])
    posts = shapely.points(shapely.get_coordinates(lines))
    post, other = tree.query(posts, predicate="dwithin", distance=GAP_M)
    return [bridge for bridge in shapely.shortest_line(posts[post], tree.geometries[other]) if bridge.length > 0]
