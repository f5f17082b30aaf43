"""Tape measurements from a roof corner to each post of a barrier."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPolygon, Point

from mpezone.arrays import FloatArray
from mpezone.assess.mitigation.floor import TOUCH_M, Floor
from mpezone.assess.prose import coordinates
from mpezone.site.model import Position, Site, Surface

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_STRAIGHT_M = 0.01  # a kink smaller than this is no corner
_LEAST_TURN_DEG = 40.0
_LEAST_EDGE_M = 1.0  # a shorter edge gives no direction to sight along
_IN_ZONE_M = 15.0  # so much more tape is better than one that runs through the zone


@dataclass(frozen=True)
class Datum:
    """Where the tape starts and which way it runs."""

    position_m: Position
    bearing_deg: float
    description: str  # such as "from the north-east corner, along the edge that runs west (270°)"
    through_zone: bool = False  # whoever holds the tape has to enter the zone


@dataclass(frozen=True)
class Post:
    """An end or corner of a barrier: ``along_m`` from the datum on its bearing, then ``left_m`` square to the left."""

    label: str  # such as "B1.2"
    position_m: Position
    along_m: float
    left_m: float  # negative: to the right
    at_edge: bool  # it stands at the surface's edge, or against another barrier


def choose_datum(site: Site, surface: Surface, line: LineString, zone: MultiPolygon) -> Datum:
    """The corner and edge that need the least tape. A surface without corners is measured from an antenna."""
    posts = shapely.get_coordinates(line)

    def effort(option: tuple[Position, float, str]) -> float:
        along, left = _offsets(option[0], option[1], posts)
        tape_m = np.mean(np.abs(along) + 2 * np.abs(left) + 3 * np.maximum(-along, 0))  # a right angle is hard to keep
        return round(float(tape_m) + _IN_ZONE_M * _tape(option[0], option[1], posts).dwithin(zone, TOUCH_M), 6)

    if best := min(_corners(surface), key=effort, default=None):
        start_m, bearing_deg, name = best
        way = f"along the edge that runs {compass(bearing_deg)} ({round(bearing_deg) % 360}°)"
        description = f"from the {name} at {coordinates(start_m, site.units)}, {way}"
    else:
        antenna = min(site.antennas, key=lambda each: line.centroid.distance(Point(each.position_m)))
        start_m, bearing_deg = antenna.position_m, 0.0
        description = f"from the spot straight below antenna {antenna.id}, toward true north (0°)"
    return Datum(start_m, bearing_deg, description, _tape(start_m, bearing_deg, posts).dwithin(zone, TOUCH_M))


def set_out(barrier_id: str, line: LineString, datum: Datum, floor: Floor) -> tuple[Post, ...]:
    """The posts of a barrier, with their measurements."""
    posts = shapely.get_coordinates(line)[: -1 if line.is_closed else None]
    measures = zip(posts.tolist(), *_offsets(datum.position_m, datum.bearing_deg, posts), strict=True)
    return tuple(
        Post(
            f"{barrier_id}.{number}", (x, y), float(along), float(left), floor.edges.dwithin(Point(x, y), 10 * TOUCH_M)
        )
        for number, ((x, y), along, left) in enumerate(measures, 1)
    )


def compass(bearing_deg: float) -> str:
    """The nearest of eight points.

    >>> compass(350), compass(130)
    ('north', 'south-east')
    """
    return _COMPASS[round(bearing_deg / 45) % 8]


def _bearing_deg(step: FloatArray) -> float:
    return math.degrees(math.atan2(step[0], step[1])) % 360


def _offsets(start_m: Position, bearing_deg: float, posts: FloatArray) -> tuple[FloatArray, FloatArray]:
    east, north = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
    return (posts - start_m) @ [east, north], (posts - start_m) @ [-north, east]


def _tape(start_m: Position, bearing_deg: float, posts: FloatArray) -> MultiLineString:
    """Where the tape runs: along the bearing, and then square to each post."""
    ahead = np.array([math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))])
    return MultiLineString([[start_m, start_m + (post - start_m) @ ahead * ahead, post] for post in posts])


def _corners(surface: Surface) -> Iterator[tuple[Position, float, str]]:
    """Each corner with each edge that leaves it, named for the way that the corner points."""
    if surface.outline is None:
        return
    for part in shapely.get_parts(shapely.orient_polygons(surface.outline.simplify(_STRAIGHT_M))):
        for is_hole, ring in enumerate(shapely.get_rings(part)):
            corners = shapely.get_coordinates(shapely.remove_repeated_points(ring))[:-1]
            for before, corner, after in zip(np.roll(corners, 1, 0), corners, np.roll(corners, -1, 0), strict=True):
                edges = before - corner, after - corner
                right_turn_deg = (_bearing_deg(edges[1]) - _bearing_deg(-edges[0]) + 180) % 360 - 180
                if abs(right_turn_deg) < _LEAST_TURN_DEG:
                    continue
                side = compass(_bearing_deg(-edges[0] / np.hypot(*edges[0]) - edges[1] / np.hypot(*edges[1])))
                name = "inside corner" if right_turn_deg > 0 else f"{side} corner"
                for edge in edges:
                    if np.hypot(*edge) >= _LEAST_EDGE_M:
                        position_m = float(corner[0]), float(corner[1])
                        yield position_m, _bearing_deg(edge), f"{side} corner of the opening" if is_hole else name
