"""A planned barrier, with the tape measurements from a roof corner to each of its posts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPolygon, Point

from mpezone.arrays import FloatArray
from mpezone.assess.compliance.categories import Category
from mpezone.assess.mitigation.floor import TOUCH_M, Floor
from mpezone.site.model import Position, Site, Surface
from mpezone.standards.limit import Tier

# All four are tuned, by judgement of what a crew finds easy.
_STRAIGHT_M = 0.01  # a kink smaller than this is no corner
_LEAST_TURN_DEG = 40.0  # nor is a gentler bend
_LEAST_EDGE_M = 1.0  # a shorter edge gives no direction to sight along
_IN_ZONE_M = 15.0  # so much more tape is better than one that runs through the zone


@dataclass(frozen=True)
class Datum:
    """Where the tape starts and which way it runs."""

    position_m: Position
    bearing_deg: float
    corner: Literal["outside", "inside", "opening"] | None = None  # the kind of corner at which it starts
    corner_bearing_deg: float | None = None  # the way that this corner points
    antenna: str | None = None  # without a corner, it starts straight below this antenna
    through_zone: bool = False  # whoever holds the tape has to enter the zone


@dataclass(frozen=True)
class Post:
    """An end or corner of a barrier: ``along_m`` from the datum on its bearing, then ``left_m`` square to the left."""

    label: str  # such as "B1.2"
    position_m: Position
    along_m: float
    left_m: float  # negative: to the right
    at_edge: bool  # it stands at the surface's edge, or against another barrier


@dataclass(frozen=True)
class PlannedBarrier:
    """A barrier to build: straight runs from post to post. A closed one also runs from its last post to its first."""

    id: str  # such as "B1"
    surface: str
    tier: Tier  # of the zone that it holds
    posts: tuple[Post, ...]
    closed: bool
    datum: Datum
    category: Category  # that begins behind it: 2, 3 or 4

    @property
    def line(self) -> LineString:
        """The barrier in plan. The closed area lies on its left."""
        posts = self.posts + self.posts[:1] if self.closed else self.posts
        return LineString([post.position_m for post in posts])

    @property
    def run_lengths_m(self) -> tuple[float, ...]:
        """The length from each post to the next."""
        return tuple(round(math.dist(start, end), 6) for start, end in pairwise(self.line.coords))

    @property
    def length_m(self) -> float:
        return sum(self.run_lengths_m)


def choose_datum(site: Site, surface: Surface, line: LineString, zone: MultiPolygon) -> Datum:
    """Return the corner and edge that need the least tape. A surface without corners is measured from an antenna."""
    posts = shapely.get_coordinates(line)

    def crosses_zone(datum: Datum) -> bool:
        return bool(_tape(datum.position_m, datum.bearing_deg, posts).dwithin(zone, TOUCH_M))

    def effort(datum: Datum) -> float:
        along, left = _offsets(datum.position_m, datum.bearing_deg, posts)
        tape_m = np.mean(np.abs(along) + 2 * np.abs(left) + 3 * np.maximum(-along, 0))  # a right angle is hard to keep
        return round(float(tape_m) + (_IN_ZONE_M if crosses_zone(datum) else 0), 6)

    best = min(_corners(surface), key=effort, default=None)
    if best is None:
        antenna = min(site.antennas, key=lambda each: line.centroid.distance(Point(each.position_m)))
        best = Datum(antenna.position_m, 0.0, antenna=antenna.id)
    return replace(best, through_zone=crosses_zone(best))


def set_out(barrier_id: str, line: LineString, datum: Datum, floor: Floor) -> tuple[Post, ...]:
    """Return the posts of a barrier, with their measurements."""
    posts = shapely.get_coordinates(line)[: -1 if line.is_closed else None]
    measures = zip(posts.tolist(), *_offsets(datum.position_m, datum.bearing_deg, posts), strict=True)
    return tuple(
        Post(
            f"{barrier_id}.{number}", (x, y), float(along), float(left), floor.edges.dwithin(Point(x, y), 10 * TOUCH_M)
        )
        for number, ((x, y), along, left) in enumerate(measures, 1)
    )


def _bearing_deg(step: FloatArray) -> float:
    return math.degrees(math.atan2(step[0], step[1])) % 360


def _offsets(start_m: Position, bearing_deg: float, posts: FloatArray) -> tuple[FloatArray, FloatArray]:
    east, north = math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))
    return (posts - start_m) @ [east, north], (posts - start_m) @ [-north, east]


def _tape(start_m: Position, bearing_deg: float, posts: FloatArray) -> MultiLineString:
    """Return where the tape runs: along the bearing, and then square to each post."""
    ahead = np.array([math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))])
    return MultiLineString([[start_m, start_m + (post - start_m) @ ahead * ahead, post] for post in posts])


def _corners(surface: Surface) -> Iterator[Datum]:
    """Yield a datum for each corner and each edge that leaves it."""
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
                outward_deg = _bearing_deg(-edges[0] / np.hypot(*edges[0]) - edges[1] / np.hypot(*edges[1]))
                datum = Datum((float(corner[0]), float(corner[1])), 0.0, "outside", outward_deg)
                if is_hole:
                    datum = replace(datum, corner="opening")
                elif right_turn_deg > 0:
                    datum = replace(datum, corner="inside")
                for edge in edges:
                    if np.hypot(*edge) >= _LEAST_EDGE_M:
                        yield replace(datum, bearing_deg=_bearing_deg(edge))
