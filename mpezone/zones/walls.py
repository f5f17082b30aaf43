"""Zones on the walls of buildings, as elevations.

The walls of one outline are unrolled into a strip, with the distance along them as x and the height as y. One search
covers that strip, however many corners it has, and its result is then cut into walls.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import MultiPolygon, affinity

from mpezone.arrays import FloatArray
from mpezone.compiling import in_threads
from mpezone.field.bounds import Field, site_fields
from mpezone.site.model import Site
from mpezone.site.structures import Building, Position
from mpezone.standards.limit import TIERS, Tier
from mpezone.zones.enclose import nested, united
from mpezone.zones.outline import outline, polygons_of
from mpezone.zones.search.boxes import CENTRE, HALF_SIZES, HALF_X, HALF_Y, X, Y, Z, box_between
from mpezone.zones.search.cells import cells_over
from mpezone.zones.search.extremes import proven_clear
from mpezone.zones.search.mapped import MappedField, Placed
from mpezone.zones.site_zones import LIMIT_PERCENT, indoor_fields
from mpezone.zones.tolerance import TOLERANCE_M, Tolerance

_ONE_WALL_DEG = 30.0  # chosen: sides in a row whose directions differ by less are drawn as one wall


@dataclass(frozen=True, eq=False)
class WallZone:
    """One wall of a building, and the zones on it.

    ``line_m`` runs from left to right as seen from outside. In ``zones``, x is the distance along it and y the height
    [m]. They hold point values at the wall's outer face, with no loss.
    """

    building: Building
    line_m: tuple[Position, ...]
    zones: dict[Tier, MultiPolygon]

    @property
    def start_m(self) -> Position:
        """Its left end, as seen from outside."""
        return self.line_m[0]

    @property
    def end_m(self) -> Position:
        """Its right end."""
        return self.line_m[-1]

    @property
    def length_m(self) -> float:
        """Its length, along any bends."""
        return float(_distances_along(np.array(self.line_m))[-1])

    @property
    def facing_deg(self) -> float:
        """The direction in which it faces, clockwise from true north."""
        east, north = np.subtract(self.end_m, self.start_m)
        return math.degrees(math.atan2(north, -east)) % 360

    @property
    def base_m(self) -> float:
        """The height of its foot."""
        return self.building.base_m

    @property
    def top_m(self) -> float:
        """The height of its top."""
        return self.building.height_m

    def positions_at(self, along_m: ArrayLike) -> FloatArray:
        """Return the (N, 2) positions [m] at N distances along it."""
        corners_m = np.array(self.line_m)
        return _positions(corners_m, _distances_along(corners_m), np.atleast_1d(np.asarray(along_m, float)))


def wall_zones(
    site: Site,
    buildings: Sequence[Building] | None = None,
    *,
    percent: float = LIMIT_PERCENT,
    tolerance_m: float = TOLERANCE_M,
) -> list[WallZone]:
    """Return each wall that a zone meets, courtyards' included, with both tiers' zones on it.

    Parameters
    ----------
    site
        The site.
    buildings
        Those to look at. The default is all of the site's.
    percent, tolerance_m
        The level that bounds the zones, and how closely they are drawn.
    """
    buildings = site.buildings if buildings is None else buildings

    def walls_of(ring: tuple[Building, FloatArray]) -> list[WallZone]:
        building, corners_m = ring
        outer, inner = (_strip_zone(site, building, corners_m, tier, percent, tolerance_m) for tier in TIERS)
        return _cut_into_walls(building, corners_m, {"uncontrolled": nested(outer, inner), "controlled": inner})

    rings = [(building, ring) for building in _within_reach(site, buildings, percent) for ring in _rings(building)]
    return [wall for walls in in_threads(walls_of, rings) for wall in walls]


def elevation(
    site: Site, wall: WallZone, tier: Tier, *, percent: float = LIMIT_PERCENT, tolerance_m: float = TOLERANCE_M
) -> MultiPolygon:
    """Return where one wall may be over ``percent`` of a tier's limit, in the coordinates of its ``zones``."""
    return _strip_zone(site, wall.building, np.array(wall.line_m), tier, percent, tolerance_m)


class _OnWalls(MappedField):
    """A field on the upright strip over a line: x is the distance along the line, y the height, and z is not used."""

    def __init__(self, field: Field, corners_m: FloatArray) -> None:
        super().__init__(field)
        self._corners_m, self._along_m = corners_m, _distances_along(corners_m)

    def place(self, boxes: FloatArray) -> Placed:
        """Place each box on its side. One that turns a corner lies within half its length of its middle."""
        along_m, count = self._along_m, len(boxes)
        starts_m = np.clip(boxes[:, X] - boxes[:, HALF_X], 0, along_m[-1])
        ends_m = np.clip(boxes[:, X] + boxes[:, HALF_X], 0, along_m[-1])
        middles_m = _positions(self._corners_m, along_m, (starts_m + ends_m) / 2)
        turns = np.searchsorted(along_m, ends_m, "left") > np.searchsorted(along_m, starts_m, "right")

        half_edges_m = np.zeros((count, 3, 3))
        half_edges_m[:, X, :Z] = _positions(self._corners_m, along_m, ends_m) - middles_m
        half_edges_m[turns, :Z, :Z] = np.eye(2) * ((ends_m - starts_m)[turns, None, None] / 2)
        half_edges_m[:, Z, Z] = boxes[:, HALF_Y]
        placed = np.empty((count, 6))
        placed[:, CENTRE] = np.column_stack([middles_m, boxes[:, Y]])
        placed[:, HALF_SIZES] = np.abs(half_edges_m).sum(axis=1)
        return Placed(placed, placed[:, CENTRE], half_edges_m)


