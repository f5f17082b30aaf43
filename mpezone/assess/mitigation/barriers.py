"""Barriers that a crew can build: the area to close round a zone, and the straight runs that bound it.

The zone and its margin are cut into nearly convex pieces. Each piece is closed by a few lines that touch it, and
pieces are joined while that lowers the cost: floor closed, plus length of barrier, plus a charge for each run.
Every step only adds to the zone, so the search decides how tidy the result is and not whether it encloses.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, groupby

import numpy as np
import shapely
from shapely import GeometryCollection, LineString, MultiPoint, MultiPolygon, Point, Polygon
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import BoolArray, FloatArray
from mpezone.assess.mitigation.floor import TOUCH_M, Floor, merged, parts_meeting, without
from mpezone.zones.outline import polygons_of

# These three lengths are tuned, by judgement. No rule at hand gives them.
MARGIN_M = 0.5  # from the zone to the barrier, at least
DOORWAY_M = 0.8  # kept clear round a door, where the zone leaves twice that
PASSAGE_M = 1.0  # floor narrower than this is not worth keeping open

# Costs, in square metres of floor closed or in runs. Tuned by eye, for layouts that look buildable.
_METRE_COST = 1.0
_RUN_COST = 3.0
_RUN_COST_PER_M2 = 0.025  # a larger zone can waste more to save a run
_DOOR_COST = 1e4  # runs
_SKEW_COST = 0.6  # runs, for one that is not square to the roof
_SPIKE_COST = 1.0  # runs, for a corner much sharper than square

_LEAST_M = 0.001  # a door nearer than this to the margin cannot be left outside
_DIRECTIONS = 16  # that a run may face, besides those square to its piece
_ARC_SEGMENTS = 4  # in a quarter circle of the margin
_SPIKE_COSINE = -0.3  # of the turn at a corner: over 107°
_ALIKE_COSINE = 0.69  # of the angle between two lines that may replace each other: up to 46°

Corners = list[list[float]]


def area_to_close(zone: MultiPolygon, floor: Floor, *, step_m: float = 0.1) -> MultiPolygon:
    """Return the part of the floor to close. It holds the zone, and its barriers stay ``MARGIN_M`` away from it.

    Parameters
    ----------
    zone : the area to keep people out of, in metres east and north of the origin.
    floor : where barriers can stand, at which edges they may end, and the doors to leave outside.
    step_m : a run that is square to the roof lies a whole number of these from the roof's end.
    """
    if zone.is_empty:
        return MultiPolygon()
    # A buffer's arcs are chords, and GEOS lets one span up to one and a half of the steps asked for.
    reach_m = 1.01 * MARGIN_M / np.cos(1.5 * np.pi / (4 * _ARC_SEGMENTS))
    grown = zone.buffer(reach_m, quad_segs=_ARC_SEGMENTS)
    need = parts_meeting(floor.clip(_fill_holes(grown, floor)), zone)
    if need.is_empty:
        return MultiPolygon()
    doors = [Point(door) for door in floor.doors if not need.dwithin(Point(door), _LEAST_M)]
    doorways = [door.buffer(min(DOORWAY_M, need.distance(door) / 2), quad_segs=2) for door in doors]
    run_cost = _RUN_COST + _RUN_COST_PER_M2 * max(part.area for part in need.geoms)
    axis_rad = 0.0 if floor.outline is None else _axis_rad(floor.outline)
    search = _Search(floor, GeometryCollection(doorways), run_cost, axis_rad, step_m)
    closed = search.join([piece for part in need.geoms for piece in search.split(part)])
    closed = parts_meeting(search.tidy(closed), zone)
    # The search is drawn to any overlay that loses floor, so its result is checked and not trusted.
    return closed if without(need, closed).is_empty else merged(*(floor.clip(part.convex_hull) for part in need.geoms))


def barrier_lines(closed: MultiPolygon, floor: Floor) -> list[LineString]:
    """Return a closed area's boundary, less the floor's own edges, as lines that have the area on their left."""
    lines = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(floor.noded(closed).normalize()))):
        corners = shapely.get_coordinates(ring)[:-1]
        free = floor.on_edge(corners, np.roll(corners, -1, axis=0))
        first = int(np.argmax(free))
        corners, free = np.roll(corners, -first, axis=0), np.roll(free, -first)
        for is_free, group in groupby(range(len(corners)), key=free.__getitem__):
            steps = list(group)
            line = LineString(corners[[*steps, (steps[-1] + 1) % len(corners)]]).simplify(TOUCH_M)
            if not is_free and line.length > 100 * TOUCH_M:
                lines.append(line)
    return lines


@dataclass(frozen=True)
class _Search:
    """A local search for the cheapest area to close on one floor."""

    floor: Floor
    doors: GeometryCollection  # the floor before those that can stay outside
    run_cost: float  # in square metres of floor
    axis_rad: float  # the direction of the roof's sides, counter-clockwise from east
    step_m: float

    def cost(self, closed: MultiPolygon) -> float:
        return float(self.costs([closed])[0])

    def costs(self, areas: Sequence[BaseGeometry]) -> FloatArray:
        """Return the cost of closing each of many areas, in one pass over all their sides."""
        parts, area = shapely.get_parts(areas, return_index=True)
        rings, part = shapely.get_rings(parts, return_index=True)
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        sides = np.flatnonzero(ring[1:] == ring[:-1])
        steps, ring = corners[sides + 1] - corners[sides], ring[sides]
        built = ~self.floor.on_edge(corners[sides], corners[sides + 1])
        angles = np.arctan2(steps[:, 1], steps[:, 0]) - self.axis_rad
        following = np.where(np.diff(ring, append=-1) == 0, np.arange(len(ring)) + 1, np.searchsorted(ring, ring))
        spikes = built[following] & (np.cos(angles[following] - angles) < _SPIKE_COSINE)
        runs = 1 + _SKEW_COST * _is_skew(angles) + _SPIKE_COST * spikes
        fences = np.bincount(
            area[part[ring]], built * (_METRE_COST * np.hypot(*steps.T) + self.run_cost * runs), len(areas)
        )
        shut_in = shapely.intersects(shapely.get_parts(self.doors)[:, None], areas).sum(axis=0)
        return np.round(shapely.area(areas) + fences + self.run_cost * _DOOR_COST * shut_in, 6)

    def split(self, part: Polygon, depth: int = 5) -> Iterator[Polygon]:
        """Halve a part across its length until the hull of each piece wastes little and spares the doors."""
        hull = self.floor.clip(part.convex_hull)
        if depth == 0 or (hull.area - part.area < 2 * self.run_cost and not hull.intersects(self.doors)):
            yield part
            return
        normals = _unit(self.axis_rad + np.arange(4) * np.pi / 2)
        offsets = (shapely.get_coordinates(part) @ normals.T).max(axis=0) + 1
        across = 1 if offsets[1] + offsets[3] > offsets[0] + offsets[2] else 0  # the normal along the longer side
        for side, other in ((across, across + 2), (across + 2, across)):
            half = offsets.copy()
            half[side] = (offsets[side] - offsets[other]) / 2 + 100 * TOUCH_M  # the halves overlap, to leave no crack
            for piece in polygons_of(part.intersection(Polygon(_rectangle(normals, half)))).geoms:
                yield from self.split(piece, depth - 1)

    def wrap(self, piece: BaseGeometry) -> MultiPolygon:
        """Close a piece with the cheapest set of touching lines that adding, dropping or turning one line finds."""
        even = self.axis_rad + np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
        own = _axis_rad(piece) + np.arange(4) * np.pi / 2
        normals = _unit(np.concatenate([even, own]))
        offsets = (shapely.get_coordinates(piece.convex_hull) @ normals.T).max(axis=0)
        square = list(range(0, _DIRECTIONS, _DIRECTIONS // 4))
        ends = (shapely.get_coordinates(self.floor.outline or Point(0, 0)) @ normals.T).max(axis=0)
        stepped = ends + np.ceil((offsets - ends) / self.step_m) * self.step_m
        offsets = np.where(_is_skew(np.concatenate([even, own]) - self.axis_rad), offsets, stepped)
        surround = _rectangle(normals[square], offsets[square] + 2 * np.sqrt(piece.convex_hull.area) + 10)
        lines = np.column_stack([normals, offsets]).tolist()
        tried: dict[frozenset[int], tuple[float, BaseGeometry]] = {}

        def cheapest(choices: list[frozenset[int]]) -> frozenset[int]:
            if new := [chosen for chosen in dict.fromkeys(choices) if chosen not in tried]:
                rings = [_cut(surround, [lines[line] for line in sorted(chosen)]) for chosen in new]
                owners = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
                areas = shapely.polygons(shapely.linearrings([xy for ring in rings for xy in ring], indices=owners))
                if self.floor.outline is not None:
                    areas = shapely.intersection(areas, self.floor.outline)
                areas = [
                    area if isinstance(area, Polygon) else parts_meeting(polygons_of(area), piece) for area in areas
                ]
                tried.update(zip(new, zip(self.costs(areas).tolist(), areas, strict=True), strict=True))
            return min(choices, key=lambda chosen: tried[chosen][0])

        alike = normals @ normals.T > _ALIKE_COSINE
        best = cheapest([frozenset(square), frozenset(range(_DIRECTIONS, len(normals)))])
        while True:
            moves = [best ^ {line} for line in range(len(normals))]
            moves += [best - {old} | {int(new)} for old in sorted(best) for new in np.flatnonzero(alike[old])]
            moves += [best - set(pair) for pair in combinations(sorted(best), 2)]
            best, before = cheapest([best, *moves]), best
            if best == before:
                return polygons_of(tried[best][1])

    def join(self, pieces: list[Polygon]) -> MultiPolygon:
        """Wrap the pieces, together where that is cheaper than apart."""

        @cache
        def wrapped(group: frozenset[int]) -> MultiPolygon:
            return self.wrap(GeometryCollection([pieces[index] for index in sorted(group)]))

        @cache
        def saving(one: frozenset[int], other: frozenset[int]) -> float:
            if not wrapped(one).dwithin(wrapped(other), 2 * PASSAGE_M + np.sqrt(self.run_cost)):
                return -np.inf
            apart = self.cost(merged(wrapped(one), wrapped(other)))
            return apart - self.cost(wrapped(one | other))

        groups = [frozenset({index}) for index in range(len(pieces))]
        while len(groups) > 1:
            one, other = max(combinations(groups, 2), key=lambda pair: saving(*pair))
            if saving(one, other) < 0:
                break
            groups = [group for group in groups if group not in (one, other)] + [one | other]
        apart = merged(*map(wrapped, groups))
        return min(apart, wrapped(frozenset(range(len(pieces)))), key=self.cost)

    def tidy(self, closed: MultiPolygon) -> MultiPolygon:
        """Close what is not worth keeping open: narrow gaps, pockets that nobody reaches, and small notches."""
        for one, other in combinations(closed.geoms, 2):
            if one.dwithin(other, PASSAGE_M):
                near = one.intersection(other.buffer(2 * PASSAGE_M)).union(
                    other.intersection(one.buffer(2 * PASSAGE_M))
                )
                closed = self._with(closed, near.convex_hull)
        closed = self._with(closed, _fill_holes(closed, self.floor))
        while True:
            options = [closed, *(self._with(closed, patch) for patch in self._patches(closed))]
            costs = self.costs(options)
            if costs.min() >= costs[0] - 1e-3:
                return closed
            closed = options[costs.argmin()]

    def _with(self, closed: MultiPolygon, patch: BaseGeometry) -> MultiPolygon:
        """Return a closed area with a patch added, unless the patch would shut in a door."""
        if any(patch.intersects(door) and not closed.intersects(door) for door in self.doors.geoms):
            return closed
        # The patch is swollen by a hair, so that it leaves no crack along the sides that it shares.
        swollen = patch.buffer(TOUCH_M / 20, join_style="mitre")
        plain = self.floor.clip(merged(closed, swollen)).simplify(TOUCH_M / 4)
        return polygons_of(shapely.make_valid(self.floor.noded(plain)))

    def _patches(self, closed: MultiPolygon) -> Iterator[BaseGeometry]:
        """Yield floor that may be cheaper closed: each part left open, and the notch behind three or four posts."""
        if self.floor.outline is not None:
            yield from without(self.floor.outline, closed).geoms
        for line in barrier_lines(closed, self.floor):
            posts = shapely.get_coordinates(line)
            posts = np.vstack([posts, posts[1:3]]) if line.is_closed else posts
            for count in (3, 4):
                for start in range(len(posts) - count + 1):
                    patch = MultiPoint(posts[start : start + count]).convex_hull
                    if patch.area > TOUCH_M and without(patch, closed):
                        yield patch


def _fill_holes(area: BaseGeometry, floor: Floor) -> BaseGeometry:
    """Fill the holes in an area, but for those that a door opens into."""
    holes = [Polygon(ring) for part in polygons_of(area).geoms for ring in part.interiors]
    return shapely.union_all([area, *(hole for hole in holes if not hole.intersects(MultiPoint(floor.doors)))])


def _axis_rad(area: BaseGeometry) -> float:
    """Return the direction of the sides of the smallest rectangle round an area."""
    east, north = np.diff(shapely.get_coordinates(shapely.oriented_envelope(area))[:2], axis=0)[0]
    return float(np.arctan2(north, east) % (np.pi / 2))


def _is_skew(angles_rad: FloatArray) -> BoolArray:
    return np.abs(np.sin(2 * angles_rad)) > 1e-3


def _unit(angles_rad: FloatArray) -> FloatArray:
    return np.column_stack([np.cos(angles_rad), np.sin(angles_rad)])


def _rectangle(normals: FloatArray, offsets: FloatArray) -> Corners:
    """Return the corners of the area where p · normal ≤ offset, for four lines each square to the one before."""
    sides = normals * offsets[:, None]
    corners: Corners = (sides + np.roll(sides, -1, axis=0)).tolist()
    return corners


def _cut(corners: Corners, lines: list[list[float]]) -> Corners:
    """Return the part of a convex polygon within lines, each given as its normal and offset."""
    for east, north, offset in lines:
        beyond = [x * east + y * north - offset for x, y in corners]
        kept = []
        for index, (x, y) in enumerate(corners):
            (x0, y0), before, now = corners[index - 1], beyond[index - 1], beyond[index]
            if min(before, now) < -1e-9 and max(before, now) > 1e-9:
                share = before / (before - now)
                kept.append([x0 + share * (x - x0), y0 + share * (y - y0)])
            if now <= 1e-9:
                kept.append([x, y])
        corners = kept
    return corners
