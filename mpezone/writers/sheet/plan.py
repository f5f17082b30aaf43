"""One level's plan: its outline, what stands on it, its zones and barriers, and the antennas and places."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPoint, MultiPolygon, Point
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.assess.compliance.categories import Category
from mpezone.assess.result import Result
from mpezone.assess.work.keep_out import KeepOut
from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.site.structures import PERSON_HEIGHT_M
from mpezone.writers.geometry import round_length
from mpezone.writers.sheet.labels import Label, place_labels
from mpezone.writers.sheet.shapes import UNITS_PER_M, covering_path, outline_path, point
from mpezone.writers.sheet.text import abridged
from mpezone.zones.standing import terrain_of

_PHONE_PX = (380.0, 330.0)  # the room for a plan
_MARGIN = 0.09  # round what is drawn, as a share of its longer side
_SMALLEST_VIEW_M = 4.0
_CORNERS_PER_MARKER = 12  # so that markers and neighbours get fewer as the shapes get simpler
_CORNERS_PER_NEIGHBOUR = 60
_ARROW_MIDDLE_PX = 8.0  # an arrow has its tip on the antenna, and its middle this far behind
_NAME_DROP_PX = 19.0  # from a marker to a label straight above it: a building's name has no marker to keep clear of


@dataclass(frozen=True)
class Marker:
    """An antenna, a place or a building's name. It keeps its size on the screen at any zoom."""

    kind: Literal["door", "place", "live", "off", "building"]  # "live" and "off" are antennas
    name: str
    position_m: Position
    azimuth_deg: float | None = None
    in_view: bool = True  # whether the first view must take it in
    label: Label | None = None  # None: there is no room for its name

    @property
    def text(self) -> str:
        return f"{self.name} off" if self.kind == "off" else self.name

    @property
    def at(self) -> tuple[int, int]:
        return point(self.position_m)


class Neighbour(NamedTuple):
    """Another surface's outline."""

    name: str
    path: str
    is_solid: bool  # a building that rises through this level


@dataclass(frozen=True)
class PlanDrawing:
    """Paths and markers, in the drawing's units."""

    view: tuple[int, int, int, int]  # left, top, width, height
    floor: str  # empty on a level with no edge
    neighbours: list[Neighbour]  # the highest last
    walls: str
    zones: dict[Category, str]
    barriers: dict[str, str]  # "standing" and "planned"
    markers: list[Marker]
    scale_bar: tuple[int, str]

    def units_per_px(self, width_px: float = _PHONE_PX[0], height_px: float = _PHONE_PX[1]) -> float:
        """The scale at which the view fits a frame."""
        return max(self.view[2] / width_px, self.view[3] / height_px)


