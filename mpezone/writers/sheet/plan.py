"""One level's plan: its outline, zones and barriers, and the antennas and places that matter on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPoint, MultiPolygon, Point
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.assess.compliance.categories import Category
from mpezone.assess.result import Result
from mpezone.assess.work.keep_out import KeepOut
from mpezone.site.model import Position, Site, Surface
from mpezone.writers.sheet.labels import Label, place_labels
from mpezone.writers.sheet.shapes import UNITS_PER_M, covering_path, outline_path, point
from mpezone.writers.sheet.text import abridged
from mpezone.writers.text.phrases import unit_m

_PHONE_PX = (380.0, 330.0)  # the room for a plan
_MARGIN = 0.09  # round what is drawn, as a share of its longer side
_SMALLEST_VIEW_M = 4.0
_CORNERS_PER_MARKER = 12  # so that markers and neighbours get fewer as the shapes get simpler
_CORNERS_PER_NEIGHBOUR = 60


@dataclass(frozen=True)
class Marker:
    """An antenna or a place. It keeps its size on the screen at any zoom."""

    # "door", "place", or an antenna: "quiet" with no part in this level's zones, "strong" with a part in the
    # occupational one, which may be small enough to hide under the marker, or else "antenna"
    kind: str
    name: str
    position_m: Position
    azimuth_deg: float | None = None
    label: Label | None = None  # None: there is no room for its name

    @property
    def at(self) -> tuple[int, int]:
        return point(self.position_m)


@dataclass(frozen=True)
class PlanDrawing:
    """Paths and markers, in the drawing's units."""

    view: tuple[int, int, int, int]  # left, top, width, height
    floor: str  # empty on a level with no edge
    neighbours: list[tuple[str, str]]  # other surfaces' names and outlines, the highest last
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
    shown = [*barriers.values(), *(Point(marker.position_m) for marker in markers if marker.kind != "quiet")]
    low, high = _window(shapely.get_coordinates([outline, *zones.values(), *shown, *_landmarks(site, outline)]))
    around = shapely.box(*(2 * low - high), *(2 * high - low))
    markers = [marker for marker in markers if shapely.intersects_xy(around, *marker.position_m)]
    plan = PlanDrawing(
        (*point((low[0], high[1])), *point((high[0] - low[0], low[1] - high[1]))),
        "" if outline is None else outline_path(outline, most_corners),
        _neighbours(site, surface, around, most_corners),
        {category: covering_path(zone, most_corners) for category, zone in zones.items()},
        {kind: outline_path(lines, most_corners) for kind, lines in barriers.items()},
        markers[: most_corners // _CORNERS_PER_MARKER],
        _scale_bar(high[0] - low[0], site.units),
    )
    return _labelled(plan)


def _markers(site: Site, surface: Surface | None, keep_outs: Sequence[KeepOut]) -> list[Marker]:
    """Return a marker for each antenna and for each place on the level, the most important first."""
    kinds = {each.antenna.id: "strong" if "controlled" in each.reaches else "antenna" for each in keep_outs}
    markers = [
        Marker(kinds.get(one.id, "quiet"), abridged(one.id, 12), one.position_m, one.azimuth_deg)
        for one in site.antennas
    ] + [
        Marker("door" if place.access_point else "place", abridged(place.name, 20), place.position_m)
        for place in site.places
        if (place.access_point if surface is None else place.surface == surface.name)
    ]
    return sorted(markers, key=lambda marker: ("door", "strong", "antenna", "place", "quiet").index(marker.kind))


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


def _neighbours(
    site: Site, surface: Surface | None, around: shapely.Polygon, most_corners: int
) -> list[tuple[str, str]]:
    others = [(other, other.outline) for other in site.surfaces if other is not surface and other.outline is not None]
    outlines = [outline for _, outline in others]
    near = np.flatnonzero(shapely.intersects(around, outlines))
    nearest = near[np.argsort(shapely.distance(around.centroid, outlines)[near], kind="stable")]
    chosen = [others[index] for index in nearest[: most_corners // _CORNERS_PER_NEIGHBOUR]]
    return [
        (abridged(other.name, 40), outline_path(outline, _CORNERS_PER_NEIGHBOUR))
        for other, outline in sorted(chosen, key=lambda pair: pair[0].height_m)
    ]


def _barriers(result: Result, surface: Surface | None) -> list[tuple[str, list[LineString]]]:
    if surface is None:
        return []
    return [
        ("standing", [LineString(old.posts_m) for old in result.site.barriers if old.surface == surface.name]),
        ("planned", [new.line for new in result.plan.barriers if new.surface == surface.name]),
    ]


def _scale_bar(width_m: float, units: str) -> tuple[int, str]:
    """Return a round length of up to a quarter of the view, in the drawing's units and in words.

    >>> _scale_bar(30.0, "m"), _scale_bar(30.0, "ft")
    ((500, '5 m'), (610, '20 ft'))
    """
    most = width_m / 4 / unit_m(units)
    decade = 10.0 ** np.floor(np.log10(most))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= most * (1 + 1e-9))
    return round(length * unit_m(units) * UNITS_PER_M), f"{length:g} {units}"


def _labelled(plan: PlanDrawing) -> PlanDrawing:
    """Place the labels for a phone, where they are most crowded. An antenna's goes behind it, clear of its beam."""
    scale, markers = plan.units_per_px(), plan.markers
    spots = (np.reshape([marker.at for marker in markers], (-1, 2)) - plan.view[:2]) / scale
    bearings = [180.0 if marker.azimuth_deg is None else marker.azimuth_deg + 180 for marker in markers]
    labels = place_labels(spots, [one.name for one in markers], bearings, (plan.view[2] / scale, plan.view[3] / scale))
    return replace(plan, markers=[replace(one, label=label) for one, label in zip(markers, labels, strict=True)])
