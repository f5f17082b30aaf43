"""The floor that barriers stand on, and which of its edges stop a person."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import MultiLineString, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import BoolArray, FloatArray
from mpezone.site.model import Place, Position, Site, Surface
from mpezone.zones.outline import polygons_of

STEP_M = 0.5  # people step between surfaces whose heights differ by no more than this
GAP_M = 0.3  # nobody passes through a gap this narrow, and anybody steps over one
TOUCH_M = 1e-6
GRID_M = 1e-8  # overlays round to this: in floating point, sides that nearly coincide can lose a whole polygon


@dataclass(frozen=True)
class Floor:
    """An outline (None: unbounded), the edges at which a barrier may end, and the doors onto it."""

    outline: Polygon | MultiPolygon | None
    edges: BaseGeometry
    doors: tuple[Position, ...] = ()  # one that is drawn just outside the outline is moved onto it

    def clip(self, area: BaseGeometry) -> MultiPolygon:
        """The part of an area that lies on the floor."""
        return polygons_of(area if self.outline is None else area.intersection(self.outline, grid_size=GRID_M))

    def noded(self, area: MultiPolygon) -> MultiPolygon:
        """An area with a corner wherever one of its sides leaves an edge."""
        return polygons_of(shapely.snap(area, self.edges, TOUCH_M))

    def on_edge(self, starts: FloatArray, ends: FloatArray) -> BoolArray:
        """Which segments lie wholly along an edge, and so need no barrier."""
        return shapely.covers(self._edge_band, shapely.linestrings(np.stack([starts, ends], axis=1)))

    @cached_property
    def _edge_band(self) -> BaseGeometry:
        band = self.edges.buffer(TOUCH_M, quad_segs=1)
        shapely.prepare(band)
        return band


def doors_of(site: Site, surface: Surface) -> list[Place]:
    """The doors, hatches, ladders and gates onto a surface."""
    return [place for place in site.places if place.access_point and place.surface == surface.name]


def floor_of(site: Site, surface: Surface) -> Floor:
    """A surface as a floor. Where it adjoins another of the same level and access, its outline stops nobody."""
    doors = tuple(place.position_m for place in doors_of(site, surface))
    if surface.outline is None:
        return Floor(None, MultiLineString(), doors)
    on_floor = (shapely.shortest_line(surface.outline, Point(door)).coords[0] for door in doors)
    edges = surface.outline.boundary
    for other in site.surfaces:
        level = abs(other.height_m - surface.height_m) <= STEP_M
        if other.name != surface.name and level and other.access == surface.access:
            edges = MultiLineString() if other.outline is None else edges.difference(other.outline.buffer(GAP_M))
    return Floor(surface.outline, edges, tuple((x, y) for x, y in on_floor))


def merged(*areas: BaseGeometry) -> MultiPolygon:
    """The union of some areas."""
    return polygons_of(shapely.union_all(areas, grid_size=GRID_M))


def without(area: BaseGeometry, other: BaseGeometry) -> MultiPolygon:
    """One area less another, without the hairlines that are left where their sides coincide."""
    rest = polygons_of(area.difference(other, grid_size=GRID_M))
    return MultiPolygon([part for part in rest.geoms if part.area > TOUCH_M * part.length])


def parts_meeting(area: MultiPolygon, other: BaseGeometry) -> MultiPolygon:
    """The parts of an area that touch another geometry."""
    return MultiPolygon([part for part in area.geoms if part.dwithin(other, TOUCH_M)])