def draw_plan(
    result: Result,
    surface: Surface | None,
    zones: dict[Category, MultiPolygon],
    keep_outs: Sequence[KeepOut],
    most_corners: int,
) -> PlanDrawing:
    """Draw the plan of a surface or, with None, of the envelope. No shape has more than ``most_corners``."""
    site, outline = result.site, surface.outline if surface else None
    markers = _markers(site, surface, keep_outs)
    barriers = {kind: MultiLineString(lines) for kind, lines in _barriers(result, surface) if lines}
    shown = [*barriers.values(), *(Point(marker.position_m) for marker in markers if marker.in_view)]
    low, high = _window(shapely.get_coordinates([outline, *zones.values(), *shown, *_landmarks(site, outline)]))
    around = shapely.box(*(2 * low - high), *(2 * high - low))
    others = _nearest_surfaces(site, surface, around, most_corners // _CORNERS_PER_NEIGHBOUR)
    markers = [marker for marker in markers if shapely.intersects_xy(around, *marker.position_m)]
    solid = {other.name for other in others if _rises_through(site, other, surface)}
    markers += [_name_of(other) for other in others if other.name in solid]
    bar_m, bar_text = round_length((high[0] - low[0]) / 4, site.units)
    plan = PlanDrawing(
        view=(*point((low[0], high[1])), *point((high[0] - low[0], low[1] - high[1]))),
        floor="" if outline is None else outline_path(outline, most_corners),
        neighbours=[
            Neighbour(
                abridged(other.name, 40), outline_path(other.outline, _CORNERS_PER_NEIGHBOUR), other.name in solid
            )
            for other in sorted(others, key=lambda other: other.height_m)
        ],
        walls=_walls_path(site, surface, around, most_corners),
        zones={category: covering_path(zone, most_corners) for category, zone in zones.items()},
        barriers={kind: outline_path(lines, most_corners) for kind, lines in barriers.items()},
        markers=markers[: most_corners // _CORNERS_PER_MARKER],
        scale_bar=(round(bar_m * UNITS_PER_M), bar_text),
    )
    return _labelled(plan)


def _markers(site: Site, surface: Surface | None, keep_outs: Sequence[KeepOut]) -> list[Marker]:
    """Return a marker for each antenna and for each place on the level, the most important first."""
    zones_of = {each.antenna.id: len(each.reaches) for each in keep_outs}  # how many tiers' zones each has a part in

    def marker(antenna: Antenna) -> Marker:
        is_live = any(each.status != "off" for each in antenna.transmitters)
        name, in_view = abridged(antenna.id, 12), antenna.id in zones_of
        return Marker("live" if is_live else "off", name, antenna.position_m, antenna.azimuth_deg, in_view)

    antennas = [marker(each) for each in sorted(site.antennas, key=lambda each: -zones_of.get(each.id, 0))]
    places = [
        Marker("door" if place.access_point else "place", abridged(place.name, 20), place.position_m)
        for place in site.places
        if (place.access_point if surface is None else place.surface == surface.name)
    ]
    return sorted([*antennas, *places], key=lambda each: (each.kind != "door", not each.in_view))


def _name_of(roof: Surface) -> Marker:
    x_m, y_m = shapely.point_on_surface(roof.outline).coords[0]
    return Marker("building", abridged(roof.name, 20), (x_m, y_m))


def _rises_through(site: Site, other: Surface, surface: Surface | None) -> bool:
    """Return whether ``other`` is the roof of a building that stands in the way of a person on ``surface``."""
    building = other.building
    if building is None or surface is None or surface.is_inside:
        return False
    if surface.outline is not None and not building.outline.intersects(surface.outline):
        return False
    terrain = terrain_of(site, surface)
    low_m, high_m = (surface.height_m, surface.height_m) if terrain is None else terrain.range_in(building.outline)
    return building.base_m - PERSON_HEIGHT_M < low_m and high_m < building.height_m


def _landmarks(site: Site, outline: BaseGeometry | None) -> list[BaseGeometry]:
    """What else the view takes in: the antennas and their roofs or, beside an outline, the nearest antenna."""
    antennas = MultiPoint([antenna.position_m for antenna in site.antennas])
    if outline is None:
        return [antennas, *(one.outline for one in site.surfaces if one.outline and one.outline.intersects(antennas))]
    return [shapely.shortest_line(outline, antennas)] if outline.dwithin(antennas, np.sqrt(outline.area)) else []


def _window(corners_m: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the south-west and north-east corners of a view of some points, neither very small nor very narrow."""
    low, high = (corners_m.min(axis=0), corners_m.max(axis=0)) if len(corners_m) else np.zeros((2, 2))
    longer = max((high - low).max(), _SMALLEST_VIEW_M)
    half = np.maximum(high - low, longer * np.array([0.8, 0.5])) / 2 + longer * _MARGIN
    return (low + high) / 2 - half, (low + high) / 2 + half


def _nearest_surfaces(site: Site, surface: Surface | None, around: shapely.Polygon, most: int) -> list[Surface]:
    """Return the other surfaces that reach into ``around``, the nearest to its middle first."""
    others = [other for other in site.surfaces if other is not surface and around.intersects(other.outline)]
    if surface is not None and surface.is_inside:
        others = [other for other in others if other.building is not surface.building]
    return sorted(others, key=lambda other: around.centroid.distance(other.outline))[:most]


def _walls_path(site: Site, surface: Surface | None, around: shapely.Polygon, most_corners: int) -> str:
    """Return the path of the walls near a level. One that ends below a roof is not drawn on it."""
    lowest_m = surface.height_m if surface and surface.outline else -np.inf
    lines = [LineString(wall.line_m) for wall in site.walls if wall.top_m > lowest_m]
    near = [line for line in lines if around.intersects(line)]
    return outline_path(MultiLineString(near), most_corners) if near else ""


def _barriers(result: Result, surface: Surface | None) -> list[tuple[str, list[LineString]]]:
    if surface is None:
        return []
    return [
        ("standing", [LineString(old.posts_m) for old in result.site.barriers if old.surface == surface.name]),
        ("planned", [new.line for new in result.plan.barriers if new.surface == surface.name]),
    ]


def _labelled(plan: PlanDrawing) -> PlanDrawing:
    """Place the labels for a phone, where they are most crowded. An antenna's goes behind it, clear of its beam."""
    scale, markers = plan.units_per_px(), plan.markers
    shifts = np.reshape([_middle_px(marker) for marker in markers], (-1, 2))
    spots = (np.reshape([marker.at for marker in markers], (-1, 2)) - plan.view[:2]) / scale + shifts
    bearings = [0.0 if marker.kind == "building" else (marker.azimuth_deg or 0.0) + 180 for marker in markers]
    labels = place_labels(spots, [one.text for one in markers], bearings, (plan.view[2] / scale, plan.view[3] / scale))
    placed = [
        replace(marker, label=label and Label(*np.rint(np.add(label, np.tile(shift, 2))).astype(int).tolist()))
        for marker, label, shift in zip(markers, labels, shifts, strict=True)
    ]
    return replace(plan, markers=placed)


def _middle_px(marker: Marker) -> tuple[float, float]:
    """Return how far to the right of and below a marker's position lies the spot that its label is placed round."""
    if marker.kind == "building":
        return 0.0, _NAME_DROP_PX
    if marker.azimuth_deg is None:
        return 0.0, 0.0
    bearing = np.radians(marker.azimuth_deg)
    return -_ARROW_MIDDLE_PX * np.sin(bearing), _ARROW_MIDDLE_PX * np.cos(bearing)
