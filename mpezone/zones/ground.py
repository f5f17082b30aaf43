"""The ground under a site: bounds on its height, and fields that follow it."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike
from shapely import MultiPolygon

from mpezone.arrays import FloatArray, IntArray
from mpezone.compiling import compiled, inlined
from mpezone.field.bounds import Bounds, Field
from mpezone.site.model import Site
from mpezone.site.terrain import Terrain
from mpezone.zones.enclose import united
from mpezone.zones.outline import polygons_of
from mpezone.zones.search.boxes import HALF_X, HALF_Y, HALF_Z, HIGH, LOW, PLAN_CENTRE, PLAN_HALF_SIZES, X, Y, Z
from mpezone.zones.search.mapped import MappedField, Placed, Searchable


class _HasGeometry(Protocol):
    @property
    def geometry(self) -> MultiPolygon: ...


class _Relief(NamedTuple):
    """The ground under N boxes: its extremes, and a plane that it stays close to."""

    ranges_m: FloatArray  # (N, 2)
    middles_m: FloatArray  # (N,): the plane's height at the box's centre
    slopes: FloatArray  # (N, 2): the plane's rise per metre east and north
    strays_m: FloatArray  # (N,): how far the ground lies from the plane, at most


def lowest_level_m(site: Site) -> float:
    """Return the height [m] of the lowest ground, surface, floor or antenna. No envelope is drawn further down.

    The one exception is beyond the edge of a terrain's grid, where the ground may go on falling.
    """
    heights_m = [0.0, *(each.height_m for each in (*site.surfaces, *site.insides))]
    heights_m += [antenna.height_m for antenna in site.antennas]
    if site.terrain is not None:
        heights_m.append(float(site.terrain.plausible_m[0].min()))
    return min(heights_m)


def ground_ranges(site: Site, centres_m: ArrayLike, half_m: ArrayLike) -> FloatArray:
    """Return the (N, 2) lowest and highest that the ground may be [m] in squares with (N, 2) centres.

    ``half_m`` is half a side: one for all, or (N, 2) for rectangles.
    """
    boxes = _plan_boxes(centres_m, half_m)
    if site.terrain is None:
        return np.zeros((len(boxes), 2))
    lowest_m, highest_m = _lowest_ground(site.terrain, boxes), _highest_ground(site.terrain, boxes)
    return np.column_stack([lowest_m[:, LOW], highest_m[:, HIGH]])


def floor_heights(site: Site, centres_m: ArrayLike, half_m: ArrayLike) -> FloatArray:
    """Return the (N,) lowest heights [m] to which envelopes go down, in squares given as for ``ground_ranges``."""
    boxes = _plan_boxes(centres_m, half_m)
    if site.terrain is None:
        return np.full(len(boxes), lowest_level_m(site))
    return _lowest_ground(site.terrain, boxes, _floor_m(site, site.terrain))[:, LOW]


def terrain_gaps(site: Site, zones: Iterable[_HasGeometry]) -> MultiPolygon:
    """Return the ground under some zones whose height is unknown: gaps in the terrain, and all beyond its grid."""
    if site.terrain is None:
        return MultiPolygon()
    areas = [zone.geometry for zone in zones if not zone.geometry.is_empty]
    return united([polygons_of(site.terrain.gaps_in(area.bounds).intersection(area)) for area in areas])


def above_ground(site: Site, fields: Sequence[Field], top_m: float = np.inf) -> tuple[list[Searchable], float]:
    """Return fields that leave out all that is underground, and a height to search them from.

    If the search ends at some height, give it as ``top_m``.
    """
    if site.terrain is None:
        return list(fields), lowest_level_m(site)
    floor_m = _floor_m(site, site.terrain)
    return [AboveGround(field, site.terrain, floor_m, top_m) for field in fields], -np.inf


class OnGround(MappedField):
    """A field whose z counts from the ground. In a gap, that is halfway between the plausible heights."""

    def __init__(self, field: Field, terrain: Terrain) -> None:
        super().__init__(field)
        lowest_m, highest_m = terrain.plausible_m
        self._terrain, self._heights_m = terrain, lowest_m if lowest_m is highest_m else (lowest_m + highest_m) / 2
        self.sources_m = field.sources_m * [1, 1, 0]  # the ground may be at an antenna's height

    def place(self, boxes: FloatArray) -> Placed:
        """Raise each box by the ground under it."""
        relief = _relief_of(self._terrain, self._heights_m, boxes)
        bottoms_m, tops_m = _bottoms_and_tops(boxes)
        placed = _between(boxes, bottoms_m + relief.ranges_m[:, LOW], tops_m + relief.ranges_m[:, HIGH])
        half_edges_m = np.zeros((len(boxes), 3, 3))
        half_edges_m[:, X, X], half_edges_m[:, Y, Y] = boxes[:, HALF_X], boxes[:, HALF_Y]
        half_edges_m[:, :Z, Z] = relief.slopes * boxes[:, PLAN_HALF_SIZES]
        half_edges_m[:, Z, Z] = boxes[:, HALF_Z] + relief.strays_m
        return Placed(placed, np.column_stack([boxes[:, PLAN_CENTRE], boxes[:, Z] + relief.middles_m]), half_edges_m)


class _Confined(MappedField):
    """A field between a floor and a ceiling that vary from place to place.

    A point outside is moved straight up or down to the nearer of the two, so that the field has no step that would
    mislead the search for witnesses. A box that lies wholly outside adds nothing, and reads as clear.
    """

    @abstractmethod
    def limits_m(self, boxes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the (N, 2) range of the floor over each box, and that of the ceiling."""

    def place(self, boxes: FloatArray) -> Placed:
        """Move each box between the floor and the ceiling."""
        return Placed(self._clamped(boxes, *self.limits_m(boxes)))

    def bound(
        self,
        boxes: FloatArray,
        within: tuple[Bounds, IntArray] | None = None,
        slack: FloatArray | None = None,
        **options: Any,
    ) -> Bounds:
        """Return the bounds over (N, 6) boxes, as ``Field.bound`` does."""
        floors_m, ceilings_m = self.limits_m(boxes)
        bounds = self.field.bound(self._clamped(boxes, floors_m, ceilings_m), within, slack, **options)
        bottoms_m, tops_m = _bottoms_and_tops(boxes)
        is_outside = (tops_m < floors_m[:, LOW]) | (bottoms_m > ceilings_m[:, HIGH])
        has_no_room = floors_m[:, LOW] > ceilings_m[:, HIGH]
        bounds.range[(is_outside & (tops_m > bottoms_m)) | has_no_room] = 0
        bounds.range[floors_m[:, HIGH] > ceilings_m[:, HIGH], LOW] = 0
        return bounds

    def at(self, points_m: FloatArray) -> FloatArray:
        """Return the percent at (N, 3) points, which is 0 where the floor is above the ceiling."""
        floors_m, ceilings_m = self.limits_m(_plan_boxes(points_m[:, PLAN_CENTRE], 0))
        heights_m = np.minimum(np.maximum(points_m[:, Z], floors_m[:, LOW]), ceilings_m[:, HIGH])
        percents = self.field.at(np.column_stack([points_m[:, PLAN_CENTRE], heights_m]))
        return np.where(floors_m[:, LOW] > ceilings_m[:, HIGH], 0, percents)

    @staticmethod
    def _clamped(boxes: FloatArray, floors_m: FloatArray, ceilings_m: FloatArray) -> FloatArray:
        heights_m = np.minimum(np.maximum(np.column_stack(_bottoms_and_tops(boxes)), floors_m), ceilings_m)
        return _between(boxes, heights_m[:, LOW], heights_m[:, HIGH])


