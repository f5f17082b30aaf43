"""Cells to polygons. The staircase round the cells is straightened, and only ever outward."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from mpezone.arrays import FloatArray, IntArray
from mpezone.compiling import compiled
from mpezone.zones.search.cells import Cells
from mpezone.zones.search.quarters import WITNESS_REACH

# Tuned: the share of a corner's room that a straight edge may use. The rest is for the points between the corners.
_STRAIGHTENING = 0.8
_KEY_BITS = 31  # for each coordinate, where a corner is packed into one integer for sorting
_PINCH_OPENING = 0.05  # in units: where cells meet only at a corner, the neck is widened by this to keep rings simple


class _Staircase(NamedTuple):
    """One ring of the boundary of the cells, with the cells on its left."""

    corners_m: FloatArray  # (N, 2)
    room_m: FloatArray  # (N,): how far outside each corner the outline may pass
    is_shell: bool  # it runs counter-clockwise round cells; otherwise clockwise round a hole


def polygons_of(geometry: shapely.Geometry) -> MultiPolygon:
    """Return the parts of any geometry that have an area."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return MultiPolygon([part for part in parts if isinstance(part, Polygon) and part.area > 0])


def outline(cells: Cells) -> MultiPolygon:
    """Return valid polygons [m] that cover every cell, and pass no corner of one by more than its room."""
    if not len(cells.squares):
        return MultiPolygon()
    staircases = _staircases(cells)
    shells = [staircase for staircase in staircases if staircase.is_shell]
    holes = [staircase for staircase in staircases if not staircase.is_shell]
    parts = []
    for shell, own_holes in zip(shells, _holes_by_shell(shells, holes), strict=True):
        part = _straightened(shell)
        parts.append(part.difference(shapely.union_all(own_holes)) if own_holes else part)
    whole = polygons_of(shapely.GeometryCollection(parts))
    return whole if whole.is_valid else polygons_of(shapely.union_all(parts))


def _holes_by_shell(shells: list[_Staircase], holes: list[_Staircase]) -> list[list[shapely.Geometry]]:
    """Straighten the holes, and give each to the smallest shell round it.

    The staircases decide which that is, because straightened shells may reach over each other.
    """
    by_shell: list[list[shapely.Geometry]] = [[] for _ in shells]
    straightened = [(_straightened(hole), hole.corners_m[0]) for hole in holes]
    still_open = [(polygon, corner_m) for polygon, corner_m in straightened if not polygon.is_empty]
    if still_open:
        exact_shells = np.array([Polygon(shell.corners_m) for shell in shells])
        shapely.prepare(exact_shells)
        areas = shapely.area(exact_shells)
        for polygon, corner_m in still_open:
            surrounding = np.flatnonzero(shapely.contains_xy(exact_shells, *corner_m))
            by_shell[surrounding[areas[surrounding].argmin()]].append(polygon)
    return by_shell


def _straightened(staircase: _Staircase) -> shapely.Geometry:
    """Return a shell that covers its staircase, or a hole that lies within it. A hole narrower than its room closes."""
    steps_m, room_m, is_shell = staircase
    corners_m = steps_m[_corners_to_keep(steps_m, room_m * _STRAIGHTENING)]
    has_collapsed = len(corners_m) < 3 or (_signed_area(corners_m) > 0) != is_shell
    if has_collapsed:
        return Polygon(steps_m) if is_shell else Polygon()
    polygon = Polygon(corners_m)
    if polygon.is_valid:
        return polygon
    repaired = shapely.make_valid(polygon, method="structure", keep_collapsed=False)  # it closed a narrow neck
    return polygons_of(repaired.union(Polygon(steps_m)) if is_shell else repaired.intersection(Polygon(steps_m)))


def _signed_area(ring: FloatArray) -> float:
    """Return a ring's area, which is positive if it runs counter-clockwise."""
    x, y = (ring - ring[0]).T
    return float((x[:-1] * y[1:] - x[1:] * y[:-1]).sum()) / 2


def _staircases(cells: Cells) -> list[_Staircase]:
    """Trace the boundary of the union of the cells.

    Each square counts +1 at its south-west and north-east corners and −1 at the others. What does not cancel is a
    corner of the union: at +1 its boundary turns from vertical to horizontal, at −1 back, and ±2 is a *pinch*, where
    two squares meet only at that point.
    """
    west, south, side = cells.squares.T
    east, north = west + side, south + side
    square_keys = np.column_stack([_key(west, south), _key(east, south), _key(west, north), _key(east, north)])
    keys, counts = _uncancelled(square_keys)
    x, y = keys & ((1 << _KEY_BITS) - 1), keys >> _KEY_BITS

    # A pinch is listed twice. Its two copies are drawn apart, so that the squares join.
    is_second_copy = np.diff(keys, prepend=-1) == 0
    eastward = np.where(np.abs(counts) == 2, np.where(is_second_copy, 1, -1), 0)
    northward = -eastward * np.sign(counts)
    corners = np.column_stack([x + eastward * _PINCH_OPENING, y + northward * _PINCH_OPENING])

    # Along each row, and along each column, corners pair up in order: the first with the second, and so on.
    row_partners = np.arange(len(keys)) ^ 1
    by_column = np.argsort(_key(y, x) << 1 | (northward > 0))
    column_partners = np.empty_like(row_partners)
    column_partners[by_column] = by_column[row_partners]
    order, ends = _cycles(np.where(counts > 0, row_partners, column_partners))

    room_m = _most_room_m(keys, square_keys, cells.room_m)
    rings = zip(np.split(corners[order], ends[:-1]), np.split(room_m[order], ends[:-1]), strict=True)
    return [_staircase(cells, ring, ring_room_m) for ring, ring_room_m in rings]


