"""Where a worker's feet may be: a spot, a route, an area or a climb."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np
import shapely
from shapely import Point
from shapely.geometry.base import BaseGeometry

from mpezone.arrays import FloatArray
from mpezone.assess.changes.what_if import highest_against
from mpezone.assess.mitigation.floor import STEP_M
from mpezone.assess.names import find_named
from mpezone.assess.prose import coordinates, joined
from mpezone.errors import InputError, Note
from mpezone.site.model import Antenna, Position, Site, Surface
from mpezone.standards.limit import Tier
from mpezone.units import format_length, quoted
from mpezone.zones.peaks import Peak

SPOT_RADIUS_M = 0.5  # a body, and a step to either side
CLIMB_RADIUS_M = 1.0  # a climber may be on any face of the mast
_FARTHEST_M = 100_000.0
_ARC_SEGMENTS = 8


@dataclass(frozen=True)
class WorkArea:
    """A region in plan (None: anywhere) between two heights of the feet."""

    region: BaseGeometry | None
    low_m: float
    high_m: float
    description: str
    notes: tuple[Note, ...] = ()

    def peak(self, site: Site, tier: Tier, target_percent: float) -> Peak:
        """The highest percent in it, searched until it is known on which side of the target it lies."""
        return highest_against(site, tier, self.region, self.low_m, top_m=self.high_m, target_percent=target_percent)

    def samples(self, site: Site) -> FloatArray:
        """(N, 3) spots in it that are likely to hold the worst: rings round every antenna."""
        centres = np.unique([[*each.position_m, each.height_m - 1] for each in site.antennas], axis=0)
        return self._nearest((centres[:, None] + _rings(np.geomspace(0.15, 20, 14))).reshape(-1, 3))

    def around(self, peak: Peak) -> FloatArray:
        """(N, 3) spots in it at and near a peak."""
        offsets = _rings(np.array([0.05, 0.2])) + np.array([0.0, -0.2, 0.2])[:, None, None] * [0, 0, 1]
        return self._nearest(np.array([*peak.position_m, peak.height_m]) + offsets.reshape(-1, 3))

    def _nearest(self, spots: FloatArray) -> FloatArray:
        plan = spots[:, :2]
        if self.region is not None:
            plan = shapely.get_coordinates(shapely.shortest_line(self.region, shapely.points(plan)))[::2]
        return np.unique(np.column_stack([plan, np.clip(spots[:, 2], self.low_m, self.high_m)]), axis=0)


def _rings(radii_m: FloatArray) -> FloatArray:
    """(N, 3) level offsets: the centre, and twelve on each ring."""
    spots = np.append(0, np.outer(radii_m, np.exp(1j * np.arange(12) * np.pi / 6)))
    return np.column_stack([spots.real, spots.imag, np.zeros(len(spots))])


def find_work_area(
    site: Site,
    where: str | Position | BaseGeometry | None,
    *,
    surface: str | None,
    climb: str | None,
    radius_m: float | None,
    height_m: float | None,
    top_m: float | None,
) -> WorkArea:
    """The work area that ``plan_work``'s arguments describe."""
    for name, value in {"radius": radius_m, "height": height_m, "top": top_m}.items():
        if value is not None and not (isinstance(value, Real) and abs(value) <= _FARTHEST_M):
            raise InputError(f"the {name} {quoted(value)} is not a length on this site: check the number and its unit")
    if radius_m is not None and radius_m < 0:
        raise InputError("the radius is negative: give how far the worker moves from the spot")
    if climb is not None and where is not None:
        raise InputError("a climb and another work area are both given: plan each by itself")
    floor = None if surface is None else find_named("surface", surface, {each.name: each for each in site.surfaces})

    shape: BaseGeometry | None
    if climb is not None:
        antenna = find_named("antenna", climb, {each.id: each for each in site.antennas})
        shape, words, floor = Point(antenna.position_m), f"on the mast of {antenna.id}", floor or base_of(site, antenna)
        top_m = max(antenna.height_m, floor.height_m, height_m or -math.inf) if top_m is None else top_m
    elif isinstance(where, str):
        place = find_named("place", where, {each.name: each for each in site.places})
        if floor is not None and floor.name != place.surface:
            raise InputError(f"{quoted(place.name)} is on {quoted(place.surface)}: leave the surface out")
        shape, words, floor = Point(place.position_m), f"at {place.name}", site.surface(place.surface)
    elif where is not None:
        shape = _shape(where)
        words = _words(shape, site.units)
    elif floor is not None:
        shape, words = floor.outline, "anywhere"
    else:
        raise InputError("no work area is given: name a place, a spot, an area, a surface or a climb")

    notes: tuple[Note, ...] = ()
    if height_m is None:
        floor = floor or _floor_under(site, shape)
        height_m, words = floor.height_m, f"{words} {'from' if climb else 'on'} {floor.name}"
        if climb is None and shape is not None and floor.outline is not None:
            notes = _check_on(shape, floor, floor.outline)
    else:
        words += f", from {_length(height_m, site)}" if top_m is not None else f", {_length(height_m, site)} up"
    if top_m is not None:
        if top_m < height_m:
            raise InputError(
                f"the top lies below the start, at {_length(height_m, site)}: give heights above the ground"
            )
        words += f" up to {_length(top_m, site)}"

    if radius_m is None:
        is_area = shape is None or shape.area > 0
        radius_m = 0.0 if is_area else SPOT_RADIUS_M if climb is None else CLIMB_RADIUS_M
    if radius_m and shape is not None:
        # The buffer's chords must stay outside the circle, and GEOS lets one span one and a half steps.
        shape = shape.buffer(radius_m / math.cos(1.5 * math.pi / (4 * _ARC_SEGMENTS)), quad_segs=_ARC_SEGMENTS)
        words += f", and {_length(radius_m, site)} around"
    return WorkArea(shape, height_m, height_m if top_m is None else top_m, words, notes)