class AboveGround(_Confined):
    """A field from the ground up to one height."""

    def __init__(self, field: Field, terrain: Terrain, floor_m: FloatArray, top_m: float) -> None:
        super().__init__(field)
        self._terrain, self._floor_m, self._top_m = terrain, floor_m, top_m

    def limits_m(self, boxes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the range of the ground under each box, and the top."""
        return _lowest_ground(self._terrain, boxes, self._floor_m), np.full((len(boxes), 2), self._top_m)


class OnUnknownGround(_Confined):
    """The field of a person whose feet are at any height that the ground may have."""

    def __init__(self, field: Field, terrain: Terrain) -> None:
        super().__init__(field)
        self._terrain = terrain

    def limits_m(self, boxes: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the ranges of the lowest and highest heights at which the field is read."""
        lowest_m, highest_m = _lowest_ground(self._terrain, boxes), _highest_ground(self._terrain, boxes)
        return lowest_m + self.levels_m[0], highest_m + self.levels_m[-1]


def _floor_m(site: Site, terrain: Terrain) -> FloatArray:
    """Return the grid's lowest plausible heights, dug down round any surface, floor or antenna that lies lower."""
    pits = [
        (each.outline.bounds, each.height_m) for each in (*site.surfaces, *site.insides) if each.outline is not None
    ]
    pits += [((*antenna.position_m, *antenna.position_m), antenna.height_m) for antenna in site.antennas]
    return terrain.lowered_m(pits)


def _lowest_ground(terrain: Terrain, boxes: FloatArray, heights_m: FloatArray | None = None) -> FloatArray:
    """Return the (N, 2) range, over each box, of the lowest plausible ground, or of other heights on its grid."""
    ranges_m = _relief_of(terrain, terrain.plausible_m[0] if heights_m is None else heights_m, boxes).ranges_m
    return ranges_m - terrain.unknown_slope * _beyond_grid_m(terrain, boxes)[:, ::-1]


def _highest_ground(terrain: Terrain, boxes: FloatArray) -> FloatArray:
    """Return the (N, 2) range, over each box, of the highest plausible ground."""
    ranges_m = _relief_of(terrain, terrain.plausible_m[1], boxes).ranges_m
    return ranges_m + terrain.unknown_slope * _beyond_grid_m(terrain, boxes)


def _beyond_grid_m(terrain: Terrain, boxes: FloatArray) -> FloatArray:
    """Return the (N, 2) least and greatest distance of each box's points from the grid, as east plus north."""
    south_west_m, north_east_m = np.reshape(terrain.bounds_m, (2, 2))
    centres_m = np.maximum(south_west_m - boxes[:, PLAN_CENTRE], boxes[:, PLAN_CENTRE] - north_east_m)
    halves_m = boxes[:, PLAN_HALF_SIZES]
    return np.column_stack([np.maximum(centres_m + sign * halves_m, 0).sum(axis=1) for sign in (-1, 1)])


def _plan_boxes(centres_m: ArrayLike, half_m: ArrayLike) -> FloatArray:
    centres_m = np.reshape(np.asarray(centres_m, float), (-1, 2))
    boxes = np.zeros((len(centres_m), 6))
    boxes[:, PLAN_CENTRE], boxes[:, PLAN_HALF_SIZES] = centres_m, half_m
    return boxes


def _bottoms_and_tops(boxes: FloatArray) -> tuple[FloatArray, FloatArray]:
    return boxes[:, Z] - boxes[:, HALF_Z], boxes[:, Z] + boxes[:, HALF_Z]


def _between(boxes: FloatArray, bottoms_m: FloatArray, tops_m: FloatArray) -> FloatArray:
    moved = boxes.copy()
    moved[:, Z], moved[:, HALF_Z] = (bottoms_m + tops_m) / 2, (tops_m - bottoms_m) / 2
    return moved


def _relief_of(terrain: Terrain, heights_m: FloatArray, boxes: FloatArray) -> _Relief:
    return _relief(heights_m, np.array(terrain.corner_m, float), float(terrain.step_m), boxes)


@compiled
def _relief(heights_m: FloatArray, corner_m: FloatArray, step_m: float, boxes: FloatArray) -> _Relief:
    """Bound a bilinear surface, which stays level beyond its grid, under each of (N, 6) boxes.

    The grid's lines cut a box into rectangles. In each, the surface is bilinear, and so is its distance from any
    plane. A bilinear function has its extremes at the corners, so reading those gives the exact bounds.
    """
    count, (rows, columns) = len(boxes), heights_m.shape
    ranges_m, middles_m, slopes, strays_m = np.empty((count, 2)), np.empty(count), np.zeros((count, 2)), np.empty(count)
    for box in range(count):
        # From here on, lengths in plan are in steps of the grid.
        x, half_x = (boxes[box, X] - corner_m[X]) / step_m, boxes[box, HALF_X] / step_m
        y, half_y = (boxes[box, Y] - corner_m[Y]) / step_m, boxes[box, HALF_Y] / step_m
        west, east, south, north = x - half_x, x + half_x, y - half_y, y + half_y
        rise_x = (_bilinear(heights_m, east, y) - _bilinear(heights_m, west, y)) / max(2 * half_x, 1e-9)
        rise_y = (_bilinear(heights_m, x, north) - _bilinear(heights_m, x, south)) / max(2 * half_y, 1e-9)
        first_column, last_column = _lines_between(west, east, columns)
        first_row, last_row = _lines_between(south, north, rows)

        lowest_m = below_m = np.inf
        highest_m = above_m = -np.inf
        for row in range(first_row - 1, last_row + 2):
            at_y = south if row < first_row else north if row > last_row else float(row)
            for column in range(first_column - 1, last_column + 2):
                at_x = west if column < first_column else east if column > last_column else float(column)
                height_m = _bilinear(heights_m, at_x, at_y)
                levelled_m = height_m - rise_x * (at_x - x) - rise_y * (at_y - y)
                lowest_m, highest_m = min(lowest_m, height_m), max(highest_m, height_m)
                below_m, above_m = min(below_m, levelled_m), max(above_m, levelled_m)
        ranges_m[box, LOW], ranges_m[box, HIGH] = lowest_m, highest_m
        middles_m[box], strays_m[box] = (below_m + above_m) / 2, (above_m - below_m) / 2
        slopes[box, X], slopes[box, Y] = rise_x / step_m, rise_y / step_m
    return _Relief(ranges_m, middles_m, slopes, strays_m)


@inlined
def _lines_between(start: float, end: float, lines: int) -> tuple[int, int]:
    """Return the first and last of a grid's lines between two places. With none, the last is the first less one."""
    return int(min(max(np.ceil(start), 0), lines)), int(max(min(np.floor(end), lines - 1), -1))


@inlined
def _bilinear(heights_m: FloatArray, x: float, y: float) -> float:
    rows, columns = heights_m.shape
    x, y = min(max(x, 0.0), columns - 1.0), min(max(y, 0.0), rows - 1.0)
    column, row = min(int(x), columns - 2), min(int(y), rows - 2)
    east, north = x - column, y - row
    south_side = heights_m[row, column] * (1 - east) + heights_m[row, column + 1] * east
    north_side = heights_m[row + 1, column] * (1 - east) + heights_m[row + 1, column + 1] * east
    return south_side * (1 - north) + north_side * north