def _staircase(cells: Cells, ring: FloatArray, room_m: FloatArray) -> _Staircase:
    """Place a ring on the site. Beside a long side, whose room is unknown, it gets only what every cell can spare."""
    corners_m = cells.corner_m + ring * cells.unit_m
    tolerances_m = cells.tolerance.at(corners_m)
    sides_m = np.abs(corners_m - np.roll(corners_m, 1, axis=0)).sum(axis=1)
    ends_long_side = np.maximum(sides_m, np.roll(sides_m, -1)) > 2 * tolerances_m
    room_m = np.where(ends_long_side, np.minimum(room_m, (1 - WITNESS_REACH) * tolerances_m), room_m)
    return _Staircase(corners_m, room_m, _signed_area(ring) > 0)


def _key(x: IntArray, y: IntArray) -> IntArray:
    """Pack corners into integers that sort by y, and then by x."""
    return y << _KEY_BITS | x


def _uncancelled(square_keys: IntArray) -> tuple[IntArray, IntArray]:
    """From the (N, 4) corners of squares, return the sorted keys whose counts do not cancel, and those counts."""
    is_positive = np.array([1, 0, 0, 1])
    tagged = np.sort(square_keys << 1 | is_positive, axis=None)
    firsts = np.flatnonzero(np.diff(tagged >> 1, prepend=-1))
    counts = np.add.reduceat((tagged & 1) * 2 - 1, firsts)
    return np.repeat(tagged[firsts] >> 1, np.abs(counts)), np.repeat(counts, np.abs(counts))


def _most_room_m(keys: IntArray, square_keys: IntArray, room_m: FloatArray) -> FloatArray:
    """Return, for each of the sorted keys, the most room that any square gives that corner."""
    places = np.searchsorted(keys, square_keys).clip(max=len(keys) - 1)
    on_outline = keys[places] == square_keys
    most_m = np.zeros(len(keys))
    np.maximum.at(most_m, places[on_outline], room_m[on_outline])
    return most_m[np.searchsorted(keys, keys)]


@compiled
def _cycles(following: IntArray) -> tuple[IntArray, IntArray]:
    """Return the cycles of a permutation, one after another, and where each ends."""
    order, ends, seen = np.empty_like(following), np.empty_like(following), np.zeros(len(following), np.bool_)
    count = cycles = 0
    for start in range(len(following)):
        if seen[start]:
            continue
        corner = start
        while not seen[corner]:
            order[count], seen[corner] = corner, True
            corner = following[corner]
            count += 1
        ends[cycles] = count
        cycles += 1
    return order, ends[:cycles]


@compiled
def _corners_to_keep(ring_m: FloatArray, room_m: FloatArray) -> IntArray:
    """Choose corners of a ring so that each one left out lies on the left of the new edge, within its room of it."""
    kept, count, start = np.empty(len(ring_m), np.int64), 0, 0
    while start < len(ring_m):
        kept[count] = start
        count += 1
        start = _furthest_straight_edge(ring_m, room_m, start)
    return kept[:count]


@compiled
def _furthest_straight_edge(ring_m: FloatArray, room_m: FloatArray, start: int) -> int:
    """Return the last corner that one straight edge from ``start`` may reach. The ring's length stands for corner 0.

    Bearings count counter-clockwise from the ring's first step. Each corner passed narrows those that the edge may
    take: no further left than the corner, which would cut it off, and no further right than its room allows.
    """
    corners = len(ring_m)
    ahead_x = ring_m[(start + 1) % corners, 0] - ring_m[start, 0]
    ahead_y = ring_m[(start + 1) % corners, 1] - ring_m[start, 1]
    rightmost, leftmost = -np.pi / 2 - 1, np.pi / 2
    furthest_m, end = 0.0, start + 1
    for candidate in range(start + 1, corners + 1):
        corner = candidate % corners
        x, y = ring_m[corner, 0] - ring_m[start, 0], ring_m[corner, 1] - ring_m[start, 1]
        length_m = np.sqrt(x * x + y * y)
        bearing = np.arctan2(ahead_x * y - ahead_y * x, ahead_x * x + ahead_y * y)
        has_turned_back = length_m == 0 or length_m < furthest_m - room_m[corner]
        if has_turned_back:
            break
        if rightmost <= bearing <= leftmost and length_m >= furthest_m:
            end = candidate
        furthest_m = max(furthest_m, length_m)
        swing = np.arcsin(room_m[corner] / length_m) if length_m > room_m[corner] else np.pi
        rightmost, leftmost = max(rightmost, bearing - swing), min(leftmost, bearing)
        if rightmost > leftmost:
            break
    return end