def base_of(site: Site, antenna: Antenna) -> Surface:
    """The lowest surface that an antenna's mast may stand on, so that a climb from it leaves out no height."""
    return min(surfaces_below(site, antenna), key=lambda each: each.height_m)


def surfaces_below(site: Site, antenna: Antenna) -> list[Surface]:
    """The ground, and every surface straight below an antenna."""
    spot = Point(antenna.position_m)
    return [
        each
        for each in site.surfaces
        if each.outline is None or (each.height_m <= antenna.height_m and each.outline.intersects(spot))
    ]


def _length(length_m: float, site: Site) -> str:
    return format_length(length_m, site.units, rounding="nearest")


def _shape(where: Position | BaseGeometry) -> BaseGeometry:
    try:
        shape = shapely.force_2d(where) if isinstance(where, BaseGeometry) else Point(np.array(where, float).reshape(2))
    except (TypeError, ValueError) as error:
        raise InputError("the work area must be a place's name, (x, y) in metres, or a shapely geometry") from error
    if shape.is_empty or not (np.abs(shapely.get_coordinates(shape)) <= _FARTHEST_M).all():
        raise InputError("the work area is empty or over 100 km away: give it east and north of the site's origin")
    if not shape.is_valid:
        raise InputError("the work area crosses itself or has no size: give its corners in order round it")
    return shape


def _words(shape: BaseGeometry, units: str) -> str:
    if isinstance(shape, Point):
        return f"at {coordinates((shape.x, shape.y), units)}"
    span = f"between {coordinates(shape.bounds[:2], units)} and {coordinates(shape.bounds[2:], units)}"
    return f"in the area {span}" if shape.area else f"on the route {span}"


def _floor_under(site: Site, shape: BaseGeometry | None) -> Surface:
    """The one surface with an outline that a shape meets, or else the ground."""
    met = [each for each in site.surfaces if each.outline is not None and each.outline.dwithin(shape, STEP_M)]
    if len(met) > 1:
        raise InputError(f"the work area meets {joined(quoted(each.name) for each in met)}: name its surface")
    return met[0] if met else site.surfaces[-1]


def _check_on(shape: BaseGeometry, floor: Surface, outline: BaseGeometry) -> tuple[Note, ...]:
    if not outline.dwithin(shape, STEP_M):
        raise InputError(f"the work area lies off {quoted(floor.name)}: check its position, or give a height")
    if outline.buffer(STEP_M).covers(shape):
        return ()
    return (
        Note("warning", f"The work area reaches past the edge of {floor.name}. All of it is taken at that height."),
    )