def _fields(site: Site, tier: Tier, building: Building) -> list[Field]:
    """Return the fields at a building's walls. If people live behind them, the limits that hold indoors count too."""
    fields = site_fields(site, tier, standing=False)
    if building.feet_ranges_m and any(criterion.indoors_only for criterion in site.criteria(tier)):
        return [*fields, *indoor_fields(site, tier, building)]
    return fields


def _within_reach(site: Site, buildings: Sequence[Building], percent: float) -> list[Building]:
    """Leave out the buildings that a quick search proves clear throughout."""
    if not buildings:
        return []
    plans_m = shapely.bounds([building.outline for building in buildings])
    heights_m = np.array([[building.base_m, building.height_m] for building in buildings])
    boxes = box_between(np.hstack([plans_m[:, :2], heights_m[:, :1]]), np.hstack([plans_m[:, 2:], heights_m[:, 1:]]))
    lived_in = next((building for building in buildings if building.feet_ranges_m), buildings[0])
    is_clear = np.ones(len(buildings), bool)
    for tier in TIERS:
        for field in _fields(site, tier, lived_in):
            is_clear[is_clear] = proven_clear(field, percent, boxes[is_clear])
    return [building for building, clear in zip(buildings, is_clear, strict=True) if not clear]


def _rings(building: Building) -> list[FloatArray]:
    """Return the (N, 2) corners of each ring of an outline, with the building on the left, from the sharpest round."""
    rings = []
    for polygon in shapely.get_parts(building.outline):
        for ring in shapely.get_rings(shapely.geometry.polygon.orient(shapely.remove_repeated_points(polygon))):
            corners_m = shapely.get_coordinates(ring)
            directions_deg = _directions_deg(corners_m)
            sharpest = int(np.abs(_wrapped_deg(directions_deg - np.roll(directions_deg, 1))).round(6).argmax())
            rings.append(np.vstack([corners_m[sharpest:-1], corners_m[: sharpest + 1]]))
    return rings


def _strip_zone(
    site: Site, building: Building, corners_m: FloatArray, tier: Tier, percent: float, tolerance_m: float
) -> MultiPolygon:
    """Return the zone on the unrolled walls over a line."""
    strip = shapely.box(0, building.base_m, _distances_along(corners_m)[-1], building.height_m)
    if strip.area == 0:
        return MultiPolygon()
    parts = []
    for field in _fields(site, tier, building):
        # Distances on the strip say nothing of those from the antennas, so the least tolerance serves for all of it.
        in_plan = Tolerance.of(field, percent, tolerance_m)
        nearest_m = shapely.distance(shapely.linestrings(corners_m), shapely.points(in_plan.sources_m)).min()
        tolerance = Tolerance(max(in_plan.least_m, in_plan.share * float(nearest_m)), 0.0, np.zeros((1, 2)))
        parts.append(outline(cells_over(_OnWalls(field, corners_m), percent, strip, [(0.0, 0.0)], tolerance)))
    return polygons_of(united(parts).intersection(strip))


def _cut_into_walls(building: Building, corners_m: FloatArray, zones: dict[Tier, MultiPolygon]) -> list[WallZone]:
    """Divide the zones on an unrolled ring among its walls, and return the walls that get any."""
    if zones["uncontrolled"].is_empty:
        return []
    along_m, walls = _distances_along(corners_m), []
    for first, last in pairwise(_wall_ends(corners_m)):
        face = shapely.box(along_m[first], building.base_m, along_m[last], building.height_m)
        parts = {tier: polygons_of(zone.intersection(face)) for tier, zone in zones.items()}
        if not parts["uncontrolled"].is_empty:
            line_m = tuple((x, y) for x, y in corners_m[first : last + 1].tolist())
            moved = {tier: polygons_of(affinity.translate(part, -along_m[first])) for tier, part in parts.items()}
            walls.append(WallZone(building, line_m, moved))
    return walls


def _wall_ends(corners_m: FloatArray) -> list[int]:
    """Return the corners of a line at which one wall ends and the next begins, with the line's own two ends."""
    directions_deg, ends = _directions_deg(corners_m).tolist(), [0]
    for side, direction_deg in enumerate(directions_deg):
        if abs(_wrapped_deg(direction_deg - directions_deg[ends[-1]])) > _ONE_WALL_DEG - 1e-6:
            ends.append(side)
    return [*ends, len(directions_deg)]


def _directions_deg(corners_m: FloatArray) -> FloatArray:
    return np.degrees(np.arctan2(*np.diff(corners_m, axis=0).T))


def _wrapped_deg(turn_deg: Any) -> Any:
    return (turn_deg + 180) % 360 - 180


def _distances_along(corners_m: FloatArray) -> FloatArray:
    return np.concatenate([[0], np.hypot(*np.diff(corners_m, axis=0).T).cumsum()])


def _positions(corners_m: FloatArray, corners_along_m: FloatArray, along_m: FloatArray) -> FloatArray:
    return np.column_stack([np.interp(along_m, corners_along_m, coordinate) for coordinate in corners_m.T])
