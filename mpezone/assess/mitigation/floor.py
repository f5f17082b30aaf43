"""The floor that barriers stand on, and which of its edges stop a person."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiLineString, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import BoolArray, FloatArray
from mpezone.site.model import Place, Position, Site, Surface
from mpezone.site.structures import Building
from mpezone.zones.outline import polygons_of

STEP_M = 0.5  # tuned, by judgement: people step between surfaces whose heights differ by no more than this
GAP_M = 0.3  # tuned, by judgement: nobody passes through a gap this narrow, and anybody steps over one
TOUCH_M = 1e-6  # geometries this close count as touching
_GROUND_SPARE_M = 50.0  # with a zone's own width, more than any barrier strays from it
GRID_M = 1e-8  # overlays round to this: in floating point, sides that nearly coincide can lose a whole polygon


@dataclass(frozen=True)
class Floor:
    """An outline (None: unbounded), the edges at which a barrier may end, and the doors onto it."""

    outline: Polygon | MultiPolygon | None
    edges: BaseGeometry
    doors: tuple[Position, ...] = ()  # one that is drawn just outside the outline is moved onto it

    def clip(self, area: BaseGeometry) -> MultiPolygon:
        """Return the part of an area that lies on the floor."""
        return polygons_of(area if self.outline is None else area.intersection(self.outline, grid_size=GRID_M))

    def noded(self, area: MultiPolygon) -> MultiPolygon:
        """Return an area with a corner wherever one of its sides leaves an edge."""
        return polygons_of(shapely.snap(area, self.edges, TOUCH_M))

    def on_edge(self, starts: FloatArray, ends: FloatArray) -> BoolArray:
        """Return which segments, from (N, 2) starts to ends, lie wholly along an edge, and so need no barrier."""
        return shapely.covers(self._edge_strip, shapely.linestrings(np.stack([starts, ends], axis=1)))

    @cached_property
    def _edge_strip(self) -> BaseGeometry:
        strip = self.edges.buffer(TOUCH_M, quad_segs=1)
        shapely.prepare(strip)
        return strip


def doors_of(site: Site, surface: Surface) -> list[Place]:
    """Return the doors, hatches, ladders and gates onto a surface."""
    return [place for place in site.places if place.access_point and place.surface == surface.name]


def floor_of(site: Site, surface: Surface, zone: MultiPolygon) -> Floor:
    """Return a surface as a floor, without the buildings that stand on it. A barrier may end at their walls.

    Where the surface adjoins another of the same level and access, its outline stops nobody. Ground with buildings
    on it is cut off well beyond ``zone`` and the standing barriers, and people come in all round that cut.
    """
    doors = tuple(place.position_m for place in doors_of(site, surface))
    outline = surface.outline or _ground_around(site, surface, zone)
    if outline is None:
        return Floor(None, MultiLineString(), doors)
    buildings = shapely.union_all([each.outline for each in site.buildings if stands_on(site, each, surface, outline)])
    if buildings.is_empty and surface.outline is None:
        return Floor(None, MultiLineString(), doors)
    open_floor = outline if buildings.is_empty else without(outline, buildings) or outline
    edges = open_floor.boundary
    if surface.outline is None:
        edges = edges.difference(outline.boundary.buffer(GAP_M))
        return Floor(open_floor, edges, doors)
    for other in site.surfaces:
        if other.name != surface.name and other.access == surface.access and _is_level_with(site, surface, other):
            edges = MultiLineString() if other.outline is None else edges.difference(other.outline.buffer(GAP_M))
    on_floor = (shapely.shortest_line(open_floor, Point(door)).coords[0] for door in doors)
    return Floor(open_floor, edges, tuple((x, y) for x, y in on_floor))


def level_range_m(site: Site, surface: Surface, region: BaseGeometry) -> tuple[float, float]:
    """Return the lowest and highest level [m] of a surface within a region. They differ only for ground on terrain."""
    if surface.outline is None and site.terrain is not None:
        return site.terrain.range_in(region)
    return surface.height_m, surface.height_m


def _ground_around(site: Site, ground: Surface, zone: MultiPolygon) -> Polygon | None:
    posts = [Point(post) for each in site.barriers if each.surface == ground.name for post in each.posts_m]
    if zone.is_empty or not site.buildings:
        return None
    west, south, east, north = shapely.total_bounds([zone, *posts])
    spare_m = _GROUND_SPARE_M + max(east - west, north - south)
    return shapely.box(*np.floor([west - spare_m, south - spare_m]), *np.ceil([east + spare_m, north + spare_m]))


def stands_on(site: Site, building: Building, surface: Surface, outline: BaseGeometry) -> bool:
    """Return whether a building's walls rise from a surface, too high to step over and too low to pass under."""
    if building == surface.building or not building.outline.intersects(outline):
        return False
    if surface.outline is not None and surface.building is None:
        return False  # a plain surface keeps all of its outline: it may be a floor within the building
    low_m, high_m = level_range_m(site, surface, building.outline)
    return building.base_m <= low_m + STEP_M and building.height_m > high_m + STEP_M


def _is_level_with(site: Site, surface: Surface, other: Surface) -> bool:
    assert surface.outline is not None
    low_m, high_m = level_range_m(site, other, surface.outline)
    return not (surface.height_m < low_m - STEP_M or surface.height_m > high_m + STEP_M)


def merged(*areas: BaseGeometry) -> MultiPolygon:
    """Return the union of some areas."""
    return polygons_of(shapely.union_all(areas, grid_size=GRID_M))


def without(area: BaseGeometry, other: BaseGeometry) -> MultiPolygon:
    """Return one area less another, without the hairlines that are left where their sides coincide."""
    rest = polygons_of(area.difference(other, grid_size=GRID_M))
    return MultiPolygon([part for part in rest.geoms if part.area > TOUCH_M * part.length])


def parts_meeting(area: MultiPolygon, other: BaseGeometry) -> MultiPolygon:
    """Return the parts of an area that touch another geometry."""
    return MultiPolygon([part for part in area.geoms if part.dwithin(other, TOUCH_M)])
